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

# Some 27 years. More must be a mistake, and the forecast's arrays grow with it.
_MAX_LEAD_TIME = 10_000
# Fitted capacities with fewer points than this share a batch. Longer ones are batched by powers
# of two, because a batch takes as long as if every row were its longest.
_FEW_POINTS = 128
# A capacity without an upper end is taken to end where only this probability is left.
_NEGLIGIBLE_TAIL = 1e-6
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
        if self.lead_time > _MAX_LEAD_TIME:
            raise ValueError(
                f"The lead time is {self.lead_time:g} days; give {_MAX_LEAD_TIME:,} or fewer."
            )
        if self.review % 1 or self.review > _MAX_LEAD_TIME:
            raise ValueError(
                f"review is {self.review:g}; give a whole number of days, from 1 to "
                f"{_MAX_LEAD_TIME:,}."
            )
        check_choice("shortfall_known", self.shortfall_known, ("order", "delivery"))
        if self.capacity is not None:
            self._convert_capacity()

    def _convert_capacity(self) -> None:
        """Replace the user's capacity by a checked `Distribution`, which keeps any record."""
        distribution = as_distribution("capacity", self.capacity)
        warn_if_misread("capacity", self.capacity)
        record = getattr(self.capacity, "_record", None)
        if record:
            vars(distribution)["_record"] = record
            vars(self).update(largest_seen=record.largest, fitted_row=record.row)
        vars(self)["capacity"] = distribution
        if distribution.shape:
            raise ValueError(
                f"capacity has parameters of shape {distribution.shape}; give one distribution."
            )
        if not record:  # a fit is valid as it comes
            self.problem(1.0)  # `Problem` refuses a capacity that makes no sense

    @property
    def has_constant_capacity(self) -> bool:
        return bool(self.capacity is not None and self.capacity.scale == 0)

    @property
    def kind(self) -> tuple[bool, Any]:
        """Terms of one kind can be `stacked`: they share the goal and any stated distribution."""
        has_price = self.fill_rate is None
        if self.fitted_row:
            size_class = (self.fitted_row.left.size // _FEW_POINTS).bit_length()
            return has_price, ("fitted", size_class)
        if self.has_constant_capacity:
            return has_price, "constant"
        return has_price, id(self.capacity)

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
        elif each[0].has_constant_capacity:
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

    def max_useful_order(self) -> Any:
        """The solvers' Q can lie far above all capacity. This much brings the same deliveries."""
        if self.capacity is None:
            return np.inf
        capacity = self.capacity.flat(self.capacity.shape or (1,))
        largest = capacity.support[1]
        return np.where(
            np.isfinite(largest), largest, capacity.isf(_NEGLIGIBLE_TAIL * capacity.sf(0.0))
        )

    def round_to_lots(self, quantity: Any) -> Any:
        """The nearest quantity that the supplier will sell."""
        pack = np.where(self.pack_size > 0, self.pack_size, np.nan)
        # Rounding error must not add a pack.
        min_packs = np.maximum(np.ceil(self.minimum_order / pack - 1e-9), 1)
        packed = pack * np.maximum(np.round(quantity / pack), min_packs)
        return np.where(self.pack_size > 0, packed, np.maximum(quantity, self.minimum_order))
