"""A search for the lowest K that uses neither of the paper's conditions for an optimum."""

from functools import lru_cache

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from swabkit import models
from swabkit.problem import Problem
from swabkit.support import Array, as_distribution
from swablab.paper._study import Study, given_or_paper, variants

_POINTS = 25
_KEPT = 4  # cells kept on each side of the best point, so each grid is a third of the last
_GRIDS = 10
_RARE = 1e-9
_CLOSE = 1e-9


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
    return _check(given_or_paper(study)).copy()


@lru_cache(maxsize=4)
def _check(study: Study) -> pd.DataFrame:
    rows = []
    for options, problem in variants(study):
        steps = models.algorithm_2(problem)
        q = steps.order_quantity
        counts = {
            "instances": q[0].size,
            "converged": np.sum(steps.converged),
            "q_never_fell": np.all(q[1:] >= q[:-1] * (1 - _CLOSE), axis=0).sum(),
            "agreed": np.sum(abs(steps.cost[-1] / lowest_cost(problem) - 1) <= _CLOSE),
            "most_rounds": 1 + np.sum(abs(q / q[-1] - 1) > 1e-6, axis=0).max(),
        }
        rows.append(options | counts)
    return pd.DataFrame(rows)


def lowest_cost(problem: Problem) -> Array:
    """The lowest K that the search finds, for continuous distributions of capacity and demand."""
    capacity, demand = (
        as_distribution(name, getattr(problem, name)).flat(problem.shape)
        for name in ("capacity", "lead_time_demand")
    )
    λ, A, h, π, T = (
        np.broadcast_to(getattr(problem, name), problem.shape).ravel()
        for name in ("demand_rate", "order_cost", "holding_cost", "backorder_cost", "horizon")
    )

    def costs(q: Array, r: Array) -> Array:
        """K for each q (first axis) with each r. Written afresh, to share no slip with `models`."""
        delivery, square = (moment[:, None] for moment in capacity.limited_moments(q))
        cycles = λ * T / delivery
        bounded = cycles * π > h * T
        cost = cycles * (A + π * demand.loss(r))
        cost += np.where(bounded, h * T * square / (2 * delivery), np.inf)
        return cost + h * T * (r - demand.mean)

    rare = np.full(λ.size, _RARE)
    log_largest, log_eoq = np.log(capacity.isf(rare)), np.log(2 * A * λ / h) / 2
    log_q = np.linspace(np.minimum(log_eoq, log_largest) - 3, log_largest, _POINTS)
    r = np.linspace(demand.isf(1 - rare), demand.isf(rare), _POINTS)
    lowest = np.full(λ.size, np.inf)
    for _ in range(_GRIDS):
        with np.errstate(all="ignore"):
            cost = costs(np.exp(log_q), r).reshape(-1, λ.size)
        lowest = np.minimum(lowest, cost.min(axis=0))
        best_q, best_r = np.divmod(cost.argmin(axis=0), _POINTS)
        log_q, r = _around(log_q, best_q), _around(r, best_r)
    return lowest.reshape(problem.shape)


def _around(grid: Array, best: NDArray[np.intp]) -> Array:
    centre, reach = grid[best, np.arange(best.size)], _KEPT * (grid[1] - grid[0])
    return np.linspace(centre - reach, centre + reach, _POINTS)
