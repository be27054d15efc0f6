"""The replay, on synthetic demand. Notebook 13 checks the real series."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from swabkit import Problem, plan, solve
from swabplan import replay
from swabplan._replay import replay_on_terms
from swabplan._terms import Terms

COSTS = {"order_cost": 200, "holding_cost": 0.01, "backorder_cost": 5}
TERMS = COSTS | {"capacity": stats.uniform(0, 5000)}


def drifting(days, seed=0):
    rng = np.random.default_rng(seed)
    values = 100 * np.exp(rng.normal(0.004, 0.04, days).cumsum()) * rng.gamma(25, 0.04, days)
    return pd.Series(values, pd.date_range("2021-01-04", periods=days))


@pytest.fixture(scope="module")
def result():
    return replay(drifting(180), **TERMS, paths=20)


@pytest.mark.parametrize("day", [56, 119, 175])
def test_the_replay_uses_what_plan_would_have_said_then(result, day):
    made = plan(drifting(180).iloc[:day], **TERMS)
    week = slice(day - 56, day - 49)
    for name in "order_quantity", "reorder_point":
        used = getattr(result, name)["plan"].to_numpy()[week]
        assert used == pytest.approx(getattr(made, name), rel=1e-6)


def test_no_rule_sees_the_future(result):
    changed = drifting(180)
    changed.iloc[119:] *= 50
    other = replay(changed, **TERMS, paths=20)
    until = 119 - 56 + 7  # the plan made on the day of the change stands for a week
    for name in "forecast", "order_quantity", "reorder_point":
        before, after = getattr(result, name).to_numpy(), getattr(other, name).to_numpy()
        assert after[:until] == pytest.approx(before[:until], rel=1e-6)
        assert (after[until, 1:] > 1.2 * before[until, 1:]).all()


@pytest.mark.parametrize(("rule", "window"), [("textbook", 28), ("solved once", 56)])
def test_the_rivals_are_the_papers_model(result, rule, window):
    day = 119 if rule == "textbook" else 56
    recent = drifting(180).iloc[day - window : day]
    distribution = stats.norm(15 * recent.mean(), np.sqrt(15) * recent.std())
    policy = solve(Problem(demand_rate=recent.mean(), lead_time_demand=distribution, **TERMS))
    assert result.reorder_point[rule].iloc[119 - 56] == pytest.approx(policy.reorder_point)
    assert result.order_quantity[rule].iloc[119 - 56] == pytest.approx(policy.order_quantity)


def test_smoothing_forecasts_as_pandas_does_with_the_best_constant(result):
    weeks = drifting(180).iloc[:119].to_numpy().reshape(-1, 7).mean(axis=1)
    levels = [pd.Series(weeks).ewm(alpha=a, adjust=False).mean() for a in np.linspace(0.5, 1, 11)]
    assert (
        min(abs(level.iloc[-1] / result.forecast["smoothing"].iloc[63] - 1) for level in levels)
        < 1e-3
    )


def test_plan_beats_smoothing_on_a_season():
    months = pd.date_range("2018-01-01", periods=72, freq="MS")
    rates = 20 * (1 + 0.7 * np.sin(2 * np.pi * months.month / 12))
    demand = pd.Series(np.random.default_rng(0).poisson(rates * months.days_in_month), months)
    cost = replay(demand, 30, order_cost=20, holding_cost=0.002, backorder_cost=1).summary["cost"]
    assert cost["plan"] < 0.9 * cost["smoothing"]


def test_orders_are_placed_only_at_reviews():
    stock = replay([100] * 150, 3, **COSTS, review=7).stock["plan"].to_numpy()
    assert set(np.flatnonzero(np.diff(stock) > 0) % 7) == {2}  # they arrive as day 3 begins


def test_rules_that_agree_meet_the_same_luck():
    steady = replay([100] * 150, **TERMS, paths=5, rng=np.random.default_rng(1))
    assert steady.stock["textbook"].equals(steady.stock["solved once"])
    assert steady.summary.loc["plan", "orders"] == steady.summary.loc["textbook", "orders"]


def test_plan_beats_the_textbook_on_drifting_demand_and_not_the_bound(result):
    cost = result.summary["cost"]
    assert result.lower_bound < cost["plan"] < cost["textbook"] < cost["solved once"]


def test_a_target_is_about_kept_when_demand_comes_in_lumps():
    achieved = []
    for rng in map(np.random.default_rng, range(4)):  # one series has too few lumps to judge by
        lumps = (rng.random(900) < 0.1) * rng.gamma(2, 50, 900)
        past = replay(lumps, 2, order_cost=20, holding_cost=0.01, fill_rate=0.97)
        achieved.append(past.summary["fill_rate"])
    mean = pd.DataFrame(achieved).mean()
    assert mean["plan"] == pytest.approx(0.97, abs=0.02)
    assert mean["textbook"] < 0.9
    assert past.lower_bound is None


@pytest.mark.parametrize("freq", ["7D", "MS"])
def test_weeks_and_months_are_replayed_day_by_day(freq):
    totals = drifting(364).resample(freq).sum()
    past = replay(totals, **COSTS)
    assert past.demand.sum() == pytest.approx(totals.iloc[8:].sum())
    assert past.demand.index.equals(pd.date_range(totals.index[8], periods=len(past.demand)))


@pytest.mark.parametrize(
    ("history", "changes", "words"),
    [
        ([1] * 56, {}, "needs 56 days"),
        ([1] * 56 + [0] * 20, {}, "more demand after"),
        ([1e6] * 70, {"capacity": 1}, "tiny beside demand"),
        ([1] * 70, {"rng": -1}, "rng is -1"),
    ],
)
def test_a_replay_says_why_it_cannot_run(history, changes, words):
    with pytest.raises(ValueError, match=words):
        replay(history, **COSTS | changes)


def test_every_rule_keeps_to_the_pack_size_and_the_minimum_order():
    terms = Terms(14, **COSTS, fill_rate=None, capacity=None, pack_size=700, minimum_order=6000)
    bound, free = replay_on_terms(drifting(180), terms), replay(drifting(180), **COSTS)
    assert (free.order_quantity < 6000).all(axis=None)
    assert (bound.order_quantity == 6300).all(axis=None)
    assert (bound.summary["orders"] < free.summary["orders"]).all()


def test_a_simple_rule_orders_at_a_stockout_if_backorders_are_too_cheap_for_the_paper():
    history = drifting(120)
    cheap = replay(history, **COSTS | {"backorder_cost": 0.01})
    assert (cheap.reorder_point["textbook"] == 0).all()
    eoq = np.sqrt(2 * 200 * history.iloc[28:56].mean() / 0.01)
    assert cheap.order_quantity["textbook"].iloc[0] == pytest.approx(eoq)
