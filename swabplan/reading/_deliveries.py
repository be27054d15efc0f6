"""From a table to pairs of quantities ordered and received."""

import re
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from swabkit.support import count, first_true_index
from swabplan.reading import _columns, _periods, _sums, _tidy
from swabplan.reading._options import Options
from swabplan.reading._repairs import CUMULATIVE_WORD
from swabplan.reading._table import UNMATCHED, Table, Where
from swabplan.reading._words import format_amount

_ROLE_WORDS = {
    "ordered": r"order|request|bestel|bestil|beställ|command|pedid|ordinat|zamówi|заказ|订|発注",
    "received": r"receiv|deliver|supplied|liefer|erhalten|lever|ontvang|modtag|livr|reçu|recib"
    r"|receb|entreg|ricevut|consegn|получ|[到收]货|入荷",
    "outstanding": r"outstanding|remain|pending|\b(open|still|yet|left|not|short\w*)\b|back ?order"
    r"|(\bto (be )?|un)(deliv|receiv)|offen|noch zu|\brest|à (livrer|recevoir)|pendi?ente"
    r"|por (entreg|recib)|da (conseg|ricev)|residu|nog te|openstaand|未",
}
# Position proves nothing, and a delivery's cost or delay is not a quantity.
_NO_QUANTITY = r"\b(id|no|nr|val|value)\b|num[bm]?e?ro?$|#|date|day|time|invoic|"
_NO_QUANTITY += _columns.MONEY_WORD
_PERIOD_NUMBER = r"^((fiscal )?(period|week|month)e?( (no|nr|num|number)\.?)?|yyyymm)$"
_PERIOD_LABEL = re.compile(r"\D*\d{1,9}|\d{4}\D+\d\d")  # its digits give the order

_MAX_LAG = 10**9  # rows; it keeps a lag below the 2**32 by which `_places` sets items apart

# A running total rises so many times for each fall, and so many times in all.
_RISES_PER_FALL = 8
_MIN_RISES = 4  # a few orders may well rise by chance
_MIN_RISES_TO_REPORT = 2  # enough for a remark, if both columns rise

# What shows that receipts answer an earlier row's order.
_EXCESS = 1.1  # times the order; less may be a supplier rounding up to a pack
_EXCESS_SHARE = 0.1  # of the deliveries; fewer are passed over
_LAGS_TRIED = 3  # a quarter, in a monthly report
_BETTER_FIT = 0.8  # a lag must cut the mismatch to this share, so that chance is not enough
_EQUAL_FIT = 1.2  # of the lags within this factor of the best, the shortest is named


@dataclass(frozen=True, eq=False)
class Orders:
    """One item's orders, for which both quantities are known."""

    ordered: np.ndarray
    received: np.ndarray
    source: str
    repairs: list[str]
    looks_cumulative: bool  # both columns do, and were read as orders only since a lag was given

    def __len__(self) -> int:
        return len(self.ordered)

    def to_frame(self) -> pd.DataFrame:
        frame = pd.DataFrame({"ordered": self.ordered, "received": self.received})
        frame.attrs = {"repairs": self.repairs, "source": self.source}
        return frame


class _Timeline(NamedTuple):
    """One way to put the rows in time."""

    columns: list[int]
    days: np.ndarray  # for each row, or NaN
    period: str | None  # "week" or "month" if the dates name one


