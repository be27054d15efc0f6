"""The exact cost and its optimum, against quadrature and brute force."""

from dataclasses import replace

import numpy as np
import oracle
import pytest
from oracle import BASE
from scipy import optimize, stats

from swabkit import Problem, evaluate, from_observations, solve, solve_service_level
from swabkit._exact import whole_units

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
PRICES = [{"backorder_cost": 50}, {"waiting_cost": 20}, {"backorder_cost": 1, "waiting_cost": 4}]


def test_reference_values():
    distributions = {"capacity": stats.expon(scale=300), "lead_time_demand": GAMMA}
    policy = evaluate(Problem(**BASE, **distributions, backorder_cost=50), 300, 250, "exact")
    assert (policy.cost, policy.fill_rate) == pytest.approx((3215.096, 0.976420), rel=5e-7)

    distributions = {"capacity": stats.uniform(0, 400), "lead_time_demand": stats.uniform(0, 2000)}
    problem = Problem(**BASE, **distributions, backorder_cost=5)
    assert evaluate(problem, 1600 / 3, 1600, "exact").cost == pytest.approx(5433.33, abs=0.01)
    best = solve(problem, "exact")
    assert (best.reorder_point, best.cost) == pytest.approx((866.67, 4761.11), abs=0.01)
    assert best.above_capacity


def test_stockpyl_values():
    problem = Problem(
        demand_rate=1300,
        order_cost=8,
        holding_cost=0.225,
        waiting_cost=7.5,
        lead_time_demand=stats.norm(1300 / 12, 150 / 12**0.5),
    )
    assert evaluate(problem, 328.5, 126.8, "exact").cost == pytest.approx(78.071163, rel=1e-7)
    costs = {"order_cost": 100, "holding_cost": 20, "waiting_cost": 150}
    best = solve(Problem(demand_rate=1.5, **costs, lead_time_demand=stats.poisson(3)), "exact")
    assert (best.reorder_point, best.order_quantity) == (3, 5)
    assert best.cost == pytest.approx(107.923581, rel=1e-7)


@pytest.mark.parametrize("prices", PRICES, ids=["backorder", "waiting", "both"])
@pytest.mark.parametrize(("capacity", "demand"), PAIRS)
def test_cost_matches_quadrature_and_the_optimum_a_general_minimiser(capacity, demand, prices):
    problem = Problem(**BASE, capacity=capacity, lead_time_demand=demand, **prices)
    best = solve(problem, "exact")
    q, r = best.order_quantity, best.reorder_point
    expected = oracle.exact_cost(capacity, demand, q, r, **prices)
    assert (best.cost, best.fill_rate) == pytest.approx(expected, rel=2e-6)
    grid = np.geomspace(50, 5000, 12)[:, None], np.linspace(-600, 2500, 32)
    assert evaluate(problem, *grid, "exact").cost.min() >= best.cost
    for step in np.eye(2) * 2e-5 * q:  # so the optimum itself is right to 1e-5
        nearby = evaluate(problem, [q - step[0], q + step[0]], [r - step[1], r + step[1]], "exact")
        assert nearby.cost.min() >= best.cost * (1 - 1e-14)


@pytest.mark.parametrize("seed", range(6))
def test_observed_distributions_against_a_plain_sum_and_a_grid(seed):
    rng = np.random.default_rng(seed)
    seen, supplies = rng.lognormal(5.5, 0.8, 4 + 5 * seed), rng.uniform(-50, 700, 12 - seed)
    problem = Problem(**BASE, capacity=supplies, lead_time_demand=seen, backorder_cost=4 + 3 * seed)
    best = solve(problem, "exact")
    z = np.clip(supplies, 0, best.order_quantity)[:, None]
    low = best.reorder_point - seen
    stock = (np.maximum(low + z, 0) ** 2 - np.maximum(low, 0) ** 2) / 2
    per_cycle = 200 + (5 * stock / 1000 + problem.backorder_cost * np.clip(-low, 0, z)).mean()
    assert best.cost == pytest.approx(1000 * per_cycle / z.mean(), rel=1e-10)
    q, r = np.linspace(50, 900, 120)[:, None], np.append(np.linspace(-700, 1500, 200), seen)
    for changed in problem, replace(problem, capacity=None), replace(problem, capacity=GAMMA):
        lowest = evaluate(changed, q, r, "exact").cost.min()
        assert solve(changed, "exact").cost <= lowest * (1 + 1e-9)


@pytest.mark.parametrize("capacity", [None, stats.uniform(0, 30), stats.poisson(9)])
@pytest.mark.parametrize(("backorder", "waiting"), [(0, 12), (6, 0), (1, 0.5)])
@pytest.mark.parametrize(
    "demand", [stats.poisson(14), stats.rv_discrete(values=([2, 10, 45], [0.5, 0.4, 0.1]))]
)
def test_whole_units_against_enumeration(demand, backorder, waiting, capacity):
    values, sizes = np.arange(80), np.arange(1, 121)
    at_least = np.ones(120) if capacity is None else capacity.sf(sizes - 1e-9)
    prices = {"holding": 2, "backorder": backorder, "waiting": waiting}
    reorder_points, costs = oracle.lattice_costs(
        values, demand.pmf(values), at_least, rate=20, order_cost=15, **prices
    )
    problem = Problem(
        demand_rate=20,
        order_cost=15,
        holding_cost=2,
        backorder_cost=backorder,
        waiting_cost=waiting,
        capacity=capacity,
        lead_time_demand=demand,
    )
    found = evaluate(problem, sizes[::7], reorder_points[::5, None], "exact").cost
    assert found == pytest.approx(costs[::5, ::7], rel=1e-8)
    assert solve(problem, "exact").cost == pytest.approx(costs.min(), rel=1e-8)


