"""Periodic review: the same answer as stockpyl's finite-horizon solver, and how the work grows."""

import warnings
from functools import partial
from typing import Any

import numpy as np
from scipy import stats
from stockpyl.finite_horizon import finite_horizon_dp
from timing import LINEAR_GROWTH, agree, peak_megabytes, report, seconds, tenfold

from swabkit import PeriodicPolicy, PeriodicProblem, solve_periodic
from swabkit.periodic import brownian_lattice

COSTS: dict[str, Any] = {"order_cost": 50, "holding_cost": 1, "waiting_cost": 10}


def ours(demand: object, capacity: object = None, **more: Any) -> PeriodicPolicy:
    return solve_periodic(PeriodicProblem(demand=demand, capacity=capacity, **COSTS, **more))


def steady(periods: int) -> object:
    return stats.norm(np.full(periods, 100), 25)


def peer() -> tuple[Any, ...]:
    with warnings.catch_warnings(action="ignore"):  # about how it truncates its own range
        return finite_horizon_dp(12, 1, 10, 0, 0, 0, 50, demand_mean=100, demand_sd=25)


def measure() -> None:
    demand, capacity = steady(12), stats.uniform(0, 300)
    found: list[Any] = []  # stockpyl's answer, kept from the run that is timed
    works = partial(ours, demand), partial(ours, demand, capacity)
    # stockpyl runs once, for it is slow. Ours runs before and after, and keeps its best time.
    before = seconds(*works, repeats=100)
    (theirs,) = seconds(lambda: found.extend(peer()), repeats=1)
    ample, limited = np.minimum(before, seconds(*works, repeats=100))

    s, S, cost = found[:3]
    policy = ours(demand)
    pairs = policy.to_frame()[["reorder_point", "order_up_to"]].to_numpy()
    agree("periodic cost and finite_horizon_dp", policy.cost, cost, 1e-3)  # it cuts demand at 4 sd
    agree("each period's (s, S)", np.floor(pairs), np.transpose([s[1:], S[1:]]))
    for what, mine, target in ("", ample, 2000), (" with capacity", limited, 500):
        detail = f"{1e3 * mine:.1f} ms against {theirs:.1f} s"
        report(f"12 periods{what}, times stockpyl's rate", theirs / mine, f">= {target}", detail)

    short, long = (partial(ours, steady(periods), capacity) for periods in (52, 520))
    tenfold("periods", short, long)
    memory = peak_megabytes(short), peak_megabytes(long)
    report(
        "Ten times the periods, memory", memory[1] / memory[0], LINEAR_GROWTH, f"{memory[1]:.1f} MB"
    )

    lattice = brownian_lattice(start=100, drift=1, volatility=4, periods=52)
    regimes = {"transition": lattice.transition, "initial_regime": lattice.initial_regime}
    year = partial(ours, stats.norm(lattice.mean, 25), **regimes)
    times = seconds(year, partial(year, stats.uniform(0, 400), lead_time=1), repeats=3)
    for what, time in zip(["ample capacity", "capacity and a lead time"], times, strict=True):
        report("52 periods and 25 regimes, seconds", time, "<= 2", what)
