"""Constant demand over a horizon that really ends.

The paper's cost is a long-run rate times T. Here exactly λT units are bought. With d left to buy,

    V(d) = min over Q ≤ d of E[A + h z² / (2λ) + V(d − z)],   V(0) = 0.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from swabkit import _conditions
from swabkit._batch import Batch, Columns, check_problem, compute, plain
from swabkit._checks import Array, checked
from swabkit.distributions._closed import Ample
from swabkit.distributions._table import Table
from swabkit.problem import Problem

__all__ = ["HorizonPolicy", "solve_horizon"]

_FEWEST_CELLS = 6000
_CELLS_A_DELIVERY = 40
_MOST_CELLS = 80_000  # further from the end than this, V is a straight line


@dataclass(frozen=True, kw_only=True, eq=False)
class HorizonPolicy:
    """What to order, given the demand that is left to cover.

    Attributes
    ----------
    cost
        Expected ordering and holding cost over the horizon.
    cycles
        Expected number of orders.
    order_quantity
        The first order.
    fixed_cost
        Expected cost of always ordering the paper's Q, or what is left if that is less.
    """

    cost: Any
    cycles: Any
    order_quantity: Any
    fixed_cost: Any
    _rules: Any = field(repr=False)

    def order_size(self, demand_left: ArrayLike) -> Any:
        """The order to place when ``demand_left`` units remain to be bought.

        For a batch, ``demand_left`` broadcasts with the problem.
        """
        left = checked("demand_left", demand_left, "not negative")
        if self._rules.ndim == 0:
            return plain(self._rules.item()(left))
        return np.vectorize(lambda rule, d: float(rule(d)))(self._rules, left)


class _Solution(NamedTuple):
    cost: float
    cycles: float
    rule: Callable[[Array], Array]


def solve_horizon(problem: Problem, *, order_quantity: ArrayLike | None = None) -> HorizonPolicy:
    """The cheapest way to meet constant demand until the horizon, with nothing left over.

    With ample capacity this is the best whole number of equal cycles. With random capacity it is a
    dynamic programme, solved on a grid to 0.05%.

    Parameters
    ----------
    problem
        One instance or a batch, without ``lead_time_demand``. A lead time moves every order
        earlier and changes no cost.
    order_quantity
        Price this fixed order size, cut to the demand left, instead of optimising.

    Examples
    --------
    >>> policy = solve_horizon(Problem(demand_rate=1000, order_cost=200, holding_cost=5))
    >>> policy.cycles, policy.order_quantity, policy.cost
    (4.0, 250.0, 1425.0)
    """
    check_problem(problem)
    if problem.lead_time_demand is not None:
        raise ValueError(
            "lead_time_demand is given, but solve_horizon is for constant demand; leave it out."
        )
    given = np.array(np.nan)
    if order_quantity is not None:
        given = checked("order_quantity", order_quantity, "positive")
    rules: list[Callable[[Array], Array]] = []

    def each_instance(batch: Batch, given: Array) -> Columns:
        rows = []
        for i, paper in enumerate(_conditions.best_quantity(batch)):
            one = batch.take([i])
            if not np.isfinite(paper * one.demand_rate * one.horizon):
                raise ValueError("The numbers are too large to work with; change the units.")
            chosen = _solve(one, paper, None if order_quantity is None else given[i])
            first = chosen.rule(one.demand_rate * one.horizon).item()
            rows.append((chosen.cost, chosen.cycles, first, _solve(one, paper, paper).cost))
            rules.append(chosen.rule)
        names = ("cost", "cycles", "order_quantity", "fixed_cost")
        return dict(zip(names, np.transpose(rows), strict=True))

    columns = compute(problem, each_instance, order_quantity=given)
    table = np.full(columns["cost"].shape, lambda left: left * np.nan, dtype=object)
    table[~np.isnan(columns["cost"])] = rules
    return HorizonPolicy(**{name: plain(v) for name, v in columns.items()}, _rules=table)


def _solve(one: Batch, paper: float, fixed: float | None) -> _Solution:
    if isinstance(one.capacity, Ample):
        return _whole_cycles(one, paper, fixed)
    return _programme(one, paper, fixed)


def _whole_cycles(one: Batch, eoq: float, fixed: float | None) -> _Solution:
    def rule(left: Array) -> Array:
        if fixed is not None:
            return np.minimum(left, fixed)
        # n cycles beat n + 1 until (left / EOQ)² passes n (n + 1).
        return left / np.maximum(np.ceil(np.sqrt(0.25 + (left / eoq) ** 2) - 0.5), 1)

    total = one.demand_rate * one.horizon
    size = rule(total)
    cycles = np.ceil(total / size * (1 - 1e-12))
    squares = (cycles - 1) * size**2 + (total - (cycles - 1) * size) ** 2
    cost = cycles * one.order_cost + one.holding_cost * squares / (2 * one.demand_rate)
    return _Solution(cost.item(), cycles.item(), rule)


def _programme(one: Batch, paper: float, fixed: float | None) -> _Solution:
    """V on an even grid, taken as straight in between, so that each expectation is a finite sum."""
    law, total = one.capacity, (one.demand_rate * one.horizon).item()
    usual = np.array([paper if fixed is None else fixed])
    usual_delivery = law.limited_moments(usual)[0].item()
    span = min(total, _MOST_CELLS / _CELLS_A_DELIVERY * usual_delivery / law.sf(0.0).item())
    cells = _cell_count(one, span, usual_delivery / law.sf(0.0).item(), fixed)
    step = span / cells

    # No order need pass three times the paper's, and none brings more than the largest capacity.
    largest = min(3 * paper if fixed is None else fixed, law.isf(1e-12).item() + step, span)
    sizes = np.minimum(step * np.arange(int(np.ceil(largest / step - 1e-9)) + 1), fixed or np.inf)
    delivery, square = law.limited_moments(sizes)
    reaches = np.diff(delivery) / step  # the chance that a delivery covers each cell
    fills = law.sf(sizes * (1 - 1e-9))  # the chance that an order is met in full
    cycle_cost = one.order_cost + one.holding_cost * square / (2 * one.demand_rate)

    # V jumps at zero, by the cost of ordering until anything at all arrives. Row 0 is the cost and
    # row 1 the number of orders. Rises are stored last cell first, so that sums read forwards.
    jump = np.array([one.order_cost.item(), 1]) / law.sf(0.0).item()
    rises, choice = np.zeros((2, cells + 1)), np.zeros(cells + 1)
    for cell in range(1, cells + 1):
        count = min(cell, reaches.size)
        earlier = rises[:, cells - cell + 1 : cells - cell + count]
        ends = jump * fills[cell] if cell * step <= sizes[-1] * (1 + 1e-9) else np.zeros(2)
        best = count
        if fixed is None:
            options = cycle_cost[1 : count + 1].copy()
            options[1:] -= np.cumsum(earlier[0] * reaches[1:count])
            options[-1] -= ends[0]
            best = count - int(np.argmin(options[::-1]))
        own = np.array([cycle_cost[best], 1]) - earlier[:, : best - 1] @ reaches[1:best]
        rises[:, cells - cell] = (own - ends * (best == cell)) / reaches[0]
        choice[cell] = np.inf if best == cell else sizes[best]

    rate = _conditions.price(one, usual, one.demand.mean)
    far = 1 - span / total
    cost, cycles = jump + rises.sum(axis=1) + far * np.append(rate["cost"], rate["cycles"])
    choice[0], biggest = np.inf, law.support[1].item()

    def rule(left: Array) -> Array:
        if fixed is not None:
            return np.minimum(left, fixed)
        size = choice[np.minimum(np.ceil(left / step - 1e-9), cells).astype(int)]
        size = np.where(left > span * (1 + 1e-9), paper, size)
        return np.minimum(size, np.minimum(left, biggest))

    return _Solution(float(cost), float(cycles), rule)


def _cell_count(one: Batch, span: float, delivery: float, fixed: float | None) -> int:
    """A grid size that puts likely delivery sizes on grid points, since V jumps at their sums."""
    law = one.capacity
    sizes, chances = np.zeros(0), np.zeros(0)
    if isinstance(law, Table) and law.stepped:
        sizes, chances = law.knots()[:, 0], law.chances()[:, 0]
    elif law.scale.item() == 0:
        sizes, chances = law.loc, np.ones(1)
    if fixed is not None:
        chances = np.append(chances * (sizes < fixed), law.sf(fixed * (1 - 1e-9)))
        sizes = np.append(sizes, fixed)
    likeliest = np.argsort(chances * (sizes > 0))[-20:]
    fewest = max(_FEWEST_CELLS, int(_CELLS_A_DELIVERY * span / delivery))
    counts = np.arange(fewest, fewest + min(fewest, 20_000))
    places = np.outer(counts, np.maximum(sizes[likeliest], 0) / span)
    misses = abs(places - places.round()) @ chances[likeliest]
    return int(counts[np.argmin(misses.round(7))])