def test_a_narrow_gain_over_holding_no_stock_is_found():
    demand = stats.rv_histogram(([6, 0, 4], [28, 48, 640, 950]), density=False)
    costs = BASE | {"order_cost": 10, "backorder_cost": 0.225}
    problem = Problem(**costs, capacity=from_observations([80, 289]), lead_time_demand=demand)
    grid = evaluate(problem, 289, np.arange(-400, 100.0), "exact")
    assert solve(problem, "exact").cost == pytest.approx(grid.cost.min(), rel=1e-5)


@pytest.mark.parametrize(
    "given",
    [
        {"order_cost": 1.6, "backorder_cost": 4.2, "lead_time_demand": stats.uniform(5000, 2300)},
        {"backorder_cost": 0.4, "waiting_cost": 200, "capacity": stats.gamma(2, scale=350)},
    ],
    ids=["a dip between two knots", "a dip beside the lowest reorder point"],
)
def test_awkward_optima_against_a_general_minimiser(given):
    problem = Problem(**BASE | given)
    start = [300, 0 if problem.lead_time_demand is None else 5700]
    found = optimize.minimize(
        lambda x: evaluate(problem, *x, "exact").cost,
        start,
        method="Nelder-Mead",
        options={"fatol": 1e-9},
    )
    assert solve(problem, "exact").cost == pytest.approx(found.fun, rel=1e-8)


def test_constant_demand_with_a_waiting_cost_is_the_eoq_with_planned_backorders():
    best = solve(Problem(**BASE, waiting_cost=15), "exact")
    q = np.sqrt(80_000 * (5 + 15) / 15)
    assert (best.order_quantity, best.reorder_point) == pytest.approx((q, -q / 4), rel=1e-6)


@pytest.mark.parametrize(
    ("capacity", "cost"), [(None, 100), (stats.uniform(100, 100), 100 + 4000 / 3)]
)
def test_holding_no_stock_is_flagged(capacity, cost):
    problem = Problem(**BASE, capacity=capacity, lead_time_demand=GAMMA, backorder_cost=[0.1, 50])
    if capacity is not None:
        problem = replace(problem, lead_time_demand=stats.norm(20_000, 5000))
    with pytest.warns(UserWarning, match="no stock is best in 1 of 2"):
        best = solve(problem, "exact")
    assert best.holds_no_stock.tolist() == [True, False]
    assert (best.cost[0], best.fill_rate[0]) == pytest.approx((cost, 0))


def test_whole_units_from_a_long_tailed_supplier_against_a_plain_sum():
    capacity, demand = stats.lognorm(2, scale=3000), stats.poisson(180)
    problem = Problem(**BASE, capacity=capacity, lead_time_demand=demand, backorder_cost=50)
    weights, positions = capacity.sf(np.arange(1, 50_001)), 150 + np.arange(1, 50_001)
    net = positions[:, None] - np.arange(100, 280)
    g = (5 * np.maximum(net, 0) + 50_000 * (net <= 0)) @ demand.pmf(np.arange(100, 280))
    expected = (2e5 + weights @ g) / weights.sum()
    assert evaluate(problem, 50_000, 150, "exact").cost == pytest.approx(expected, rel=2e-6)


@pytest.mark.parametrize("positions", [whole_units._MAX_POSITIONS, 0], ids=["table", "search"])
@pytest.mark.parametrize("capacity", [None, [0, 4, 9, 40], stats.gamma(2, scale=6)])
@pytest.mark.parametrize("demand", [stats.poisson(14), stats.nbinom(0.5, 0.1)])
def test_whole_units_by_either_method_against_every_policy(
    demand, capacity, positions, monkeypatch
):
    monkeypatch.setattr(whole_units, "_MAX_POSITIONS", positions)
    costs = {"demand_rate": 20, "order_cost": 15, "holding_cost": 2}
    problem = Problem(**costs, capacity=capacity, lead_time_demand=demand)
    policies, levels = (np.arange(1, 70)[:, None], np.arange(-15, 40)), [0.7, 0.9, 0.98]
    grid = evaluate(problem, *policies, "exact")
    for target in "fill_rate", "cycle_service":
        lowest = [grid.cost[getattr(grid, target) >= level].min() for level in levels]
        assert solve_service_level(problem, **{target: levels}).cost == pytest.approx(lowest)
    priced = replace(problem, backorder_cost=3, waiting_cost=2)
    assert solve(priced, "exact").cost == pytest.approx(
        evaluate(priced, *policies, "exact").cost.min()
    )
