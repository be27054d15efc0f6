"""The expected cost of any ordering rule, on one grid."""

import inspect
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np

from swabkit._inputs.checks import Array, Index, WrongKindError, violates
from swabkit.periodic._bellman import backward_induction
from swabkit.periodic._grid import Grid, convolve
from swabkit.periodic._problem import PeriodicProblem

Rule: TypeAlias = Callable[[int, Array, int], Array]

_SMALL_GROUP = 16  # a rough break-even point: for fewer positions, a loop beats a convolution
# A few fractions of a step from each period are enough to propose a finer grid, which is then
# checked in the same way. They are rounded, so that equal ones are seen to be equal.
_FRACTIONS_KEPT = 8
_FRACTION_DECIMALS = 9
# `snap_to_decimal` moves a position to a short decimal only if rounding could explain the gap:
# by a share of the unit, plus a share of the position that is some tens of machine epsilons.
_SHORT_DECIMAL_DIGITS = 7
_SNAP_PER_UNIT = 1e-11
_SNAP_PER_POSITION = 1e-14
# Somewhat more than those, to allow for the rule's own arithmetic too.
_ERROR_PER_UNIT = 2e-11
_ERROR_PER_POSITION = 1e-13


def checked_rule(given: Any, problem: PeriodicProblem) -> Rule:
    """A user's function as one that takes an array of positions and gives valid order sizes."""
    wanted = "give a PeriodicPolicy, or a function of (period, position, regime)"
    try:
        inspect.signature(given).bind(0, 0.0, 0)
    except (TypeError, ValueError):
        raise WrongKindError(
            f"rule is {given!r:.60}; {wanted} that returns the order size."
        ) from None

    def rule(period: int, position: Array, regime: int) -> Array:
        try:
            sizes = np.asarray(given(period, position.copy(), regime), float)
        except (TypeError, ValueError):  # written for one position at a time
            distinct, slot = np.unique(position, return_inverse=True)
            answers = [given(period, y, regime) for y in distinct.tolist()]
            try:
                sizes = np.array(answers, float)[slot]
            except (TypeError, ValueError):
                raise WrongKindError(
                    f"rule returns {answers!r:.60}; it must return one number for each position."
                ) from None
        if sizes.shape not in ((), position.shape):
            raise ValueError(
                f"rule returns shape {sizes.shape} for {position.size} positions; it must return "
                "one order size for each."
            )
        # A position that falls short of its level by a rounding error must not pay for an order.
        sizes = np.where(abs(sizes) <= _rounding(problem, position), 0, sizes)
        bad = violates(sizes, "not negative")
        if bad.any():
            raise ValueError(
                f"rule orders {sizes[bad][0]:g} in period {period}, regime {regime}, at position "
                f"{position[bad][0]:g}. An order must be a finite number, zero or more."
            )
        return sizes

    return rule


def _rounding(problem: PeriodicProblem, positions: Array) -> Array:
    """The most by which arithmetic, and `snap_to_decimal`, may have moved these positions."""
    return _ERROR_PER_UNIT * problem._demand.mean.max() + _ERROR_PER_POSITION * abs(positions)


def snap_to_decimal(positions: Array, unit: float) -> Array:
    """Positions without the rounding error that would put 3 × 0.1 above a reorder point of 0.3."""
    rounded = np.round(positions, _SHORT_DECIMAL_DIGITS - int(np.log10(unit)))
    tolerance = _SNAP_PER_UNIT * unit + _SNAP_PER_POSITION * abs(positions)
    return np.where(abs(rounded - positions) <= tolerance, rounded, positions)


