"""Chooses the grid's range: wider until its ends make no difference to the cost.

Every range is checked afterwards, so the constants that choose one decide how soon the search ends.
Unless a comment derives a value, it is a round number that works in practice, and no optimum.
"""

from dataclasses import replace
from functools import cached_property

import numpy as np

from swabkit.periodic._accuracy import ACCURACY, CHEAP_CELLS, MAX_ROUNDS, Search, is_affordable
from swabkit.periodic._grid import Grid
from swabkit.periodic._optimum import Optimum
from swabkit.periodic._problem import PeriodicProblem
from swabkit.periodic._rules import Rule, RuleEvaluation
from swabkit.periodic._simulation import mean_cost

# A grid within both limits is solved in about 10 ms, so a search for a smaller range saves little.
_SMALL_GRID_POSITIONS = 4096
_SMALL_GRID_CELLS = 3e5
# An exact grid past this size is worth narrowing first, by a coarse solution.
_LARGE_GRID_CELLS = 10 * CHEAP_CELLS
# That solution only has to place the levels roughly, and to show that V is straight below zero.
_COARSE_POSITIONS = 2048
_COARSE_DEPTH_DIVISOR = 32

# A level above this share of the top may have been held back by it, so the top is raised.
_NEAR_TOP_SHARE = 0.7
# Just over 1 / _NEAR_TOP_SHARE, so that a narrowed top does not have to be raised again. With
# 1.2 instead, 26 periods of poisson(3e5) take over twice as long.
_NARROWED_TOP_FACTOR = 1.45
# Each rise of the top costs a new solution, so it rises by a large factor.
_TOP_GROWTH = 2.5
# A top that is set from a known level gets this much room, so that it clears that level.
_TOP_MARGIN = 1.1
# The grid adds at most half a step to the standard deviation of each period's demand. This many
# steps, times the root of the periods, is sixteen standard deviations of what it adds in all.
_CEILING_STEPS = 8

# A capacity lets backlogs build up, so the grid starts deeper by these factors. They are only first
# guesses, which `widened` corrects.
_CAPACITY_DEPTH_FACTOR = 2
_WHOLE_UNITS_DEPTH_FACTOR = 4
# A rule's grid starts deep enough for one period's largest demand, but a heavy tail may deepen it
# only by this factor.
_MAX_RULE_DEPTH_FACTOR = 16
# A rule that orders past the top by more than this factor gets a new top at once, not by doubling.
_FAR_PAST_TOP_FACTOR = 1.5
# A step is split into at most this many parts, which covers orders given to three decimals.
_MAX_STEP_PARTS = 1000
_WHOLE_PARTS_TOLERANCE = 1e-6  # fractions are kept to 1e-9, and multiplied by up to 1000
# A gap between two costs only estimates the error, so it gets a safety factor.
_ERROR_SAFETY_FACTOR = 1.5
# A demand that the grid counts as zero is looked into from this probability, well below ACCURACY.
_SLIGHT_DEMAND_PROBABILITY = ACCURACY / 4
# A shift of this fraction of a step stands for a demand too small for the grid to show.
_TINY_SHIFT_DIVISOR = 1000
# An error should be proportional to the step. If it has not halved on a grid this many times finer,
# no grid will do.
_STUCK_REFINEMENT = 16
# A simulated mean is this many standard errors off about once in 16,000 runs.
_STANDARD_ERRORS = 4


def _is_small_and_exact(grid: Grid) -> bool:
    return (
        grid.exact and grid.size <= _SMALL_GRID_POSITIONS and is_affordable(grid, _SMALL_GRID_CELLS)
    )


