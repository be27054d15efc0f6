"""Numerical tests of what notebook 9 proves, and counterexamples outside its conditions."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats
from scipy.optimize import minimize

from swabkit import Problem, from_observations, models
from swablab.paper._statements import equation_9

BUYER = Problem(demand_rate=1000, order_cost=200, holding_cost=5)  # hT/2 is 2.5
DEMANDS = {
    "normal": stats.norm(300, 80),
    "lognormal": stats.lognorm(0.8, scale=100),
    "lumpy": [100, 100, 100, 500],
}


def cost_with_best_reorder_points(problem, orders):
    """Eq. (9) is convex in each reorder point, and lowest where its derivative is zero."""
    neighbours = (orders + np.roll(orders, 1, axis=-1)) / 2
    return equation_9(problem, orders, models.best_reorder_point(problem, neighbours))


def random_orders(problem, cycles):
    rng = np.random.default_rng(cycles)
    shares = [rng.dirichlet(np.full(cycles, evenness), 300) for evenness in (0.5, 5, 500)]
    return problem.demand_rate * problem.horizon * np.concatenate(shares)


def equal_orders(problem, cycles):
    return np.full(cycles, problem.demand_rate * problem.horizon / cycles)


def test_lemma_3_fails_for_dear_backorders_on_a_long_horizon():
    clinic = Problem(
        demand_rate=12,
        order_cost=60,
        holding_cost=0.1,
        backorder_cost=5,
        lead_time_demand=stats.uniform(30, 60),
        horizon=360,
    )
    equal = equation_9(clinic, np.full(36, 120.0), np.full(36, 78.0))
    orders, points = np.array([2220.0] + [60] * 35), np.array([-5000.0] * 2 + [78] * 34)
    assert equal == pytest.approx(5184)
    assert equation_9(clinic, orders, points) == pytest.approx(-21_810, abs=0.5)


@pytest.mark.parametrize(("backorder_cost", "unbounded"), [(2.45, True), (2.55, False)])
def test_equation_9_is_unbounded_just_below_half_of_h_t(backorder_cost, unbounded):
    problem = replace(BUYER, backorder_cost=backorder_cost, lead_time_demand=stats.uniform(0, 100))
    orders = np.array([499.0, 499, 2])
    low, lower = (equation_9(problem, orders, np.array([50, r, 50])) for r in (-1e3, -1e6))
    assert (lower < low) == unbounded


@pytest.mark.parametrize("demand", DEMANDS)
@pytest.mark.parametrize("backorder_cost", [2.6, 8, 50])
def test_no_plan_beats_the_best_equal_policy(demand, backorder_cost):
    problem = replace(BUYER, backorder_cost=backorder_cost, lead_time_demand=DEMANDS[demand])
    sizes = np.linspace(1, 500, 5000)
    lowest = models.total_cost(problem, sizes, models.best_reorder_point(problem, sizes)).min()
    for cycles in 2, 3, 4, 7:
        costs = cost_with_best_reorder_points(problem, random_orders(problem, cycles))
        assert costs.min() >= lowest * (1 - 1e-7)


def test_a_search_over_all_orders_and_reorder_points_ends_at_equal_cycles():
    problem = replace(BUYER, backorder_cost=50, lead_time_demand=DEMANDS["normal"])
    problem = replace(problem, horizon=3 / models.model_3(problem).cycles)
    best = models.model_3(problem)

    def cost(plan):
        orders = np.append(plan[:2], 3 * best.order_quantity - plan[:2].sum())
        return equation_9(problem, orders, plan[2:])

    found = minimize(cost, [100, 600, 350, 500, 420], method="L-BFGS-B", options={"ftol": 1e-13})
    assert found.fun == pytest.approx(best.cost)
    assert found.x == pytest.approx([best.order_quantity] * 2 + [best.reorder_point] * 3, rel=1e-3)


@pytest.mark.parametrize("cycles", [4, 5, 12])
@pytest.mark.parametrize(("width", "equal_is_best"), [(1000, True), (3000, False)])
def test_for_a_given_n_equal_cycles_need_a_demand_that_is_not_too_wide(
    cycles, width, equal_is_best
):
    # π > hT/2 in both cases, and πλ/h is 1,000.
    problem = replace(BUYER, backorder_cost=5, lead_time_demand=stats.uniform(0, width))
    equal = cost_with_best_reorder_points(problem, equal_orders(problem, cycles))
    unequal = cost_with_best_reorder_points(problem, random_orders(problem, cycles))
    assert (equal < unequal.min()) == equal_is_best


@pytest.mark.parametrize("seed", range(12))
def test_stretching_any_capacity_raises_the_reorder_point_the_cycles_and_the_cost(seed):
    rng = np.random.default_rng(seed)
    capacities = rng.uniform(0, 800, 5)
    problem = replace(
        BUYER,
        backorder_cost=rng.uniform(5, 40),
        lead_time_demand=stats.gamma(rng.uniform(1, 9), scale=60),
    )
    results = []
    for stretch in 0.1, 0.5, 1:
        stretched = capacities.mean() + stretch * (capacities - capacities.mean())
        policy = models.model_4(replace(problem, capacity=from_observations(stretched)))
        results.append([policy.reorder_point, policy.cycles, policy.cost])
    assert (np.diff(results, axis=0) >= -1e-7).all()


def test_a_spread_that_is_no_stretch_can_lower_the_number_of_cycles():
    # By hand, Q² − E[s²] = 80,000 gives Q = √240,000 − 200 for the first, and 300 for the second.
    before = models.model_2(replace(BUYER, capacity=[200, 200, 600, 600]))
    after = models.model_2(replace(BUYER, capacity=[100, 300, 600, 600]))
    assert before.cycles == pytest.approx(1000 / (np.sqrt(240_000) / 2))
    assert after.cycles == pytest.approx(4)
    assert after.cycles < before.cycles
