"""The values that each parameter of a shipped notebook may take. `start` checks them.

A name means the same in every notebook, so its range is declared once, in `RANGES`. Where a
notebook's parameters constrain each other, it also has a function in `CONSTRAINTS`. A check that
needs the data that a notebook loads stays in that notebook.
"""

import datetime
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, Protocol

from swabkit.support import check_choice

Values = Mapping[str, Any]


def check_ranges(notebook: str, values: Values) -> None:
    """Refuse a bad value by the name that the user typed. A model would use another name."""
    for name, value in values.items():
        if name in RANGES:
            RANGES[name].check(name, value)
    if notebook in CONSTRAINTS:
        CONSTRAINTS[notebook](values)


class Range(Protocol):
    def check(self, name: str, value: Any) -> None:
        """Raise a ValueError that gives the name, the value and what is allowed."""


@dataclass(frozen=True)
class NumberRange:
    """A number within bounds. `above` and `below` exclude the bound itself."""

    at_least: float | None = None
    at_most: float | None = None
    above: float | None = None
    below: float | None = None

    def allows(self, value: float) -> bool:
        return (
            (self.at_least is None or value >= self.at_least)
            and (self.at_most is None or value <= self.at_most)
            and (self.above is None or value > self.above)
            and (self.below is None or value < self.below)
        )

    def describe(self) -> str:
        if self.at_least is not None and self.at_most is not None:
            return f"from {self.at_least:g} to {self.at_most:g}"
        bounds = {
            "at least": self.at_least,
            "above": self.above,
            "at most": self.at_most,
            "below": self.below,
        }
        return " and ".join(f"{word} {at:g}" for word, at in bounds.items() if at is not None)

    def check(self, name: str, value: float, reason: str = "") -> None:
        if not self.allows(value):
            because = f", {reason}" if reason else ""
            raise ValueError(f"{name} is {value:.12g}; it must be {self.describe()}{because}.")


@dataclass(frozen=True)
class ListOf:
    """A list of one or more numbers, each in the same range."""

    item: NumberRange

    def check(self, name: str, value: list[float]) -> None:
        if not value or not all(self.item.allows(number) for number in value):
            raise ValueError(
                f"{name} is {value}; it must hold one or more numbers, each {self.item.describe()}."
            )


@dataclass(frozen=True)
class OneOf:
    """One of a few words."""

    words: tuple[str, ...]

    def check(self, name: str, value: str) -> None:
        check_choice(name, value, self.words)


class Date:
    """A day, as ISO 8601 writes it."""

    def check(self, name: str, value: str) -> None:
        try:
            datetime.date.fromisoformat(value)
        except ValueError:
            raise ValueError(f"{name} is {value!r}; it must be a date like 2020-04-19.") from None


class Text:
    """Any text. Only the data that the notebook loads can show whether it is right."""

    def check(self, name: str, value: str) -> None:
        pass


ANY_NUMBER = NumberRange()
POSITIVE = NumberRange(above=0)
NOT_NEGATIVE = NumberRange(at_least=0)
FAMILY = OneOf(("uniform", "normal", "exponential", "gamma", "lognormal"))

