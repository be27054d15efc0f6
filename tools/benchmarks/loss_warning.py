"""How often `solve` misses a loss of over 5%, or warns of one that is not there."""

import warnings
from dataclasses import replace

import numpy as np
from scipy import stats

from swabkit import Problem, evaluate, from_moments, solve

INSTANCES = 1500
FAMILIES = ["uniform", "normal", "exponential", "gamma", "lognormal"]


def instance(rng: np.random.Generator) -> Problem:
    """A wide spread of inputs. The test's thresholds were set on others, in closed form only."""

    def spread(low: float, high: float) -> float:
        return float(np.exp(rng.uniform(np.log(low), np.log(high))))

    mean, supply = spread(10, 3000), spread(20, 3000)
    demands = [
        *(from_moments(family, mean, mean * spread(0.05, 0.55)) for family in FAMILIES[:3]),
        *(from_moments(family, mean, mean * spread(0.1, 2)) for family in FAMILIES[3:]),
        stats.weibull_min(spread(0.7, 4), scale=mean),
        stats.nbinom(3, 3 / (3 + mean)),
        mean * rng.lognormal(0, spread(0.2, 1.2), 30),
    ]
    capacity = from_moments(str(rng.choice(FAMILIES)), supply, supply * rng.uniform(0.1, 0.57))
    return Problem(
        demand_rate=spread(200, 5000),
        order_cost=spread(20, 2000),
        holding_cost=5,
        backorder_cost=spread(2, 500),
        lead_time_demand=demands[rng.integers(len(demands))],
        capacity=capacity if rng.random() < 0.75 else None,
        on_error="mark",
    )


def measure() -> None:
    rng, rows = np.random.default_rng(1), []
    while len(rows) < INSTANCES:
        problem = instance(rng)
        with warnings.catch_warnings(record=True, action="always") as caught:
            policy = solve(problem)
        if policy.solved:
            with warnings.catch_warnings(action="ignore"):
                problem = replace(problem, on_error="raise")
                paid = evaluate(problem, policy.order_quantity, policy.reorder_point, "exact")
                rows.append((paid.cost / solve(problem, "exact").cost - 1, bool(caught)))
    loss, warned = np.transpose(rows)
    missed = loss[(loss > 0.05) & (warned == 0)]
    print(
        f"        loss warning: of {INSTANCES:,} instances, {np.sum(loss > 0.05)} lose over 5%; "
        f"{missed.size} missed, the worst at {missed.max(initial=0):.1%}; "
        f"{np.sum((loss <= 0.05) & (warned == 1))} false alarms"
    )
