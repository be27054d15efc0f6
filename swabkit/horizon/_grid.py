"""The Bellman equation for a horizon that ends, solved on an even grid of the demand left."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from swabkit._inputs.checks import Array, warn
from swabkit._numerics import tuned
from swabkit._numerics.batches import Batch
from swabkit.distributions._table import Table

# The size of the grid. These are not derived; the tests hold the result to the promised 0.05%.
_MIN_CELLS = 6000
_CELLS_A_DELIVERY = 40
_MAX_DELIVERIES = 2000  # further from the end than this, V is a straight line
_REFINEMENT = 4  # times the cells, where V may jump near the horizon's demand
_MAX_CELLS = 100_000  # each is a round of a Python loop, so this many take seconds
_PAST_THE_END = 2  # cells, to see whether V is about to jump
_HARMLESS_JUMP = 1e-3  # of the cost: the middle of such a jump is within 0.05% of both sides
_SMOOTH_CELLS = 8  # between the quartiles of a capacity, for the grid to follow its shape

# Where the grid's points fall. The limits bound the table of counts by sizes, to 3 MB.
_MAX_COUNTS_TRIED = 20_000
_MAX_SIZES_ALIGNED = 20
_OFFSET_DECIMALS = 9  # distances from a point are rounded, so that equal ones tie
_OVERSHOOT_DECIMALS = 7
_ALIGNED_OVERSHOOT = 0.02  # of a cell: a fixed order this little past a point counts as on it

_MAX_ORDER_FACTOR = 3  # no order need pass this many times the paper's
_NEGLIGIBLE = 1e-12  # the probability of a capacity that the grid leaves out
# These keep rounding error from adding a cell or a cycle to a whole number of them.
_ROUNDING = 1e-9
JUST_UNDER_ONE = 1 - 1e-12


@dataclass(frozen=True, eq=False)
class OrderSizes:
    """An order for each amount of demand left: fixed, from a grid, or else for equal cycles."""

    paper: float  # the paper's Q
    fixed: float | None
    largest: float  # capacity
    step: float = np.nan
    choice: Array | None = None

    def __call__(self, left: Array) -> Array:
        if self.fixed is not None:
            return np.minimum(left, self.fixed)
        if self.choice is None:
            # n cycles beat n + 1 until (left / Q)² passes n (n + 1), if capacity allows n.
            best = np.sqrt(0.25 + (left / self.paper) ** 2) - 0.5
            fewest = left / self.largest * JUST_UNDER_ONE
            return left / np.maximum(np.ceil(np.maximum(best, fewest)), 1)
        cell = np.minimum(np.ceil(left / self.step - _ROUNDING), self.choice.size)
        size = np.append(self.choice, self.paper)[cell.astype(int)]
        return np.minimum(size, np.minimum(left, self.largest))


class Solution(NamedTuple):
    cost: float
    cycles: float
    rule: OrderSizes


def solve_on_grid(one: Batch, paper: float, fixed: float | None) -> Solution:
    """Solve for one instance, on a finer grid if V jumps too near the horizon's demand."""
    distribution = one.capacity
    total = (one.demand_rate * one.horizon).item()
    long_run = tuned.policy(one, np.array([fixed or paper]), one.lead_time_demand.mean)
    delivery = (long_run["expected_delivery"] / distribution.sf(0.0)).item()
    span = min(total, _MAX_DELIVERIES * delivery)
    beyond = (1 - span / total) * np.append(long_run["cost"], long_run["cycles"])
    spread = np.ptp(distribution.isf(np.array([0.25, 0.75])))

    fewest = max(_MIN_CELLS, int(_CELLS_A_DELIVERY * span / delivery))
    while True:
        cells, aligned = _cell_count(one, span, fewest, fixed)
        values, rule = _sweep(one, span / cells, cells + _PAST_THE_END, paper, fixed)
        cost, cycles = values[:, cells] + beyond
        low, high = values[0, [cells - _PAST_THE_END, -1]] + beyond[0]
        resolved = aligned and (distribution.stepped or spread > _SMOOTH_CELLS * rule.step)
        if resolved or high - low < cost * (_HARMLESS_JUMP + 2 * _PAST_THE_END / cells):
            break
        fewest *= _REFINEMENT
        if fewest > _MAX_CELLS:
            warn(
                "The horizon's demand is within a hair of a whole number of deliveries, where the "
                f"cost jumps. It lies between {low:.6g} and {high:.6g}."
            )
            break
    return Solution(float(cost), float(cycles), rule)


