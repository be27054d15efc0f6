"""`plan`: its policy, its promise and its notes. All data here is synthetic."""

import dataclasses

import numpy as np
import pandas as pd
import pytest
from histories import COSTS, TARGET, dated, noisy
from scipy import stats

from swabkit import Problem, plan, simulate
from swabkit._shipped import data_dir
from swabplan._forecast import forecast
from swabplan._history import as_history


def predict(history, cover=15):
    return forecast(as_history(history), cover)


def test_constant_demand_gives_the_economic_order_quantity():
    made = plan([100] * 60, lead_time=6, **COSTS | {"backorder_cost": 1e4})
    assert made.order_quantity == pytest.approx(np.sqrt(2 * 200 * 100 / 0.01))
    assert made.reorder_point == pytest.approx(100 * (6 + 1))
    assert made.cost == pytest.approx(np.sqrt(2 * 200 * 100 * 0.01) + 0.01 * 100 / 2)
    assert made.fill_rate == pytest.approx(1)
    assert made.notes == ()


SMALL = {"lead_time": 14, "order_cost": 50, "holding_cost": 0.01, "fill_rate": 0.95}


def test_a_first_sale_a_launch_and_a_stop():
    assert plan([0] * 351 + [2] + [0] * 13, **SMALL).reorder_point <= 3
    launch = plan([0] * 99 + [50] * 21, **SMALL)
    assert launch.reorder_point == plan([50] * 21, **SMALL).reorder_point == 713
    assert "launch" in launch.notes[0]
    stopped = plan([50] * 300 + [0] * 42, **SMALL)
    assert stopped.demand_rate < 5
    assert "discontinued, or out of stock?" in stopped.notes[0]


def test_a_reporting_dump_is_dated_and_moves_the_plan_little():
    steady = dated(np.random.default_rng(0).poisson(50, 200))
    for day in 100, 199:
        made = plan(steady.mask(steady.index == steady.index[day], 7500), **SMALL)
        assert made.reorder_point == pytest.approx(plan(steady, **SMALL).reorder_point, rel=0.03)
        assert f"7,500 on {steady.index[day].date()}" in made.notes[0]


@pytest.mark.parametrize("a_month", [0.2, 1, 6])
def test_a_slow_item_gets_whole_units_that_keep_the_promise(a_month):
    rng = np.random.default_rng(2)
    made = plan(dated(rng.poisson(a_month, 240), "MS"), **SMALL | {"holding_cost": 0.2})
    assert made.order_quantity % 1 == made.reorder_point % 1 == 0
    problem = Problem(
        demand_rate=a_month / 30, order_cost=50, holding_cost=0.2, lead_time=14, horizon=3000
    )
    demand = stats.poisson(a_month / 30)
    result = simulate(problem, made, demand=demand, review="periodic", paths=100, rng=0)
    assert made.fill_rate >= 0.95
    assert result.fill_rate.mean == pytest.approx(made.fill_rate, abs=0.03)


@pytest.mark.parametrize("review", [7, 30])
def test_a_target_is_kept_when_orders_can_be_placed_only_now_and_then(review):
    made = plan(noisy(700), **SMALL, review=review)
    days = noisy(6000, seed=1)
    points = np.where(np.arange(days.size) % review == 0, made.reorder_point, -1e9)
    problem = Problem(demand_rate=100, order_cost=50, holding_cost=0.01, lead_time=14)
    result = simulate(
        problem, (made.order_quantity, points), demand_series=days, review="periodic", paths=1
    )
    assert 0.95 <= result.fill_rate.mean < (0.975 if review == 7 else 0.985)


def test_promised_cost_and_fill_rate_hold_in_a_simulation_with_daily_review():
    capacity = stats.uniform(0, 3000)
    made = plan(noisy(1500), lead_time=10, capacity=capacity, **TARGET)
    problem = Problem(
        demand_rate=100,
        order_cost=200,
        holding_cost=0.01,
        capacity=capacity,
        lead_time=10,
        horizon=400,
    )
    result = simulate(
        problem, made, demand=stats.gamma(16, scale=100 / 16), review="periodic", paths=400, rng=0
    )
    assert made.fill_rate == pytest.approx(0.97)
    assert 0.97 <= result.fill_rate.mean < 0.999
    assert made.cost == pytest.approx(result.cost.mean / 400, rel=0.03)


@pytest.mark.parametrize("factor", [1e-6, 1e9])
def test_the_unit_of_demand_does_not_matter(factor):
    base = plan(noisy(90), **COSTS)
    scaled = plan(
        factor * noisy(90), order_cost=200, holding_cost=0.01 / factor, backorder_cost=5 / factor
    )
    assert scaled.reorder_point == pytest.approx(factor * base.reorder_point, rel=1e-5)
    assert scaled.cost == pytest.approx(base.cost)


