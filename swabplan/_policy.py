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

# A quantity this little above a whole number is not rounded up: the excess is the solver's error.
ROUNDING_SLACK = 1e-6

# The sizes of the searches trade accuracy for time, and are not derived.
# Times the economic order quantity, in steps of 19%. The cost is flat enough in Q for that.
_TRIAL_QUANTITIES = np.geomspace(0.5, 8, 17)[:, None]
_GRID_POINTS = 17  # so that each narrowing leaves an eighth of the range of R
_NARROWINGS = 4  # the last step is then 1 / 8192 of the first range
_MIN_STOCKOUT_PROBABILITY = 1e-7  # where that range ends; far beyond any usual target

# The share of a busy spell's excess that lies ahead of a unit. It is midway between all of it, if
# the level has drifted, and half, if the demand came as one lump.
_SHARE_AHEAD = 0.75
_MIN_OVERDISPERSION = 1e-4  # the negative binomial needs some, and with this is next to Poisson


class ChosenPolicy(NamedTuple):
    order_quantity: float
    reorder_point: float
    cost: float  # a day
    fill_rate: float
    expected_delivery: float
    holds_no_stock: (
        bool  # the cheapest policy of all would hold no stock, and leave a standing backlog
    )
    # If the record overstates the mean delivery. Known only where shortfalls show late.
    pessimistic_fill_rate: float = np.nan


def best_policies(
    terms: Terms, rate: Array, variance: Array, *, whole_units: bool, counted: bool
) -> list[ChosenPolicy]:
    """The best policy for each rate, and variance of demand over the protection interval.

    The numbers in ``terms`` may be arrays too. ``counted`` demand is negative binomial, and other
    demand lognormal.
    """
    usual_demand, unit_demand = _lead_time_demand(terms, rate, variance, counted)
    usual = terms.problem(rate, lead_time_demand=usual_demand, on_error="mark")
    # Service is judged by the demand that a typical unit sees.
    problem = terms.problem(rate, lead_time_demand=unit_demand, on_error="mark")
    target = terms.fill_rate
    q, r, holds_no_stock = _optimum(problem, target, counted)
    q = np.minimum(q, terms.max_useful_order())
    if whole_units:
        if target is None:
            q, r = np.round([q, r])
        else:  # upwards, since the target must still be met
            q, r = np.ceil(np.array([q, r]) - ROUNDING_SLACK)
        q = np.maximum(q, 1)

    # Asking for more than the record shows is free, but R must do even if no more ever comes.
    lots = terms.round_to_lots(q)
    proven = np.minimum(lots, terms.largest_seen)
    moved = (lots != q) | (proven < lots)
    if moved.any():
        lowest = np.where(holds_no_stock, _stockout_level(counted), -proven)
        new_r = _best_reorder_point(problem, np.where(moved, proven, np.nan), lowest, target)
        if whole_units and not counted:
            new_r = np.ceil(new_r)
        q = lots
        r = np.where(moved, new_r, r)

    # Stock is paid for in all spells alike. The model counts it as each day ends, and through
    # the day there is half a day's use more.
    served = evaluate(problem, q, r, "exact")
    held = evaluate(usual, q, r, "exact")
    holding = held.breakdown.holding + terms.holding_cost * held.fill_rate * rate / 2
    cost = served.breakdown.ordering + served.breakdown.backorders + holding
    promised = evaluate(problem, proven, r, "exact") if np.any(proven < q) else served
    r = r + 0.0  # turns −0.0 into 0.0
    rows = np.transpose([q, r, cost, promised.fill_rate, served.expected_delivery]).tolist()
    return [
        ChosenPolicy._make([*row, bool(flag), np.nan])
        for row, flag in zip(rows, holds_no_stock, strict=True)
    ]


def _optimum(problem: Problem, target: Any, counted: bool) -> tuple[Array, Array, Mask]:
    """The best Q and R, and where the cheapest policy of all would have held no stock."""
    if target is None:
        best = solve(problem, "exact")
    else:
        best = solve_service_level(problem, fill_rate=target)
    q, r, holds_no_stock = best.order_quantity, best.reorder_point, best.holds_no_stock
    if not np.all(best.solved | holds_no_stock):
        raise ValueError(f"No plan was found: {best.reason[~best.solved][0]}.")
    if holds_no_stock.any():
        q, r = np.where(
            holds_no_stock,
            _best_without_a_standing_backlog(problem, holds_no_stock, counted),
            [q, r],
        )
    return q, r, holds_no_stock


def _stockout_level(counted: bool) -> float:
    """The R that orders when stock runs out or, for counted demand, when a unit is wanted."""
    return -1.0 if counted else 0.0


def _lead_time_demand(terms: Terms, rate: Array, variance: Array, counted: bool) -> tuple[Any, Any]:
    """Demand from a review until a given day: on a usual day, and as a typical unit sees it."""
    # That day is anywhere between the arrival of this review's order and that of the next.
    days = terms.lead_time + (terms.review + 1) / 2
    mean = rate * days
    noise = variance * days / terms.protection_interval
    variance = noise + rate**2 * (terms.review**2 - 1) / 12
    # A unit is likelier to be wanted in a busy spell, where demand is higher by noise / mean.
    # Counting the whole of its last day has already allowed for half a day's demand.
    if not counted:
        busier = np.maximum(_SHARE_AHEAD * noise / mean - rate / 2, 0)
        usual = from_moments("lognormal", mean, np.sqrt(variance))
        # The unit's place in its lump is as uncertain as the lump is large.
        return usual, from_moments("lognormal", mean + busier, np.sqrt(variance + busier**2))
    # Counted demand comes in lumps. Half a unit less matches the replays of real slow items.
    busier = np.maximum(noise / mean - rate - 2, 0) / 2
    overdispersion = np.maximum(variance / mean - 1, _MIN_OVERDISPERSION)
    p = 1 / (1 + overdispersion)
    return stats.nbinom(mean / overdispersion, p), stats.nbinom((mean + busier) / overdispersion, p)


def _best_without_a_standing_backlog(
    problem: Problem, holds_no_stock: Mask, counted: bool
) -> Array:
    """The cheapest Q and R that order at the latest when stock runs out, or a unit is wanted."""
    sizes = _TRIAL_QUANTITIES * np.where(holds_no_stock, economic_order_quantity(problem), np.nan)
    if counted:
        sizes = np.maximum(sizes.round(), 1)
    lowest = np.full(sizes.shape, _stockout_level(counted))
    points = _best_reorder_point(problem, sizes, lowest, None)
    best = evaluate(problem, sizes, points, "exact").cost.argmin(axis=0)
    return np.array([sizes, points])[:, best, np.arange(best.size)]


def _best_reorder_point(problem: Problem, q: Array, lowest: Array, target: Any) -> Array:
    """The cheapest R for a given Q, or the lowest that meets a target, on a grid that narrows.

    An item whose Q is NaN takes no time, and its R means nothing.
    """
    demand = as_distribution("demand", problem.lead_time_demand)
    highest = demand.isf(np.full(demand.shape, _MIN_STOCKOUT_PROBABILITY)) + 1
    low, high = lowest, np.broadcast_to(highest, q.shape)
    for _ in range(_NARROWINGS):
        r, step = np.linspace(low, high, _GRID_POINTS, retstep=True)
        priced = evaluate(problem, q, r, "exact")
        score = priced.cost if target is None else np.where(priced.fill_rate >= target, r, np.inf)
        best = np.take_along_axis(r, score.argmin(axis=0)[None], axis=0)[0]
        low, high = np.maximum(best - step, lowest), best + step
    return np.floor(best) if demand.lattice else best