class Deliveries:
    """A table of orders. What concerns the whole table is done once, for all the items in it.

    `names` are the user's, for the roles in `_ROLE_WORDS`. `picked` has the columns to pick
    rows by.
    """

    def __init__(
        self,
        table: Table,
        names: dict[str, str | None],
        picked: Where,
        decimal: str | None,
        lag: int | None,
    ) -> None:
        if lag is not None and not (isinstance(lag, int | np.integer) and 0 <= lag < _MAX_LAG):
            raise ValueError(f"deliveries_lag={lag!r} must be a count of rows, 0 or more.")
        if names["outstanding"] is not None and (names["received"] is not None or lag):
            other = "received" if names["received"] is not None else "deliveries_lag"
            raise ValueError(f"outstanding=... and {other}=... cannot go together. Leave one out.")
        first, second, self.role = _choose_columns(table, names)
        self.table = table
        self.columns = [first, second]
        self.lag = lag
        self.values, self.invalid = table.numbers_by_column(self.columns, decimal)
        self.labels = set(table.columns) - {first, second}
        keys = [table.find(name, "where") for name, value in picked.items() if value != ""]
        _tidy.fill_down(table, keys, self.values)
        table.repairs += table.describe_errors(
            np.arange(len(table.codes))[:, None], keys, UNMATCHED
        )

    def orders(self, where: Where) -> Orders:
        """The chosen orders."""
        table, columns, lag = self.table, self.columns, self.lag
        first, second = (table.quoted([j]) for j in columns)
        rows = table.select(where)
        repairs = table.repairs + table.describe_errors(
            rows[:, None], columns, "took it for a blank"
        )
        notes = _tidy.notes_and_totals(
            table, rows, columns, self.values, self.invalid, self.labels, repairs
        )
        rows = rows[~notes]
        pairs = self._quantities(rows)
        if self.role == "outstanding":
            repairs.append(
                f"Took what was received to be {first} less {second}. Leave out the orders that "
                "are not yet due, or they count as short deliveries."
            )

        looks_cumulative = False
        if lag != 0 and len(rows):
            places, order = self._places(rows)
            looks_cumulative = self._check_not_running(_later(places, 1, pairs) - pairs, repairs)
            if lag:
                pairs[:, 1] = _later(places, lag, pairs)[:, 1]
                repairs.append(
                    f"Paired each order with what was received {count(lag, 'row')} later, {order}."
                )
            elif self.role == "received":
                _check_no_lag(table, rows, places, pairs, repairs)
        partial = np.isnan(pairs).any(axis=1)
        if partial.any():
            why = ", or no later row to pair it with" if lag else "; write 0 if nothing came"
            repairs.append(
                f"Left out {table.describe_rows(rows[partial])}, with a quantity missing{why}."
            )
        if partial.all():
            raise ValueError(
                f"No order has numbers in both {first} and {second}. Check the columns."
            )

        ordered, received = pairs[~partial].T
        source = (
            f"Read {count(len(ordered), 'order')} from {table.source(where)}: ordered in "
            f"column {first}, {self.role} in column {second}."
        )
        return Orders(ordered, received, source, repairs, looks_cumulative)

    def _quantities(self, rows: np.ndarray) -> np.ndarray:
        """For each row, what was ordered and what was received. Invalid cells are refused."""
        table = self.table
        if self.invalid[rows].any():
            row, side = first_true_index(self.invalid[rows])
            raise table.not_a_number_error(rows[row], self.columns[side])
        pairs = self.values[rows]
        if self.role == "outstanding":
            pairs[:, 1] = pairs[:, 0] - pairs[:, 1]
        if (pairs < 0).any():
            row, side = first_true_index(pairs < 0)
            line = table.line(rows[row])
            if side == 1 and self.role == "outstanding":
                raise ValueError(f"Row {line} has more outstanding than ordered. Correct the row.")
            raise ValueError(
                f"Row {line} has {format_amount(pairs[row, side])} in column "
                f"{table.quoted([self.columns[side]])}. A quantity cannot be negative: delete "
                "returns."
            )
        return pairs

    @cached_property
    def _timelines(self) -> list[_Timeline]:
        """The one way to put the rows in time, if it is clear, or else each possible way."""
        with suppress(ValueError):
            return [self._dated_timeline(Options())]
        guesses = [Options(period="month"), Options(period="week")]
        for j in self.table.date_columns:
            name = self.table.names[j]
            guesses += [Options(date=name, dayfirst=True), Options(date=name, dayfirst=False)]
        found = []
        for options in guesses:
            with suppress(ValueError):
                found.append(self._dated_timeline(options))
        return found or self._numbered_timelines()

    def _dated_timeline(self, options: Options) -> _Timeline:
        dated_by = _columns.date_columns(self.table, options, set(self.columns))
        return _Timeline(dated_by, *_columns.read_dates(self.table, dated_by, options, []))

    def _numbered_timelines(self) -> list[_Timeline]:
        """Those of the columns that number the periods. Each period is counted as a week."""
        found = []
        for j in _columns.named_like(self.table, _PERIOD_NUMBER, self.labels):
            texts, positions = self.table.distinct(j)
            digits = [re.sub(r"\D", "", t) if _PERIOD_LABEL.fullmatch(t) else "nan" for t in texts]
            numbers = np.array(digits, float)[positions]
            if (numbers > 10_000).any():  # with the year in front, they jump at each new year
                numbers = pd.Series(numbers).rank(method="dense").to_numpy()
            # Where 1 follows a year's last month or week, the numbers do not give the order.
            if not ((numbers[1:] == 1) & np.isin(numbers[:-1], (12, 13, 52, 53))).any():
                found.append(_Timeline([j], 7 * numbers, "week"))
        return found

    @cached_property
    def _label_columns(self) -> tuple[list[int], list[int]]:
        """The columns that may name an item or a place, and those whose names say that they do."""
        spare = _columns.possible_labels(self.table, self.labels)
        return spare, _columns.named_like(self.table, _columns.ITEM_WORD, spare)

    def _places(self, rows: np.ndarray) -> tuple[np.ndarray, str]:
        """A number for each row, and words for their order.

        The next number is the next row's for the same site and item or, in a report, the next
        period's.
        """
        table = self.table
        spare, keys = self._label_columns
        time, period = rows, None
        order = "in the order of the file, as no column has clear dates; check that it is by date"
        complete = [line for line in self._timelines if not np.isnan(line.days[rows]).any()]
        orderings = {line.days[rows].argsort(kind="stable").tobytes() for line in complete}
        if len(orderings) == 1:
            dated_by, days, named = complete[0]
            time = days[rows].astype(int)
            spare = [j for j in spare if j not in dated_by]
            dates = np.unique(time)
            if len(dates) < len(rows):
                keys = _sums.label_columns(table, rows, time, np.zeros_like(rows), spare)[1] or keys
            period = named or _periods.infer_period(dates)
            order = f"in the order of {table.quoted(dated_by)}"
        varying = (j for j in keys if np.ptp(table.codes[rows, j]))
        groups = table.groups(rows, varying) << 32  # further apart than any lag
        if period in ("week", "month"):
            starts = _periods.period_starts(time, period, time, [])
            steps = starts // 7 if period == "week" else _periods.months(starts).view(np.int64)
            if len(np.unique(groups + steps)) == len(rows):
                return groups + steps, order
        return groups + np.lexsort((time, groups)).argsort(), order

    def _check_not_running(self, steps: np.ndarray, repairs: list[str]) -> bool:
        """Refuse running totals, given the steps from each row to the next. Report a doubt.

        With a lag they are not refused, and the result says whether both columns look like them.
        """
        rises = (steps > 0).sum(axis=0)
        falls = (steps < 0).sum(axis=0)
        level = (steps == 0).sum(axis=0)
        steady = rises >= np.maximum(_RISES_PER_FALL * falls, level)
        running = steady & (rises >= _MIN_RISES)
        if _columns.named_like(self.table, CUMULATIVE_WORD, self.columns) == self.columns:
            running = steady = rises > falls  # also a total that starts again each year
        if not (running.any() or (steady & (rises >= _MIN_RISES_TO_REPORT)).all()):
            return False
        doubt = (
            f"The quantities in {self.table.quoted(np.compress(steady, self.columns))} hardly "
            "ever fall, as in a running total. If so, give each order's own quantities"
        )
        if not running.all():
            repairs.append(f"{doubt}.")
            return False
        if not self.lag:
            raise ValueError(f"{doubt}. If each row is one order, give deliveries_lag=0.")
        repairs.append(f"{doubt}. Each row was taken for one order.")
        return True


