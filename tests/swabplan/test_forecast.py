"""Forecasts, and their errors. All data here is synthetic."""

import numpy as np
import pandas as pd
import pytest
from histories import COSTS, dated, noisy

from swabkit import plan
from swabplan._forecast import forecast
from swabplan._history import as_history


def predict(history, cover=15):
    return forecast(as_history(history), cover)


def test_independent_days_give_back_the_square_root_rule():
    made = predict(noisy(1500))
    assert made.rate == pytest.approx(100, rel=0.04)
    assert made.error == pytest.approx(0.25 / np.sqrt(15), rel=0.25)
    assert made.window > 100


def test_a_steady_trend_is_followed_and_not_lagged():
    made = predict(100 + 2.0 * np.arange(200))
    assert 100 + 2 * 199 < made.rate <= 100 + 2 * 210  # the coming spells centre on day 210
    assert made.error < 0.05


def test_a_season_is_used_where_the_history_shows_one_and_only_there():
    months = pd.date_range("2020-01-01", "2023-11-01", freq="MS")
    rng, days = np.random.default_rng(1), months.days_in_month
    peak = pd.Series(rng.poisson(np.where(months.month.isin([12, 1]), 30, 10) * days), months)
    for history in peak, peak.drop(months[[20, 21, 22]]):  # a gap must not shift the calendar
        made = plan(history, **COSTS)
        assert made.seasonal
        assert made.demand_rate == pytest.approx(30, rel=0.1)
    flat = [plan(pd.Series(rng.poisson(10 * days), months), **COSTS) for _ in range(20)]
    assert sum(made.seasonal for made in flat) <= 3


SMALL = {"lead_time": 14, "order_cost": 50, "holding_cost": 0.01, "fill_rate": 0.95}


def test_demand_that_never_changes_is_forecast_by_its_mean_until_it_does():
    days = noisy(700)
    assert plan(days, **SMALL).demand_rate == pytest.approx(days.mean())
    assert plan(np.append(days, 2 * noisy(21, seed=1)), **SMALL).demand_rate > 150


def test_every_form_of_one_history_gives_one_forecast():
    series = dated(noisy(60).round())
    forms = [
        series.tolist(),
        series.reset_index(drop=True),
        series.iloc[::-1],
        series.astype("Int64"),
        series.tz_localize("Europe/Rome"),
        series.to_period("D"),
        series.set_axis(series.index.date),
        series.set_axis(series.index.strftime("%Y-%m-%d")),
        series.set_axis(series.index + pd.Timedelta(hours=17)),
    ]
    assert {predict(form) for form in forms} == {predict(series)}


def test_weeks_and_months_are_turned_into_days():
    daily = dated([100.0] * 364)
    daily.attrs["period"] = "day"  # pandas keeps this through the resample
    assert predict(daily.resample("7D").sum()).rate == pytest.approx(100)
    for freq in "MS", "ME":
        monthly = predict(daily[:"2021-11-30"].resample(freq).sum())
        assert (monthly.rate, monthly.error) == pytest.approx((100, 0), abs=1e-9)


def test_a_gap_is_not_zero_demand():
    series = dated([100.0] * 80)
    series.iloc[[20, 75, 76, 77]] = np.nan
    for history in series, series.dropna():
        made = plan(history, **COSTS)
        assert made.demand_rate == pytest.approx(100)
        assert "unknown for 4 of 80 days" in made.notes[0]
