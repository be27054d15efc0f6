"""The simulator against hand-worked paths, and the solvers against the simulator."""

import tracemalloc
from dataclasses import replace

import numpy as np
import pytest
from oracle import BASE
from scipy import stats

from swabkit import Problem, evaluate, simulate, solve, solve_horizon

DAILY = Problem(
    demand_rate=10,
    order_cost=7,
    holding_cost=1,
    backorder_cost=3,
    waiting_cost=2,
    unit_cost=5,
    lead_time=1,
)
SURE = {"confidence": 0.999, "rng": 0}


def parts(run):
    return [part.mean for part in vars(run.breakdown).values()]


def test_a_hand_worked_path_under_continuous_review():
    # Stock falls from 10. R is reached at 0.5, stock runs out at 1, and 20 units arrive at 1.5.
    run = simulate(DAILY, (20, 5), demand_series=[10, 10], initial_stock=10, keep_paths=True)
    assert parts(run) == pytest.approx([7, 5 + 6.25, 3 * 5, 2 * 1.25, 5 * 20])
    assert run.fill_rate.mean == pytest.approx(0.75)
    assert run.stock[0] == pytest.approx([10, 0, 10])
    assert (run.orders.placed[0], run.orders.arrives[0]) == pytest.approx((0.5, 1.5))


def test_a_hand_worked_path_from_a_backlog_with_no_lead_time():
    # Two orders lift −25 to 15; the second day's R of 12 calls for one more, of 4.
    policy, problem = ([20, 4, 4], [5, 12, -9]), replace(DAILY, lead_time=0)
    options = {"review": "periodic", "initial_stock": -25, "paths": 1, "keep_paths": True}
    run = simulate(problem, policy, demand_series=[6, 0, 26], **options)
    assert parts(run) == pytest.approx([21, 12 + 13 + 3.25, 3 * 13, 2 * 3.25, 5 * 44])
    assert run.stock[0] == pytest.approx([15, 13, 13, -13])
    assert run.cost.high == np.inf


@pytest.mark.parametrize("review", ["continuous", "periodic"])
@pytest.mark.parametrize("lead_time", [0, 0.4, 17])
def test_stock_is_conserved(review, lead_time):
    problem = replace(DAILY, lead_time=lead_time, horizon=60.5, capacity=stats.norm(8, 8))
    options = {"review": review, "initial_stock": -30, "paths": 40, "keep_paths": True, "rng": 1}
    run = simulate(problem, (15, 20), demand=stats.expon(scale=10), **options)
    orders = run.orders
    arrived = np.bincount(orders.path, orders.received * (orders.arrives <= 60.5))
    assert run.delivered.values == pytest.approx(arrived)
    assert run.stock[:, -1] == pytest.approx(-30 + arrived - run.demand.values)
    assert run.cycles.values.tolist() == np.bincount(orders.path).tolist()


@pytest.mark.parametrize("capacity", [None, stats.norm(250, 170)])
def test_models_1_and_2(capacity):
    problem = Problem(**BASE, capacity=capacity, lead_time=0.7, horizon=3)
    policy = solve(problem)
    run = simulate(problem, policy, paths=20_000, **SURE)
    assert policy.cost in run.cost
    assert run.cost.high / run.cost.low < 1.01
    assert run.fill_rate.mean == pytest.approx(1)


@pytest.mark.parametrize("capacity", [None, stats.uniform(0, 400), [0, 90, 500]])
def test_exact_cost_is_inside_the_interval_and_the_papers_outside(capacity):
    problem = Problem(
        **BASE, capacity=capacity, lead_time_demand=stats.uniform(0, 2000), backorder_cost=5
    )
    run = simulate(problem, (400, 900), paths=20_000, **SURE)
    exact = evaluate(problem, 400, 900, "exact")
    assert exact.cost in run.cost
    assert exact.fill_rate in run.fill_rate
    assert evaluate(problem, 400, 900).cost not in run.cost


def test_a_discrete_lead_time_distribution_rounds_capacity_down_by_default():
    distributions = {"capacity": stats.uniform(0, 3), "lead_time_demand": stats.poisson(5)}
    problem = replace(DAILY, **distributions, lead_time=None, horizon=5)
    assert evaluate(problem, 4, 6, "exact").cycles in simulate(problem, (4, 6), **SURE).cycles