RANGES: dict[str, Range] = {
    "seed": NOT_NEGATIVE,
    # The paper's examples: notebooks 0, 2 to 6 and 11
    "demand_rate": POSITIVE,
    "order_cost": POSITIVE,
    "holding_cost_per_year": POSITIVE,
    "horizon": POSITIVE,
    "capacity_mean": POSITIVE,
    "tight_capacity_mean": POSITIVE,
    "capacity_spread": NOT_NEGATIVE,
    "capacity_family": FAMILY,
    "backorder_cost": POSITIVE,
    "lead_time": NOT_NEGATIVE,
    "demand_spread": NOT_NEGATIVE,
    "demand_family": FAMILY,
    # Notebook 1
    "snapshot_date": Date(),
    # Notebooks 7 and 9
    "study_capacity_means": ListOf(POSITIVE),
    "study_capacity_sds": ListOf(NOT_NEGATIVE),
    "study_demand_means": ListOf(POSITIVE),
    "study_demand_sds": ListOf(NOT_NEGATIVE),
    "study_order_cost": POSITIVE,
    "study_holding_cost": POSITIVE,
    "study_backorder_cost": POSITIVE,
    "study_lead_time_days": NOT_NEGATIVE,
    "study_horizon": POSITIVE,
    "study_family": FAMILY,
    "study_lead_time_demand": OneOf(("yearly", "scaled")),
    "study_table_capacity_mean": POSITIVE,
    "study_table_capacity_sd": NOT_NEGATIVE,
    "study_table_demand_low": NOT_NEGATIVE,
    "study_table_demand_high": POSITIVE,
    # Notebook 10
    "exact_demand_rate": POSITIVE,
    "exact_order_cost": POSITIVE,
    "exact_holding_cost": POSITIVE,
    "exact_backorder_cost": POSITIVE,
    "exact_demand_mean": NOT_NEGATIVE,
    "exact_demand_sd": NOT_NEGATIVE,
    "exact_capacity_mean": POSITIVE,
    "exact_capacity_variation": NOT_NEGATIVE,
    "exact_family": FAMILY,
    # Notebook 12
    "plan_lead_time": NumberRange(at_least=1, at_most=90),
    "plan_order_cost": POSITIVE,
    "plan_holding_cost_per_year": POSITIVE,
    "plan_backorder_cost": POSITIVE,
    # Notebook 13
    "replay_country": Text(),
    "replay_lead_times": ListOf(NOT_NEGATIVE),
    "replay_order_cost": POSITIVE,
    "replay_holding_cost_per_year": POSITIVE,
    "replay_backorder_cost": POSITIVE,
    "replay_capacity": POSITIVE,
    "replay_paths": NumberRange(at_least=1),
    "replay_seed": NOT_NEGATIVE,
    # Notebook 14
    "explorer_demand_rate": POSITIVE,
    "explorer_order_cost": POSITIVE,
    "explorer_holding_cost": POSITIVE,
    "explorer_backorder_cost": POSITIVE,
    "explorer_lead_time": NOT_NEGATIVE,
    "explorer_demand_variation": NOT_NEGATIVE,
    "explorer_capacity_mean": NOT_NEGATIVE,
    "explorer_capacity_variation": NOT_NEGATIVE,
    # Notebook 15
    "review_demand_means": ListOf(NOT_NEGATIVE),
    "review_order_cost": NOT_NEGATIVE,
    "review_holding_cost": POSITIVE,
    "review_waiting_cost": POSITIVE,
    "review_capacity": NOT_NEGATIVE,
    # Notebook 16
    "wave_weeks": NumberRange(at_least=2),
    "wave_base_demand": POSITIVE,
    "wave_peak_demand": NOT_NEGATIVE,
    "wave_peak_week": ANY_NUMBER,  # the peak may lie outside the season
    "wave_width": ANY_NUMBER,  # only its square is used
    "wave_demand_variation": NOT_NEGATIVE,
    "wave_capacity_mean": POSITIVE,
    "wave_capacity_variation": NOT_NEGATIVE,
    "wave_volatility": NOT_NEGATIVE,
    "wave_outage_weeks": NumberRange(at_least=1),
    "wave_outage_share": NOT_NEGATIVE,
    "wave_lead_time": NOT_NEGATIVE,
    "wave_order_cost": POSITIVE,
    "wave_holding_cost": POSITIVE,
    "wave_backorder_cost": NOT_NEGATIVE,
    "wave_waiting_cost": NOT_NEGATIVE,
    # Notebooks 17 and 18
    "neighbour_demand_rate": POSITIVE,
    "neighbour_order_cost": POSITIVE,
    "neighbour_holding_cost": POSITIVE,
    "yield_lowest": NumberRange(at_least=0, below=1),
    "yield_capacity_mean": POSITIVE,
    "late_capacity_lowest": NOT_NEGATIVE,
    "late_capacity_highest": POSITIVE,
    "late_lead_times": ListOf(NOT_NEGATIVE),
    "late_fill_rate": NumberRange(above=0, below=1),
    "first_capacity_mean": POSITIVE,
    "second_capacity_mean": POSITIVE,
    # Notebook 19
    "lost_demand_rate": POSITIVE,
    "lost_order_cost": POSITIVE,
    "lost_holding_cost": POSITIVE,
    "lost_sale_cost": POSITIVE,
    "lost_lead_time": POSITIVE,
    "lost_lead_times": ListOf(POSITIVE),
    "lost_patients": POSITIVE,
    # Notebook 20
    "reactive_demand_rate": POSITIVE,
    "reactive_order_cost": POSITIVE,
    "reactive_holding_cost": POSITIVE,
    "reactive_backorder_cost": POSITIVE,
    "reactive_lead_time": NumberRange(at_least=0.01),
    "reactive_demand_spread": NumberRange(at_least=0.01, at_most=1),
    "reactive_calm_mean": POSITIVE,
    "reactive_calm_sd": POSITIVE,
    "reactive_worst_mean": POSITIVE,
    "reactive_worst_sd": POSITIVE,
    "reactive_turning_days": ListOf(POSITIVE),
    "reactive_horizon": POSITIVE,
    "reactive_memory": NumberRange(at_least=1),
    "reactive_paths": NumberRange(at_least=100, at_most=100_000),
    # Notebook 21
    "supplier_file": Text(),
    "supplier_ordered_column": Text(),
    "supplier_received_column": Text(),
    "supplier_name_column": Text(),
    "supplier_name": Text(),
    "supplier_demand_rate": POSITIVE,
    "supplier_order_cost": POSITIVE,
    "supplier_holding_cost": POSITIVE,
    "supplier_mean_share": NumberRange(at_least=0.3, at_most=0.95),
    "supplier_orders": NumberRange(at_least=20, at_most=1000),
    "supplier_held_out_share": NumberRange(at_least=0.25, at_most=0.75),
    # Notebook 22
    "outage_demand_rate": POSITIVE,
    "outage_order_cost": POSITIVE,
    "outage_holding_cost": POSITIVE,
    "outage_lost_sale_cost": NOT_NEGATIVE,
    "outage_failure_rate": NumberRange(at_least=0.01, at_most=365),
    "outage_recovery_rate": NumberRange(at_least=0.01, at_most=365),
    "outage_weekly_demand_mean": NumberRange(at_least=0.5, at_most=50),  # for more, count in packs
    "outage_weekly_order_cost": POSITIVE,
    "outage_weekly_holding_cost": POSITIVE,
    "outage_weekly_waiting_cost": POSITIVE,
    "outage_capacity_highest": NumberRange(above=0, at_most=200),
    "outage_down_share": NumberRange(at_least=0.01, at_most=0.5),
    "outage_mean_weeks": NumberRange(at_least=1, at_most=20),
}


