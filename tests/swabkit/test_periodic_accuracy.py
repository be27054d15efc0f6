"""The grid that the solver picks: its step, its range, and what it says when it falls short."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats
from scipy.integrate import quad
from scipy.optimize import minimize_scalar

from swabkit import (
    PeriodicProblem,
    evaluate_periodic,
    from_moments,
    simulate_periodic,
    solve_periodic,
)
from swabkit.periodic import _accuracy, _range

pytestmark = pytest.mark.filterwarnings("error")


def make(demand, order_cost=0, holding_cost=1, waiting_cost=9, **more):
    costs = {"order_cost": order_cost, "holding_cost": holding_cost, "waiting_cost": waiting_cost}
    return PeriodicProblem(demand=demand, **costs, **more)


def newsvendor(demand, level, p=9):
    left_over = quad(demand.cdf, 0, level, points=[min(demand.ppf(1e-9), level)])[0]
    return left_over + p * (left_over - level + demand.mean())


def lot_sizing(demand, A):
    best = [0]
    for end in range(1, len(demand) + 1):
        best.append(min(best[t] + A + np.arange(end - t) @ demand[t:end] for t in range(end)))
    return best[-1]


@pytest.mark.parametrize("scale", [1e-4, 1, 1e6])
@pytest.mark.parametrize(
    "family",
    [
        lambda scale: stats.norm(scale, 0.002 * scale),
        lambda scale: stats.gamma(0.3, scale=scale),
        lambda scale: stats.lognorm(2, scale=scale),
        lambda scale: stats.pareto(1.2, scale=scale),
    ],
    ids=["narrow", "gamma", "lognormal", "pareto"],
)
def test_base_stock_at_any_scale_and_with_any_tail(family, scale):
    demand = family(scale)
    policy = solve_periodic(make([demand] * 4))
    assert policy.cost == pytest.approx(4 * newsvendor(demand, demand.ppf(0.9)), rel=2e-3)
    assert policy.order_size(0, 0) == pytest.approx(demand.ppf(0.9), abs=policy.step)


@pytest.mark.parametrize("order_cost", [1e-6, 1e9])
def test_tiny_and_huge_order_costs(order_cost):
    problem = make(stats.gamma([16] * 6, scale=6.25), order_cost)
    if order_cost < 1:
        demand = stats.gamma(16, scale=6.25)
        expected = 6 * newsvendor(demand, demand.ppf(0.9))
    else:
        expected = 9 * 100 * 21  # it never orders
    assert solve_periodic(problem).cost == pytest.approx(expected, rel=2e-3)


def test_a_million_a_day_with_one_order_for_the_whole_horizon():
    problem = make(stats.gamma([16] * 20, scale=1e6 / 16), [0] + [1e12] * 19)
    shape, scale = 16 * np.arange(1, 21), 1e6 / 16

    def cost(S):
        short = shape * scale * stats.gamma.sf(S / scale, shape + 1) - S * stats.gamma.sf(
            S / scale, shape
        )
        return np.sum(S - shape * scale + 10 * short)

    best = minimize_scalar(cost, bounds=(1.5e7, 2.2e7))
    assert solve_periodic(problem).cost == pytest.approx(best.fun, rel=2e-3)


@pytest.mark.parametrize(("order_cost", "scale"), [(5, 1), (100, 1), (1e5, 1), (100, 1e6)])
def test_certain_demand_that_lies_on_no_lattice(order_cost, scale):
    demand = scale * np.random.default_rng(0).uniform(5, 80, 8)
    problem = make(demand, order_cost * scale, waiting_cost=1e6)
    policy, expected = solve_periodic(problem), lot_sizing(demand, order_cost * scale)
    assert policy.cost == pytest.approx(expected, rel=2e-3)
    assert simulate_periodic(problem, policy, paths=1).cost == pytest.approx(expected, rel=2e-3)


def test_a_stock_that_just_covers_certain_demand_is_not_mispriced_in_silence(monkeypatch):
    monkeypatch.setattr(_accuracy, "_MAX_CELLS_PER_PERIOD", 2**15)
    problem = make([np.pi, np.e], 100, waiting_cost=1e9, initial_stock=np.pi + np.e)
    with pytest.warns(UserWarning, match="may be off by about"):
        solve_periodic(problem)


def test_a_constant_capacity_between_the_points():
    demand, capacity = stats.gamma(9, scale=11), 37.3 * np.pi
    expected = newsvendor(demand, capacity)
    policy = solve_periodic(make([demand], capacity=capacity))
    assert policy.cost == pytest.approx(expected, rel=2e-3)
    assert policy.order_size(0, 0) == capacity


def test_a_random_capacity_against_quadrature():
    demand = stats.expon(scale=100)
    level = demand.ppf(0.9)

    def G(y):
        return y - 100 + 10 * 100 * np.exp(-y / 100)

    expected = 5 + (quad(G, 0, level)[0] + (400 - level) * G(level)) / 400
    problem = make([demand], 5, capacity=stats.uniform(0, 400))
    assert solve_periodic(problem).cost == pytest.approx(expected, rel=2e-3)


def test_a_capacity_with_no_finite_mean_still_binds():
    problem = make(stats.poisson([20, 40]), 30, capacity=stats.pareto(0.8, scale=10))
    policy = solve_periodic(problem)
    played = simulate_periodic(problem, policy, paths=50_000, rng=0)
    assert policy.cost == pytest.approx(played.cost, abs=4 * played.standard_error)


def test_demand_below_zero_is_zero():
    demand = stats.norm(5, 10)
    level = demand.ppf(0.9)
    expected = quad(demand.cdf, 0, level)[0] + 9 * quad(demand.sf, level, 200)[0]
    assert solve_periodic(make([demand] * 3)).cost == pytest.approx(3 * expected, rel=2e-3)


@pytest.mark.parametrize("rule", [None, lambda t, y, i: 283.7 * (y <= 251.3 + 20 * i)])
def test_regimes_a_lead_time_and_capacity_against_simulation(rule):
    means = np.outer(1 + np.sin(np.arange(10) / 3), [50, 90])
    problem = make(
        from_moments("gamma", means, 20),
        order_cost=150,
        backorder_cost=4,
        unit_cost=1,
        capacity=stats.norm([300, 90], 80),
        transition=[[0.9, 0.1], [0.3, 0.7]],
        lead_time=2,
        initial_stock=171.5,
        discount=0.97,
    )
    policy = solve_periodic(problem)
    cost = evaluate_periodic(problem, rule or policy)
    played = simulate_periodic(problem, rule or policy, paths=40_000, rng=0)
    assert cost == pytest.approx(played.cost, abs=4 * played.standard_error)
    assert cost > policy.cost if rule else cost == pytest.approx(policy.cost, rel=2e-3)


@pytest.mark.parametrize("demand", [stats.poisson([20, 40]), stats.gamma([20, 40])])
def test_a_vast_initial_stock_or_backlog(demand):
    problem = make(demand, 100, unit_cost=2)
    plenty = solve_periodic(replace(problem, initial_stock=1e9))
    assert plenty.cost == pytest.approx(2e9 - 80, abs=1e-3)
    assert plenty.order_size(0, 1e9) == 0
    near, far = (solve_periodic(replace(problem, initial_stock=y)) for y in (-100, -1e9))
    assert far.cost == pytest.approx(near.cost + 2 * (1e9 - 100), rel=1e-9)
    limited = solve_periodic(replace(problem, initial_stock=-1e9, capacity=500))
    assert limited.cost == pytest.approx(2200 + 9 * (2e9 - 1500 + 80), rel=1e-8)


def test_orders_at_any_position():
    problem = make(stats.poisson([20, 40, 60, 40]), 100, waiting_cost=10)
    policy = solve_periodic(problem)
    positions = np.array([[-1e12, -5000.5, 14.5], [15, 16, 1e12]])
    assert (policy.order_size(0, positions) == np.where(positions < 16, 67 - positions, 0)).all()
    limited = solve_periodic(replace(problem, capacity=65))
    assert limited.order_size(1, [-1e12, -5000.5, -6.5, 1e12]).tolist() == [65, 65, 57.5, 0]
    # In the last period, a backlog is worth clearing once it costs more than an order.
    dear = solve_periodic(make(stats.norm([10] * 3, 2), 1e7))
    assert dear.order_size(2, [-1.1e6, -1.12e6]) == pytest.approx([0, 1.12e6 + 12.56], abs=0.2)


def test_a_long_horizon_finds_a_distant_reason_to_wait_or_to_stock_up():
    dear = np.where(np.arange(200) == 150, 0, 1000)
    waits = make([30] * 200, holding_cost=1e-3, waiting_cost=1, unit_cost=dear)
    expected = 30 * (150 * 151 / 2 + 1e-3 * 49 * 50 / 2)
    assert solve_periodic(waits).cost == pytest.approx(expected, rel=1e-8)
    stocks_up = make([30] * 200, waiting_cost=1e4, capacity=[None] * 50 + [0] * 150)
    assert solve_periodic(stocks_up).cost == pytest.approx(30 * 150 * 151 / 2, rel=1e-8)


def test_whole_units_too_many_to_count_are_coarsened_with_a_warning():
    with pytest.warns(UserWarning, match="too many to solve exactly"):
        policy = solve_periodic(make(stats.poisson([3e6]), 10))
    assert not policy.exact
    assert policy.cost == pytest.approx(10 + 10 * 3e6**0.5 * stats.norm.pdf(1.281552), rel=2e-3)


@pytest.mark.parametrize(("order_cost", "lead_time"), [(0, 0), (100, 1)])
def test_large_whole_unit_demand_is_exact_on_a_narrow_range(order_cost, lead_time, monkeypatch):
    monkeypatch.setattr(_range, "CHEAP_CELLS", 10**4)
    monkeypatch.setattr(_range, "_LARGE_GRID_CELLS", 10**5)
    mean, covered = 2e5, stats.poisson(2e5 * (lead_time + 1))
    policy = solve_periodic(make([stats.poisson(mean)] * 3, order_cost, lead_time=lead_time))
    values, level = covered.mean() + np.arange(-6000, 6000), covered.ppf(0.9)
    each = covered.pmf(values) @ np.maximum(level - values, 9 * (values - level))
    assert policy.exact
    assert policy.order_size(0, 0) == level
    assert policy._top < 1.5 * level
    expected = (3 - lead_time) * (each + order_cost) + lead_time * 9 * mean
    assert policy.cost == pytest.approx(expected, rel=1e-8)
