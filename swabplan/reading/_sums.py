"""Rows that share a date: telling them apart, or adding them without counting any twice."""

import numpy as np
import pandas as pd

from swabkit.support import count, join_items
from swabplan.reading import _columns, _repairs
from swabplan.reading._dates import iso_date
from swabplan.reading._options import Options
from swabplan.reading._rows import Rows, picked_columns
from swabplan.reading._table import Table
from swabplan.reading._words import format_amount, is_total_label, quote

# These bound the time of the search for subtotals, which factorises a matrix of dates by labels.
_COMPARED_LABELS = 300
_COMPARED_DATES = 2000
_CANDIDATES_SOLVED = 20
_SPARE_DATES = 3  # with as many labels as dates, some would be sums of others by chance

# Published totals often include a few cases that belong to no group, or are late on some dates.
_TOTAL_TOLERANCE = 0.02  # by which a total may miss its share of a date's sum
_TOTAL_DATES_SHARE = 0.9  # of the dates, on which it must be that near


def _pair_codes(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """A number from 0 up for each distinct pair of values."""
    first_codes = pd.factorize(first)[0]
    second_codes, distinct = pd.factorize(second)
    return pd.factorize(first_codes * len(distinct) + second_codes)[0]


def label_columns(
    table: Table, rows: np.ndarray, days: np.ndarray, groups: np.ndarray, candidates: list[int]
) -> tuple[list[int], list[int]]:
    """Columns, such as a region, that tell apart a group's rows of one date, the best first; and
    the keys: a few of those that leave one row to a date, or none if they cannot.
    """
    slots = _pair_codes(days, groups)  # one for each date of each group
    most_rows = np.bincount(slots).max()
    if most_rows == 1:
        return [], []
    rank = {}
    for j in candidates:
        codes = table.codes[rows, j]
        values_in_group = (_pair_codes(groups, codes).max() + 1) / len(pd.unique(groups))
        names_item = _columns.named_like(table, _columns.ITEM_WORD, [j])
        if not names_item and values_in_group > 2 * most_rows:
            continue
        numeric = j in table.number_columns
        figures = numeric and not (names_item or _columns.code_columns(table, [j]))
        # An amount seldom comes back date after date, as a store's number does.
        if figures and values_in_group * slots.max() > 2 * len(rows):
            continue
        finer_slots = _pair_codes(slots, codes).max()
        if finer_slots > slots.max():
            # Words come before figures, and then the column that tells the most rows apart.
            rank[j] = figures, -finer_slots, numeric, j
    labels = sorted(rank, key=rank.__getitem__)
    keys = []
    for j in labels:
        finer = _pair_codes(slots, table.codes[rows, j])
        if finer.max() > slots.max():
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
    table = rows.table
    one_group = np.zeros(len(rows), int)
    labels, keys = label_columns(table, rows.row, rows.day, one_group, rows.labels)
    items = _columns.named_like(table, _columns.ITEM_WORD, labels)
    telling = items[:1] if transactions else keys
    if not options.adds_rows:
        raise _repeated_dates_error(rows, starts, telling, transactions)
    if not options.count_rows:
        _check_no_total(rows, labels, options, by_size=bool(keys) or not transactions)
    shown = telling[:1] if telling or transactions else labels[:1]
    parts = (
        f" for {_describe_values(rows, shown[0], 5)} in column {table.quoted(shown)}"
        if shown
        else ""
    )
    repairs.append(f"Added {count(len(rows), 'row')}{parts} into {count(len(periods), 'date')}.")
    _note_copies_and_negatives(rows, options, repairs)

    dates, present = np.unique(rows.day.astype(int), return_counts=True)
    short = dates[present < present.max()]
    uneven = f"{count(len(short), 'date')} ({join_items(map(iso_date, short))})"
    if options.cumulative:
        totals = _add_running_totals(rows, starts, periods, keys)
        if len(short):
            repairs.append(f"Some running totals have no value on {uneven}; interpolated them.")
        return periods, totals
    if labels and len(short) and not transactions and options.gaps != "zero":
        repairs.append(f"Some rows have no value on {uneven}; those sums may be too low.")
    return periods, np.bincount(positions, rows.quantity)


def _note_copies_and_negatives(rows: Rows, options: Options, repairs: list[str]) -> None:
    """Point out the rows that a sum would hide."""
    table = rows.table
    if rows.dated_by and not options.count_rows:
        copied = pd.DataFrame(table.codes[rows.row]).duplicated().to_numpy() & (rows.quantity != 0)
        if copied.any():
            repairs.append(
                f"Found exact copies of earlier rows in {table.describe_rows(rows.row[copied])}, "
                "and added them too. Delete any that were entered twice."
            )
    negative = rows.quantity < 0
    if negative.any():
        repairs.append(
            f"The sums include {format_amount(rows.quantity[negative].sum())} from "
            f"{table.describe_rows(rows.row[negative])}."
        )


def _add_running_totals(
    rows: Rows, starts: np.ndarray, periods: np.ndarray, keys: list[int]
) -> np.ndarray:
    """The sum in each of the `periods` of the running totals that the `keys` tell apart."""
    group = rows.table.groups(rows.row, keys)
    frame = pd.DataFrame({"day": starts, "group": group, "total": rows.quantity})
    if frame.duplicated(["day", "group"]).any():
        raise ValueError(
            "sum_rows=True cannot add these running totals, as no column says which rows of a "
            "date belong to which total. Keep one row for each date and place."
        )
    # A missing row must not look like a fall in the sum.
    own = (each.sort_values("day") for _, each in frame.groupby("group"))
    totals = np.sum([np.interp(periods, each["day"], each["total"]) for each in own], axis=0)
    return totals.round() if _repairs.is_whole(rows.quantity) else totals


def _describe_values(rows: Rows, column: int, limit: int) -> str:
    return join_items(map(quote, rows.table.texts_in(rows.row, column)), limit)


def _repeated_dates_error(
    rows: Rows, starts: np.ndarray, keys: list[int], transactions: bool
) -> ValueError:
    """The error for repeated dates. It names only columns that help."""
    table = rows.table
    day = starts[np.argmax(pd.Index(starts).duplicated())]
    lines = join_items((str(table.line(row)) for row in pd.unique(rows.row[starts == day])), 3)
    add = "the rows of each date with sum_rows=True"
    pick = "pick one with where=... or read each with by=..."
    has = (
        f"Column {table.quoted(keys[:1])} has {_describe_values(rows, keys[0], 12)}" if keys else ""
    )
    if transactions:
        advice = f"Add {add}. {has}: to keep them apart, also {pick}" if keys else f"Add {add}."
    elif len(keys) > 1:
        advice = f"Columns {table.quoted(keys)} tell them apart: for each, {pick}, or add {add}."
    elif keys:
        advice = f"{has}: {pick}, or add {add}."
    else:
        advice = f"Delete the extra rows, or add {add}."
    return ValueError(f"Dates are repeated: {iso_date(day)} is in rows {lines}. {advice}")


def _check_no_total(rows: Rows, labels: list[int], options: Options, *, by_size: bool) -> None:
    """Refuse to add rows when one of them is already the sum of others."""
    if not labels:
        return
    table = rows.table
    # What the user listed is added as asked, also where another column gives its code number.
    listed = [table.groups(rows.row, [j]) for j in picked_columns(table, options)]
    for j in labels:
        if any((table.groups(rows.row, [j]) == same).all() for same in listed):
            continue
        own = table.codes[rows.row, j]
        codes, positions = np.unique(own, return_inverse=True)
        sums = np.bincount(positions, rows.quantity)
        # Even beside two levels of subtotals, the grand total is a quarter of the sum.
        large = codes[sums >= sums.sum() / 4]
        found = [code for code in large if is_total_label(table.grid.texts[code])]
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
    """Labels with half of each date's sum, or a third if there are subtotals too; largest first."""
    sums = parts.groupby(level=0).transform("sum")
    sizes = parts.groupby(level=0).transform("size")
    for levels in (2, 3):
        min_rows = 2**levels - 1  # each total has two parts at least
        shares = (parts / sums)[(sizes >= min_rows) & (sums > 0)]
        if sizes.max() == 3 and shares.round(9).nunique() <= 3:
            return []  # fixed quotas such as 1 : 2 : 3 add up by chance
        is_near = (levels * shares - 1).abs() <= _TOTAL_TOLERANCE
        near = is_near.groupby(level=1).agg(["mean", "size"])
        found = near.index[(near["mean"] > _TOTAL_DATES_SHARE) & (near["size"] > 2)]
        if len(found):
            return list(overall[found].sort_values(ascending=False).index)
    return []


def _subtotals(parts: pd.Series, overall: pd.Series) -> list[int]:
    """The smallest label that equals the sum of some others on every date, if there is one."""
    dates = parts.index.unique(0)[-_COMPARED_DATES:]
    most = min(max(len(dates) - _SPARE_DATES, 0), _COMPARED_LABELS)
    codes = overall[overall > 0].nlargest(most).index[::-1]
    if len(codes) < 3:
        return []
    kept = parts[parts.index.isin(dates, level=0) & parts.index.isin(codes, level=1)]
    series = kept.unstack(fill_value=0).reindex(columns=codes, fill_value=0).to_numpy(float)
    # The diagonal of R is the part of each series that the smaller ones cannot make.
    novel = np.abs(np.diag(np.linalg.qr(series, mode="r")))
    dependent = novel <= 1e-9 * np.linalg.norm(series, axis=0)[: len(novel)]
    for k in np.flatnonzero(dependent)[:_CANDIDATES_SOLVED].tolist():
        smaller = series[:, np.flatnonzero(~dependent[:k])]
        weights = np.linalg.lstsq(smaller, series[:, k])[0].round(6)
        max_parts = (series[:, k] > 0).sum() - _SPARE_DATES
        if np.isin(weights, (0, 1)).all() and 2 <= weights.sum() <= max_parts:
            return [codes[k]]
    return []