def _require(values: Values, name: str, allowed: NumberRange, reason: str) -> None:
    """Check a parameter against a range that other parameters set. `reason` says how."""
    allowed.check(name, values[name], reason)


def _eoq(demand_rate: float, order_cost: float, holding_cost: float) -> float:
    return math.sqrt(2 * order_cost * demand_rate / holding_cost)


def _numerical_study(values: Values) -> None:
    allowed = NumberRange(at_most=values["study_table_demand_high"])
    _require(values, "study_table_demand_low", allowed, "which is study_table_demand_high")


def _periodic_review(values: Values) -> None:
    means = values["review_demand_means"]
    if not any(means):
        raise ValueError(f"review_demand_means is {means}; at least one must be above 0.")


def _pandemic_waves(values: Values) -> None:
    if values["wave_width"] == 0:
        raise ValueError("wave_width is 0; give a number of weeks above 0.")
    if values["wave_backorder_cost"] == 0:
        reason = "because wave_backorder_cost is 0 and a shortage must cost something"
        _require(values, "wave_waiting_cost", POSITIVE, reason)

    # Model 4 gets the mean demand from this week until the order arrives, or the season ends.
    # Where that is the peak week alone, it gets wave_peak_demand itself.
    peak_week, weeks = values["wave_peak_week"], range(values["wave_weeks"])
    if peak_week == weeks[-1]:
        _require(values, "wave_peak_demand", POSITIVE, "because wave_peak_week is the last week")
    if peak_week in weeks and values["wave_lead_time"] == 0:
        _require(values, "wave_peak_demand", POSITIVE, "because wave_lead_time is 0")