def test_exact_cost_with_poisson_customers_and_several_orders_outstanding():
    distributions = {"capacity": stats.uniform(0, 9), "lead_time_demand": stats.poisson(20)}
    problem = replace(DAILY, **distributions, lead_time=None, horizon=8)
    run = simulate(problem, (6, 17), demand=stats.poisson(0.02), step=0.002, paths=2000, **SURE)
    exact = evaluate(problem, 6, 17, "exact")
    assert exact.cost in run.cost
    assert exact.fill_rate in run.fill_rate
    assert exact.breakdown.waiting in run.breakdown.waiting
    assert evaluate(replace(problem, waiting_cost=None), 6, 17).fill_rate not in run.fill_rate


@pytest.mark.parametrize("fixed", [None, 333])
@pytest.mark.parametrize("capacity", [None, stats.norm(250, 170), stats.expon(scale=40)])
def test_horizon_cost_is_inside_the_interval_and_the_papers_outside(capacity, fixed):
    problem = Problem(**BASE, capacity=capacity)
    policy = solve_horizon(problem, order_quantity=fixed)
    run = simulate(problem, policy, paths=20_000, **SURE)
    assert policy.cost in run.cost
    assert policy.cycles in run.cycles
    assert solve(problem).cost not in run.cost
    assert run.closing_stock.values == pytest.approx(0, abs=1e-5)


def test_intervals_cover_as_often_as_they_say():
    problem = Problem(**BASE, capacity=stats.expon(scale=300))
    policy = solve(problem)
    runs = (simulate(problem, policy, paths=60, confidence=0.7, rng=seed) for seed in range(100))
    assert 56 <= sum(policy.cost in run.cost for run in runs) <= 84


def test_one_seed_gives_every_policy_the_same_capacities():
    problem = replace(DAILY, demand_rate=200, capacity=stats.uniform(50, 100))
    options = {"demand_series": [200] * 30, "review": "periodic", "paths": 1, "keep_paths": True}
    firsts = []
    for policy in (500, 0), (900, 300):
        orders = simulate(problem, policy, initial_stock=100, rng=3, **options).orders
        days, first = np.unique(orders.placed, return_index=True)
        firsts.append(orders.received[first][days >= 1])
    assert firsts[0].tolist() == firsts[1].tolist()
    assert np.unique(firsts[0]).size == 29


def test_many_paths_stay_independent_and_keep_their_own_records():
    problem = replace(DAILY, horizon=6, lead_time=0, capacity=stats.uniform(5, 30))
    run = simulate(problem, (40, 5), paths=30_000, initial_stock=5, keep_paths=True, rng=0)
    firsts = np.unique(run.orders.path, return_index=True)[1]
    assert np.unique(run.orders.received[firsts]).size == 30_000
    received = np.bincount(run.orders.path, run.orders.received)
    np.testing.assert_allclose(run.delivered.values, received)
    np.testing.assert_allclose(run.stock[:, -1], 5 + received - 60)


def test_memory_does_not_grow_with_the_horizon():
    peaks = []
    for days in 50, 500:
        tracemalloc.start()
        simulate(replace(DAILY, horizon=days), (40, 15), demand=stats.norm(10, 2), initial_stock=9)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] < 1.2 * peaks[0]


@pytest.mark.parametrize(
    ("options", "says"),
    [
        ({"paths": 0}, "paths is 0"),
        ({"review": "daily"}, "review is"),
        ({"demand_series": [1, -2]}, "demand_series is -2"),
        ({"demand": 10, "demand_series": [1]}, "choose one"),
        ({"demand": stats.cauchy()}, "finite mean"),
        ({"initial_stock": np.nan}, "initial_stock is nan"),
        ({"initial_stock": -1e12, "paths": 1}, "orders"),
        ({"step": 1e-9}, "longer step"),
        ({"rng": -1}, "rng is -1"),
        ({"policy": ([1, 2], 0)}, "order_quantity has shape"),
        ({"policy": 20}, "pair"),
    ],
)
def test_bad_arguments(options, says):
    with pytest.raises(ValueError, match=says):
        simulate(DAILY, **{"policy": (20, 5), "paths": 2} | options)