def test_weekly_totals_do_not_hide_the_risk_of_a_short_lead_time():
    weekly = dated(noisy(1400)).resample("7D").sum()
    assert predict(weekly, cover=2).error == pytest.approx(0.25 / np.sqrt(2), rel=0.3)
    assert "under a week" in plan(weekly, lead_time=1, **COSTS).notes[0]


@pytest.mark.parametrize(
    ("history", "words"),
    [
        (noisy(14), "history is short"),
        ([0, 0, 0, 0, 0, 0, 0, 0, 90, 0] * 12, "have no demand"),
        ([0] * 99 + [5], "have no demand"),
        ([5] + [0] * 400, "have no demand"),
        ([*noisy(90), *noisy(7) / 3], "fell by more than half"),
        ([*noisy(90), *3 * noisy(7)], "more than doubled"),
        ([*noisy(60), 9000, *noisy(30)], "demand of 9,000"),
    ],
)
def test_awkward_histories_get_a_usable_plan_and_a_note(history, words):
    made = plan(history, **COSTS)
    assert np.isfinite(dataclasses.astuple(made)[:-1]).all()
    assert made.order_quantity > 0
    assert made.demand_rate > 0
    assert words in " ".join(made.notes)


@pytest.mark.parametrize(("capacity", "most"), [(500, 500), (stats.norm(500, 20), 600)])
def test_the_order_is_no_more_than_the_supplier_could_ever_send(capacity, most):
    made = plan(noisy(90), **COSTS, capacity=capacity)
    assert 500 <= made.order_quantity <= most
    assert made.expected_delivery == pytest.approx(500)


def test_a_backorder_too_cheap_for_stock_gets_the_best_plan_that_serves_everyone():
    cheap = COSTS | {"backorder_cost": 0.001}
    made = plan([100.5] * 90, **cheap)
    assert made.reorder_point == 0
    assert "does not pay" in made.notes[0]
    # With R = 0, ordering and holding cost (λA + h (Q − D)² / 2) / Q, which is lowest here.
    best = np.hypot(np.sqrt(2 * 200 * 100.5 / 0.01), 15 * 100.5)
    assert made.order_quantity == pytest.approx(best, rel=0.1)


def test_the_plan_does_not_jump_where_backorders_become_cheap():
    history = pd.read_csv(data_dir() / "synthetic_demand.csv")["swabs"]
    terms = {"lead_time": 60, "order_cost": 500, "holding_cost": 0.5 / 365}
    costs = [plan(history, **terms, backorder_cost=p).cost for p in np.arange(0.03, 0.08, 0.005)]
    assert 0 < np.diff(costs).min() <= np.diff(costs).max() < 0.005 * 600


@pytest.mark.parametrize(
    ("history", "changes", "words"),
    [
        ([1] * 13, {}, "13 of the 14 days"),
        (dated([1] * 3, "7D"), {}, "3 of the 4 weeks"),
        ([np.nan] * 30, {}, "0 of the 14 days"),
        ([0] * 30, {}, "no demand"),
        ([], {}, "empty"),
        ("use.csv", {}, "array of numbers"),
        (dated([1, -2] * 15), {}, "-2 on 2021-01-02"),
        ([1, np.inf] * 15, {}, "inf at position 1"),
        (dated([1] * 30).to_frame(), {}, "its column"),
        (dated([1] * 30, "12h"), {}, "several values for 2021-01-01"),
        (dated([1] * 30, "14D"), {}, "14 days apart"),
        (pd.Series([1, 2], ["north", "south"]), {}, "not all dates"),
        (pd.Series([1, 2], pd.PeriodIndex(["2021-01-01", None], freq="D")), {}, "not all dates"),
        (dated([1] * 30, "12h").to_period(), {}, "several values for 2021-01-01"),
        ([1] * 30, {"fill_rate": 0.9}, "not both"),
        ([1] * 30, {"backorder_cost": None}, "Give either"),
        ([1] * 30, {"backorder_cost": None, "fill_rate": 99}, "fill_rate is 99"),
        ([1] * 30, {"lead_time": -1}, "lead_time is -1"),
        ([1] * 30, {"lead_time": 1e9}, "10,000 or fewer"),
        ([9] * 30, {"order_cost": 1e308}, "No plan was found"),
        ([1] * 30, {"order_cost": [1, 2]}, "one number"),
        ([1] * 30, {"review": 1.5}, "whole number of days"),
        ([1] * 30, {"capacity": 0}, "never positive"),
        ([1] * 30, {"capacity": stats.expon(scale=[1, 2])}, "one distribution"),
    ],
)
def test_mistakes_are_named(history, changes, words):
    with pytest.raises(ValueError, match=words):
        plan(history, **COSTS | changes)
