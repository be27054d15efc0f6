"""The question (`Problem`) and its answer (`Policy`)."""

import copy
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

import numpy as np

from swabkit._inputs.checks import (
    Array,
    Mask,
    Rule,
    as_floats,
    check_choice,
    checked,
    common_shape,
    describe_first_bad,
    first_true_index,
    violates,
    violation_message,
    warn,
)
from swabkit._inputs.labels import Labels
from swabkit.distributions._base import ALMOST_ONE, Distribution
from swabkit.distributions._closed import Ample
from swabkit.distributions._convert import as_distribution, constant, warn_if_misread

if TYPE_CHECKING:
    import pandas as pd

__all__ = ["CostBreakdown", "Policy", "Problem"]

# A float for one instance, an array for a batch.
Values: TypeAlias = Any

_RULES: dict[str, Rule] = {
    "demand_rate": "positive",
    "order_cost": "positive",
    "holding_cost": "positive",
    "horizon": "positive",
    "backorder_cost": "not negative",
    "waiting_cost": "not negative",
    "lead_time": "not negative",
    "unit_cost": "not negative",
}
_OPTIONAL = ("backorder_cost", "waiting_cost", "lead_time", "unit_cost")
# Two judgements of when to warn. A normal distribution always has a little below zero, and a lead
# time is often rounded.
_MUCH_BELOW_ZERO = 0.05
_LEAD_TIME_TOLERANCE = 0.01
_NEVER = 1e-9  # a probability that is zero, to the ten digits of a fitted distribution
_NO_WHOLE_UNIT = (
    "capacity never reaches one whole unit, and discrete demand is counted in whole units; "
    "give both in the same unit"
)


