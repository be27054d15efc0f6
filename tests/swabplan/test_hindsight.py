"""The lower bound on a replay's cost, on synthetic demand."""

import itertools

import numpy as np
import pytest
from scipy import stats

from swabkit import Problem, simulate
from swabplan._hindsight import hindsight_cost

COSTS = {"order_cost": 200, "holding_cost": 0.01, "backorder_cost": 5}


def test_the_bound_on_steady_demand_is_the_economic_order_cost():
    bound = hindsight_cost(np.full(200, 100.0), 0, lead_time=0, **COSTS)
    assert bound == pytest.approx(200 * np.sqrt(2 * 200 * 100 * 0.01))


@pytest.mark.parametrize("seed", range(6))
def test_the_bound_is_the_best_of_all_sets_of_arrival_days(seed):
    rng = np.random.default_rng(seed)
    demand, lead_time = rng.integers(0, 30, 8) * (rng.random(8) < 0.8), seed % 3
    opening = (seed > 2) * demand[:2].sum()
    # Price each unit on its own. With π a multiple of h, the bound's daily mean is exact.
    times = np.concatenate([day + (np.arange(n) + 0.5) / n for day, n in enumerate(demand) if n])

    def cost(arrivals):
        ages = times[opening:, None] - np.array([-np.inf, *arrivals])
        later = np.minimum(np.where(ages > 0, ages, np.inf).min(axis=1), 3)
        return 25 * len(arrivals) + times[:opening].sum() + later.sum()

    days = range(lead_time, 8)
    best = min(cost(chosen) for n in range(9) for chosen in itertools.combinations(days, n))
    bound = hindsight_cost(
        demand.astype(float),
        opening,
        lead_time=lead_time,
        order_cost=25,
        holding_cost=1,
        backorder_cost=3,
    )
    assert bound == pytest.approx(best)


@pytest.mark.parametrize("seed", range(8))
def test_no_simulated_policy_beats_the_bound(seed):
    rng = np.random.default_rng(seed)
    demand, opening = rng.gamma(1, 10, 12) * (rng.random(12) < 0.8), rng.uniform(0, 30)
    terms = {
        "lead_time": seed % 3,
        "order_cost": rng.uniform(1, 40),
        "holding_cost": 1,
        "backorder_cost": rng.uniform(0.3, 6),
    }
    # A huge order against an exponential capacity tries all manner of deliveries.
    problem = Problem(demand_rate=demand.mean(), capacity=stats.expon(scale=20), **terms)
    costs = [
        simulate(
            problem,
            (1e3, rng.uniform(-30, 20, 12)),
            demand_series=demand,
            review="periodic",
            initial_stock=opening,
            paths=500,
            rng=rng,
        ).cost.values.min()
        for _ in range(6)
    ]
    bound = hindsight_cost(demand, opening, **terms)
    assert bound <= min(costs) < 1.6 * bound
