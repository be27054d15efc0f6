"""From a table to pairs of quantities ordered and received."""

import re
from contextlib import suppress
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from swabkit.support import count, first_true_index
from swabplan.reading import _columns, _periods, _sums, _tidy
from swabplan.reading._options import Options
from swabplan.reading._repairs import CUMULATIVE_WORD
from swabplan.reading._table import UNMATCHED, Table, Where
from swabplan.reading._words import amount

_WORDS = {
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
TAKEN_AS_ORDERS = "Each row was taken for one order."
_FIELDS = np.dtype([("ordered", float), ("received", float)])


class Deliveries:
    """A table of orders. What concerns the whole table is done once, for all the items in it.

    `names` are the user's, for the roles in `_WORDS`. `picked` has the columns to pick rows by.
    """

    def __init__(
        self,
        table: Table,
        names: dict[str, str | None],
        picked: Where,
        decimal: str | None,
        lag: int | None,
    ) -> None:
        if lag is not None and not (isinstance(lag, int | np.integer) and 0 <= lag < 10**9):
            raise ValueError(f"deliveries_lag={lag!r} must be a count of rows, 0 or more.")
        if names["outstanding"] is not None and (names["received"] is not None or lag):
            other = "received" if names["received"] is not None else "deliveries_lag"
            raise ValueError(f"outstanding=... and {other}=... cannot go together. Leave one out.")
        first, second, self.role = _choose_columns(table, names)
        self.table, self.columns, self.lag = table, [first, second], lag
        self.values, self.faulty = table.numbers_by_column(self.columns, decimal)
        self.labels = set(table.columns) - {first, second}
        keys = [table.find(name, "where") for name, value in picked.items() if value != ""]
        _tidy.fill_down(table, keys, self.values)
        table.repairs += table.errors(np.arange(len(table.codes))[:, None], keys, UNMATCHED)

    def orders(self, where: Where) -> pd.DataFrame:
        """The chosen orders for which both quantities are known."""
        frame = pd.DataFrame(record := self.record(where))
        frame.attrs = record.attrs
        return frame

    def record(self, where: Where) -> Any:
        """The same as a record array with ``attrs``, which is quicker where items are many."""
        table, columns, lag = self.table, self.columns, self.lag
        first, second = (table.quoted([j]) for j in columns)
        rows = table.select(where)
        repairs = table.repairs + table.errors(rows[:, None], columns, "took it for a blank")
        cells = columns, self.values, self.faulty
        rows = rows[~_tidy.notes_and_totals(table, rows, *cells, self.labels, repairs)]
        if self.faulty[rows].any():
            row, side = first_true_index(self.faulty[rows])
            raise table.not_a_number(rows[row], columns[side])
        pairs = self.values[rows]
        if self.role == "outstanding":
            pairs[:, 1] = pairs[:, 0] - pairs[:, 1]
            repairs.append(
                f"Took what was received to be {first} less {second}. Leave out the orders that "
                "are not yet due, or they count as short deliveries."
            )
        if (pairs < 0).any():
            row, side = first_true_index(pairs < 0)
            fault = f"{amount(pairs[row, side])} in column {table.quoted([columns[side]])}"
            fault += ". A quantity cannot be negative: delete returns."
            if side and self.role == "outstanding":
                fault = "more outstanding than ordered. Correct the row."
            raise ValueError(f"Row {table.line(rows[row])} has {fault}")

        if lag != 0 and len(rows):
            places, order = self._places(rows)
            self._check_not_running(_later(places, 1, pairs) - pairs, repairs)
            if lag:
                pairs[:, 1] = _later(places, lag, pairs)[:, 1]
                repairs.append(
                    f"Paired each order with what was received {count(lag, 'row')} later, {order}."
                )
            elif self.role == "received":
                _check_no_lag(table, rows, places, pairs, repairs)
        if (partial := np.isnan(pairs).any(axis=1)).any():
            why = ", or no later row to pair it with" if lag else "; write 0 if nothing came"
            repairs.append(
                f"Left out {table.describe(rows[partial])}, with a quantity missing{why}."
            )
        if partial.all():
            raise ValueError(
                f"No order has numbers in both {first} and {second}. Check the columns."
            )

        record: Any = np.rec.fromarrays(pairs[~partial].T, _FIELDS)
        record.attrs = {
            "repairs": repairs,
            "source": f"Read {count(len(record), 'order')} from {table.source(where)}: ordered in "
            f"column {first}, {self.role} in column {second}.",
        }
        return record

    @cached_property
    def _timelines(self) -> list[tuple[list[int], np.ndarray, str | None]]:
        """Each way to put the rows in time: its columns, each row's day or NaN, and any period."""
        table, found = self.table, []
        unclear = [Options(period="month"), Options(period="week")]
        for name in (table.names[j] for j in table.date_columns):
            unclear += [Options(date=name, dayfirst=True), Options(date=name, dayfirst=False)]
        for options in Options(), *unclear:
            with suppress(ValueError):
                dated_by = _columns.date_columns(table, options, set(self.columns))
                found.append((dated_by, *_columns.read_dates(table, dated_by, options, [])))
                if options not in unclear:
                    return found
        for j in [] if found else _columns.called(table, _PERIOD_NUMBER, self.labels):
            texts, positions = table.distinct(j)
            digits = [re.sub(r"\D", "", t) if _PERIOD_LABEL.fullmatch(t) else "nan" for t in texts]
            numbers = np.array(digits, float)[positions]
            if (numbers > 10_000).any():  # with the year in front, they jump at each new year
                numbers = pd.Series(numbers).rank(method="dense").to_numpy()
            # Where 1 follows a year's last month or week, the numbers do not give the order.
            if not ((numbers[1:] == 1) & np.isin(numbers[:-1], (12, 13, 52, 53))).any():
                found.append(([j], 7 * numbers, "week"))
        return found

    @cached_property
    def _label_columns(self) -> tuple[list[int], list[int]]:
        """The columns that may name an item or a place, and those whose names say that they do."""
        spare = _columns.possible_labels(self.table, self.labels)
        return spare, _columns.called(self.table, _columns.ITEM_WORD, spare)

    def _places(self, rows: np.ndarray) -> tuple[np.ndarray, str]:
        """A number for each row, and words for their order.

        The next number is the next row's for the same site and item or, in a report, the next
        period's.
        """
        table, (spare, keys), time, period = self.table, self._label_columns, rows, None
        order = "in the order of the file, as no column has clear dates; check that it is by date"
        lines = [line for line in self._timelines if not np.isnan(line[1][rows]).any()]
        if len({line[1][rows].argsort(kind="stable").tobytes() for line in lines}) == 1:
            dated_by, days, named = lines[0]
            time, spare = days[rows].astype(int), [j for j in spare if j not in dated_by]
            if len(dates := np.unique(time)) < len(rows):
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

    def _check_not_running(self, steps: np.ndarray, repairs: list[str]) -> None:
        """Refuse running totals, given the steps from each row to the next. Report a doubt."""
        rises, falls, level = (each.sum(axis=0) for each in (steps > 0, steps < 0, steps == 0))
        steady = rises >= np.maximum(8 * falls, level)
        long = steady & (rises >= 4)  # a few orders may well rise by chance
        if _columns.called(self.table, CUMULATIVE_WORD, self.columns) == self.columns:
            long = steady = rises > falls  # also a total that starts again each year
        if long.any() or (steady & (rises >= 2)).all():
            doubt = (
                f"The quantities in {self.table.quoted(np.compress(steady, self.columns))} hardly "
                "ever fall, as in a running total. If so, give each order's own quantities"
            )
            if long.all() and not self.lag:
                raise ValueError(f"{doubt}. If each row is one order, give deliveries_lag=0.")
            repairs.append(f"{doubt}. {TAKEN_AS_ORDERS}" if long.all() else f"{doubt}.")


def _choose_columns(table: Table, names: dict[str, str | None]) -> tuple[int, int, str]:
    """The column of orders, and the other: which it is, and whether received or outstanding."""
    named = {role: table.find(name, role) for role, name in names.items() if name is not None}
    if len(set(named.values())) < len(named):
        raise ValueError(
            f"{' and '.join(f'{role}=...' for role in named)} name the same column. Change one."
        )
    free = [j for j in table.number_columns if j not in named.values()]
    plain = set(free) - set(_columns.called(table, _NO_QUANTITY, free))
    plain -= set(_columns.documents(table, free))
    found: dict[str, list[int]] = {}
    for role in "outstanding", "ordered", "received":
        columns = _columns.called(table, _WORDS[role], sorted(plain))
        if role == "ordered":  # "Order received" is the other column
            others = _columns.called(table, _WORDS["received"], columns)
            columns = [j for j in columns if j not in others] or columns
        if len(columns) > 1:
            columns = _columns.called(table, _columns.QUANTITY_WORD, columns) or columns
        found[role] = [named[role]] if role in named else columns
        plain -= set(columns if role == "outstanding" else found[role])
    use_rest = "outstanding" in named or (not found["received"] and len(found["outstanding"]) == 1)
    second = "outstanding" if use_rest else "received"
    for role in "ordered", second:
        if len(found[role]) != 1:
            rest = " Or name what is still to come with outstanding=..."
            raise ValueError(
                f"It is unclear which column holds the quantity {role}. With {role}=..., name one "
                f"of {table.quoted(free or table.columns)}.{rest if role == 'received' else ''}"
            )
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
    excess = received > 1.1 * ordered
    if not excess.any() or excess.sum() < 0.1 * (received > 0).sum():
        return

    def mismatch(later: np.ndarray) -> float:
        known = ordered + later > 0
        asked, got = ordered[known], later[known]
        enough = known.sum() > max(1, (ordered > 0).sum() / 2 - 2)  # a few pairs fit by chance
        return float(np.mean(abs(asked - got) / (asked + got))) if enough else np.inf

    errors = [mismatch(_later(places, lag, pairs)[:, 1]) for lag in range(4)]
    fact = f"More was received than ordered in {table.describe(rows[excess])}"
    if min(errors) < 0.8 * errors[0]:
        lag = int(np.argmax(np.array(errors) <= 1.2 * min(errors)))  # the shortest that fits
        raise ValueError(
            f"{fact}, and receipts are nearer to the orders of {count(lag, 'row')} before. Give "
            f"deliveries_lag={lag} if they answer those, or deliveries_lag=0 if each row is "
            "one order."
        )
    repairs.append(f"{fact}. If an order is received in a later row, give deliveries_lag=...")
