"""From a table to demand histories: choosing the columns, then one series for a set of rows."""

import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from . import _not_demand, _periods, _repairs, _repeats
from ._columns import find_dates, find_demand
from ._dates import iso
from ._table import Table
from ._words import count, quote

FILL_DOWN = "If a blank means the same as above, fill the column down."


@dataclass(frozen=True)
class Options:
    date: str | None
    demand: str | None
    cumulative: bool | None
    sum_rows: bool
    dayfirst: bool | None
    decimal: str | None
    period: str | None
    gaps: str

    def __post_init__(self) -> None:
        for name, allowed in {
            "cumulative": (True, False, None),
            "sum_rows": (True, False),
            "dayfirst": (True, False, None),
            "period": ("day", "week", "month", None),
            "gaps": ("unknown", "zero", "spread"),
        }.items():
            if (value := getattr(self, name)) not in allowed:
                choices = ", ".join(repr(choice) for choice in allowed if choice is not None)
                raise ValueError(f"{name}={value!r} is not allowed. Give one of {choices}.")

    @property
    def no_row_means_no_use(self) -> bool:
        return self.gaps == "zero" and not self.cumulative


class Histories:
    """A table with its dates and demand parsed once, for any number of items."""

    def __init__(self, table: Table, options: Options, fixed: set[int]) -> None:
        """`fixed` are the columns that the user picks rows by."""
        self.table, self.options, self.fixed = table, options, fixed
        taken = fixed | set(table.matches(options.demand) if options.demand else [])
        dates = find_dates(table, options.date, taken, options.dayfirst, options.period)
        self.date_columns, self.days, self.named_period = dates
        self.demand = find_demand(table, options.demand, dates.columns, fixed)
        self.values, self.unreadable = table.numbers(self.demand, options.decimal)
        self.dated = ~np.isnan(self.days)
        self.first, self.last = np.flatnonzero(self.dated)[[0, -1]]
        self.daily = _periods.infer_period(np.unique(self.days[self.dated])) == "day"
        table.check_one_table(np.flatnonzero(~self.dated & self.unreadable), self.demand)
        for j in fixed:
            if (table.codes[self.dated, j] == 0).mean() > 0.5:
                table.repairs.append(f"Column {table.quoted([j])} is mostly blank. {FILL_DOWN}")

    @cached_property
    def end(self) -> int:
        """The table's last date with a value, for any item."""
        days = np.unique(self.days[self.dated & ~np.isnan(self.values)]).astype(int)
        return int(days[-2] if _periods.stray(days) == -1 else days[-1])

    def check_undated(self, rows: np.ndarray) -> None:
        """Refuse a row that has demand but no date, unless it is a total or a footer."""
        table = self.table
        for row in rows[~self.dated[rows] & ~np.isnan(self.values[rows])]:
            text = " ".join(table.cell(row, j) for j in self.date_columns).strip()
            mistyped = 2 * sum(map(str.isdigit, text)) >= max(len(text), 1)
            mistyped = mistyped or bool(re.search(r"\d{4}|^\d+\D+\d+$", text))
            # More unlabelled figures at the end than a footer would have are data.
            inside = self.first < row < self.last or (not text and len(self.days) - self.last > 4)
            if (mistyped or inside) and not table.is_total(row):
                raise ValueError(
                    f"Row {table.line(row)} has {quote(text) if text else 'nothing'} in column "
                    f"{table.quoted(self.date_columns)}, which is not a date. {self._remedy(text)}"
                )

    def _remedy(self, text: str) -> str:
        if not text:
            return f"Give it a date. {FILL_DOWN}"
        if self.named_period == "week" and re.search(r"(\b|\D|\d{4})53\b", text):
            return (
                "That year has no ISO week 53. If the weeks are numbered in another way, as MMWR "
                "weeks are, date each row by its week's first day."
            )
        hint = "" if self.options.dayfirst is None else ", or check dayfirst=..."
        return f"Correct the cell{hint}."

    def series(self, rows: np.ndarray, source: str) -> pd.Series:
        """The history in these rows."""
        table, options = self.table, self.options
        repairs = list(table.repairs)
        rows = self._rows_with_values(rows, repairs)
        days, values = self.days[rows].astype(int), self.values[rows]
        _not_demand.check_no_receipts(table, rows, values, self.fixed)
        period = self._period(np.unique(days))
        if period != "day" and not (self.named_period or options.period) and self.daily:
            repairs.append(
                f"The table has daily rows, but values only once a {period}; took each for a "
                f"{period}'s figure. If it is a day's, give period='day'."
            )
        days = _periods.period_starts(days, period, repairs)
        days, values = self._one_for_each_date(rows, days, values, repairs)
        # An item that has not been used lately has no row, but the table goes on.
        end = self.end if options.no_row_means_no_use else days[-1]
        calendar = _periods.calendar(days, period, end)
        demand = np.full(len(calendar), np.nan)
        demand[np.searchsorted(calendar, days)] = values

        name = table.names[self.demand]
        if options.cumulative is None and _repairs.looks_cumulative(demand, name):
            raise ValueError(
                f"Column {quote(name)} looks cumulative: it hardly ever falls. Give "
                f"cumulative=True if it is a running total, or cumulative=False if each value is "
                f"one {period}'s demand."
            )
        if options.cumulative:
            demand = _repairs.differences(calendar, demand, period, repairs)
            calendar, demand = calendar[~np.isnan(demand)], demand[~np.isnan(demand)]
        demand = _repairs.absorb_negatives(calendar, demand, repairs)
        demand = _repairs.fill_gaps(calendar, demand, period, options.gaps, repairs)

        series = pd.Series(demand, _periods.date_index(calendar), name="demand")
        series.attrs = {
            "period": period,
            "repairs": repairs,
            "source": f"Read {count(len(rows), 'row')} of {source}: "
            f"{'the rise in ' if options.cumulative else ''}column {quote(name)}, dated by "
            f"{table.quoted(self.date_columns)}, for {count(len(series), period)} from "
            f"{iso(calendar[0])} to {iso(calendar[-1])}.",
        }
        return series

    def _rows_with_values(self, rows: np.ndarray, repairs: list[str]) -> np.ndarray:
        table = self.table
        self.check_undated(rows)
        if len(undated := rows[~self.dated[rows]]):
            repairs.append(f"Skipped {table.describe(undated)}, without a date.")
        rows = rows[self.dated[rows]]
        if len(bad := rows[self.unreadable[rows]]):
            raise table.not_a_number(bad[0], self.demand)
        blank = np.isnan(self.values[rows])
        if blank.all():
            raise ValueError(
                f"Column {table.quoted([self.demand])} has no numbers in the chosen rows. "
                "Check demand=... and where=..."
            )
        days = self.days[rows]
        for side, outside in (
            ("before the first", days < days[~blank].min()),
            ("after the last", days > days[~blank].max()),
            ("on a date that has another", blank & np.isin(days, days[~blank])),
        ):
            if outside.any():
                rest = f"{side} value: {table.describe(rows[outside])}"
                repairs.append(f"Left out {count(outside.sum(), 'row')} with no value, {rest}.")
        return rows[~blank]

    def _period(self, days: np.ndarray) -> str:
        options = self.options
        if self.named_period and options.period not in (None, self.named_period):
            raise ValueError(
                f"period={options.period!r} was given, but the dates name whole "
                f"{self.named_period}s. Leave it out."
            )
        # An item that is issued once a month may still have daily demand, mostly of zero.
        daily = "day" if self.daily and options.no_row_means_no_use else None
        if period := options.period or self.named_period or daily or _periods.infer_period(days):
            return period
        # Values may be few in a table that has a row for each day.
        if options.cumulative or self.daily:
            return "day"
        raise ValueError(
            f"The dates are about {np.median(np.diff(days)):g} days apart, so it is unclear what "
            "a row covers. Give period='day', period='week' or period='month', and say with "
            "gaps=... what happened between the rows."
        )

    def _one_for_each_date(
        self, rows: np.ndarray, days: np.ndarray, values: np.ndarray, repairs: list[str]
    ) -> tuple[np.ndarray, np.ndarray]:
        order = np.argsort(days, kind="stable")
        if np.diff(days[order]).all():
            return days[order], values[order]
        table = self.table
        labels = _repeats.label_columns(table, rows, days, {*self.date_columns, self.demand})
        if not self.options.sum_rows:
            raise _repeats.repeated(table, rows, days, labels)
        _not_demand.check_no_total(table, rows, days, values, labels, self.fixed)
        cumulative = bool(self.options.cumulative)
        return _repeats.add_rows(table, rows, days, values, labels, cumulative, repairs)