@dataclass(frozen=True, kw_only=True, eq=False)
class Problem:
    """An inventory problem, or a batch of them. Use one unit of time throughout.

    Every number may be an array, and so may the parameters of a distribution; they broadcast. A
    distribution is a frozen ``scipy.stats`` distribution, one of SciPy's newer random variables, a
    sequence of observations or a single number. pandas inputs are matched by label, and the batch
    takes the order of the first.

    Parameters
    ----------
    demand_rate
        λ, mean demand per unit of time.
    order_cost
        A, paid for each order whatever is delivered.
    holding_cost
        h, per unit in stock per unit of time.
    horizon
        T, the time over which costs are added up.
    capacity
        The distribution of x, the most that the supplier can deliver on one order. None: ample.
    lead_time_demand
        The distribution of demand between an order and its arrival; its mean is the paper's λτ.
        None: demand is constant.
    backorder_cost
        π, paid once for each unit backordered.
    waiting_cost
        p, per unit backordered per unit of time. Only the exact method takes it.
    lead_time
        τ, for constant demand (default 0). With ``lead_time_demand`` it is that distribution's mean
        over λ.
    unit_cost
        c, the price of a unit. It fills in ``breakdown.purchases`` and changes no decision.
    on_error : {"raise", "mark"}
        With "mark", bad instances of a batch do not stop the rest: their results are NaN, and
        the policy's ``solved`` and ``reason`` say which and why.

    Examples
    --------
    >>> Problem(demand_rate=1000, order_cost=[100, 200, 400], holding_cost=5).shape
    (3,)
    """

    demand_rate: Values
    order_cost: Values
    holding_cost: Values
    horizon: Values = 1.0
    capacity: Any = None
    lead_time_demand: Any = None
    backorder_cost: Values = None
    waiting_cost: Values = None
    lead_time: Values = None
    unit_cost: Values = None
    on_error: Literal["raise", "mark"] = "raise"

    # An argument only so that `dataclasses.replace` carries the labels over.
    _labels: dict[int, Any] = field(default_factory=dict, repr=False)

    shape: tuple[int, ...] = field(init=False, repr=False)
    _capacity: Distribution = field(init=False, repr=False)
    _lead_time_demand: Distribution = field(init=False, repr=False)
    _faults: list[tuple[Mask, str]] = field(init=False, repr=False)

    def __post_init__(self) -> None:
        check_choice("on_error", self.on_error, ("raise", "mark"))
        labels = Labels(self._labels)
        numbers = {
            name: as_floats(name, labels.align(name, getattr(self, name)))
            for name in _RULES
            if name not in _OPTIONAL or getattr(self, name) is not None
        }
        distributions = {
            name: as_distribution(name, getattr(self, name), labels)
            for name in ("capacity", "lead_time_demand")
            if getattr(self, name) is not None
        }
        shapes = {name: value.shape for name, value in numbers.items()}
        shapes |= {name: value.shape for name, value in distributions.items()}
        shape = common_shape(shapes)
        # The dataclass is frozen, so its fields are set through `vars`.
        vars(self).update(
            {name: value if value.ndim else float(value) for name, value in numbers.items()},
            shape=shape,
            _labels=labels.fitted(shape),
            _faults=[],
        )
        with np.errstate(all="ignore"):
            demand = distributions.get("lead_time_demand") or constant(
                numbers["demand_rate"] * numbers.get("lead_time", 0.0)
            )
            vars(self).update(
                _capacity=distributions.get("capacity") or Ample(), _lead_time_demand=demand
            )
            for name, value in numbers.items():
                self._check_number(name, value)
            self._check_distributions(distributions)
        for name in distributions:
            warn_if_misread(name, getattr(self, name), shape)

    def _with_argument(self, name: str, value: Any, rule: Rule) -> tuple["Problem", Array]:
        """Take in a further argument, such as Q, as the problem does its own.

        The problem returned is a copy that also knows the argument's labels and bad instances.
        """
        labels = Labels(self._labels)
        value = labels.align(name, value)
        clone = copy.copy(self)
        vars(clone)["_labels"] = labels.axes
        if self.on_error == "raise":
            return clone, checked(name, value, rule)
        numbers = as_floats(name, value)
        bad = violates(numbers, rule)
        if bad.any():
            vars(clone)["_faults"] = [*self._faults, (bad, f"{name} is out of range")]
        return clone, numbers

    def _check_number(self, name: str, value: Any) -> None:
        rule = _RULES[name]
        bad = violates(value, rule)
        if name == "backorder_cost":  # zero is in order where a waiting cost takes its place
            waiting = 0.0 if self.waiting_cost is None else self.waiting_cost
            bad = bad | ((value == 0) & (waiting == 0))
            rule = "positive"
        self._raise_or_mark(
            bad,
            f"{name} is out of range",
            lambda at: violation_message(name, np.broadcast_to(value, self.shape)[at], rule),
        )

    def _check_distributions(self, distributions: dict[str, Distribution]) -> None:
        for name, distribution in distributions.items():
            self._raise_or_mark(
                np.isnan(distribution.loc),
                f"{name} has invalid parameters; they must be finite, with a scale and "
                "shapes that the family allows (for a constant, give one number)",
            )
        if "capacity" in distributions:
            self._raise_or_mark(
                ~(self._capacity.sf(0.0) > _NEVER),
                "capacity is never positive, so nothing is ever delivered; give a "
                "distribution with some probability above zero",
            )
        if "lead_time_demand" not in distributions:
            return
        mean = self._lead_time_demand.mean
        self._raise_or_mark(
            ~np.isfinite(mean), "lead_time_demand has no finite mean; choose a lighter tail"
        )
        self._raise_or_mark(
            mean < 0, "lead_time_demand has a negative mean; it must be zero or more"
        )
        if self._lead_time_demand.lattice:
            self._raise_or_mark(self._lacks_whole_unit(), _NO_WHOLE_UNIT)
        below_zero = self._lead_time_demand.most_below_zero()
        if below_zero > _MUCH_BELOW_ZERO:
            warn(
                f"lead_time_demand lies below zero with a probability of up to {below_zero:.0%}. "
                "It is taken as given; a gamma or lognormal distribution would stay positive."
            )
        if self.lead_time is not None:
            implied = self.demand_rate * self.lead_time
            if np.any(abs(mean - implied) > _LEAD_TIME_TOLERANCE * implied):
                warn(
                    "lead_time times demand_rate differs from the mean of lead_time_demand. "
                    "The mean is used; check the units, or leave lead_time out."
                )

    def _lacks_whole_unit(self) -> Mask:
        return ~(self._capacity.sf(ALMOST_ONE) > _NEVER)

    def _raise_or_mark(
        self, bad: Any, reason: str, explain: Callable[[tuple[int, ...]], str] | None = None
    ) -> None:
        if bad.any():
            bad = np.broadcast_to(bad, self.shape)
            if self.on_error == "raise":
                raise _batch_error(bad, explain(first_true_index(bad)) if explain else reason + ".")
            self._faults.append((bad, reason))


