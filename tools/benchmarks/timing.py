"""How the benchmark times things and states its results."""

import time
import tracemalloc
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

MISSED: list[str] = []  # the targets that `report` has found missed
GROWTH_ROUNDS = 9  # odd, so that the median is one round's, and enough to outvote a few busy spells
LINEAR_GROWTH = "<= 12"  # for ten times the work, with a fifth more for noise


def seconds(*works: Callable[[], object], repeats: int = 5) -> list[float]:
    """The best time of each work. They take turns, so that a busy spell slows them all alike."""
    best = [np.inf] * len(works)
    for _ in range(repeats):
        for i, work in enumerate(works):
            began = time.perf_counter()
            work()
            best[i] = min(best[i], time.perf_counter() - began)
    return best


def tenfold(what: str, small: Callable[[], object], large: Callable[[], object]) -> None:
    """Report how time grows, as the median over rounds that each time both works.

    The small work runs ten times over, so that both meet equal noise. A shared machine's speed
    drifts within seconds, so each time is compared with its neighbour and not with the best.
    """

    def ten_times() -> None:
        for _ in range(10):
            small()

    rounds = [seconds(ten_times, large, repeats=1) for _ in range(GROWTH_ROUNDS)]
    ten_small, one_large = np.transpose(rounds)
    growth = np.median(10 * one_large / ten_small)
    report(f"Ten times the {what}, time", growth, LINEAR_GROWTH, f"{np.median(one_large):.2f} s")


def peak_megabytes(work: Callable[[], object]) -> float:
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def agree(what: str, ours: ArrayLike, theirs: ArrayLike, tolerance: float = 1e-6) -> None:
    """Stop unless the answers agree: a time for a wrong answer is worth nothing."""
    gap = np.max(np.abs(np.subtract(ours, theirs)) / np.maximum(np.abs(theirs), 1))
    if not gap <= tolerance:
        raise SystemExit(f"{what}: the answers differ by {gap:.1e}, more than {tolerance:g}.")
    print(f"agree   {what}: largest relative gap {gap:.0e}", flush=True)


def finish() -> None:
    """Exit with a status of 1 if any target was missed."""
    if MISSED:
        raise SystemExit(f"Missed: {'; '.join(MISSED)}.")


def report(what: str, value: float, target: str, detail: str) -> None:
    """One result against a target such as ">= 2000"."""
    sign, bound = target.split()
    met = value >= float(bound) if sign == ">=" else value <= float(bound)
    if not met:
        MISSED.append(what)
    shown = f"{value:,.0f}" if value >= 100 else f"{value:.2f}"
    verdict = "met" if met else "MISSED"
    print(f"{verdict:6}  {what}: {shown} (target {target}); {detail}", flush=True)
