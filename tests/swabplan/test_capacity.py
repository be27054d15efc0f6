"""Fitting a supplier's capacity to past orders. All data here is synthetic."""

import numpy as np
import pytest
from scipy import stats

from swabkit import Problem, evaluate, fit_capacity, solve


def test_kaplan_meier_worked_by_hand():
    # Four are at risk at 0, and one stops. At 30 two are at risk, and at 50 one.
    with pytest.warns(UserWarning, match="rough"):
        distribution = fit_capacity([40, 20, 40, 60, 0], [0, 20, 30, 50, 0])
    assert distribution.pmf([0, 30, 50]) == pytest.approx([1 / 4, 3 / 8, 3 / 8])


def test_a_full_delivery_does_not_show_more_than_the_order():
    distribution = fit_capacity([500, 1000] * 6, [500] * 12)
    assert distribution.pmf(500) == 1


def test_the_fit_recovers_what_the_plain_average_misses():
    rng, truth = np.random.default_rng(0), stats.gamma(4, scale=250)
    ordered = rng.choice([300, 600, 1200], 2000)
    received = np.minimum(ordered, truth.rvs(2000, random_state=rng))
    with pytest.warns(UserWarning, match="1,200 or more .* cannot tell"):
        distribution = fit_capacity(ordered, received)

    def delivery(capacity):
        problem = Problem(demand_rate=1, order_cost=1, holding_cost=1, capacity=capacity)
        return evaluate(problem, 1200).expected_delivery

    assert delivery(distribution) == pytest.approx(delivery(truth), rel=0.02)
    assert delivery(received) < 0.75 * delivery(truth)
    assert distribution.sf(1199) == pytest.approx(truth.sf(1199), abs=0.04)


def test_a_supplier_never_short_is_ample_and_one_seldom_short_is_nearly_so():
    with pytest.warns(UserWarning, match="No delivery was short.* above 100"):
        assert fit_capacity([100] * 50, [100] * 50) is None
    with pytest.warns(UserWarning, match="a guess"):
        distribution = fit_capacity([100] * 500, [100] * 499 + [90])
    problem = Problem(demand_rate=100, order_cost=200, holding_cost=0.01, capacity=distribution)
    assert solve(problem).order_quantity == pytest.approx(2000, rel=0.02)


def test_an_over_delivery_counts_as_a_full_one():
    with pytest.warns(UserWarning, match="6 of 12 deliveries exceeded"):
        distribution = fit_capacity([100, 500] * 6, [9000, 300] * 6)
    assert distribution.mean() == 300


@pytest.mark.parametrize(
    ("ordered", "received", "words"),
    [
        ([5, 5], [0, 0], "No order brought anything"),
        ([5, 5], [5], "one value for each order"),
        ([5, 5], [5, -1], r"received\[1\] is -1"),
        ([np.nan, 5], [5, 1], r"ordered\[0\] is nan"),
        ([], [], "empty"),
    ],
)
def test_bad_deliveries_are_named(ordered, received, words):
    with pytest.raises(ValueError, match=words):
        fit_capacity(ordered, received)
