"""Chooses the grid's step: finer until an estimate of the error is within the stated accuracy."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import replace
from math import log2
from typing import Generic, TypeVar

import numpy as np

from swabkit._inputs.checks import warn
from swabkit.periodic._grid import Grid
from swabkit.periodic._optimum import Optimum
from swabkit.periodic._problem import PeriodicProblem
from swabkit.periodic._rules import Pricing
from swabkit.periodic._schedule import common_unit, is_multiple

ACCURACY = 0.002
MOST_CELLS = 10**8  # periods × regimes × (lead_time + 1) × positions
_MOST_AT_ONCE = 2**22  # the same for one period, which bounds the memory
CHEAP_CELLS = 2 * 10**6
_FIRST_POINTS = 730
MOST_ROUNDS = 80

Result = TypeVar("Result", Optimum, Pricing)


def affordable(grid: Grid, cells: float = MOST_CELLS) -> bool:
    problem, size = grid.problem, (grid.depth + grid.top) / grid.step
    stages = problem._stages
    return size * stages <= cells and size * stages / problem.periods <= _MOST_AT_ONCE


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
        self.likely = np.median(demand.spread) / 5  # and one that it is likely to need
        self.backlog = max(-problem.initial_stock, 0)
        self.means = demand.mean[demand.row].max(axis=1)

    def first_range(self) -> tuple[float, float]:
        """A depth and a top from the demand in a protection interval and the economic order."""
        problem, demand = self.problem, self.problem._demand
        A, _, h, p, _ = problem._costs.mean(axis=(1, 2))
        high = np.maximum(demand.high, demand.mean)
        one = high.max() or self.base
        protected = problem._lag * demand.mean.max() + one
        total = self.means.sum()
        batch, wait = (
            min(np.sqrt(2 * A * self.means.mean() / r), total) if r else 0 for r in (h, p)
        )
        return one + 2 * wait, 2 * (protected + min(batch, problem._capacity.high.max()))

    def grid(self, depth: float, top: float) -> Grid:
        """The lattice of the problem itself if that is affordable, or else a first grid."""
        grid = replace(self.blank, depth=depth, top=top)
        if self.whole and affordable(grid, CHEAP_CELLS):
            return grid
        cells = MOST_CELLS if self.whole else CHEAP_CELLS
        if self.unit > 0 and affordable(grid := replace(grid, step=self.unit), cells):
            return grid
        step = min((depth + top) / _FIRST_POINTS, self.finest)
        if step / 4 < self.likely < step:
            step = self.likely
        grid = replace(grid, step=self.base * 2.0 ** round(log2(step / self.base)))
        while not affordable(grid):
            grid = replace(grid, step=2 * grid.step)
        return grid

    def agree(self, first: Result, second: Result) -> bool:
        """Whether a wider range has left the cost as it was."""
        share = 1e-8 if first.grid.exact else ACCURACY / 20
        return abs(first.cost - second.cost) <= share * second.cost + 10 * second.induction.rounding

    def idle_demand(self, result: Result) -> float:
        """The most demand in a run of periods that order nothing at the bottom of the grid.

        The position can sink that far, and an order further down would go unseen.
        """
        runs = np.cumsum(result.orders_at_bottom)
        return float(np.bincount(runs, self.means * ~result.orders_at_bottom).max())

    @abstractmethod
    def crowded(self, result: Result) -> bool:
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
            return error / 1.5, 2  # the blur adds three times the variance that the grid does
        error, power = 3 * error, 1 if (rough & demand.stepped).any() else 2
        # A stock or a capacity that just covers a certain demand looks short of it on the grid.
        certain = (rough & (demand.high < demand.mean + grid.step)).any()
        may_cover = self.problem.initial_stock > 0 or capacity.stepped.any()
        if certain and may_cover and error <= ACCURACY * result.cost:
            nudged = self.solve(replace(grid, nudge=min(self.problem.periods, 8) + 1))
            return max(error, result.cost - nudged.cost), 1
        return error, power

    def run(self, depth: float, top: float) -> Result:
        """From a first range to a result that is accurate, or a warning that it is not."""
        result = self.widened(self.solve(self.grid(depth, top)))
        checked_at = result.cost
        for _ in range(MOST_ROUNDS):
            error, power = self.error(result)
            allowed = ACCURACY * result.cost + result.induction.rounding
            if error <= allowed:
                break
            halvings = np.clip(np.ceil(np.log2(error / max(allowed, 1e-300)) / power), 1, 4)
            finer = (
                replace(result.grid, step=result.grid.step / 2**k)
                for k in range(int(halvings), 0, -1)
            )
            grid = next(filter(affordable, finer), None)
            if self.settled_without(grid, result, error):
                return result
            if grid is None:
                warn(
                    f"The cost, {result.cost:.6g}, may be off by about {error:.2g}, which is more "
                    f"than {ACCURACY:.1%}: a grid finer than {result.grid.step:.3g} units would "
                    "be too large. Round demand and capacity to a larger unit, or use fewer "
                    "periods or regimes."
                )
                break
            self.finest, result = grid.step, self.solve(grid)
            if result.cost < checked_at / 2 or self.crowded(result):
                result = self.widened(result)
                checked_at = result.cost
        self.warn_of_limits(result)
        return result

    def settled_without(self, finer: Grid | None, result: Result, error: float) -> bool:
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
        share = 1e-6 if grid.exact else ACCURACY
        one_step_held = np.max(self.problem.holding_cost) * grid.step  # in case the cost is zero
        if result.induction.rounding > share * max(result.cost, one_step_held):
            warn(
                f"The costs differ so much in size that rounding may change the total by about "
                f"{result.induction.rounding:.1g}. Lower the largest, such as a waiting_cost that "
                "only rules shortages out."
            )

    def no_range(self) -> ValueError:
        return ValueError(
            "No range of inventory positions is wide enough for this problem. Give demand a "
            "lighter tail, or a holding_cost above zero."
        )
