"""Chooses the grid's range: wider until its ends make no difference to the cost."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from swabkit.periodic._accuracy import ACCURACY, CHEAP_CELLS, MOST_ROUNDS, Search, affordable
from swabkit.periodic._grid import Grid
from swabkit.periodic._optimum import Optimum
from swabkit.periodic._problem import PeriodicProblem
from swabkit.periodic._rules import Pricing, Rule
from swabkit.periodic._simulation import mean_cost


def _is_small_and_exact(grid: Grid) -> bool:
    return grid.exact and grid.size <= 4096 and affordable(grid, 3e5)


class _OptimumSearch(Search[Optimum]):
    lowest = -np.inf  # the orders hold from this position up

    def find(self) -> Optimum:
        problem, (depth, top) = self.problem, self.first_range()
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
            depth = max((4 if self.whole else 2) * depth, self._sudden_backlog())
        elif (first := self.grid(depth, top)).exact and not affordable(first, 10 * CHEAP_CELLS):
            depth, top = self._narrowed(first)
        result = self.run(depth, max(top, problem.initial_stock))
        self.lowest = -np.inf if result.straight_below else -result.grid.depth / 2
        return result

    def _narrowed(self, grid: Grid) -> tuple[float, float]:
        """The depth and top of a large grid, less what a coarse solution shows to be needless."""
        coarse = Optimum(replace(grid, step=grid.top / 2048, depth=grid.depth / 32))
        if not coarse.straight_below or self.crowded(coarse):
            return grid.depth, grid.top
        return coarse.grid.depth, min(1.45 * (coarse.highest_level + coarse.grid.step), grid.top)

    def _sudden_backlog(self) -> float:
        """As deep as one period can go, or as deep as it takes for the capacity to show."""
        problem = self.problem
        return min(self.backlog + problem._demand.reach.max(), 2 * problem._capacity.reach.max())

    def crowded(self, result: Optimum) -> bool:
        top = result.grid.top
        return top < self._ceiling(result.grid) and result.highest_level > 0.7 * top

    def _ceiling(self, grid: Grid) -> float:
        """No level is of use above all demand, which the grid spreads out by some steps."""
        spread = 0 if grid.exact else 8 * np.sqrt(self.problem.periods) * grid.step
        return self.problem._all_demand + spread

    def widened(self, result: Optimum) -> Optimum:
        for _ in range(MOST_ROUNDS):
            grid = result.grid
            if self.crowded(result):
                top = min(2.5 * grid.top, 1.1 * self._ceiling(grid))
                result = Optimum(self.grid(grid.depth, top))
                continue
            if result.straight_below:
                return result
            deeper = replace(grid, depth=2 * grid.depth)
            needed = max(self.idle_demand(result), self._sudden_backlog())
            ample = self.problem._capacity.ample.all()
            # With ample capacity, going on down shows even the last period's reorder point.
            if grid.depth < needed or (ample and grid.exact and affordable(deeper, CHEAP_CELLS)):
                result = Optimum(self.grid(2 * grid.depth, grid.top))
                continue
            check = Optimum(deeper)
            if self.agree(result, check):
                return check if grid.exact else result
            regridded = self.grid(deeper.depth, deeper.top)
            result = check if regridded.step == grid.step else Optimum(regridded)
        raise self.no_range()


class _RuleSearch(Search[Pricing]):
    def __init__(self, problem: PeriodicProblem, rule: Rule) -> None:
        super().__init__(problem, lambda grid: Pricing(grid, rule))
        self.rule = rule
        self.tried: list[tuple[float, float]] = []  # each step that was too coarse, and its error

    @cached_property
    def simulated(self) -> tuple[float, float]:
        return mean_cost(self.problem, self.rule, ACCURACY / 4)

    def find(self) -> Pricing:
        problem, (depth, top) = self.problem, self.first_range()
        depth = max(2 * depth, min(problem._demand.reach.max(), 16 * depth))
        return self.run(depth + self.backlog, top + max(problem.initial_stock, 0))

    def crowded(self, result: Pricing) -> bool:
        return result.overshoots

    def _on_own_lattice(self, result: Pricing) -> Pricing:
        """The result on a finer grid that holds every order exactly, if there is a small one."""
        finer, parts = result, np.arange(2, 1001)
        while finer.grid.exact and finer.odd_parts:
            multiples = np.outer(parts, list(finer.odd_parts))
            fits = (abs(multiples - np.round(multiples)) < 1e-6).all(axis=1)
            grid = replace(finer.grid, step=finer.grid.step / parts[fits.argmax()])
            if not (fits.any() and affordable(grid, CHEAP_CELLS / 2)):
                return result
            finer = self.solve(grid)
        return finer

    def widened(self, result: Pricing) -> Pricing:
        for _ in range(MOST_ROUNDS):
            grid = result.grid
            if result.highest_level > 1.5 * grid.top:
                result = self.solve(self.grid(grid.depth, 1.1 * result.highest_level))
                continue
            idle = self.idle_demand(result) + self.backlog
            wider = replace(grid, depth=2 * grid.depth, top=grid.top * (1 + result.overshoots))
            check = self.solve(wider)
            if grid.depth >= idle and self.agree(result, check):
                return self._on_own_lattice(result)
            regridded = self.grid(wider.depth, wider.top)
            result = check if regridded.step == grid.step else self.solve(regridded)
        raise self.no_range()

    def error(self, result: Pricing) -> tuple[float, int]:
        grid = result.grid
        if grid.exact and not result.odd_parts:
            return 0.0, 1
        # A rule's reorder point counts as if it lay halfway between two points, and doubling the
        # step moves that by half a step.
        others = [] if grid.exact else [self.solve(replace(grid, step=2 * grid.step))]
        # If demand has few values, or is often next to nothing, an order's odd part can decide
        # whether the next one is placed. So can a demand that is too small for the grid to show.
        slight = grid.has_slight_demand(ACCURACY / 4)
        if (slight or self.problem._demand.stepped.any()) and result.odd_parts:
            others += [Pricing(grid, self.rule, rounded) for rounded in (np.floor, np.ceil)]
        if slight:
            others.append(Pricing(grid, lambda t, y, i: self.rule(t, y - grid.step / 1000, i)))
        error, _ = super().error(result)
        return max([error, *(1.5 * abs(other.cost - result.cost) for other in others)]), 1

    def settled_without(self, finer: Grid | None, result: Pricing, error: float) -> bool:
        """Simulate where a finer grid would be slow, or would not help.

        No grid helps if the position often comes to rest at the very point, between two of the
        grid's, where the rule starts to order.
        """
        step = result.grid.step
        stuck = any(coarse >= 16 * step and error > before / 2 for coarse, before in self.tried)
        self.tried.append((step, error))
        if not stuck and finer is not None and affordable(finer, CHEAP_CELLS):
            return False
        cost, standard_error = self.simulated
        # Paths can miss a rare, dear event. The grid does not, so the two must agree.
        agrees = abs(cost - result.cost) <= error + 4 * standard_error
        if agrees and 4 * standard_error <= ACCURACY * cost:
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
