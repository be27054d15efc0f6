"""Chooses the grid's step: finer until an estimate of the error is within the stated accuracy."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import replace
from math import log2
from typing import Generic, TypeVar

import numpy as np

from swabkit._inputs.checks import TINY, warn
from swabkit.periodic._grid import Grid
from swabkit.periodic._optimum import Optimum
from swabkit.periodic._problem import PeriodicProblem
from swabkit.periodic._rules import RuleEvaluation
from swabkit.periodic._schedule import common_unit, is_multiple

# Unless a comment derives a value, it is a round number that works in practice.
ACCURACY = 0.002  # the share of the cost that the manual promises
# A grid has periods × regimes × (lead_time + 1) × positions cells.
MAX_CELLS = 10**8  # some seconds of work
_MAX_CELLS_PER_PERIOD = 2**22  # in one period: 32 MB an array, which bounds the memory
CHEAP_CELLS = 2 * 10**6  # about a tenth of a second, so not worth saving
MAX_ROUNDS = 80  # only ends a search that would never finish

_FIRST_POINTS = 730  # a first guess, which `run` refines if it is too coarse
# The grid adds at most step² / 4 to demand's variance, which is 1% at this many steps to a standard
# deviation. The first grid takes that step at once, unless it is this many times finer.
_STEPS_PER_DEVIATION = 5
_MAX_FIRST_REFINEMENT = 4
_MAX_HALVINGS = 4  # of the step in one round, since a coarse grid's estimate of its error is rough

# How closely the costs on two ranges must agree: well within what is promised for the result.
_EXACT_ACCURACY = 1e-6  # what the manual promises on an exact grid
_EXACT_RANGE_TOLERANCE = 1e-8
_RANGE_TOLERANCE = ACCURACY / 20
_ROUNDING_SAFETY_FACTOR = 10  # `Induction.rounding` is a typical error, and no bound

# The blur adds three times the variance that the grid does. This leaves a safety factor of two.
_SMOOTH_BLUR_DIVISOR = 1.5
_KINKED_BLUR_FACTOR = 3  # a safety factor, where a blur can understate the error
# The grid can move a certain demand by a step in each period. Past this many periods, those moves
# are taken to cancel out.
_MAX_SHIFTED_PERIODS = 8

Result = TypeVar("Result", Optimum, RuleEvaluation)


def is_affordable(grid: Grid, cells: float = MAX_CELLS) -> bool:
    """Whether a grid has at most this many cells, and each period fits in memory."""
    positions = (grid.depth + grid.top) / grid.step
    total = positions * grid.problem._stages
    return total <= cells and total / grid.problem.periods <= _MAX_CELLS_PER_PERIOD


def _finer_grid(grid: Grid, halvings: int) -> Grid | None:
    """The grid with its step halved that often, or as often as is affordable; None if never."""
    for count in range(halvings, 0, -1):
        finer = replace(grid, step=grid.step / 2**count)
        if is_affordable(finer):
            return finer
    return None


class Search(ABC, Generic[Result]):
    """What the search for the optimum and the pricing of a rule have in common."""

    def __init__(self, problem: PeriodicProblem, solve: Callable[[Grid], Result]) -> None:
        self.problem = problem
        self.solve: Callable[[Grid], Result] = solve
        self.blank = Grid(problem, 1.0, 0.0, 0.0)  # grids made from it share its tables
        demand, capacity = problem._demand, problem._capacity
        units = np.concatenate([demand.unit, capacity.unit, [problem.initial_stock]])
        self.whole = bool(is_multiple(units, 1.0).all())
        self.unit = common_unit(units)  # NaN unless the whole problem lies on a lattice
        lattices = [self.unit, common_unit(demand.unit[demand.unit > 0]), 1.0]
        self.base = next(unit for unit in lattices if unit > 0)
        self.finest = np.inf  # a step that refinement has shown to be needed
        self.likely_step = np.median(demand.spread) / _STEPS_PER_DEVIATION
        self.backlog = max(-problem.initial_stock, 0)
        self.means = demand.mean[demand.row].max(axis=1)

    def first_range(self) -> tuple[float, float]:
        """A depth and a top from the demand in a protection interval and the economic order."""
        problem, demand = self.problem, self.problem._demand
        A, _, h, p, _ = problem._costs.mean(axis=(1, 2))
        high = np.maximum(demand.high, demand.mean)
        peak_demand = high.max() or self.base
        protected = problem._lag * demand.mean.max() + peak_demand

        def economic_quantity(cost_rate: float) -> float:
            if not cost_rate:
                return 0
            return min(np.sqrt(2 * A * self.means.mean() / cost_rate), self.means.sum())

        order = min(economic_quantity(h), problem._capacity.high.max())
        backlog = economic_quantity(p)
        return peak_demand + 2 * backlog, 2 * (protected + order)

    def grid(self, depth: float, top: float) -> Grid:
        """The lattice of the problem itself if that is affordable, or else a first grid."""
        grid = replace(self.blank, depth=depth, top=top)
        if self.whole and is_affordable(grid, CHEAP_CELLS):
            return grid
        cells = MAX_CELLS if self.whole else CHEAP_CELLS
        if self.unit > 0:
            grid = replace(grid, step=self.unit)
            if is_affordable(grid, cells):
                return grid
        step = min((depth + top) / _FIRST_POINTS, self.finest)
        if step / _MAX_FIRST_REFINEMENT < self.likely_step < step:
            step = self.likely_step
        grid = replace(grid, step=self.base * 2.0 ** round(log2(step / self.base)))
        while not is_affordable(grid):
            grid = replace(grid, step=2 * grid.step)
        return grid

    def agree(self, first: Result, second: Result) -> bool:
        """Whether a wider range has left the cost as it was."""
        share = _EXACT_RANGE_TOLERANCE if first.grid.exact else _RANGE_TOLERANCE
        rounding = _ROUNDING_SAFETY_FACTOR * second.induction.rounding
        return abs(first.cost - second.cost) <= share * second.cost + rounding

    def idle_demand(self, result: Result) -> float:
        """The most demand in a run of periods that order nothing at the bottom of the grid.

        The position can sink that far, and an order further down would go unseen.
        """
        runs = np.cumsum(result.orders_at_bottom)
        return float(np.bincount(runs, self.means * ~result.orders_at_bottom).max())

    @abstractmethod
    def orders_near_top(self, result: Result) -> bool:
        """Whether orders come so near the top of the grid that it may have held them back."""

    @abstractmethod
    def widened(self, result: Result) -> Result:
        """The result on a range that is wide enough."""

    def error(self, result: Result) -> tuple[float, int]:
        """An estimate of the error that is due to the step, and the power of the step in it."""
        grid, demand, capacity = result.grid, self.problem._demand, self.problem._capacity
        if grid.exact:
            return 0.0, 1
        error = abs(self.solve(replace(grid, blurred=True)).cost - result.cost)
        # Demand with jumps, or narrower than a step, puts kinks in the cost between the points.
        # A blur can understate their error.
        rough = grid.off_grid(demand) & (demand.stepped | (demand.spread < grid.step))
        if not rough.any():
            return error / _SMOOTH_BLUR_DIVISOR, 2
        error = _KINKED_BLUR_FACTOR * error
        power = 1 if (rough & demand.stepped).any() else 2
        # A stock or a capacity that just covers a certain demand looks short of it on the grid.
        certain = (rough & (demand.high < demand.mean + grid.step)).any()
        may_cover = self.problem.initial_stock > 0 or capacity.stepped.any()
        if certain and may_cover and error <= ACCURACY * result.cost:
            steps = min(self.problem.periods, _MAX_SHIFTED_PERIODS) + 1
            with_more_supply = self.solve(replace(grid, extra_steps=steps))
            return max(error, result.cost - with_more_supply.cost), 1
        return error, power

    def run(self, depth: float, top: float) -> Result:
        """From a first range to a result that is accurate, or a warning that it is not."""
        result = self.widened(self.solve(self.grid(depth, top)))
        checked_at = result.cost
        for _ in range(MAX_ROUNDS):
            error, power = self.error(result)
            allowed = ACCURACY * result.cost + result.induction.rounding
            if error <= allowed:
                break
            halvings = np.ceil(np.log2(error / max(allowed, TINY)) / power)
            grid = _finer_grid(result.grid, int(np.clip(halvings, 1, _MAX_HALVINGS)))
            if self.resolved_by_simulation(grid, result, error):
                return result
            if grid is None:
                warn(
                    f"The cost, {result.cost:.6g}, may be off by about {error:.2g}, which is more "
                    f"than {ACCURACY:.1%}: a grid finer than {result.grid.step:.3g} units would "
                    "be too large. Round demand and capacity to a larger unit, or use fewer "
                    "periods or regimes."
                )
                break
            self.finest = grid.step
            result = self.solve(grid)
            if result.cost < checked_at / 2 or self.orders_near_top(result):
                result = self.widened(result)
                checked_at = result.cost
        self.warn_of_limits(result)
        return result

    def resolved_by_simulation(self, finer: Grid | None, result: Result, error: float) -> bool:
        """Whether the result's cost has been made accurate by other means than a finer grid."""
        return False

    def warn_of_limits(self, result: Result) -> None:
        grid = result.grid
        if self.whole and not grid.exact:
            warn(
                f"demand is in whole units, but {grid.depth + grid.top:,.0f} positions are too "
                f"many to solve exactly. They are taken {grid.step:,.0f} at a time, for a cost "
                f"within {ACCURACY:.1%}. Count in larger units, or give a continuous distribution."
            )
        share = _EXACT_ACCURACY if grid.exact else ACCURACY
        one_step_held = np.max(self.problem.holding_cost) * grid.step  # in case the cost is zero
        if result.induction.rounding > share * max(result.cost, one_step_held):
            warn(
                f"The costs differ so much in size that rounding may change the total by about "
                f"{result.induction.rounding:.1g}. Lower the largest, such as a waiting_cost that "
                "only rules shortages out."
            )

    def range_error(self) -> ValueError:
        return ValueError(
            "No range of inventory positions is wide enough for this problem. Give demand a "
            "lighter tail, or a holding_cost above zero."
        )