@dataclass(frozen=True, kw_only=True, eq=False)
class CostBreakdown:
    """Cost over the horizon by kind. The first four add up to the cost; purchases stand apart.

    In a `Simulation`, each is an `Estimate`.

    Attributes
    ----------
    ordering
        A for each order.
    holding
        h for each unit in stock, per unit of time.
    backorders
        π for each unit backordered.
    waiting
        p for each unit backordered, per unit of time.
    purchases
        c for each unit bought. None if the problem has no ``unit_cost``.
    """

    ordering: Values
    holding: Values
    backorders: Values
    waiting: Values
    purchases: Values = None


@dataclass(frozen=True, kw_only=True, eq=False)
class Policy:
    """Order ``order_quantity`` whenever the inventory position falls to ``reorder_point``.

    The inventory position is stock on hand and on order, less backorders. Each field is a plain
    number for one instance and an array for a batch.

    Attributes
    ----------
    order_quantity, reorder_point
        Q and R.
    cycles
        N, the expected number of orders in the horizon, not rounded.
    backorders
        Expected backorders in a cycle: b(R) under the paper's method.
    cost, breakdown
        Expected cost over the horizon without purchases, and its parts.
    fill_rate
        The share of demand served at once.
    cycle_service
        P(lead-time demand ≤ R), the probability of no stockout before an order arrives.
    expected_delivery
        E[z], what an order brings on average.
    above_capacity
        True where Q exceeds the largest capacity, so that any Q from there up costs the same.
    holds_no_stock
        True where the exact optimum is to backorder all demand.
    implied_backorder_cost
        For a service target, the π at which this reorder point is the best one; otherwise None.
    solved, reason
        False, and why, for instances marked under ``on_error="mark"``.
    method
        "paper" or "exact": how the policy was priced.
    """

    order_quantity: Values
    reorder_point: Values
    cycles: Values
    backorders: Values
    cost: Values
    fill_rate: Values
    method: str
    breakdown: CostBreakdown = field(repr=False)
    cycle_service: Values = field(repr=False)
    expected_delivery: Values = field(repr=False)
    above_capacity: Values = field(repr=False)
    holds_no_stock: Values = field(repr=False)
    implied_backorder_cost: Values = field(repr=False)
    solved: Values = field(repr=False)
    reason: Values = field(repr=False)
    _labels: dict[int, Any] = field(default_factory=dict, repr=False)

    def to_frame(self) -> "pd.DataFrame":
        """The results as a table, with a row for each instance and the labels of pandas inputs.

        Examples
        --------
        >>> import pandas as pd
        >>> from swabkit import solve
        >>> problem = Problem(demand_rate=pd.Series({"swabs": 1000, "vials": 10}), order_cost=200,
        ...                   holding_cost=pd.Series({"vials": 1, "swabs": 5}))
        >>> solve(problem).to_frame()[["order_quantity", "cost"]].round()
               order_quantity    cost
        swabs           283.0  1414.0
        vials            63.0    63.0
        """
        import pandas as pd

        shape = np.shape(self.cost) or (1,)
        axes = [
            self._labels.get(axis, pd.RangeIndex(shape[axis])) for axis in range(-len(shape), 0)
        ]
        index = axes[0] if len(axes) == 1 else pd.MultiIndex.from_product(axes)
        parts = {f"{kind}_total": value for kind, value in vars(self.breakdown).items()}
        columns = {}
        for name, value in (vars(self) | parts).items():
            if value is not None and name not in ("breakdown", "_labels"):
                columns[name] = np.broadcast_to(value, shape).ravel()
        return pd.DataFrame(columns, index=index)


def _batch_error(bad: Mask, message: str) -> ValueError:
    if bad.ndim:
        message += (
            describe_first_bad(bad) + " Problem(on_error='mark') marks them and solves the rest."
        )
    return ValueError(message)
