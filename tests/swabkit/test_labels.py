"""pandas inputs are matched by label, or else a warning says that they could not be."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from oracle import BASE
from scipy import stats

import swabkit
from swabkit import (
    Problem,
    constant,
    evaluate,
    from_moments,
    models,
    solve,
    solve_horizon,
    solve_service_level,
)

pytestmark = pytest.mark.filterwarnings("error")

RATES = pd.Series({"a": 1000.0, "b": 10.0})
BACKWARDS = pd.Series({"b": 1.0, "a": 5.0})


def two_items(**more):
    return Problem(**BASE | {"demand_rate": RATES} | more)


def test_series_are_matched_by_label_and_the_frame_keeps_the_labels():
    frame = solve(two_items(holding_cost=BACKWARDS)).to_frame()
    assert frame["order_quantity"].round().to_dict() == {"a": 283, "b": 63}
    assert (frame["ordering_total"] + frame["holding_total"]).equals(frame["cost"])


@pytest.mark.parametrize(
    "call",
    [
        lambda s: solve(replace(two_items(), holding_cost=s)).cost,
        lambda s: solve(replace(replace(two_items(), demand_rate=[7, 9]), horizon=s)).cost,
        lambda s: solve(two_items(capacity=stats.expon(scale=30 * s))).cost,
        lambda s: solve(two_items(capacity=stats.weibull_min(s, scale=90))).cost,
        lambda s: solve(two_items(capacity=from_moments("gamma", 30 * s, RATES / 50))).cost,
        lambda s: solve(two_items(capacity=from_moments("normal", 90, s))).cost,
        lambda s: solve(two_items(capacity=constant(10 * s))).cost,
        lambda s: evaluate(two_items(), s).cost,
        lambda s: models.total_cost(two_items(), s),
        lambda s: solve_service_level(two_items(), fill_rate=1 - s / 10).cost,
        lambda s: solve_horizon(two_items(), order_quantity=50 * s).cost,
        lambda s: solve_horizon(two_items()).order_size(s),
    ],
)
def test_the_order_of_a_series_makes_no_difference(call):
    assert call(BACKWARDS).tolist() == call(BACKWARDS.sort_index()).tolist()
    assert call(BACKWARDS).tolist() != call(BACKWARDS.set_axis(["a", "b"])).tolist()


def test_frames_are_matched_along_both_axes():
    costs = pd.DataFrame({"b": [1.0, 2.0], "a": [3.0, 4.0]}, index=["north", "south"])
    problem = two_items(order_cost=costs, holding_cost=costs.iloc[::-1, ::-1])
    sizes = solve(problem).to_frame()["order_quantity"]
    assert sizes["south", "b"] == pytest.approx(np.sqrt(20))
    assert sizes["north", "a"] == pytest.approx(np.sqrt(2000))


def test_orders_and_deliveries_are_matched_by_label():
    ordered = pd.Series([100.0] * 6 + [500.0] * 6)
    received = pd.Series([100.0] * 6 + [200.0, 400.0] * 3)
    assert swabkit.fit_capacity(ordered, received[::-1]).mean() == pytest.approx(300)


def test_labels_that_cannot_be_matched_are_named():
    with pytest.warns(UserWarning, match="holding_cost is labelled 'b', 'c'.*by position"):
        two_items(holding_cost=pd.Series({"b": 1, "c": 5}))
    with pytest.warns(UserWarning, match="order_cost has no labels"):
        two_items(order_cost=[1, 2], holding_cost=BACKWARDS)
    assert solve(two_items(holding_cost=pd.Series([5, 1]))).to_frame().index.tolist() == ["a", "b"]
    assert solve(replace(two_items(), demand_rate=5)).to_frame().index.tolist() == [0]


def test_dates_and_their_timestamps_are_the_same_labels():
    stamps = pd.date_range("2024-03-01", periods=2)
    for first, second in (stamps, stamps.date), (stamps.date, stamps):
        rates, costs = pd.Series([8, 18], first), pd.Series([1, 4], second)
        policy = solve(Problem(demand_rate=rates, order_cost=costs, holding_cost=1))
        assert policy.order_quantity.tolist() == [4, 12]


WEEKS, STATES = pd.date_range("2024-01-01", periods=3, freq="W"), ["up", "down"]
BY_STATE = pd.Series([90, 5], STATES)


def test_a_batch_matches_the_labels_of_a_newer_random_variable_too():
    costs = {"demand_rate": 1000 * BY_STATE, "order_cost": 200, "holding_cost": 5}
    newer = solve(Problem(**costs, capacity=stats.Normal(mu=20 * BY_STATE[::-1], sigma=9)))
    assert newer.cost == pytest.approx(
        solve(Problem(**costs, capacity=stats.norm([1800, 100], 9))).cost
    )
