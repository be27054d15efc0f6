"""From forecasts to policies, for a buyer who learns each shortfall on ordering."""

from typing import Any, NamedTuple

import numpy as np
from scipy import stats

from swabkit.distributions import from_moments
from swabkit.models import economic_order_quantity
from swabkit.problem import Problem
from swabkit.solvers import evaluate, solve, solve_service_level
from swabkit.support import Array, Mask, as_distribution
from swabplan._terms import Terms

_TRIAL_QUANTITIES = np.geomspace(0.5, 8, 17)[:, None]  # times the economic order quantity


class Choice(NamedTuple):
    order_quantity: float
    reorder_point: float
    cost: float  # a day
    fill_rate: float
    expected_delivery: float
    idle: bool  # the cheapest policy of all would hold no stock, and leave a standing backlog
    fill_rate_if_flattered: float = np.nan  # by a record of deliveries, where shortfalls show late


def choices(
    terms: Terms, rate: Array, variance: Array, *, whole_units: bool, counted: bool
) -> list[Choice]:
    """The best policy for each rate, and variance of demand over the protection interval.

    The numbers in ``terms`` may be arrays too. ``counted`` demand is negative binomial, and other
    demand lognormal.
    """
    demands, target = _lead_time_demand(terms, rate, variance, counted), terms.fill_rate
    usual, seen = (terms.problem(rate, lead_time_demand=each, on_error="mark") for each in demands)
    best = solve(seen, "exact") if target is None else solve_service_level(seen, fill_rate=target)
    q, r, idle = best.order_quantity, best.reorder_point, best.holds_no_stock
    if not np.all(best.solved | idle):
        raise ValueError(f"No plan was found: {best.reason[~best.solved][0]}.")
    if idle.any():
        q, r = np.where(idle, _best_without_a_standing_backlog(seen, idle, counted), [q, r])
    q = np.minimum(q, terms.most_worth_asking())
    if whole_units:  # upwards for a target, which must still be met
        q, r = np.round([q, r]) if target is None else np.ceil(np.array([q, r]) - 1e-6)
        q = np.maximum(q, 1)
    # Asking for more than the record shows is free, but R must do even if no more ever comes.
    lots = terms.in_lots(q)
    sure = np.minimum(lots, terms.largest_seen)
    if (moved := (lots != q) | (sure < lots)).any():
        lowest = np.where(idle, -1.0 * counted, -sure)
        again = _best_reorder_point(seen, np.where(moved, sure, np.nan), lowest, target)
        q, r = lots, np.where(moved, np.ceil(again) if whole_units and not counted else again, r)

    # Stock is paid for in all spells alike. The model counts it as each day ends, and through
    # the day there is half a day's use more.
    served, held = evaluate(seen, q, r, "exact"), evaluate(usual, q, r, "exact")
    holding = held.breakdown.holding + terms.holding_cost * held.fill_rate * rate / 2
    cost = served.breakdown.ordering + served.breakdown.backorders + holding
    promised = evaluate(seen, sure, r, "exact") if np.any(sure < q) else served
    rows = np.transpose([q, r + 0.0, cost, promised.fill_rate, served.expected_delivery]).tolist()
    return [Choice._make([*row, bool(flag), np.nan]) for row, flag in zip(rows, idle, strict=True)]


def _lead_time_demand(terms: Terms, rate: Array, variance: Array, counted: bool) -> tuple[Any, Any]:
    """Demand from a review until a given day: on a usual day, and as a typical unit sees it."""
    # That day is anywhere between the arrival of this review's order and that of the next.
    days = terms.lead_time + (terms.review + 1) / 2
    mean = rate * days
    noise = variance * days / terms.protection_interval
    variance = noise + rate**2 * (terms.review**2 - 1) / 12
    # A unit is likelier to be wanted in a busy spell, where demand is higher by noise / mean.
    # All of that is ahead of it if the level has drifted, and half if it came as one lump.
    # Counting the whole of its last day has already allowed for half a day's demand.
    if not counted:
        busier = np.maximum(0.75 * noise / mean - rate / 2, 0)
        return tuple(  # the unit's place in its lump is as uncertain as the lump is large
            from_moments("lognormal", mean + more, np.sqrt(variance + more**2))
            for more in (0, busier)
        )
    # Counted demand comes in lumps. Half a unit less matches the replays of real slow items.
    lump = variance / mean - 1
    busier = np.maximum(noise / mean - rate - 2, 0) / 2
    lump = np.maximum(lump, 1e-4)  # next to Poisson
    return tuple(stats.nbinom((mean + more) / lump, 1 / (1 + lump)) for more in (0, busier))


def _best_without_a_standing_backlog(problem: Problem, idle: Mask, counted: bool) -> Array:
    """The cheapest Q and R that order at the latest when stock runs out, or a unit is wanted."""
    sizes = _TRIAL_QUANTITIES * np.where(idle, economic_order_quantity(problem), np.nan)
    sizes = np.maximum(sizes.round(), 1) if counted else sizes
    points = _best_reorder_point(problem, sizes, np.full(sizes.shape, -1.0 * counted), None)
    best = evaluate(problem, sizes, points, "exact").cost.argmin(axis=0)
    return np.array([sizes, points])[:, best, np.arange(best.size)]


def _best_reorder_point(problem: Problem, q: Array, lowest: Array, target: Any) -> Array:
    """The cheapest R for a given Q, or the lowest that meets a target, on a grid that narrows.

    An item whose Q is NaN takes no time, and its R means nothing.
    """
    demand = as_distribution("demand", problem.lead_time_demand)
    low, high = lowest, np.broadcast_to(demand.isf(np.full(demand.shape, 1e-7)) + 1, q.shape)
    for _ in range(4):
        r, step = np.linspace(low, high, 17, retstep=True)
        priced = evaluate(problem, q, r, "exact")
        score = priced.cost if target is None else np.where(priced.fill_rate >= target, r, np.inf)
        best = np.take_along_axis(r, score.argmin(axis=0)[None], axis=0)[0]
        low, high = np.maximum(best - step, lowest), best + step
    return np.floor(best) if demand.lattice else best
