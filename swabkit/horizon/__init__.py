"""Constant demand over a horizon that really ends.

The paper's cost is a long-run rate times T. Here exactly λT units are bought. With d left to buy,
the value function V obeys the Bellman equation

    V(d) = min over Q ≤ d of E[A + h z² / (2λ) + V(d − z)],   V(0) = 0.
"""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from swabkit import models
from swabkit._inputs.checks import Array, Numbers, checked, common_shape
from swabkit._inputs.labels import Labels
from swabkit._numerics import tuned
from swabkit._numerics.batches import (
    Batch,
    Columns,
    check_problem,
    compute,
    unwrap_scalar,
)
from swabkit._numerics.results import warn_if_backorders_pay
from swabkit._numerics.roots import root
from swabkit.horizon._grid import JUST_UNDER_ONE, OrderSizes, Solution, solve_on_grid
from swabkit.problem import Problem

__all__ = ["HorizonPolicy", "solve_horizon"]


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
    fixed_quantity_cost
        Expected cost of always ordering the paper's Q, or what is left if that is less.
    """

    cost: Any
    cycles: Any
    order_quantity: Any
    fixed_quantity_cost: Any
    _rules: Any = field(repr=False)
    _labels: dict[int, Any] = field(default_factory=dict, repr=False)

    @property
    def fixed_cost(self) -> Any:
        """Another name for `fixed_quantity_cost`. It is not the fixed cost of an order, A."""
        return self.fixed_quantity_cost

    def order_size(self, demand_left: Numbers) -> Any:
        """The order to place when ``demand_left`` units remain to be bought.

        For a batch, ``demand_left`` broadcasts with the problem.

        Examples
        --------
        >>> policy = solve_horizon(Problem(demand_rate=1000, order_cost=200, holding_cost=5))
        >>> policy.order_size([100, 500])
        array([100., 250.])
        """
        left = Labels(self._labels).align("demand_left", demand_left)
        left = checked("demand_left", left, "not negative")
        if self._rules.ndim == 0:
            return unwrap_scalar(self._rules.item()(left))
        common_shape({"the problem": self._rules.shape, "demand_left": left.shape})
        return np.vectorize(lambda rule, d: float(rule(d)))(self._rules, left)


def solve_horizon(problem: Problem, *, order_quantity: Numbers | None = None) -> HorizonPolicy:
    """The cheapest way to meet constant demand until the horizon, with nothing left over.

    With ample capacity this is the best whole number of equal cycles. With random capacity it is
    found by dynamic programming, on a grid, to 0.05%.

    Parameters
    ----------
    problem
        One instance or a batch, without ``lead_time_demand``. A lead time moves every order
        earlier and changes no cost.
    order_quantity
        Price this fixed order size, cut to the demand left, instead of optimising.

    Returns
    -------
    HorizonPolicy
        The expected cost, and the order to place for any amount of demand that is left.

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
        problem, given = problem._with_argument("order_quantity", order_quantity, "positive")
    rules: list[OrderSizes] = []

    def each_instance(batch: Batch, given: Array) -> Columns:
        rows = []
        for i, paper in enumerate(root(models.g_function, batch)):
            one = batch.take([i])
            if not np.isfinite(paper * one.demand_rate * one.horizon):
                raise ValueError("The numbers are too large to work with; change the units.")
            chosen = _solve(one, paper, None if order_quantity is None else given[i])
            first = chosen.rule(one.demand_rate * one.horizon).item()
            fixed_quantity_cost = _solve(one, paper, paper).cost
            rows.append((chosen.cost, chosen.cycles, first, fixed_quantity_cost, paper))
            rules.append(chosen.rule)
        names = ("cost", "cycles", "order_quantity", "fixed_quantity_cost", "paper")
        return dict(zip(names, np.transpose(rows), strict=True))

    columns = compute(problem, each_instance, order_quantity=given)
    warn_if_backorders_pay(problem, columns.pop("paper"))
    table = np.full(columns["cost"].shape, OrderSizes(np.nan, np.nan, np.nan), dtype=object)
    table[~np.isnan(columns["cost"])] = rules
    results = {name: unwrap_scalar(values) for name, values in columns.items()}
    return HorizonPolicy(**results, _rules=table, _labels=problem._labels)


def _solve(one: Batch, paper: float, fixed: float | None) -> Solution:
    if one.capacity.scale.item() > 0:
        return solve_on_grid(one, paper, fixed)
    # A sure capacity, ample included, leaves nothing random.
    eoq = tuned.economic_order_quantity(one).item()
    rule = OrderSizes(eoq, fixed, one.capacity.loc.item())
    total = one.demand_rate * one.horizon
    size = np.minimum(rule(total), rule.largest)
    cycles = np.ceil(total / size * JUST_UNDER_ONE)
    squares = (cycles - 1) * size**2 + (total - (cycles - 1) * size) ** 2
    cost = cycles * one.order_cost + one.holding_cost * squares / (2 * one.demand_rate)
    return Solution(cost.item(), cycles.item(), rule)