def _choose_columns(table: Table, names: dict[str, str | None]) -> tuple[int, int, str]:
    """The column of orders, and the other: which it is, and whether received or outstanding."""
    named = {role: table.find(name, role) for role, name in names.items() if name is not None}
    if len(set(named.values())) < len(named):
        raise ValueError(
            f"{' and '.join(f'{role}=...' for role in named)} name the same column. Change one."
        )
    free = [j for j in table.number_columns if j not in named.values()]
    plain = set(free) - set(_columns.named_like(table, _NO_QUANTITY, free))
    plain -= set(_columns.document_columns(table, free))
    found: dict[str, list[int]] = {}
    for role in "outstanding", "ordered", "received":
        columns = _columns.named_like(table, _ROLE_WORDS[role], sorted(plain))
        if role == "ordered":  # "Order received" is the other column
            others = _columns.named_like(table, _ROLE_WORDS["received"], columns)
            columns = [j for j in columns if j not in others] or columns
        if len(columns) > 1:
            columns = _columns.named_like(table, _columns.QUANTITY_WORD, columns) or columns
        found[role] = [named[role]] if role in named else columns
        plain -= set(columns if role == "outstanding" else found[role])
    use_outstanding = "outstanding" in named or (
        not found["received"] and len(found["outstanding"]) == 1
    )
    second = "outstanding" if use_outstanding else "received"
    for role in "ordered", second:
        if len(found[role]) != 1:
            message = (
                f"It is unclear which column holds the quantity {role}. With {role}=..., name one "
                f"of {table.quoted(free or table.columns)}."
            )
            if role == "received":
                message += " Or name what is still to come with outstanding=..."
            raise ValueError(message)
    return found["ordered"][0], found[second][0], second


