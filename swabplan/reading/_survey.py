"""What only the whole file can tell: what kind of record it is, and which dates it covers."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from swabplan.reading import _columns, _periods, _sums
from swabplan.reading._options import Options
from swabplan.reading._rows import Rows, picked_columns
from swabplan.reading._signs import in_and_out
from swabplan.reading._words import quote

SCATTERED = "a list of transactions, on scattered dates"  # the weakest of the reasons
_SAMPLE = 200_000
_LEDGER_WORD = r"balance|saldo|solde|bestand|movement|bewegung|(entry|trans\w*) type"


@dataclass(frozen=True)
class Survey:
    transactions: str  # why the file is taken for a list of transactions; empty for a report
    spacing: str | None  # the period that all its dates suggest, with a value or not
    dates: np.ndarray  # those with a value, sorted, without the ones that lie far out
    mistyped: np.ndarray  # those so far out that the year must be wrong


def survey(rows: Rows, options: Options) -> Survey:
    """Look over all the rows, those of other items too."""
    rows = rows[~np.isnan(rows.day)]
    all_dates = np.sort(pd.unique(rows.day)).astype(int)
    spacing = _periods.infer_period(all_dates)
    dates, mistyped = _periods.without_strays(rows.day[~np.isnan(rows.quantity)])
    why = "" if options.cumulative else _why_transactions(rows, options, all_dates, spacing)
    if why and rows.dated_by and not (options.demand or options.count_rows or options.each_column):
        _check_quantities(rows)
    return Survey(why, spacing, dates, mistyped)


def _why_transactions(rows: Rows, options: Options, dates: np.ndarray, spacing: str | None) -> str:
    """A report has one row for each place and period. Transactions come when they come."""
    table, picked = rows.table, picked_columns(rows.table, options)
    if table.pivot and 0 not in rows.quantity:
        return "a pivot table of transactions, which shows no zeros"
    if not rows.dated_by:
        return ""
    ledger = 2 * (rows.quantity < 0).sum() > len(rows) or in_and_out(rows, rows.spare + picked)
    uneven = not (rows.period or _periods.aligned(dates))
    if options.count_rows or options.ledger or (ledger and uneven):
        return "a list of transactions"
    if numbered := _columns.documents(table, rows.spare):
        return f"a list of transactions, numbered in column {table.quoted(numbered[:1])}"

    rows = rows[rows.measure == 0]
    groups = table.groups(rows.row, picked)
    sample = groups % (len(rows) // _SAMPLE + 1) == 0
    # Of a vast file, some of the items will do, and their latest dates.
    sample &= rows.day >= np.sort(rows.day[sample])[-_SAMPLE:][0]
    rows, groups = rows[sample], groups[sample]
    labels, columns = _sums.label_columns(table, rows.row, rows.day, groups, rows.labels)
    keys = table.groups(rows.row, picked + (columns or labels))
    order = np.lexsort((rows.day, keys))
    days, same = rows.day[order], np.diff(keys[order]) == 0
    steps, later = np.diff(days)[same], order[1:][same]
    if (steps == 0).sum() >= max(2, len(steps) / 5):
        return "a list of transactions, with several rows to a date"

    timed = _columns.times(table, rows.spare + rows.dated_by)
    # A lone series of uneven dates may as well be readings, until the user says more.
    hinted = options.adds_rows or bool(_columns.called(table, _LEDGER_WORD, rows.spare))
    hinted = hinted or len(rows) > len(dates) or spacing == "day"
    hinted = hinted or (not spacing and bool(picked or options.period or options.gaps == "zero"))
    uneven = uneven or (bool(timed) and len(dates) < 4)  # so few may be aligned by chance
    if not (uneven and (hinted or timed)):
        return ""
    # A report writes its zeros. So does a stock card, but beside a figure in another column.
    alone = len(rows.measures) == 1 and not set(rows.spare) & set(table.number_columns)
    if alone and (np.nan_to_num(rows.quantity) == 0).mean() >= 0.1:
        return ""
    scattered = (timed and not spacing) or _scattered(steps, rows.day[later], keys[later])
    return SCATTERED if scattered else ""


def _scattered(steps: np.ndarray, days: np.ndarray, keys: np.ndarray) -> bool:
    """Whether the steps up to each key's days are too seldom a working day, a week or a month."""
    weekend = (days % 7 == 4) & (abs(steps - 2) <= 1)  # a step to a Monday
    kinds = (steps == 1) | weekend, abs(steps - 7) <= 1, abs(steps - 30) <= 3
    sizes = np.bincount(keys)
    regular = np.max([np.bincount(keys, kind) for kind in kinds], axis=0)
    # A few items that sell every day may have most of the rows.
    slow = (regular < 0.4 * sizes)[sizes > 3]
    enough = (0.7 if len(steps) >= 20 else 0.5) * len(steps)
    return regular.sum() < enough or 3 * slow.sum() >= max(len(slow), 1)


def _check_quantities(rows: Rows) -> None:
    """Refuse a till's column that was not named, if it is written as codes or prices are."""
    table, column = rows.table, int(rows.column[0])
    till = _columns.times(table, rows.spare + rows.dated_by) + _columns.documents(table, rows.spare)
    cells, named = table.samples[column], _columns.called(table, _columns.QUANTITY_WORD, [column])
    if named or len(cells) < 3 or not rows.spare or (table.start and not till):
        return
    codes = all(re.fullmatch(r"\d{4,}", c) for c in cells) and len(set(map(len, cells))) == 1
    codes = codes and not all(c.endswith("0") for c in cells)
    if codes or sum(bool(re.search(r"[.,](?!00)\d\d$", c)) for c in cells) > len(cells) / 2:
        raise ValueError(
            f"Column {table.quoted([column])} has values such as {quote(cells[0])}, which may be "
            f"{'codes' if codes else 'prices'}. If they are quantities, name it with demand=... If "
            "each row is one unit, give count_rows=True."
        )
