"""Periodic review against known answers, and against a brute force over the real state."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from scipy import stats

from swabkit import PeriodicProblem, evaluate_periodic, simulate_periodic, solve_periodic

ROSSI = PeriodicProblem(
    demand=stats.poisson([20, 40, 60, 40]), order_cost=100, holding_cost=1, waiting_cost=10
)


def discrete(chances):
    return stats.rv_discrete(values=(list(chances), list(chances.values())))


def pairs(policy, period=None):
    table = policy.to_frame()
    rows = table if period is None else table[table.period == period]
    return list(zip(rows.reorder_point, rows.order_up_to, strict=True))


def test_rossis_example():
    policy = solve_periodic(ROSSI)
    assert pairs(policy) == [(15, 67), (28, 49), (55, 109), (28, 49)]
    assert policy.cost == pytest.approx(332.176743, abs=1e-6)
    assert policy.exact


def test_rossis_example_with_capacity():
    policy = solve_periodic(replace(ROSSI, capacity=65))
    assert policy.cost == pytest.approx(395.372398, abs=1e-6)
    assert pairs(policy, 1) == [(-5, 51), (28, 82), (35, 100)]
    random = solve_periodic(replace(ROSSI, capacity=stats.randint(0, 151)))
    assert random.cost == pytest.approx(514.452989, abs=1e-6)


@pytest.mark.parametrize("scale", [1, 0.37, np.pi, 1e6])
@pytest.mark.parametrize("waiting_cost", [1e3, 1e9])
def test_wagner_and_whitin(scale, waiting_cost):
    problem = PeriodicProblem(
        demand=scale * np.array([69, 29, 36, 61, 61, 26, 34, 67, 45, 67, 79, 56]),
        order_cost=[85, 102, 102, 101, 98, 114, 105, 86, 119, 110, 98, 114],
        holding_cost=1 / scale,
        waiting_cost=waiting_cost / scale,
    )
    policy = solve_periodic(problem)
    assert policy.cost == pytest.approx(864, rel=1e-6)
    ordered = simulate_periodic(problem, policy, paths=1).ordered[0] / scale
    assert ordered == pytest.approx([98, 0, 97, 0, 121, 0, 0, 112, 0, 67, 135, 0])


@pytest.mark.parametrize(
    ("mean", "pair", "rate"),
    [(10, (6, 40), 35.022), (20, (14, 62), 49.173), (23, (17, 52), 52.757), (64, (55, 74), 78.402)],
)
def test_zheng_and_federgruen(mean, pair, rate):
    short, long = (
        solve_periodic(
            replace(ROSSI, demand=stats.poisson([mean] * n), order_cost=64, waiting_cost=9)
        )
        for n in (240, 360)
    )
    assert pairs(long, 0) == [pair]
    assert (long.cost - short.cost) / 120 == pytest.approx(rate, abs=6e-4)


def test_shaoxiang_and_lambrecht():
    demand = [discrete({6: 0.95, 7: 0.05})] * 20
    policy = solve_periodic(replace(ROSSI, demand=demand, order_cost=22, capacity=9, discount=0.9))
    assert policy.order_size(0, np.arange(-3, 7)).tolist() == [9, 8, 7, 9, 8, 7, 9, 8, 7, 0]
    assert policy.cost == pytest.approx(167.268208, abs=1e-6)


def test_an_optimum_with_no_single_reorder_point():
    demand = [
        discrete({34: 0.018, 159: 0.888, 281: 0.046, 286: 0.048}),
        discrete({14: 0.028, 223: 0.271, 225: 0.170, 232: 0.531}),
        discrete({5: 0.041, 64: 0.027, 115: 0.889, 171: 0.043}),
        discrete({35: 0.069, 48: 0.008, 145: 0.019, 210: 0.904}),
    ]
    problem = replace(ROSSI, demand=demand, order_cost=250, waiting_cost=26, capacity=41)
    policy = solve_periodic(problem)
    positions = np.arange(-50, 900)
    assert positions[policy.order_size(0, positions) > 0].tolist() == [
        *range(-50, 602),
        616,
        617,
        618,
    ]
    assert policy.cost == pytest.approx(36_079.7054, abs=1e-4)
    last = policy.to_frame().query("period == 0").iloc[-1]
    assert (last.above, last.reorder_point) == (615, 618)


def test_stockpyls_instance():
    policy = solve_periodic(replace(ROSSI, demand=stats.norm([100] * 12, 25), order_cost=50))
    assert policy.cost == pytest.approx(1139.07, rel=1e-3)
    assert np.floor(pairs(policy, 0)).tolist() == [[103, 133]]


class BruteForce:
    """Every order, capacity, demand and next regime, from net stock and the whole pipeline."""

    def __init__(self, seed):
        rng = np.random.default_rng(seed)
        T, R = self.shape = int(rng.integers(2, 5)), int(rng.integers(1, 3))

        def table(values):
            def one():
                chosen = rng.choice(values, rng.integers(1, 3), replace=False).tolist()
                return dict(zip(chosen, rng.dirichlet(np.ones(len(chosen))), strict=True))

            return [[one() for _ in range(R)] for _ in range(T)]

        def cost(*highest):
            return rng.uniform(0, rng.choice(highest), (T, R))

        self.demand = table(np.arange(-1, 4))
        self.capacity = table(np.arange(-1, 7)) if seed % 3 else [[{10**6: 1.0}] * R] * T
        self.problem = PeriodicProblem(
            demand=[[discrete(d) for d in row] for row in self.demand],
            capacity=[[discrete(x) for x in row] for row in self.capacity] if seed % 3 else None,
            order_cost=cost(0, 5, 30),
            holding_cost=cost(2),
            waiting_cost=cost(0, 3, 12),
            backorder_cost=cost(0.01, 15),
            unit_cost=cost(0, 4),
            lead_time=int(rng.integers(0, min(T, 3))),
            initial_stock=int(rng.integers(-4, 6)),
            discount=rng.choice([1, 0.8]),
            transition=rng.dirichlet(np.ones(R), R),
            initial_regime=int(rng.integers(R)),
        )

    def cost(self, rule=None, start=None, regime=None):
        problem, (T, R) = self.problem, self.shape
        prices = np.stack(
            [
                getattr(problem, f"{k}_cost")
                for k in ("order", "unit", "holding", "waiting", "backorder")
            ],
            axis=-1,
        ).tolist()

        @cache
        def shipped(t, i, net, pipeline):
            _, _, h, p, π = prices[t][i]
            total, opening = 0, net + pipeline[0]
            for d, chance in self.demand[t][i].items():
                d = max(d, 0)
                late, end = max(d - max(opening, 0), 0), opening - d
                later = sum(
                    problem.transition[i, j] * value(t + 1, j, end, pipeline[1:]) for j in range(R)
                )
                now = h * max(end, 0) + p * max(-end, 0) + π * late
                total += chance * (now + problem.discount * later)
            return total

        @cache
        def value(t, i, net, pipeline):
            if t == T:
                return 0
            A, c, *_ = prices[t][i]
            position = net + sum(pipeline)
            sizes = [rule(t, position, i)] if rule else range(max(3 * (T - t) - position, 0) + 2)
            return min(
                A * (Q > 0)
                + sum(
                    chance * (c * z + shipped(t, i, net, (*pipeline, z)))
                    for x, chance in self.capacity[t][i].items()
                    for z in [min(Q, max(x, 0))]
                )
                for Q in sizes
            )

        start = problem.initial_stock if start is None else start
        regime = problem.initial_regime if regime is None else regime
        return value(0, regime, int(start), (0,) * problem.lead_time)


@pytest.mark.parametrize("seed", range(18))
def test_the_optimum_and_other_rules_match_brute_force(seed):
    truth = BruteForce(seed)
    policy = solve_periodic(truth.problem)
    assert policy.cost == pytest.approx(truth.cost(), abs=1e-8)
    assert evaluate_periodic(truth.problem, policy) == pytest.approx(policy.cost, abs=1e-8)
    for start in (-25, 0, 4) if truth.problem.lead_time < 2 else (1,):
        followed = truth.cost(policy.order_size, start, 0)
        assert followed == pytest.approx(truth.cost(None, start, 0), abs=1e-8)
    for rule in (
        lambda t, y, i: 5 + i - y if y <= t else 0,
        lambda t, y, i: 4 * (y <= 2),
        lambda t, y, i: (7 * y + t) % 5,
        lambda t, y, i: 30,
        lambda t, y, i: 2.5 * (y <= 1),
    ):
        assert evaluate_periodic(truth.problem, rule) == pytest.approx(truth.cost(rule), abs=1e-8)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("size", [2.01, np.e])
def test_a_rule_that_orders_parts_of_a_unit(seed, size):
    def rule(t, y, i):
        return size * (y <= 1)

    truth = BruteForce(seed)
    assert evaluate_periodic(truth.problem, rule) == pytest.approx(truth.cost(rule), rel=2e-3)


@pytest.mark.parametrize("seed", range(4))
def test_simulation_matches_brute_force(seed):
    truth = BruteForce(seed)
    result = simulate_periodic(truth.problem, solve_periodic(truth.problem), paths=20_000, rng=0)
    assert result.cost == pytest.approx(truth.cost(), abs=4 * result.standard_error + 1e-9)
