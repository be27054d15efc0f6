"""A periodic simulation follows the order of events, with common random numbers."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from swabkit import PeriodicProblem, simulate_periodic

ROSSI = PeriodicProblem(
    demand=stats.poisson([20, 40, 60, 40]), order_cost=100, holding_cost=1, waiting_cost=10
)


def test_a_simulation_follows_the_order_of_events():
    problem = PeriodicProblem(
        demand=[4, 6, 3],
        capacity=[5, 9, 1],
        order_cost=10,
        holding_cost=1,
        waiting_cost=2,
        backorder_cost=3,
        unit_cost=0.5,
        lead_time=1,
        initial_stock=-1,
        discount=0.5,
    )
    result = simulate_periodic(problem, lambda t, y, i: 10, paths=1)
    assert result.shipped.tolist() == [[5, 9, 1]]
    assert result.stock.tolist() == [[-5, -6, 0]]
    assert result.period_cost.tolist() == [[34.5, 44.5 / 2, 10.5 / 4]]
    assert result.fill_rate == pytest.approx(3 / 13)


def test_every_rule_meets_the_same_random_draws():
    problem = replace(
        ROSSI,
        capacity=stats.uniform(0, [[150, 30]]),
        demand=[stats.poisson(20)] * 5,
        transition=[[0.8, 0.2], [0.5, 0.5]],
    )
    one, other = (simulate_periodic(problem, lambda t, y, i, Q=Q: Q, rng=3) for Q in (20, 500))
    assert (one.demand == other.demand).all()
    assert (one.shipped == np.minimum(other.shipped, 20)).all()
