"""The question: `PeriodicProblem`."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from swabkit._inputs.checks import (
    Array,
    WrongKindError,
    as_floats,
    checked_count,
    checked_number,
    first_true_index,
    violates,
    violation_message,
    warn,
)
from swabkit.periodic._axes import Axes, Axis
from swabkit.periodic._schedule import Schedule
from swabkit.problem import Values

# Of periods × regimes × (lead_time + 1). It leaves 1,000 positions on the largest grid.
_MAX_STAGES = 100_000
MAX_REGIMES = 1000  # each period multiplies by the transition matrix, whose size is the square
_ROW_SUM_TOLERANCE = 1e-6  # admits probabilities that were rounded to seven digits
_COSTS = ("order_cost", "unit_cost", "holding_cost", "waiting_cost", "backorder_cost")


@dataclass(frozen=True, kw_only=True, eq=False)
class PeriodicProblem:
    """An inventory problem with one order a period, in which everything may change over time.

    A period goes: see the regime and the inventory position; order Q; learn z = min(Q, x); receive
    what was shipped ``lead_time`` periods ago; meet demand or backorder it; pay for the closing
    stock; draw the next regime. Nothing is on order at the start, and nothing is paid or refunded
    at the end. Each cost is one number, one for each period, or an array (periods, regimes).
    pandas inputs are matched by label. The periods take the order of the first labelled input, and
    the regimes that of ``transition``'s rows.

    Parameters
    ----------
    demand, capacity
        A SciPy distribution whose parameters broadcast to (periods,), or to (periods, regimes) if
        there is a ``transition``; or a list with a distribution, a sample or a number for each
        period. Values below zero count as zero. A capacity of None is ample.
    order_cost
        A, paid for each order whatever is delivered.
    holding_cost
        h, per unit in stock at a period's end.
    waiting_cost
        p, per unit backordered at a period's end.
    backorder_cost
        π, paid once for each unit of demand that is not met in its own period.
    unit_cost
        c, per unit shipped, paid in the period of the order.
    lead_time
        L, in whole periods. With 0, an order arrives before that period's demand.
    initial_stock
        Net stock at the start. Below zero, it is backorders.
    discount
        β, what a dollar next period is worth in this one.
    transition
        ``transition[i, j]`` is the probability that regime j follows regime i.
    initial_regime
        The regime of period 0: its number, counting from 0, or its label.

    Attributes
    ----------
    periods, regimes
        How many there are of each.

    Examples
    --------
    >>> from scipy import stats
    >>> PeriodicProblem(demand=stats.poisson([20, 40, 60, 40]), capacity=65,
    ...                 order_cost=100, holding_cost=1, waiting_cost=10).periods
    4
    """

    demand: Any
    capacity: Any = None
    order_cost: Values
    holding_cost: Values
    waiting_cost: Values = 0.0
    backorder_cost: Values = 0.0
    unit_cost: Values = 0.0
    lead_time: int = 0
    initial_stock: float = 0.0
    discount: float = 1.0
    transition: Any = None
    initial_regime: Any = 0

    # Arrays that were made from pandas inputs, each with its input. An argument only so that
    # `dataclasses.replace` carries the labels over.
    _labelled: dict[str, tuple[Array, Any]] = field(default_factory=dict, repr=False)

    periods: int = field(init=False)
    regimes: int = field(init=False)
    _demand: Schedule = field(init=False, repr=False)
    _capacity: Schedule = field(init=False, repr=False)
    _costs: Array = field(init=False, repr=False)  # A, c, h, p and π, by period and regime
    _transition: Array = field(init=False, repr=False)
    _first_regime: int = field(init=False, repr=False)
    _axes: Axes = field(init=False, repr=False)

    def __post_init__(self) -> None:
        axes = Axes()
        given = {name: self._as_given(name) for name in ("transition", *_COSTS)}
        transition = _checked_transition(given["transition"], axes.regimes)
        regimes = None if self.transition is None else len(transition)
        demand = Schedule("demand", self.demand, regimes, axes)
        capacity = Schedule("capacity", self.capacity, regimes, axes)
        costs = {name: _checked_cost(name, given[name], regimes, axes) for name in _COSTS}
        lengths = {name: len(cost) if cost.ndim else None for name, cost in costs.items()}
        periods = _common_periods(
            {"demand": demand.periods, "capacity": capacity.periods} | lengths
        )
        vars(self).update(
            {name: cost if cost.ndim else float(cost) for name, cost in costs.items()},
            lead_time=checked_count("lead_time", self.lead_time, "not negative"),
            initial_stock=checked_number("initial_stock", self.initial_stock, "finite"),
            discount=checked_number("discount", self.discount, "positive"),
            transition=transition if regimes else None,
            periods=periods,
            regimes=len(transition),
            _demand=demand,
            _capacity=capacity,
            _transition=transition,
            _axes=axes,
        )
        vars(self)["_labelled"] = {
            name: (getattr(self, name), value.copy())
            for name, value in given.items()
            if hasattr(value, "iloc")
        }
        if self.discount > 1:
            raise ValueError(f"discount is {self.discount:g}; it must be at most 1, such as 0.99.")
        if self._too_large():
            return  # tabulating could take minutes, and every solver refuses it
        demand.tabulate(periods)
        capacity.tabulate(periods)
        first = axes.regimes.index("initial_regime", self.initial_regime, self.regimes)
        vars(self)["_first_regime"] = first
        if np.asarray(self.initial_regime).dtype.kind in "iuf":
            vars(self)["initial_regime"] = first
        demand.raise_if_any(~np.isfinite(demand.mean), "has no finite mean; choose a lighter tail")
        columns = [cost[:, None] if cost.ndim == 1 else cost for cost in costs.values()]
        vars(self)["_costs"] = np.stack([np.broadcast_to(c, demand.row.shape) for c in columns])
        self._warn_if_ambiguous()

    def _as_given(self, name: str) -> Any:
        """An argument, with the labels that it had in the problem that this one is a copy of."""
        value = getattr(self, name)
        array, labelled = self._labelled.get(name, (None, None))
        if labelled is None or hasattr(value, "iloc"):
            return value
        if name == "transition" and value is not None:
            matrix = as_floats(name, value)  # a new matrix is for the same regimes
            if matrix.shape == labelled.shape:
                return type(labelled)(matrix, labelled.index, labelled.index)
        return labelled if value is array else value

    def _warn_if_ambiguous(self) -> None:
        self._axes.warn_if_ambiguous(self.initial_regime)
        for schedule, other in (self._demand, self._capacity), (self._capacity, self._demand):
            if schedule.along_regimes and self.periods == self.regimes:
                warn(
                    f"{schedule.name} has {self.regimes} values of its parameters, and there are "
                    "as many periods as regimes. They are read as one for each regime. Write "
                    "values[None, :] to say so, or values[:, None] for one a period."
                )
            alone = not (other.periods or other.along_regimes)
            if schedule.listed_numbers and schedule.periods == self.regimes > 1 and alone:
                warn(
                    f"{schedule.name} has {self.regimes} entries, and there are as many regimes. "
                    "A list is read as one entry for each period. To say so, write "
                    "swabkit.constant(values[:, None]); for one a regime, values[None, :]."
                )
        if not (np.any(self.waiting_cost) or np.any(self.backorder_cost)):
            warn(
                "waiting_cost and backorder_cost are both zero, so a shortage is free and nothing "
                "is worth ordering. To rule shortages out, give a large waiting_cost."
            )
        if self.lead_time >= self.periods:
            warn(
                f"lead_time is {self.lead_time} and there are {self.periods} period(s), so no "
                "order arrives in time. Give lead_time in periods."
            )

    @property
    def _lag(self) -> int:
        """The lead time, as far as it matters."""
        return min(self.lead_time, self.periods)

    @property
    def _stages(self) -> int:
        return self.periods * self.regimes * (self._lag + 1)

    @property
    def _all_demand(self) -> float:
        """A total that demand exceeds with negligible probability."""
        return float(self._demand.reach[self._demand.row].max(axis=1).sum())

    def _too_large(self) -> bool:
        return self._stages > _MAX_STAGES or self.regimes > MAX_REGIMES


def check_problem(problem: Any) -> None:
    """Refuse what is not a `PeriodicProblem`, or is past the size limit."""
    if not isinstance(problem, PeriodicProblem):
        raise WrongKindError(f"problem is a {type(problem).__name__}; give a PeriodicProblem.")
    if problem._too_large():
        raise ValueError(
            f"This problem is too large: periods × regimes × (lead_time + 1) is {problem.periods:,}"
            f" × {problem.regimes:,} × {problem._lag + 1:,}. The limit is {_MAX_STAGES:,}, with "
            f"at most {MAX_REGIMES:,} regimes. Coarsen it: use longer periods, such as weeks for "
            "days, or fewer regimes."
        )


def _checked_cost(name: str, given: Any, regimes: int | None, axes: Axes) -> Array:
    cost = axes.align(axes.periods, name, given)
    if cost.shape[1:] not in ((), (1,), (regimes,)):
        raise ValueError(
            f"{name} has shape {cost.shape}; give one number, one for each period or, with a "
            "transition matrix, an array of shape (periods, regimes)."
        )
    bad = violates(cost, "not negative")
    if bad.any():
        where = f" in period {first_true_index(bad)[0]}" if cost.ndim else ""
        raise ValueError(
            violation_message(name + where, cost[first_true_index(bad)], "not negative")
        )
    return cost


def _checked_transition(given: Any, regimes: Axis) -> Array:
    if given is None:
        return np.ones((1, 1))
    matrix = as_floats("transition", given)
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        raise ValueError(
            f"transition has shape {matrix.shape}; give a square matrix, with a row and a column "
            "for each regime."
        )
    if hasattr(given, "iloc"):
        regimes.order("transition", len(matrix), given.index)
        # A file that is read back has numbers down its side, and the same as text in its header.
        rows = {str(label): label for label in given.index}
        header = given.columns.map(lambda label: rows.get(str(label), label))
        matrix = matrix[:, regimes.order("transition's header", len(matrix), header)]
    else:
        regimes.order("transition", len(matrix))
    bad = violates(matrix, "not negative")
    if bad.any():
        at = first_true_index(bad)
        raise ValueError(violation_message(f"transition{list(at)}", matrix[at], "not negative"))
    totals = matrix.sum(axis=1)
    bad = abs(totals - 1) > _ROW_SUM_TOLERANCE
    if bad.any():
        raise ValueError(
            f"Row {bad.argmax()} of transition adds up to {totals[bad][0]:.7g}. Each row holds "
            "the probabilities of the next regime, and must add up to 1."
        )
    return as_floats("transition", matrix / totals[:, None])


def _common_periods(lengths: dict[str, int | None]) -> int:
    given = {name: length for name, length in lengths.items() if length}
    if not given:
        warn(
            "demand, capacity and the costs do not say how many periods there are, so there is "
            "one. Give demand as a list with an entry for each period, as in [demand] * 12."
        )
    if len(set(given.values()) - {1}) > 1:
        listed = ", ".join(f"{name} has {length}" for name, length in given.items() if length > 1)
        raise ValueError(
            f"The numbers of periods differ: {listed}. A list has one entry for each period; for "
            "a sample that all periods share, write swabkit.from_observations(...)."
        )
    return max(given.values(), default=1)