class RuleEvaluation:
    """The Bellman recursion with a rule's order in place of the best one.

    ``rounded`` makes each order a whole number of steps, to find whether that matters.
    """

    def __init__(
        self, grid: Grid, rule: Rule, rounded: Callable[[Array], Array] = np.asarray
    ) -> None:
        self.grid, self._rule, self._rounded = grid, rule, rounded
        self._positions = snap_to_decimal(grid.positions, grid.step)
        self.step_fractions: set[float] = set()  # some of the fractions of a step that are ordered
        self.orders_at_bottom = np.zeros(grid.problem.periods, bool)  # in any regime
        self.highest_level = 0.0  # that an order can reach from a position of zero or less
        self.overshoots = False  # whether an order had to be cut short at the top of the grid
        self.induction = backward_induction(grid, self._choices)
        self.cost = self.induction.cost

    def _choices(self, t: int, W: Array, A: Array) -> tuple[Array]:
        grid = self.grid
        capacity = grid.problem._capacity
        cost = W.copy()
        room = np.arange(grid.size)[::-1]  # steps from each position to the top
        regimes = range(len(W)) if t else [grid.problem._first_regime]
        for i in regimes:
            if t:
                Q = self._rule(t, self._positions, i)
            else:  # the first order is placed at the initial stock, on the grid or not
                Q = self._rule(0, np.array([grid.problem.initial_stock]), i).repeat(grid.size)
            self.orders_at_bottom[t] |= Q[0] > 0
            shipped = np.minimum(Q, capacity.reach[capacity.row[t, i]])
            start = np.minimum(grid.positions if t else grid.initial_stock, 0)
            self.highest_level = max(self.highest_level, (start + shipped)[: grid.zero + 1].max())
            steps = self._in_steps(Q, capacity.largest[capacity.row[t, i]])
            fractions = np.unique(np.round(steps[steps % 1 > 0] % 1, _FRACTION_DECIMALS))
            self.step_fractions.update(fractions[:_FRACTIONS_KEPT].tolist())
            steps = self._rounded(steps)
            matters = slice(None) if t else np.searchsorted(grid.positions, grid.initial_stock)
            self.overshoots |= bool((steps > room)[matters].any())
            cost[i] = A[i] * (Q > 0) + _value_after_order(
                W[i], np.minimum(steps, room), grid.capacity(t, i)
            )
        return (cost,)

    def _in_steps(self, Q: Array, largest_capacity: float) -> Array:
        """Orders counted in steps. One that is whole but for rounding is made whole."""
        step = self.grid.step
        # All orders past the largest capacity bring the same, so take a whole one.
        steps = np.where(largest_capacity <= Q, np.ceil(largest_capacity / step) + 1, Q / step)
        slack = _rounding(self.grid.problem, abs(self._positions) + Q) / step
        return np.where(abs(steps - np.round(steps)) <= slack, np.round(steps), steps)


def _value_after_order(W: Array, Q: Array, survival: Array | None) -> Array:
    """E W(y + min(Q, x)) at each y, for orders Q that are counted in steps."""
    here = np.arange(W.size)
    if survival is None:
        return np.interp(here + Q, here, W)
    whole = np.minimum(Q.astype(np.intp), survival.size)
    change = np.append(np.diff(W), 0)
    cost = W + (Q - whole) * change[here + whole] * np.append(survival, 0)[whole]

    # Positions that share a level or an order size take one convolution between them.
    left: Index = np.flatnonzero(whole)
    while left.size:
        by_level, by_size = np.bincount(left + whole[left]), np.bincount(whole[left])
        if max(by_level.max(), by_size.max()) < _SMALL_GROUP:
            break
        if by_level.max() > by_size.max():
            end = by_level.argmax()
            shares = left + whole[left] == end
            reaching = survival[:end]
        else:
            size = by_size.argmax()
            shares = whole[left] == size
            reaching = survival[:size]
            end = left[shares][-1] + reaching.size
        group, left = left[shares], left[~shares]
        sums = convolve(change[group[0] : end], reaching[::-1])
        cost[group] += sums[group - group[0] + reaching.size - 1]
    for y in left:
        cost[y] += change[y : y + whole[y]] @ survival[: whole[y]]
    return cost
