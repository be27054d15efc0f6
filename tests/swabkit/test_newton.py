"""The fast path to exact optima, against the global search that it stands in for."""

import numpy as np
import pytest
from oracle import BASE
from scipy import stats

from swabkit import Problem, evaluate, from_moments, solve, solve_service_level
from swabkit._exact import newton, optimum, service

pytestmark = pytest.mark.filterwarnings("ignore:Holding no stock")

PAIRS = [
    ("normal", "uniform"),
    ("gamma", "lognormal"),
    ("lognormal", "gamma"),
    ("uniform", "normal"),
    ("exponential", "exponential"),
    ("gamma", None),
    ("lognormal", "observed"),
]
GOALS = ["backorder", "waiting", "both", "fill rate"]


def best(demand, capacity, goal, wide):
    """Policies for a few random instances; wide ones take in cheap backorders and low targets."""
    rng = np.random.default_rng(0)

    def between(low, high):
        return np.exp(rng.uniform(np.log(low), np.log(high), 6))

    supply = 300 * (between(0.1, 10) if wide else between(0.5, 2))
    if capacity == "observed":
        capacity = [0, 150, 220, 400, 900]
    elif capacity:
        capacity = from_moments(capacity, supply, supply * between(0.2, 1.5))
    mean = between(20, 5000) if wide else between(500, 1000)
    demand = from_moments(demand, mean, mean * between(0.3, 0.5))
    given = BASE | {"capacity": capacity, "lead_time_demand": demand}
    if goal == "fill rate":
        target = 1 - between(0.001, 0.6 if wide else 0.02)
        return solve_service_level(Problem(**given), fill_rate=target)
    backorder = (between(0.3, 30) if wide else between(30, 100)) * (goal != "waiting")
    waiting = between(0.5, 100) * (goal != "backorder")
    return solve(Problem(**given, backorder_cost=backorder, waiting_cost=waiting), "exact")


@pytest.mark.parametrize("goal", GOALS)
@pytest.mark.parametrize(("demand", "capacity"), PAIRS)
def test_the_global_search_finds_the_same_policy(demand, capacity, goal, monkeypatch):
    fast = best(demand, capacity, goal, wide=True)
    monkeypatch.setattr(newton, "_applies", lambda batch: False)
    slow = best(demand, capacity, goal, wide=True)
    assert fast.cost == pytest.approx(slow.cost, rel=1e-8)
    assert fast.expected_delivery == pytest.approx(slow.expected_delivery, rel=1e-4)
    if goal == "fill rate":
        assert fast.implied_backorder_cost == pytest.approx(slow.implied_backorder_cost, rel=1e-4)
    assert fast.above_capacity.tolist() == slow.above_capacity.tolist()


@pytest.mark.parametrize("goal", GOALS)
@pytest.mark.parametrize(("demand", "capacity"), PAIRS)
def test_ordinary_instances_need_no_search(demand, capacity, goal, monkeypatch):
    for module in optimum, service:
        monkeypatch.setattr(module, "_search", lambda *_: pytest.fail("the search was needed"))
    assert best(demand, capacity, goal, wide=False).solved.all()


@pytest.mark.parametrize("family", ["normal", "gamma", "lognormal"])
def test_a_nearly_constant_capacity_keeps_its_digits(family):
    capacity = from_moments(family, 200, [0, 2e-8, 2e-4, 2e-2, 2])
    problem = Problem(**BASE, capacity=capacity, lead_time_demand=stats.norm(500, 100))
    assert solve_service_level(problem, fill_rate=0.9).fill_rate == pytest.approx(0.9, abs=1e-9)


def test_a_local_minimum_is_not_taken_for_the_best():
    """Rare large deliveries make a deep backlog cheaper than the minimum beside the demand."""
    problem = Problem(
        **BASE,
        capacity=[20] * 9 + [5000],
        lead_time_demand=stats.norm(500, 2),
        backorder_cost=3,
        waiting_cost=0.05,
    )
    grid = evaluate(
        problem, np.geomspace(100, 9000, 60)[:, None], np.arange(-6000, 600, 20), "exact"
    )
    assert solve(problem, "exact").cost <= grid.cost.min()


@pytest.mark.parametrize("seed", range(4))
def test_a_few_far_apart_capacities_do_not_mislead_the_checks(seed, monkeypatch):
    rng = np.random.default_rng(seed)
    mean, order_cost, price = np.exp(rng.uniform([3, 2, -1], [8, 7, 3], (30, 3))).T
    given = BASE | {
        "order_cost": order_cost,
        "capacity": np.exp(rng.uniform(2, 8.5, 4)),
        "lead_time_demand": from_moments("gamma", mean, mean * rng.uniform(0.01, 1, 30)),
    }

    def costs():
        priced = solve(Problem(**given, backorder_cost=price), "exact")
        served = solve_service_level(Problem(**given), fill_rate=np.linspace(0.1, 0.99, 30))
        return np.append(priced.cost, served.cost)

    fast = costs()
    monkeypatch.setattr(newton, "_applies", lambda batch: False)
    assert fast == pytest.approx(costs(), rel=1e-7)
