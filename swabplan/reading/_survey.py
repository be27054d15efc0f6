"""What only the whole file can tell: what kind of record it is, and which dates it covers."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from swabplan.reading import _columns, _periods, _sums
from swabplan.reading._options import Options
from swabplan.reading._rows import Rows, picked_columns
from swabplan.reading._signs import describe_two_way_moves
from swabplan.reading._words import quote

_LEDGER_WORD = r"balance|saldo|solde|bestand|movement|bewegung|(entry|trans\w*) type"

_SAMPLE_ROWS = 200_000  # the kind of record shows as well in these, and a vast file need not wait
_ZERO_SHARE = 0.1  # of the rows; with so many zeros, it is a report
# A report misses some periods, so only these shares of its steps need be one period long.
_REGULAR_SHARE = 0.7
_REGULAR_SHARE_OF_FEW = 0.5  # where one holiday counts for much
_FEW_STEPS = 20
_REGULAR_SHARE_OF_ITEM = 0.4  # below it, one item's dates are scattered


@dataclass(frozen=True)
class Transactions:
    """The finding that a file lists transactions, and is no report."""

    description: str  # what it looks like, for a message
    by_dates_alone: bool = False  # scattered dates are the weakest evidence


@dataclass(frozen=True)
class Survey:
    transactions: Transactions | None  # None for a report
    spacing: str | None  # the period that all its dates suggest, with a value or not
    dates: np.ndarray  # those with a value, sorted, without the ones that lie far out
    mistyped: np.ndarray  # those so far out that the year must be wrong


def make_survey(rows: Rows, options: Options) -> Survey:
    """Look over all the rows, those of other items too."""
    rows = rows[~np.isnan(rows.day)]
    all_dates = np.sort(pd.unique(rows.day)).astype(int)
    spacing = _periods.infer_period(all_dates)
    dates, mistyped = _periods.without_strays(rows.day[~np.isnan(rows.quantity)])
    transactions = None
    if not options.cumulative:
        transactions = _detect_transactions(rows, options, all_dates, spacing)
    quantity_guessed = not (options.demand or options.count_rows or options.each_column)
    if transactions and rows.dated_by and quantity_guessed:
        _check_quantities(rows)
    return Survey(transactions, spacing, dates, mistyped)


def _detect_transactions(
    rows: Rows, options: Options, dates: np.ndarray, spacing: str | None
) -> Transactions | None:
    """A report has one row for each place and period. Transactions come when they come."""
    table = rows.table
    picked = picked_columns(table, options)
    if table.pivot and 0 not in rows.quantity:
        return Transactions("a pivot table of transactions, which shows no zeros")
    if not rows.dated_by:
        return None
    mostly_negative = 2 * (rows.quantity < 0).sum() > len(rows)
    ledger = mostly_negative or describe_two_way_moves(rows, rows.spare + picked)
    uneven = not (rows.period or _periods.are_aligned(dates))
    if options.count_rows or options.ledger or (ledger and uneven):
        return Transactions("a list of transactions")
    if numbered := _columns.document_columns(table, rows.spare):
        column = table.quoted(numbered[:1])
        return Transactions(f"a list of transactions, numbered in column {column}")

    rows, keys = _sample_of_series(rows, picked)
    order = np.lexsort((rows.day, keys))
    same_series = np.diff(keys[order]) == 0
    steps = np.diff(rows.day[order])[same_series]
    step_ends = order[1:][same_series]
    if (steps == 0).sum() >= max(2, len(steps) / 5):
        return Transactions("a list of transactions, with several rows to a date")

    timed = bool(_columns.time_columns(table, rows.spare + rows.dated_by))
    # A lone series of uneven dates may as well be readings, until the user says more.
    hinted = (
        options.adds_rows
        or _columns.named_like(table, _LEDGER_WORD, rows.spare)
        or len(rows) > len(dates)
        or spacing == "day"
        or (not spacing and (picked or options.period or options.gaps == "zero"))
    )
    uneven = uneven or (timed and len(dates) < 4)  # so few may be aligned by chance
    if not (uneven and (hinted or timed)) or _writes_its_zeros(rows):
        return None
    if (timed and not spacing) or _scattered(steps, rows.day[step_ends], keys[step_ends]):
        return Transactions("a list of transactions, on scattered dates", by_dates_alone=True)
    return None


def _sample_of_series(rows: Rows, picked: list[int]) -> tuple[Rows, np.ndarray]:
    """Rows to judge by, and for each a number that it shares with those of its item and place."""
    table = rows.table
    rows = rows[rows.measure == 0]
    groups = table.groups(rows.row, picked)
    # Of a vast file, some of the items will do, and their latest dates.
    sample = groups % (len(rows) // _SAMPLE_ROWS + 1) == 0
    sample &= rows.day >= np.sort(rows.day[sample])[-_SAMPLE_ROWS:][0]
    rows, groups = rows[sample], groups[sample]
    labels, keys = _sums.label_columns(table, rows.row, rows.day, groups, rows.labels)
    return rows, table.groups(rows.row, picked + (keys or labels))


def _writes_its_zeros(rows: Rows) -> bool:
    """A report does. So does a stock card, but beside a figure in another column."""
    alone = len(rows.measures) == 1 and not set(rows.spare) & set(rows.table.number_columns)
    return alone and (np.nan_to_num(rows.quantity) == 0).mean() >= _ZERO_SHARE


def _scattered(steps: np.ndarray, days: np.ndarray, keys: np.ndarray) -> bool:
    """Whether the steps up to each key's days are too seldom a working day, a week or a month."""
    over_weekend = (days % 7 == 4) & (abs(steps - 2) <= 1)  # a step to a Monday
    daily = (steps == 1) | over_weekend
    weekly = abs(steps - 7) <= 1
    monthly = abs(steps - 30) <= 3
    regular = np.max([np.bincount(keys, kind) for kind in (daily, weekly, monthly)], axis=0)
    needed = _REGULAR_SHARE if len(steps) >= _FEW_STEPS else _REGULAR_SHARE_OF_FEW
    if regular.sum() < needed * len(steps):
        return True
    # A few items that sell every day may have most of the rows, so a third of the items will do.
    sizes = np.bincount(keys)
    irregular = (regular < _REGULAR_SHARE_OF_ITEM * sizes)[sizes > 3]
    return 3 * irregular.sum() >= max(len(irregular), 1)


def _check_quantities(rows: Rows) -> None:
    """Refuse a till's column that was not named, if it is written as codes or prices are."""
    table, column = rows.table, int(rows.column[0])
    timed = _columns.time_columns(table, rows.spare + rows.dated_by)
    is_till = timed or _columns.document_columns(table, rows.spare)
    cells = table.samples[column]
    named = _columns.named_like(table, _columns.QUANTITY_WORD, [column])
    if named or len(cells) < 3 or not rows.spare or (table.start and not is_till):
        return
    # Codes are long, all of one length, and not all round. Prices mostly have cents.
    codes = (
        all(re.fullmatch(r"\d{4,}", cell) for cell in cells)
        and len(set(map(len, cells))) == 1
        and not all(cell.endswith("0") for cell in cells)
    )
    with_cents = [cell for cell in cells if re.search(r"[.,](?!00)\d\d$", cell)]
    if codes or len(with_cents) > len(cells) / 2:
        raise ValueError(
            f"Column {table.quoted([column])} has values such as {quote(cells[0])}, which may be "
            f"{'codes' if codes else 'prices'}. If they are quantities, name it with demand=... If "
            "each row is one unit, give count_rows=True."
        )