class _OptimumSearch(Search[Optimum]):
    lowest = -np.inf  # the orders hold from this position up

    def find(self) -> Optimum:
        problem = self.problem
        depth, top = self.first_range()
        # A small problem on a lattice gets every position that it can reach.
        reach = problem._all_demand
        everything = self.grid(depth + self.backlog + reach, reach) if self.unit > 0 else None
        if everything and _is_small_and_exact(everything):
            result = Optimum(everything)
            if result.straight_below or not problem._capacity.ample.all():
                self.lowest = -np.inf if result.straight_below else -depth - self.backlog
                self.warn_of_limits(result)
                return result
        if not problem._capacity.ample.all():
            factor = _WHOLE_UNITS_DEPTH_FACTOR if self.whole else _CAPACITY_DEPTH_FACTOR
            depth = max(factor * depth, self._sudden_backlog())
        else:
            first = self.grid(depth, top)
            if first.exact and not is_affordable(first, _LARGE_GRID_CELLS):
                depth, top = self._narrowed(first)
        result = self.run(depth, max(top, problem.initial_stock))
        self.lowest = -np.inf if result.straight_below else -result.grid.depth / 2
        return result

    def _narrowed(self, grid: Grid) -> tuple[float, float]:
        """The depth and top of a large grid, less what a coarse solution shows to be needless."""
        step = grid.top / _COARSE_POSITIONS
        coarse = Optimum(replace(grid, step=step, depth=grid.depth / _COARSE_DEPTH_DIVISOR))
        if not coarse.straight_below or self.orders_near_top(coarse):
            return grid.depth, grid.top
        top = _NARROWED_TOP_FACTOR * (coarse.highest_level + step)
        return coarse.grid.depth, min(top, grid.top)

    def _sudden_backlog(self) -> float:
        """As deep as one period can go, or as deep as it takes for the capacity to show."""
        problem = self.problem
        return min(self.backlog + problem._demand.reach.max(), 2 * problem._capacity.reach.max())

    def orders_near_top(self, result: Optimum) -> bool:
        top = result.grid.top
        return top < self._ceiling(result.grid) and result.highest_level > _NEAR_TOP_SHARE * top

    def _ceiling(self, grid: Grid) -> float:
        """No level is of use above all demand, which the grid spreads out by some steps."""
        spread = 0 if grid.exact else _CEILING_STEPS * np.sqrt(self.problem.periods) * grid.step
        return self.problem._all_demand + spread

    def widened(self, result: Optimum) -> Optimum:
        for _ in range(MAX_ROUNDS):
            grid = result.grid
            if self.orders_near_top(result):
                top = min(_TOP_GROWTH * grid.top, _TOP_MARGIN * self._ceiling(grid))
                result = Optimum(self.grid(grid.depth, top))
                continue
            if result.straight_below:
                return result
            deeper = replace(grid, depth=2 * grid.depth)
            needed = max(self.idle_demand(result), self._sudden_backlog())
            ample = self.problem._capacity.ample.all()
            # With ample capacity, going on down shows even the last period's reorder point.
            if grid.depth < needed or (ample and grid.exact and is_affordable(deeper, CHEAP_CELLS)):
                result = Optimum(self.grid(2 * grid.depth, grid.top))
                continue
            check = Optimum(deeper)
            if self.agree(result, check):
                return check if grid.exact else result
            regridded = self.grid(deeper.depth, deeper.top)
            result = check if regridded.step == grid.step else Optimum(regridded)
        raise self.range_error()


