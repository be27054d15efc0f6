"""The true horizon against closed forms, a plain recursion and the known values for Example 1."""

import pickle
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from oracle import BASE
from scipy import stats

from swabkit import Problem, from_moments, solve, solve_horizon


def test_example_1():
    problem = Problem(
        demand_rate=1e6,
        order_cost=50_000,
        holding_cost=0.01 / 365,
        horizon=365,
        capacity=stats.uniform(0, 8e7),
    )
    policy = solve_horizon(problem)
    assert (policy.cost, policy.fixed_cost) == pytest.approx((745_450, 746_520), rel=2e-5)
    assert policy.order_size([0, 1e7, 365e6]) == pytest.approx([0, 1e7, policy.order_quantity])


def test_ample_capacity_takes_the_best_whole_number_of_cycles():
    horizons = np.linspace(0.05, 4, 60)
    counts = np.arange(1, 40)[:, None]
    costs = 200 * counts + 5 * 1000 * horizons**2 / (2 * counts)
    policy = solve_horizon(Problem(**BASE, horizon=horizons))
    assert policy.cost == pytest.approx(costs.min(axis=0))
    assert policy.order_size(1000 * horizons) == pytest.approx(1000 * horizons / policy.cycles)
    fixed = solve_horizon(Problem(**BASE), order_quantity=300)
    assert fixed.cost == pytest.approx(800 + 5 * (3 * 300**2 + 100**2) / 2000)


@pytest.mark.parametrize("capacity", [from_moments("uniform", 300, 10), 250, stats.norm(1e6, 10)])
def test_four_orders_of_250_where_capacity_allows(capacity):
    policy = solve_horizon(Problem(**BASE, capacity=capacity))
    assert (policy.cost, policy.cycles, policy.order_quantity) == pytest.approx(
        (1425, 4, 250), 1e-3
    )
    assert policy.cost == pytest.approx(1425, rel=1e-6)


@pytest.mark.parametrize("fixed", [None, 270, 250])
def test_observed_capacity_against_a_plain_recursion(fixed):
    sizes = np.array([70, 130, 250, 410])

    @cache
    def value(left):
        if left == 0:
            return 0
        options = range(2, left + 1, 2) if fixed is None else [min(fixed, left)]
        # One order in five brings nothing, and is placed again.
        return min(
            250 + sum(z * z / 400 + value(left - z) for z in np.minimum(q, sizes).tolist()) / 4
            for q in options
        )

    for left in range(0, 701, 2):
        expected = value(left)
    problem = Problem(**BASE, horizon=0.7, capacity=[0, *sizes])
    assert solve_horizon(problem, order_quantity=fixed).cost == pytest.approx(expected, rel=5e-5)


@pytest.mark.parametrize("horizon", [30, 1e5])
def test_a_long_horizon_costs_the_papers_rate_and_part_of_an_order(horizon):
    problem = Problem(**BASE, horizon=horizon, capacity=stats.expon(scale=300))
    policy, paper = solve_horizon(problem), solve(problem)
    assert 0 < policy.cost - paper.cost < 200
    assert policy.order_quantity == pytest.approx(paper.order_quantity, rel=0.02)


def test_a_capacity_just_short_of_a_third_of_demand_takes_a_fourth_order():
    problem = Problem(**BASE | {"order_cost": 2000}, capacity=333.33)
    assert solve_horizon(problem).cost == pytest.approx(8000 + 625)


def test_a_nearly_sure_capacity_is_resolved_or_said_to_be_unresolved():
    # Twenty deliveries finish the job only if none is the short one.
    problem = Problem(**BASE, horizon=20, capacity=[1000] * 9 + [999])
    dear = replace(problem, order_cost=1e5)
    assert solve_horizon(dear).cycles == pytest.approx(21 - 0.9**20, rel=1e-6)
    with pytest.warns(UserWarning, match="within a hair"):
        solve_horizon(
            replace(dear, horizon=40, capacity=stats.norm(1000, 1e-4)), order_quantity=2e3
        )


def test_a_policy_survives_pickling():
    policy = solve_horizon(Problem(**BASE, capacity=stats.uniform(250, [0, 100])))
    assert (
        pickle.loads(pickle.dumps(policy)).order_size(600).tolist()
        == policy.order_size(600).tolist()
    )