def _sweep(
    one: Batch, step: float, cells: int, paper: float, fixed: float | None
) -> tuple[Array, OrderSizes]:
    """V and the number of orders at each grid point, with V taken as straight in between."""
    distribution = one.capacity
    largest_capacity = distribution.isf(_NEGLIGIBLE).item()
    largest = min(fixed or _MAX_ORDER_FACTOR * paper, largest_capacity + step, cells * step)
    largest_cells = int(np.ceil(largest / step - _ROUNDING))
    sizes = np.minimum(step * np.arange(largest_cells + 1), fixed or np.inf)
    delivery, square = distribution.limited_moments(sizes)
    reaches = np.diff(delivery) / step  # the probability that a delivery covers each cell
    fills = distribution.sf(sizes * (1 - _ROUNDING))  # the probability that an order is met in full
    cycle_cost = one.order_cost + one.holding_cost * square / (2 * one.demand_rate)

    # V jumps at zero, by the cost of ordering until anything at all arrives. Row 0 is the cost and
    # row 1 the number of orders. Rises are stored last cell first, so that sums read forwards.
    jump = np.array([one.order_cost.item(), 1]) / distribution.sf(0.0).item()
    rises, choice = np.zeros((2, cells + 1)), np.full(cells + 1, np.inf)
    for cell in range(1, cells + 1):
        count = min(cell, reaches.size)
        earlier = rises[:, cells - cell + 1 : cells - cell + count]
        ends = jump * fills[cell] if cell * step <= sizes[-1] * (1 + _ROUNDING) else np.zeros(2)
        best = count
        if fixed is None:
            options = cycle_cost[1 : count + 1].copy()
            options[1:] -= np.cumsum(earlier[0] * reaches[1:count])
            options[-1] -= ends[0]
            best = count - int(np.argmin(options[::-1]))
        own = np.array([cycle_cost[best], 1]) - earlier[:, : best - 1] @ reaches[1:best]
        if best == cell:  # order all that is left
            own -= ends
        else:
            choice[cell] = sizes[best]
        rises[:, cells - cell] = own / reaches[0]
    values = jump[:, None] + np.cumsum(rises[:, ::-1], axis=1)
    return values, OrderSizes(paper, fixed, distribution.support[1].item(), step, choice)


def _cell_count(one: Batch, span: float, fewest: int, fixed: float | None) -> tuple[int, bool]:
    """A grid with likely deliveries on its points, as V jumps at their sums, and if it has them."""
    distribution = one.capacity
    counts = np.arange(fewest, fewest + min(fewest, _MAX_COUNTS_TRIED))
    # For each count: how far deliveries fall from a point, and how far a fixed order passes one.
    off, over = np.zeros((2, counts.size))
    if isinstance(distribution, Table) and distribution.stepped:
        sizes = np.maximum(distribution.knots()[:, 0], 0)
        falls_short = (sizes > 0) & (sizes < (fixed or np.inf))
        probabilities = np.where(falls_short, distribution.probabilities()[:, 0], 0)
        likeliest = np.argsort(probabilities)[-_MAX_SIZES_ALIGNED:]
        places = np.outer(counts, sizes[likeliest] / span)
        off = (abs(places - places.round()) @ probabilities[likeliest]).round(_OFFSET_DECIMALS)
    if fixed is not None:
        # Just past a point will do: the same numbers of full orders then cover the same points.
        over = (counts * fixed / span + _ROUNDING) % 1 * distribution.sf(fixed * (1 - _ROUNDING))
    if off.all():  # no count puts the deliveries on its points
        best = np.argmin(off + over)
    else:
        best = np.lexsort((over.round(_OVERSHOOT_DECIMALS), off))[0]
    return int(counts[best]), bool(off[best] == 0 and over[best] < _ALIGNED_OVERSHOOT)
