"""Rows that share a date: telling them apart, or adding them without counting any twice."""

import numpy as np
import pandas as pd

from swabkit.support import count
from swabplan.reading import _columns, _repairs
from swabplan.reading._dates import iso
from swabplan.reading._options import Options
from swabplan.reading._rows import Rows, picked_columns
from swabplan.reading._table import Table
from swabplan.reading._words import amount, listing, names_total, quote

_COMPARED_LABELS, _COMPARED_DATES = 300, 2000


def _pairs(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """A number from 0 up for each distinct pair of values."""
    first, (second, distinct) = pd.factorize(first)[0], pd.factorize(second)
    return pd.factorize(first * len(distinct) + second)[0]


def label_columns(
    table: Table, rows: np.ndarray, days: np.ndarray, groups: np.ndarray, candidates: list[int]
) -> tuple[list[int], list[int]]:
    """Columns, such as a region, that tell apart a group's rows of one date, the best first; and
    the keys: a few of those that leave one row to a date, or none if they cannot.
    """
    slots, ranked = _pairs(days, groups), []
    most = np.bincount(slots).max()
    for j in candidates if most > 1 else []:
        codes = table.codes[rows, j]
        size = (_pairs(groups, codes).max() + 1) / len(pd.unique(groups))
        named = _columns.called(table, _columns.ITEM_WORD, [j])
        figures = j in table.number_columns and not (named or _columns.codes(table, [j]))
        # An amount seldom comes back date after date, as a store's number does.
        if (named or size <= 2 * most) and not (figures and size * slots.max() > 2 * len(rows)):
            ranked.append((figures, -_pairs(slots, codes).max(), j in table.number_columns, j))
    labels, keys = [j for _, pairs, _, j in sorted(ranked) if -pairs > slots.max()], []
    for j in labels:
        if (finer := _pairs(slots, table.codes[rows, j])).max() > slots.max():
            slots = finer
            keys.append(j)
    return labels, keys if slots.max() + 1 == len(rows) else []


def one_for_each_period(
    rows: Rows, starts: np.ndarray, options: Options, transactions: bool, repairs: list[str]
) -> tuple[np.ndarray, np.ndarray]:
    """The sorted, distinct `starts` of the rows' periods, and the quantity of each."""
    periods, positions, sizes = np.unique(starts, return_inverse=True, return_counts=True)
    if sizes.max() == 1:
        return periods, np.bincount(positions, rows.quantity)
    table, one = rows.table, np.zeros(len(rows), int)
    labels, keys = label_columns(table, rows.row, rows.day, one, rows.labels)
    items = _columns.called(table, _columns.ITEM_WORD, labels)
    telling = items[:1] if transactions else keys
    if not options.adds_rows:
        raise _repeated(rows, starts, telling, transactions)
    if not options.count_rows:
        _check_no_total(rows, labels, options, by_size=bool(keys) or not transactions)
    shown = telling[:1] if telling or transactions else labels[:1]
    parts = f" for {_values(rows, shown[0], 5)} in column {table.quoted(shown)}" if shown else ""
    repairs.append(f"Added {count(len(rows), 'row')}{parts} into {count(len(periods), 'date')}.")
    if rows.dated_by and not options.count_rows:
        copied = pd.DataFrame(table.codes[rows.row]).duplicated().to_numpy() & (rows.quantity != 0)
        if copied.any():
            repairs.append(
                f"Found exact copies of earlier rows in {table.describe(rows.row[copied])}, and "
                "added them too. Delete any that were entered twice."
            )
    if (negative := rows.quantity < 0).any():
        repairs.append(
            f"The sums include {amount(rows.quantity[negative].sum())} from "
            f"{table.describe(rows.row[negative])}."
        )
    dates, present = np.unique(rows.day.astype(int), return_counts=True)
    short = dates[present < present.max()]
    uneven = f"{count(len(short), 'date')} ({listing(map(iso, short))})"
    if not options.cumulative:
        if labels and len(short) and not transactions and options.gaps != "zero":
            repairs.append(f"Some rows have no value on {uneven}; those sums may be too low.")
        return periods, np.bincount(positions, rows.quantity)

    group = table.groups(rows.row, keys)
    frame = pd.DataFrame({"day": starts, "group": group, "total": rows.quantity})
    if frame.duplicated(["day", "group"]).any():
        raise ValueError(
            "sum_rows=True cannot add these running totals, as no column says which rows of a "
            "date belong to which total. Keep one row for each date and place."
        )
    if len(short):
        repairs.append(f"Some running totals have no value on {uneven}; interpolated them.")
    # A missing row must not look like a fall in the sum.
    own = (each.sort_values("day") for _, each in frame.groupby("group"))
    totals = np.sum([np.interp(periods, each["day"], each["total"]) for each in own], axis=0)
    return periods, totals.round() if _repairs.whole(rows.quantity) else totals


def _values(rows: Rows, column: int, limit: int) -> str:
    return listing(map(quote, rows.table.texts_in(rows.row, column)), limit)


def _repeated(rows: Rows, starts: np.ndarray, keys: list[int], transactions: bool) -> ValueError:
    """The error for repeated dates. It names only columns that help."""
    table, day = rows.table, starts[np.argmax(pd.Index(starts).duplicated())]
    lines = listing((str(table.line(row)) for row in pd.unique(rows.row[starts == day])), 3)
    add = "the rows of each date with sum_rows=True"
    pick = "pick one with where=... or read each with by=..."
    has = f"Column {table.quoted(keys[:1])} has {_values(rows, keys[0], 12)}" if keys else ""
    if transactions:
        advice = f"Add {add}. {has}: to keep them apart, also {pick}" if keys else f"Add {add}."
    elif len(keys) > 1:
        advice = f"Columns {table.quoted(keys)} tell them apart: for each, {pick}, or add {add}."
    else:
        advice = f"{f'{has}: {pick}' if keys else 'Delete the extra rows'}, or add {add}."
    return ValueError(f"Dates are repeated: {iso(day)} is in rows {lines}. {advice}")


def _check_no_total(rows: Rows, labels: list[int], options: Options, *, by_size: bool) -> None:
    """Refuse to add rows when one of them is already the sum of others."""
    table = rows.table
    # What the user listed is added as asked, also where another column gives its code number.
    listed = [table.groups(rows.row, [j]) for j in picked_columns(table, options) if labels]
    for j in labels:
        if any((table.groups(rows.row, [j]) == same).all() for same in listed):
            continue
        codes, positions = np.unique(own := table.codes[rows.row, j], return_inverse=True)
        sums = np.bincount(positions, rows.quantity)
        found = [c for c in codes[sums >= sums.sum() / 4] if names_total(table.grid.texts[c])]
        if by_size and not found:
            parts = pd.Series(rows.quantity).groupby([rows.day, own]).sum()
            overall = pd.Series(sums, codes)
            found = _grand_totals(parts, overall) or _subtotals(parts, overall)
        if found:
            raise ValueError(
                "Adding the rows would count demand twice: the rows with "
                f"{quote(table.grid.texts[found[0]])} in column {table.quoted([j])} look like the "
                "total of others. Pick one value with where=..., or list there the values to add."
            )


def _grand_totals(parts: pd.Series, overall: pd.Series) -> list[int]:
    """Labels with half of each date's sum, or a third if subtotals are listed too; largest first.

    Published totals often include a few cases that belong to no group, so the share is not exact.
    """
    sums, sizes = (parts.groupby(level=0).transform(how) for how in ("sum", "size"))
    for levels in (2, 3):
        shares = (parts / sums)[(sizes >= 2**levels - 1) & (sums > 0)]
        if shares.round(9).nunique() <= sizes.max() == 3:
            return []  # fixed quotas such as 1 : 2 : 3 add up by chance
        near = ((levels * shares - 1).abs() <= 0.02).groupby(level=1).agg(["mean", "size"])
        if len(found := near.index[(near["mean"] > 0.9) & (near["size"] > 2)]):
            return list(overall[found].sort_values(ascending=False).index)
    return []


def _subtotals(parts: pd.Series, overall: pd.Series) -> list[int]:
    """The smallest label that equals the sum of some others on every date, if there is one."""
    dates = parts.index.unique(0)[-_COMPARED_DATES:]
    # With as many labels as dates, some would be sums of others by chance.
    most = min(max(len(dates) - 3, 0), _COMPARED_LABELS)
    codes = overall[overall > 0].nlargest(most).index[::-1]
    if len(codes) < 3:
        return []
    kept = parts[parts.index.isin(dates, level=0) & parts.index.isin(codes, level=1)]
    series = kept.unstack(fill_value=0).reindex(columns=codes, fill_value=0).to_numpy(float)
    # The diagonal of R is the part of each series that the smaller ones cannot make.
    novel = np.abs(np.diag(np.linalg.qr(series, mode="r")))
    dependent = novel <= 1e-9 * np.linalg.norm(series, axis=0)[: len(novel)]
    for k in np.flatnonzero(dependent)[:20].tolist():
        smaller = series[:, np.flatnonzero(~dependent[:k])]
        weights = np.linalg.lstsq(smaller, series[:, k])[0].round(6)
        if np.isin(weights, (0, 1)).all() and 2 <= weights.sum() <= (series[:, k] > 0).sum() - 3:
            return [codes[k]]
    return []
