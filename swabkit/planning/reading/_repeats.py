"""Rows that share a date: explaining them, or adding them."""

import numpy as np
import pandas as pd

from ._dates import iso
from ._table import Table
from ._words import amount, count, listing, quote


def label_columns(table: Table, rows: np.ndarray, days: np.ndarray, skip: set[int]) -> list[int]:
    """Columns, such as a region, that tell apart rows of one date. The best comes first."""
    most = np.unique(days, return_counts=True)[1].max()
    ranked = []
    for j in set(range(len(table.names))) - skip - set(table.date_columns):
        codes = table.codes[rows, j]
        if 1 < len(pd.unique(codes)) <= 2 * most:
            pairs = len(pd.unique(days * len(table.grid.texts) + codes))
            if pairs > len(pd.unique(days)):
                ranked.append((-pairs, j in table.number_columns, j))
    return [j for *_, j in sorted(ranked)]


def _labels(table: Table, rows: np.ndarray, column: int) -> list[str]:
    return list(table.grid.texts[pd.unique(table.codes[rows, column])])


def repeated(table: Table, rows: np.ndarray, days: np.ndarray, labels: list[int]) -> ValueError:
    """The error for repeated dates, naming the column that probably explains them."""
    day = days[np.argmax(pd.Index(days).duplicated())]
    lines = listing((str(table.line(row)) for row in rows[days == day]), 3)
    advice = "Delete the extra rows"
    if labels:
        values = listing(map(quote, _labels(table, rows, labels[0])), 12)
        advice = f"Column {table.quoted(labels[:1])} has {values}: pick one with where=..."
    return ValueError(
        f"Dates are repeated: {iso(day)} is in rows {lines}. {advice}, or add the rows of each "
        "date with sum_rows=True."
    )


def add_rows(
    table: Table,
    rows: np.ndarray,
    days: np.ndarray,
    values: np.ndarray,
    labels: list[int],
    cumulative: bool,
    repairs: list[str],
) -> tuple[np.ndarray, np.ndarray]:
    """The sorted, distinct dates and the sum for each."""
    dates, positions, sizes = np.unique(days, return_inverse=True, return_counts=True)
    parts = f" for {listing(map(quote, _labels(table, rows, labels[0])))}" if labels else ""
    repairs.append(f"Added {count(len(rows), 'row')}{parts} into {count(len(dates), 'date')}.")
    if len(copies := rows[pd.DataFrame(table.codes[rows]).duplicated() & (values != 0)]):
        repairs.append(
            f"Found exact copies of earlier rows in {table.describe(copies)}, and added them too. "
            "Delete any that were entered twice."
        )
    if (negative := values < 0).any():
        repairs.append(
            f"The sums include {amount(values[negative].sum())} from "
            f"{table.describe(rows[negative])}."
        )
    short = sizes < sizes.max()
    uneven = f"{count(short.sum(), 'date')} ({listing(map(iso, dates[short]))})"
    if not cumulative:
        if labels and short.any():
            repairs.append(f"Some rows have no value on {uneven}; those sums may be too low.")
        return dates, np.bincount(positions, values)

    keys = table.codes[rows][:, labels]
    groups = pd.DataFrame(keys).groupby(list(range(len(labels)))).ngroup() if labels else 0
    frame = pd.DataFrame({"day": days, "group": groups, "total": values})
    if frame.duplicated(["day", "group"]).any():
        raise ValueError(
            "sum_rows=True cannot add these running totals, as no column says which rows of a "
            "date belong to which total. Keep one row for each date and place."
        )
    if short.any():
        repairs.append(f"Some running totals have no value on {uneven}; interpolated them.")
    # A missing row must not look like a fall in the sum.
    own = (group.sort_values("day") for _, group in frame.groupby("group"))
    return dates, sum((np.interp(dates, g["day"], g["total"]) for g in own), np.zeros(len(dates)))
