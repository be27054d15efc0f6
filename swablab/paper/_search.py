"""A search for the lowest K that uses neither of the paper's conditions for an optimum."""

from functools import lru_cache

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from swabkit import models
from swabkit.problem import Problem
from swabkit.support import Array, as_distribution
from swablab.paper._study import Study, given_or_paper, variants

# Each grid reaches 4 of the last one's 24 steps to either side of its best point, so it is a third
# as wide. K is flat at its minimum, so ten grids are enough to find it to _COST_TOLERANCE.
_GRID_POINTS = 25
_STEPS_KEPT = 4
_GRID_COUNT = 10
# The first grid leaves out this much of each distribution's tails, since they may be endless.
_TAIL_PROBABILITY = 1e-9
# It starts e³, or 20, times below the smaller of the EOQ and the largest capacity, so that it does
# not take for granted that the best order is near them.
_LOG_MARGIN = 3

# These tolerances are relative. The first two are far above rounding error, and far below any
# difference that matters.
_COST_TOLERANCE = 1e-9
_FALL_TOLERANCE = 1e-9
_SETTLED_TOLERANCE = 1e-6  # Q is then right to the digits that the paper's study prints


def check_algorithm_2(study: Study | None = None) -> pd.DataFrame:
    """Algorithm 2 against a search for the lowest K on ever finer grids, for every instance.

    The first grid spans every likely lead-time demand, and order quantities up to the largest
    likely capacity. Left out are those with hE[z] ≥ πλ, at which K is unbounded below. The paper's
    own grid has none of them.

    Parameters
    ----------
    study
        The inputs. None: the paper's 576 instances.

    Returns
    -------
    pandas.DataFrame
        A row for each variant of `compare_guidelines`, with the number of ``instances``; how many
        of them ``converged``; in how many ``q_never_fell``; in how many the cost ``agreed`` with
        the search's, to one part in a billion; and the ``most_rounds`` needed to fix Q to one
        part in a million.

    Examples
    --------
    >>> check_algorithm_2()[["instances", "agreed"]].sum().tolist()
    [6912, 6912]
    """
    return _compare_with_search(given_or_paper(study)).copy()


@lru_cache(maxsize=4)
def _compare_with_search(study: Study) -> pd.DataFrame:
    rows = []
    for options, problem in variants(study):
        rounds = models.algorithm_2(problem)
        q = rounds.order_quantity  # the first axis is the round
        never_fell = np.all(q[1:] >= q[:-1] * (1 - _FALL_TOLERANCE), axis=0)
        agreed = abs(rounds.cost[-1] / lowest_cost(problem) - 1) <= _COST_TOLERANCE
        unsettled_rounds = np.sum(abs(q / q[-1] - 1) > _SETTLED_TOLERANCE, axis=0)
        counts = {
            "instances": q[0].size,
            "converged": np.sum(rounds.converged),
            "q_never_fell": np.sum(never_fell),
            "agreed": np.sum(agreed),
            "most_rounds": 1 + unsettled_rounds.max(),
        }
        rows.append(options | counts)
    return pd.DataFrame(rows)


def lowest_cost(problem: Problem) -> Array:
    """The lowest K that the search finds, for continuous distributions of capacity and demand."""
    capacity = as_distribution("capacity", problem.capacity).flat(problem.shape)
    demand = as_distribution("lead_time_demand", problem.lead_time_demand).flat(problem.shape)

    def for_each_instance(value: ArrayLike | None) -> Array:
        return np.broadcast_to(np.asarray(value), problem.shape).ravel()

    λ = for_each_instance(problem.demand_rate)
    A = for_each_instance(problem.order_cost)
    h = for_each_instance(problem.holding_cost)
    π = for_each_instance(problem.backorder_cost)
    T = for_each_instance(problem.horizon)

    def costs(q: Array, r: Array) -> Array:
        """K for each q (first axis) with each r. Written afresh, to share no slip with `models`."""
        mean_delivery, mean_square = (moment[:, None] for moment in capacity.limited_moments(q))
        cycles = λ * T / mean_delivery
        bounded_below = cycles * π > h * T
        cost = cycles * (A + π * demand.loss(r))
        cost += np.where(bounded_below, h * T * mean_square / (2 * mean_delivery), np.inf)
        return cost + h * T * (r - demand.mean)

    tail = np.full(λ.size, _TAIL_PROBABILITY)
    log_largest = np.log(capacity.isf(tail))
    log_eoq = np.log(2 * A * λ / h) / 2
    log_q = np.linspace(np.minimum(log_eoq, log_largest) - _LOG_MARGIN, log_largest, _GRID_POINTS)
    r = np.linspace(demand.isf(1 - tail), demand.isf(tail), _GRID_POINTS)

    lowest = np.full(λ.size, np.inf)
    for _ in range(_GRID_COUNT):
        with np.errstate(all="ignore"):
            cost = costs(np.exp(log_q), r).reshape(-1, λ.size)
        lowest = np.minimum(lowest, cost.min(axis=0))
        q_index, r_index = np.divmod(cost.argmin(axis=0), _GRID_POINTS)
        log_q = _finer_grid(log_q, q_index)
        r = _finer_grid(r, r_index)
    return lowest.reshape(problem.shape)


def _finer_grid(grid: Array, best_index: NDArray[np.intp]) -> Array:
    """A narrower grid about the best point of each instance. Each has a column of its own."""
    centre = grid[best_index, np.arange(best_index.size)]
    half_width = _STEPS_KEPT * (grid[1] - grid[0])
    return np.linspace(centre - half_width, centre + half_width, _GRID_POINTS)
