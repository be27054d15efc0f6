"""Service targets are met at the lowest cost, by quadrature and brute force."""

from dataclasses import replace

import numpy as np
import pytest
from oracle import BASE
from scipy import optimize, stats

from swabkit import Problem, evaluate, solve, solve_service_level

GAMMA = stats.gamma(9, scale=20)
PAIRS = [
    (None, stats.norm(900, 300)),
    (None, stats.pareto(1.5, scale=100)),
    (stats.expon(scale=300), GAMMA),
    (stats.norm(250, 170), stats.lognorm(1.0, scale=200)),
    (stats.gamma(0.5, scale=600), stats.gamma(0.4, scale=500)),
    (stats.uniform(100, 400), stats.uniform(0, 2000)),
    (stats.triang(0.3, 0, 700), stats.weibull_min(1.5, scale=200)),
]


@pytest.mark.parametrize("target", [0.6, 0.99])
@pytest.mark.parametrize(
    ("capacity", "demand"), [PAIRS[0], PAIRS[2], PAIRS[5], (None, [50, 90, 400])]
)
def test_fill_rate_target_is_met_at_the_lowest_cost(capacity, demand, target):
    problem = Problem(**BASE, capacity=capacity, lead_time_demand=demand)
    best = solve_service_level(problem, fill_rate=target)
    assert best.fill_rate == pytest.approx(target, abs=1e-9)
    for q in best.order_quantity * np.array([0.5, 0.99, 1.01, 2]):
        r = optimize.brentq(
            lambda r, q=q: evaluate(problem, q, r, "exact").fill_rate - target, -5000, 5000
        )
        assert evaluate(problem, q, r, "exact").cost >= best.cost * (1 - 1e-10)


@pytest.mark.parametrize(
    "demand", [[100] * 9 + [5000], stats.rv_discrete(values=([100, 5000], [0.9, 0.1]))]
)
def test_a_fill_rate_equal_to_a_step_of_the_distribution_gives_up_on_the_surge(demand):
    best = solve_service_level(Problem(**BASE, lead_time_demand=demand), fill_rate=0.9)
    assert best.reorder_point == pytest.approx(100)
    assert best.cost == pytest.approx(np.sqrt(0.9 * 2e6), rel=2e-3)


def test_the_implied_backorder_cost_brings_the_same_policy():
    problem = Problem(**BASE, capacity=stats.expon(scale=300), lead_time_demand=GAMMA)
    by_fill = solve_service_level(problem, fill_rate=[0.9, 0.999])
    priced = solve(replace(problem, backorder_cost=by_fill.implied_backorder_cost), "exact")
    assert priced.order_quantity == pytest.approx(by_fill.order_quantity, rel=1e-5)
    assert priced.reorder_point == pytest.approx(by_fill.reorder_point, rel=1e-5)

    by_cycle = solve_service_level(problem, cycle_service=0.95)
    q, r = by_cycle.order_quantity, by_cycle.reorder_point
    assert r == pytest.approx(GAMMA.ppf(0.95))
    assert evaluate(problem, [0.999 * q, 1.001 * q], r, "exact").cost.min() > by_cycle.cost
    priced = replace(problem, backorder_cost=by_cycle.implied_backorder_cost)
    assert evaluate(priced, q, [r - 0.1, r, r + 0.1], "exact").cost.argmin() == 1


@pytest.mark.parametrize("capacity", [None, [0, 150, 220, 900], stats.lognorm(1, scale=200)])
@pytest.mark.parametrize("demand", [GAMMA, [50, 90, 400], 180])
def test_cycle_service_against_a_grid_of_quantities(demand, capacity):
    problem = Problem(**BASE, capacity=capacity, lead_time_demand=demand)
    best = solve_service_level(problem, cycle_service=[0.05, 0.6, 0.999])
    grid = evaluate(problem, np.geomspace(100, 3000, 400)[:, None], best.reorder_point, "exact")
    assert np.all(best.cost <= grid.cost.min(axis=0) * (1 + 1e-12))