def _random_yield(values: Values) -> None:
    allowed = NumberRange(below=values["late_capacity_highest"])
    _require(values, "late_capacity_lowest", allowed, "which is late_capacity_highest")


def _lost_sales(values: Values) -> None:
    rate, holding_cost = values["lost_demand_rate"], values["lost_holding_cost"]
    eoq = _eoq(rate, values["lost_order_cost"], holding_cost)

    longest_lead_time = max(*values["lost_lead_times"], values["lost_lead_time"])
    allowed = NumberRange(at_least=math.ceil(100 * max(eoq, rate * longest_lead_time)))
    _require(values, "lost_patients", allowed, "to simulate 100 cycles and 100 lead times")

    # This is what ordering and holding cost for each kit, at best.
    allowed = NumberRange(above=holding_cost * eoq / rate)
    _require(values, "lost_sale_cost", allowed, "or it does not pay to stock at all")


def _reactive_planning(values: Values) -> None:
    rate, holding_cost = values["reactive_demand_rate"], values["reactive_holding_cost"]
    eoq = _eoq(rate, values["reactive_order_cost"], holding_cost)

    days, horizon = values["reactive_turning_days"], values["reactive_horizon"]
    if len(days) != 4 or any(later <= day for day, later in pairwise([*days, horizon])):
        raise ValueError(
            f"reactive_turning_days is {days}; it must be four days in rising order, "
            f"between 0 and reactive_horizon, which is {horizon:g}."
        )
    allowed = NumberRange(at_least=2 * eoq / rate, at_most=200 * eoq / rate)
    _require(values, "reactive_horizon", allowed, "which is 2 to 200 cycles of the EOQ")
    _require(
        values, "reactive_lead_time", NumberRange(at_most=horizon), "which is reactive_horizon"
    )

    # Model 3 has a solution only above this backorder cost. Stay 1% clear of it.
    half_range = values["reactive_demand_spread"] * rate * values["reactive_lead_time"]
    cheapest = holding_cost * (half_range + math.hypot(half_range, eoq)) / rate
    allowed = NumberRange(at_least=1.01 * cheapest)
    _require(values, "reactive_backorder_cost", allowed, "for Model 3 to have a solution")

    for mean, sd in [
        ("reactive_calm_mean", "reactive_calm_sd"),
        ("reactive_worst_mean", "reactive_worst_sd"),
    ]:
        _require(values, mean, NumberRange(at_least=eoq / 5), "which is a fifth of the EOQ")
        allowed = NumberRange(at_least=values[mean] / 1000, at_most=2 * values[mean])
        _require(values, sd, allowed, f"which is 0.001 to 2 times {mean}")


def _which_supplier(values: Values) -> None:
    name, column = values["supplier_name"], values["supplier_name_column"]
    if bool(name) != bool(column):
        raise ValueError(
            f"supplier_name is {name!r} and supplier_name_column is {column!r}; "
            "give both or neither."
        )
    if name and not values["supplier_file"]:
        raise ValueError(f"supplier_name is {name!r}, but there is no supplier_file to read.")


def _outages(values: Values) -> None:
    holding_cost = values["outage_weekly_holding_cost"]
    allowed = NumberRange(at_most=300 * holding_cost)
    reason = "which is 300 times outage_weekly_holding_cost"
    _require(values, "outage_weekly_order_cost", allowed, reason)

    allowed = NumberRange(at_least=holding_cost, at_most=1000 * holding_cost)
    reason = "which is 1 to 1000 times outage_weekly_holding_cost"
    _require(values, "outage_weekly_waiting_cost", allowed, reason)

    allowed = NumberRange(at_least=2.5 * values["outage_weekly_demand_mean"])
    reason = "for the supplier to keep up with outage_weekly_demand_mean"
    _require(values, "outage_capacity_highest", allowed, reason)


CONSTRAINTS: dict[str, Callable[[Values], None]] = {
    "07_numerical_study": _numerical_study,
    "15_periodic_review": _periodic_review,
    "16_pandemic_waves": _pandemic_waves,
    "17_random_yield": _random_yield,
    "19_lost_sales": _lost_sales,
    "20_reactive_planning": _reactive_planning,
    "21_which_supplier": _which_supplier,
    "22_outages": _outages,
}
