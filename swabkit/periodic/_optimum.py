"""The optimal orders on one grid, kept as regions of the inventory position."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from swabkit._inputs.checks import Array, Index
from swabkit.periodic._bellman import Induction, backward_induction, best_orders, least_from_here_up
from swabkit.periodic._grid import Grid

# V counts as straight if its slope is within this share of the limit, plus this many rounding
# errors a step. Both are generous round numbers, since a slope is a difference of two large values.
_SLOPE_TOLERANCE = 1e-9
_SLOPE_ROUNDINGS = 1e3
# A region ends at least this share of a step from a grid point, so that each point keeps its order.
_END_CLEARANCE = 1e-6


@dataclass(frozen=True)
class Regions:
    """One period's orders: in ``regime``, above the previous ``end`` and up to this one, order up
    to ``level``. A level of minus infinity is no order, and so is anything above the last end."""

    regime: Index
    end: Array
    level: Array
    deepest_level: Array  # by regime: the best level from the bottom of the grid, order or not

    def level_at(self, position: Array, regime: int) -> Array:
        own = self.regime == regime
        return np.append(self.level[own], -np.inf)[np.searchsorted(self.end[own], position)]


class Optimum:
    """The Bellman equation, solved on a grid."""

    induction: Induction

    def __init__(self, grid: Grid) -> None:
        self.grid = grid
        self.regions: dict[int, Regions] = {}
        self.orders_at_bottom = np.zeros(grid.problem.periods, bool)  # in any regime
        self.induction = backward_induction(grid, self._choices)
        self.cost = self.induction.cost

    def _choices(self, t: int, W: Array, A: Array) -> tuple[Array, Array]:
        capacities = [self.grid.capacity(t, regime) for regime in range(len(W))]
        cost_only = self.grid.blurred or self.grid.extra_steps
        if cost_only and all(capacity is None for capacity in capacities):
            return W, A + least_from_here_up(W)
        ordering, level, saving = best_orders(W, A, capacities)
        if not cost_only:
            self.regions[t] = _regions(self.grid, saving, level)
            self.orders_at_bottom[t] = saving[:, 0].max() > 0
        return W, ordering

    @cached_property
    def highest_level(self) -> float:
        return max(regions.level.max(initial=0) for regions in self.regions.values())

    @cached_property
    def straight_below(self) -> bool:
        """Whether V really is straight below the grid, which is known only for ample capacity.

        V is then concave below zero, so it is straight once it has the slope that it tends to.
        """
        problem = self.grid.problem
        if not problem._capacity.ample.all():
            return False
        _, c, _, p, _ = problem._costs
        β, P, L = problem.discount, problem._transition, problem._lag
        limits = np.zeros((problem.periods + 1, problem.regimes))
        waiting = p
        for _ in range(L):
            waiting = np.vstack([β * waiting[1:] @ P.T, 0 * p[:1]])
        for t in reversed(range(problem.periods)):
            limits[t] = np.minimum(c[t], waiting[t] + β * P @ limits[t + 1])
        rounding = _SLOPE_ROUNDINGS * self.induction.rounding / self.grid.step
        margin = _SLOPE_TOLERANCE * limits[:-1] + rounding
        return bool((abs(self.induction.slopes + limits[:-1]) <= margin).all())


def _regions(grid: Grid, saving: Array, level: Index) -> Regions:
    choice = np.where(saving > 0, level, -1)
    changes = (choice[:, 1:] != choice[:, :-1]).ravel().nonzero()[0]
    regime, k = np.divmod(changes, grid.size - 1)
    # Ordering starts or stops where the saving crosses zero. Levels change over halfway.
    left, right = saving[regime, k], saving[regime, k + 1]
    crosses = (left > 0) != (right > 0)
    share = np.where(crosses, left, 1) / np.where(crosses, left - right, 2)
    share = np.minimum(np.maximum(share, _END_CLEARANCE), 1 - _END_CLEARANCE)
    end = grid.positions[k] + grid.step * share
    levels = np.where(left > 0, grid.positions[level[regime, k]], -np.inf)
    return Regions(regime, end, levels, grid.positions[level[:, 0]])
