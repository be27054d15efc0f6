"""From a table to pairs of quantities ordered and received."""

import re
from math import isclose

import numpy as np
import pandas as pd

from ._dates import looks_like_date
from ._table import Table
from ._words import amount, count, fold, is_total_word, names_total

_WORDS = {
    "ordered": re.compile(r"order|request|bestel|bestil|beställ|command|pedid|ordinat|zamówi"),
    "received": re.compile(
        r"receiv|deliver|supplied|liefer|erhalten|lever|ontvang|modtag|livr|reçu|recib|receb"
        r"|entreg|ricevut|consegn"
    ),
}


def _column(table: Table, option: str, name: str | None, taken: set[int]) -> int:
    if name is not None:
        return table.find(name, option)
    columns = [j for j in table.number_columns if j not in taken]
    # Position proves nothing, and an order's number or a delivery's cost is not a quantity.
    other = re.compile(r"(\b|_)(id|no|nr)(\b|_)|num[bm]?e?ro?$|#|date|day|time|cost|price|back|%")
    named = [
        j
        for j in columns
        if _WORDS[option].search(text := fold(table.names[j])) and not other.search(text)
    ]
    if len(named) != 1:
        raise ValueError(
            f"It is unclear which column holds the quantity {option}. With {option}=..., name "
            f"one of {table.quoted(columns or range(len(table.names)))}."
        )
    return named[0]


def deliveries(
    table: Table,
    rows: np.ndarray,
    ordered: str | None,
    received: str | None,
    decimal: str | None,
    source: str,
) -> pd.DataFrame:
    """The orders in these rows for which both quantities are known."""
    first = _column(table, "ordered", ordered, set(table.matches(received) if received else []))
    columns = [first, _column(table, "received", received, {first})]
    if columns[0] == columns[1]:
        raise ValueError("ordered=... and received=... name the same column. Change one.")
    numbers, faults = zip(*(table.numbers(j, decimal) for j in columns), strict=True)
    values, unreadable = np.column_stack(numbers), np.column_stack(faults)
    repairs = table.repairs

    notes = rows[
        np.isnan(values[rows]).all(axis=1) & ~_has_digits(table, rows, columns, unreadable)
    ]
    table.check_one_table(notes, first)
    rows = np.setdiff1d(rows, notes)
    totals = _total_rows(table, rows, values)
    if len(skipped := np.union1d(notes, totals)):
        repairs.append(f"Skipped {table.describe(skipped)}, as notes or totals.")
    rows = np.setdiff1d(rows, totals)
    for row, side in np.argwhere(unreadable[rows])[:1]:
        raise table.not_a_number(rows[row], columns[side])
    for row, side in np.argwhere(values[rows] < 0)[:1]:
        raise ValueError(
            f"Row {table.line(rows[row])} has {amount(values[rows[row], side])} in column "
            f"{table.quoted([columns[side]])}. A quantity cannot be negative: delete returns."
        )
    if (partial := np.isnan(values[rows]).any(axis=1)).any():
        repairs.append(
            f"Left out {table.describe(rows[partial])}, with a quantity missing; write 0 if "
            "nothing came."
        )
    rows = rows[~partial]
    if not len(rows):
        raise ValueError(f"No row has numbers in both {table.quoted(columns)}. Check the columns.")

    frame = pd.DataFrame(values[rows], columns=list(_WORDS))
    frame.attrs = {
        "repairs": repairs,
        "source": f"Read {count(len(rows), 'order')} from {source}: ordered in column "
        f"{table.quoted(columns[:1])}, received in column {table.quoted(columns[1:])}.",
    }
    return frame


def _has_digits(
    table: Table, rows: np.ndarray, columns: list[int], unreadable: np.ndarray
) -> np.ndarray:
    """Rows with a cell such as '12 boxes', which is a quantity gone wrong and not a note."""
    found = unreadable[rows].any(axis=1)
    found[found] = [any(table.cell(r, j)[:1].isdigit() for j in columns) for r in rows[found]]
    return found


def _total_rows(table: Table, rows: np.ndarray, values: np.ndarray) -> np.ndarray:
    """Rows that sum up the others, which would pass for one huge delivery."""
    undated = np.ones(len(rows), bool)
    for j in table.date_columns:
        texts, positions = table.distinct(j)
        undated &= ~np.array([looks_like_date(text) for text in texts])[positions[rows]]
    texts = table.grid.texts
    labelled = np.array([not t.isdecimal() and names_total(t) for t in texts])[table.codes[rows]]
    running = np.nancumsum(np.r_[0, values[rows, 0]])
    totals, block, skipped = [], 0, 0.0
    # A word is not enough ("Total Medical Ltd"), unless it is all that the cell says.
    for i in np.flatnonzero(undated & (labelled.any(axis=1) | (rows == rows[-1:]))).tolist():
        words = texts[table.codes[rows[i]][labelled[i]]]
        sums = (running[i] - running[block], running[i] - skipped)
        adds_up = i > (1 if len(words) else 2) and any(isclose(s, values[rows[i], 0]) for s in sums)
        if not len(words):
            adds_up = adds_up and isclose(np.nansum(values[rows[:i], 1]), values[rows[i], 1])
        if adds_up or any(map(is_total_word, words)):
            totals.append(i)
            block, skipped = i + 1, skipped + running[i + 1] - running[i]
    return rows[totals]
