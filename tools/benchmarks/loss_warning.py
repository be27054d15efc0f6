"""How often `solve` misses a loss of over 5%, or warns of one that is not there.

Run alone, it takes a seed and a number of instances.
"""

import sys
import timeit
import warnings
from collections.abc import Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from scipy import stats

from swabkit import Policy, Problem, evaluate, from_moments, from_observations, models, solve

TOLERATED = 0.05  # the loss above which `solve` promises to warn
FAMILIES = ["uniform", "normal", "exponential", "gamma", "lognormal"]
SHAPES = [*FAMILIES, "atom at zero", "two peaks", "rare surge", "no variance", "heavy tail"]
SHAPES += ["observed", "whole units", "whole observations"]


class Trial(NamedTuple):
    problem: Problem
    policy: Policy
    loss: float  # of that policy against the exact optimum
    warned: bool


def log_uniform(rng: np.random.Generator, low: float, high: float) -> float:
    return float(np.exp(rng.uniform(np.log(low), np.log(high))))


def distribution(rng: np.random.Generator, shape: str, size: float) -> Any:
    """A distribution of the given shape, whose values are of the order of ``size``."""
    match shape:
        case "atom at zero":
            zeros = [0.0] * int(rng.integers(1, 20))
            others = size * rng.uniform(0.5, 8, rng.integers(1, 6))
            return [*zeros, *others]
        case "two peaks":
            edges = size * np.cumsum([log_uniform(rng, 0.02, high) for high in (1, 0.5, 10, 1)])
            return stats.rv_histogram(([1, 0, log_uniform(rng, 0.01, 10)], edges), density=False)
        case "rare surge":
            usual = [size] * int(rng.integers(3, 200))
            return [*usual, size * log_uniform(rng, 1.5, 50)]
        case "no variance":
            return [size]
        case "heavy tail":
            return stats.lomax(log_uniform(rng, 1.3, 4), scale=size)
        case "observed":
            return size * rng.lognormal(0, log_uniform(rng, 0.1, 1.5), 30)
        case "whole units":
            n = rng.integers(1, 30)
            return stats.nbinom(n, n / (n + np.clip(size, 0.3, 300)))
        case "whole observations":
            counts = rng.poisson(min(size, 1e4) * rng.lognormal(0, 0.7, 12))
            return from_observations(np.append(counts, 1), whole_units=True)
    widest = 3 if shape in ("gamma", "lognormal") else 0.55
    return from_moments(shape, size, size * log_uniform(rng, 0.02, widest))


def instance(rng: np.random.Generator) -> Problem:
    """Any of the four models, with sizes and costs set against the economic order quantity."""
    demand, capacity = map(str, rng.choice(SHAPES, 2))
    whole = "whole" in demand + capacity
    eoq = log_uniform(rng, 1, 300) if whole else log_uniform(rng, 1e-4, 1e9)
    rate, holding = eoq * log_uniform(rng, 0.01, 100), log_uniform(rng, 1e-5, 1e3)
    need = distribution(rng, demand, eoq * log_uniform(rng, 0.03, 20))
    supply = distribution(rng, capacity, eoq * log_uniform(rng, 0.03, 10))
    return Problem(
        demand_rate=rate,
        order_cost=holding * eoq**2 / (2 * rate),
        holding_cost=holding,
        backorder_cost=holding * eoq / rate * log_uniform(rng, 0.5, rng.choice([10, 1000])),
        horizon=log_uniform(rng, 0.1, 365),
        lead_time_demand=need if rng.random() < 0.9 else None,
        capacity=supply if rng.random() < 0.8 else None,
    )


def trials(seed: int, count: int) -> Iterator[Trial]:
    """Instances for which the paper has a policy, each compared with its exact optimum."""
    rng = np.random.default_rng(seed)
    while count:
        with warnings.catch_warnings(record=True, action="always") as caught:
            try:
                problem = instance(rng)
                policy = solve(problem)
            except ValueError:  # backorders too cheap for the paper, or no whole unit delivered
                continue
            warned = any("paper's policy" in str(warning.message) for warning in caught)
            paid = evaluate(problem, policy.order_quantity, policy.reorder_point, "exact").cost
            loss = paid / solve(problem, "exact").cost - 1
        count -= 1
        yield Trial(problem, policy, loss, warned)


def price_of_the_check(count: int = 20_000) -> None:
    """How much longer `solve` takes than `model_4`, where the quick bounds often do not suffice."""
    rate, order_cost, scale = np.random.default_rng(0).uniform(0.5, 2, (3, count))
    problem = Problem(
        demand_rate=1000 * rate,
        order_cost=200 * order_cost,
        holding_cost=5,
        backorder_cost=50,
        capacity=stats.uniform(150, 300),
        lead_time_demand=stats.gamma(9, scale=20 * scale),
    )
    checked, bare = (
        min(timeit.repeat(partial(solver, problem), number=1, repeat=3))
        for solver in (solve, models.model_4)
    )
    print(f"        with skewed demand, the check makes solve {checked / bare:.1f} times as slow")


def measure(seed: int = 1, count: int = 1000) -> None:
    loss, warned = np.transpose([(trial.loss, trial.warned) for trial in trials(seed, count)])
    missed = loss[(loss > TOLERATED) & (warned == 0)]
    false_alarms = np.sum((loss <= TOLERATED) & (warned == 1))
    print(
        f"        loss warning: of {count:,} instances, {np.sum(loss > TOLERATED)} lose over 5%; "
        f"{missed.size} missed; {false_alarms} false alarms"
    )
    price_of_the_check()
    if missed.size:
        raise SystemExit(f"solve was silent about a loss of {missed.max():.1%}.")


if __name__ == "__main__":
    measure(*map(int, sys.argv[1:]))
