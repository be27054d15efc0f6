"""The exact optimum and a fill-rate target with random capacity, in stockpyl solves."""

import warnings
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from scipy import stats
from stockpyl import rq
from timing import agree, report, seconds, tenfold

from swabkit import Policy, Problem, fit_capacity, from_moments, solve, solve_service_level

COUNT = 1000  # instances in a batch, over which the cost of setting it up is spread
PEER_INSTANCES = 100  # stockpyl's rate does not depend on how many it is given
# Demand, capacity, and the typical standard deviation of capacity as a share of its mean.
FAMILIES = [
    ("normal", "uniform", 0.3),
    ("gamma", "gamma", 0.6),
    ("gamma", "lognormal", 0.6),
    ("lognormal", "exponential", 0.5),
    ("exponential", "normal", 0.2),
]


def measure() -> None:
    rng = np.random.default_rng(0)

    def around(typical: float) -> np.ndarray:
        return typical * rng.uniform(0.5, 2, COUNT)

    h, pi, a, rate, sd, supply = map(around, (0.225, 7.5, 8, 1300, 50, 300))
    lead_time, target = rng.uniform(0.08, 0.25, COUNT), rng.uniform(0.9, 0.99, COUNT)
    rows = np.transpose([h, pi, a, rate, sd, lead_time])[:PEER_INSTANCES].tolist()
    prices = [{"backorder_cost": pi}, {"waiting_cost": around(7.5)}]
    prices.append(prices[0] | prices[1])

    def peer() -> list[Any]:
        return [rq.r_q_eil_approximation(*row) for row in rows]

    def optimum(build: Callable[..., Problem], price: dict[str, np.ndarray]) -> Policy:
        return solve(build(**price), "exact")

    def for_fill_rate(build: Callable[..., Problem]) -> Policy:
        return solve_service_level(build(), fill_rate=target)

    for demand, capacity, variation in FAMILIES:
        build = partial(
            Problem,
            demand_rate=rate,
            order_cost=a,
            holding_cost=h,
            lead_time_demand=from_moments(demand, rate * lead_time, sd * lead_time**0.5),
            capacity=from_moments(capacity, supply, supply * around(variation)),
        )
        works = [partial(optimum, build, price) for price in prices]
        works.append(partial(for_fill_rate, build))
        name = f"{demand} demand, {capacity} capacity"
        agree(f"fill rate and target, {name}", works[-1]().fill_rate, target)
        theirs, *ours = seconds(peer, *works, repeats=3)
        *priced, for_target = np.array(ours) / COUNT / (theirs / len(rows))
        detail = "backorder cost {:.2f}, waiting cost {:.2f}, both {:.2f}".format(*priced)
        report(f"Exact optimum, {name}, in stockpyl solves", max(priced), "<= 1", detail)
        detail = f"{1e6 * ours[-1] / COUNT:.0f} µs each"
        report(f"Fill-rate target, {name}, in stockpyl solves", for_target, "<= 1", detail)
    _from_records(peer, len(rows))
    _random_variables()


def _from_records(peer: Callable[[], object], solves: int) -> None:
    """One instance at a time, with what real records give: whole units and a fitted capacity."""
    rng = np.random.default_rng(0)
    ordered = rng.integers(150, 450, 60)
    with warnings.catch_warnings(action="ignore"):
        fitted = fit_capacity(ordered, np.minimum(ordered, rng.gamma(3, 100, 60).round()))
    for name, demand, capacity in (
        ("whole units", stats.poisson(200), None),
        ("fitted capacity", from_moments("lognormal", 200, 50), fitted),
        ("whole units and fitted capacity", stats.poisson(200), fitted),
    ):
        costs: dict[str, Any] = {"demand_rate": 1300, "order_cost": 8, "holding_cost": 0.225}
        build = partial(Problem, **costs, lead_time_demand=demand, capacity=capacity)
        theirs, *ours = seconds(
            peer,
            partial(solve, build(backorder_cost=7.5), "exact"),
            partial(solve_service_level, build(), fill_rate=0.95),
        )
        detail = "backorder cost {:.1f} ms, fill rate {:.1f} ms".format(*1e3 * np.array(ours))
        ratio = max(ours) / (theirs / solves)
        report(f"One exact policy, {name}, in stockpyl solves", ratio, "<= 5", detail)


def _random_variables() -> None:
    weibull = stats.make_distribution(stats.weibull_min)

    def work(count: int) -> object:
        capacity = 300 * weibull(c=np.linspace(1.5, 4, count))
        return solve(Problem(demand_rate=1300, order_cost=8, holding_cost=0.225, capacity=capacity))

    tenfold("make_distribution instances", partial(work, 30), partial(work, 300))