def _later(places: np.ndarray, lag: int, pairs: np.ndarray) -> np.ndarray:
    """For each row, the quantities so many places later; NaN if there is no such row."""
    order = places.argsort()
    later = order.take(places.searchsorted(places + lag, sorter=order), mode="clip")
    return np.where((places[later] == places + lag)[:, None], pairs[later], np.nan)


def _check_no_lag(
    table: Table, rows: np.ndarray, places: np.ndarray, pairs: np.ndarray, repairs: list[str]
) -> None:
    """Refuse a stock report, in which a row's receipts answer an earlier row's order."""
    ordered, received = pairs.T
    excess = received > _EXCESS * ordered
    if not excess.any() or excess.sum() < _EXCESS_SHARE * (received > 0).sum():
        return

    def mismatch(later: np.ndarray) -> float:
        known = ordered + later > 0
        asked, got = ordered[known], later[known]
        enough = known.sum() > max(1, (ordered > 0).sum() / 2 - 2)  # a few pairs fit by chance
        return float(np.mean(abs(asked - got) / (asked + got))) if enough else np.inf

    errors = [mismatch(_later(places, lag, pairs)[:, 1]) for lag in range(_LAGS_TRIED + 1)]
    fact = f"More was received than ordered in {table.describe_rows(rows[excess])}"
    if min(errors) < _BETTER_FIT * errors[0]:
        lag = int(np.argmax(np.array(errors) <= _EQUAL_FIT * min(errors)))
        raise ValueError(
            f"{fact}, and receipts are nearer to the orders of {count(lag, 'row')} before. Give "
            f"deliveries_lag={lag} if they answer those, or deliveries_lag=0 if each row is "
            "one order."
        )
    repairs.append(f"{fact}. If an order is received in a later row, give deliveries_lag=...")