class _RuleSearch(Search[RuleEvaluation]):
    def __init__(self, problem: PeriodicProblem, rule: Rule) -> None:
        super().__init__(problem, lambda grid: RuleEvaluation(grid, rule))
        self.rule = rule
        self.tried: list[tuple[float, float]] = []  # each step that was too coarse, and its error

    @cached_property
    def simulated(self) -> tuple[float, float]:
        return mean_cost(self.problem, self.rule, ACCURACY / _STANDARD_ERRORS)

    def find(self) -> RuleEvaluation:
        problem = self.problem
        depth, top = self.first_range()
        depth = max(2 * depth, min(problem._demand.reach.max(), _MAX_RULE_DEPTH_FACTOR * depth))
        return self.run(depth + self.backlog, top + max(problem.initial_stock, 0))

    def orders_near_top(self, result: RuleEvaluation) -> bool:
        return result.overshoots

    def _on_own_lattice(self, result: RuleEvaluation) -> RuleEvaluation:
        """The result on a finer grid that holds every order exactly, if there is a small one."""
        finer = result
        parts = np.arange(2, _MAX_STEP_PARTS + 1)
        while finer.grid.exact and finer.step_fractions:
            multiples = np.outer(parts, list(finer.step_fractions))
            fits = (abs(multiples - np.round(multiples)) < _WHOLE_PARTS_TOLERANCE).all(axis=1)
            grid = replace(finer.grid, step=finer.grid.step / parts[fits.argmax()])
            if not (fits.any() and is_affordable(grid, CHEAP_CELLS / 2)):
                return result
            finer = self.solve(grid)
        return finer

    def widened(self, result: RuleEvaluation) -> RuleEvaluation:
        for _ in range(MAX_ROUNDS):
            grid = result.grid
            if result.highest_level > _FAR_PAST_TOP_FACTOR * grid.top:
                result = self.solve(self.grid(grid.depth, _TOP_MARGIN * result.highest_level))
                continue
            idle = self.idle_demand(result) + self.backlog
            top = 2 * grid.top if result.overshoots else grid.top
            wider = replace(grid, depth=2 * grid.depth, top=top)
            check = self.solve(wider)
            if grid.depth >= idle and self.agree(result, check):
                return self._on_own_lattice(result)
            regridded = self.grid(wider.depth, wider.top)
            result = check if regridded.step == grid.step else self.solve(regridded)
        raise self.range_error()

    def error(self, result: RuleEvaluation) -> tuple[float, int]:
        grid = result.grid
        if grid.exact and not result.step_fractions:
            return 0.0, 1
        # A rule's reorder point counts as if it lay halfway between two points, and doubling the
        # step moves that by half a step.
        others = [] if grid.exact else [self.solve(replace(grid, step=2 * grid.step))]
        # If demand has few values, or is often next to nothing, an order's odd part can decide
        # whether the next one is placed. So can a demand that is too small for the grid to show.
        slight = grid.has_slight_demand(_SLIGHT_DEMAND_PROBABILITY)
        if (slight or self.problem._demand.stepped.any()) and result.step_fractions:
            others += [RuleEvaluation(grid, self.rule, rounded) for rounded in (np.floor, np.ceil)]
        if slight:
            shift = grid.step / _TINY_SHIFT_DIVISOR
            others.append(RuleEvaluation(grid, lambda t, y, i: self.rule(t, y - shift, i)))
        error, _ = super().error(result)
        for other in others:
            error = max(error, _ERROR_SAFETY_FACTOR * abs(other.cost - result.cost))
        return error, 1

    def resolved_by_simulation(
        self, finer: Grid | None, result: RuleEvaluation, error: float
    ) -> bool:
        """Simulate where a finer grid would be slow, or would not help.

        No grid helps if the position often comes to rest at the very point, between two of the
        grid's, where the rule starts to order.
        """
        step = result.grid.step
        stuck = any(
            coarse >= _STUCK_REFINEMENT * step and error > before / 2
            for coarse, before in self.tried
        )
        self.tried.append((step, error))
        if not stuck and finer is not None and is_affordable(finer, CHEAP_CELLS):
            return False
        cost, standard_error = self.simulated
        # Paths can miss a rare, dear event. The grid does not, so the two must agree.
        margin = _STANDARD_ERRORS * standard_error
        agrees = abs(cost - result.cost) <= error + margin
        if agrees and margin <= ACCURACY * cost:
            result.cost = cost
            return True
        if stuck:
            raise ValueError(
                f"rule cannot be priced to {ACCURACY:.1%}: its cost jumps between the points of "
                f"any grid. A grid gives {result.cost:.6g} ± {error:.2g}, and simulation "
                f"{cost:.6g} with a standard error of {standard_error:.2g}. Round its orders, "
                "demand and capacity to a common unit, or use simulate_periodic."
            )
        return False


def optimum(problem: PeriodicProblem) -> tuple[Optimum, float]:
    """The optimum on a grid that is accurate enough, and the lowest position that it covers."""
    search = _OptimumSearch(problem, Optimum)
    return search.find(), search.lowest


def cost_of(problem: PeriodicProblem, rule: Rule) -> float:
    return _RuleSearch(problem, rule).find().cost
