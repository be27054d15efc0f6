"""The terms of a plan: the buyer's costs, lead time and supplier."""

import copy
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np

from swabkit.distributions import constant
from swabkit.problem import Problem
from swabkit.support import (
    Rule,
    Table,
    as_distribution,
    check_choice,
    checked_number,
    warn_if_misread,
)

_LONGEST_LEAD_TIME = 10_000
_FEW_POINTS = 128  # in a fitted capacity
_RULES: dict[str, Rule] = {
    "lead_time": "not negative",
    "order_cost": "positive",
    "holding_cost": "positive",
    "backorder_cost": "positive",
    "fill_rate": "share",
    "review": "positive",
    "pack_size": "not negative",
    "minimum_order": "not negative",
}


@dataclass(frozen=True, eq=False)
class Terms:
    """Everything a plan needs but the history. The unit of time is the day."""

    lead_time: float
    order_cost: float
    holding_cost: float
    backorder_cost: float | None
    fill_rate: float | None
    capacity: Any
    shortfall_known: Literal["order", "delivery"] = "order"
    review: float = 1.0  # days between the occasions on which an order can be placed
    pack_size: float = 0.0  # zero: any quantity can be ordered
    minimum_order: float = 0.0
    largest_seen: float = field(default=np.inf, init=False)  # delivery, if capacity was fitted
    fitted_row: Any = field(default=None, init=False)  # of a `Table`, if a delivery was short

    def __post_init__(self) -> None:
        if (self.backorder_cost is None) == (self.fill_rate is None):
            raise ValueError(
                "Give either backorder_cost, the cost of a unit backordered, or fill_rate, "
                "the share of demand to serve at once, but not both."
            )
        unused = "fill_rate" if self.fill_rate is None else "backorder_cost"
        for name, rule in _RULES.items():
            if name != unused:
                vars(self)[name] = checked_number(name, getattr(self, name), rule)
        if self.lead_time > _LONGEST_LEAD_TIME:
            raise ValueError(
                f"The lead time is {self.lead_time:g} days; give {_LONGEST_LEAD_TIME:,} or fewer."
            )
        if self.review % 1 or self.review > _LONGEST_LEAD_TIME:
            raise ValueError(
                f"review is {self.review:g}; give a whole number of days, from 1 to "
                f"{_LONGEST_LEAD_TIME:,}."
            )
        check_choice("shortfall_known", self.shortfall_known, ("order", "delivery"))
        if self.capacity is not None:
            distribution = as_distribution("capacity", self.capacity)
            warn_if_misread("capacity", self.capacity)
            if record := getattr(self.capacity, "_record", None):
                vars(distribution)["_record"], vars(self)["largest_seen"] = record, record.largest
                vars(self)["fitted_row"] = record.row
            vars(self)["capacity"] = distribution
            if distribution.shape:
                raise ValueError(
                    f"capacity has parameters of shape {distribution.shape}; give one distribution."
                )
            if not record:  # a fit is valid as it comes
                self.problem(1.0)

    @property
    def kind(self) -> tuple[bool, Any]:
        """Terms of one kind can be `stacked`: they share the goal and any stated distribution."""
        if row := self.fitted_row:  # a batch takes as long as if every row were its longest
            return self.fill_rate is None, ("fitted", (row.left.size // _FEW_POINTS).bit_length())
        certain = self.capacity is not None and self.capacity.scale == 0
        return self.fill_rate is None, "certain" if certain else id(self.capacity)

    @staticmethod
    def stacked(each: Sequence["Terms"]) -> "Terms":
        """Terms of one kind as one, with an array for each number."""
        together = copy.copy(each[0])
        for name in (*_RULES, "largest_seen"):
            if getattr(together, name) is not None:
                vars(together)[name] = np.array([getattr(terms, name) for terms in each])
        if each[0].fitted_row:
            rows = [terms.fitted_row for terms in each]
            _, firsts, row = np.unique(list(map(id, rows)), return_index=True, return_inverse=True)
            vars(together)["capacity"] = Table([rows[at] for at in firsts], row)
        elif each[0].kind[1] == "certain":
            vars(together)["capacity"] = constant(np.array([terms.capacity.loc for terms in each]))
        return together

    @property
    def protection_interval(self) -> float:
        """The lead time plus the days until the next review, for which stock must last."""
        return self.lead_time + self.review

    def problem(self, rate: Any, **more: Any) -> Problem:
        return Problem(
            demand_rate=rate,
            order_cost=self.order_cost,
            holding_cost=self.holding_cost,
            backorder_cost=self.backorder_cost,
            capacity=self.capacity,
            **more,
        )

    def most_worth_asking(self) -> Any:
        """The solvers' Q can lie far above all capacity. This much brings the same deliveries."""
        if self.capacity is None:
            return np.inf
        capacity = self.capacity.flat(self.capacity.shape or (1,))
        largest = capacity.support[1]
        return np.where(np.isfinite(largest), largest, capacity.isf(1e-6 * capacity.sf(0.0)))

    def in_lots(self, quantity: Any) -> Any:
        """The nearest quantity that the supplier will sell."""
        pack = np.where(self.pack_size > 0, self.pack_size, np.nan)
        fewest = np.maximum(np.ceil(self.minimum_order / pack - 1e-9), 1)
        packed = pack * np.maximum(np.round(quantity / pack), fewest)
        return np.where(self.pack_size > 0, packed, np.maximum(quantity, self.minimum_order))
