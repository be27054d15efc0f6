"""Step 4, from one item's rows to its history: a quantity for each period."""

import re
from typing import NamedTuple

import numpy as np
import pandas as pd

from swabkit.support import count, join_items
from swabplan.reading import _columns, _periods, _repairs, _sums
from swabplan.reading._dates import iso_date
from swabplan.reading._numbers import is_missing, to_number
from swabplan.reading._options import Options
from swabplan.reading._rows import Rows
from swabplan.reading._signs import check_no_negative_type
from swabplan.reading._survey import Survey
from swabplan.reading._words import format_amount, quote

_UNIT_WORD = r"^(base |order )?unit( of .*)?$|\b(uom|bun|eun|einheit|unité|单位)\b"
_STOCK_WORD = (
    r"^((clos|end|open|curr|avail)\w* )?(stock|inventory|balance)( (level|balance|end|left|q\w+))?"
    r"( \(.*)?$|on.?hand|\bin stock|^soh$|^(lager|end)?bestand$|^existencias?$|^(库存|在庫)"
)
_STOCKOUT_WORD = r"out of stock|stock.?out days|days.* stock(ed)?.?out|^stockouts?$"
FILL_DOWN = "If a blank means the same as above, fill the column down."

# The rises that make a column suspect as a running total. Five random values all rise once in 120
# times. Among a shop's many slow items that will happen, so transactions need more.
_MIN_RISES = 4
_MIN_RISES_IN_TRANSACTIONS = 10
_STRAYS_NAMED = 3  # in the repairs; more would bury the others


class ItemHistory(NamedTuple):
    series: pd.Series  # with what was read and what was repaired in its ``attrs``
    stockouts: list[str]  # those of the repairs that say that use understates demand


def make_history(rows: Rows, survey: Survey, options: Options, source: str) -> ItemHistory:
    """The history in one item's rows."""
    transactions = survey.transactions is not None
    gaps = options.gaps or ("zero" if transactions else "unknown")
    no_row_is_zero = gaps == "zero" and not options.cumulative  # whether no row means no use
    repairs = list(rows.table.repairs)
    repairs += rows.table.describe_errors(rows.row, rows.column, "took it for a blank")
    rows = _with_dates(rows, survey, options, repairs)
    rows = _check_stray_dates(rows, survey, options, no_row_is_zero, repairs)
    rows = _with_values(rows, transactions, repairs)
    if not (options.cumulative or options.ledger):
        check_no_negative_type(rows)
    _note_mixtures(rows, options, repairs)
    stockouts = _stockout_remarks(rows)
    repairs += stockouts
    days = rows.day.astype(int)
    distinct = np.unique(days)
    period = _choose_period(distinct, rows.period, survey, options, no_row_is_zero, repairs)

    # An item that has not been used lately has no row, but the file goes on.
    covered = np.union1d(days, survey.dates) if no_row_is_zero else distinct
    starts = _periods.period_starts(days, period, covered if transactions else days, repairs)
    starts, values = _sums.one_for_each_period(rows, starts, options, transactions, repairs)
    last = max(starts[-1], covered[-1]) if no_row_is_zero else starts[-1]
    calendar = _periods.calendar(starts[0], last, period)
    demand = np.full(len(calendar), np.nan)
    demand[np.searchsorted(calendar, starts)] = values

    name = rows.measures[rows.measure[0]]
    if options.cumulative:
        demand = _repairs.differences(calendar, demand, period, repairs)
        known = ~np.isnan(demand)
        calendar, demand = calendar[known], demand[known]
    elif options.cumulative is None and not (options.count_rows or options.ledger):
        _check_not_cumulative(demand, name, period, survey)
    demand = _repairs.absorb_negatives(calendar, demand, repairs)
    why = ""  # the user's own choice for the gaps needs no reason
    if not options.gaps:
        why = survey.transactions.description if survey.transactions else "a report"
    demand = _repairs.fill_gaps(calendar, demand, period, gaps, why, repairs)
    if period != "day" and not rows.period:
        complete = _whole_periods(calendar, demand, period, covered, repairs)
        calendar, demand = calendar[complete], demand[complete]

    series = pd.Series(demand, _periods.date_index(calendar), name="demand")
    series.attrs = {
        "period": period,
        "repairs": repairs,
        "source": f"Read {count(len(pd.unique(rows.row)), 'row')} of {source}: "
        f"{_describe_quantity(rows, name, options)}, for {count(len(series), period)} "
        f"from {iso_date(calendar[0])} to {iso_date(calendar[-1])}.",
    }
    return ItemHistory(series, stockouts)


def _check_not_cumulative(demand: np.ndarray, name: str, period: str, survey: Survey) -> None:
    surely_transactions = survey.transactions and not survey.transactions.by_dates_alone
    min_rises = _MIN_RISES_IN_TRANSACTIONS if surely_transactions else _MIN_RISES
    if _repairs.looks_cumulative(demand, name, min_rises):
        subject = f"Column {quote(name)}" if name else "The demand"
        raise ValueError(
            f"{subject} looks cumulative: it hardly ever falls. Give cumulative=True if it is a "
            f"running total, or cumulative=False if each value is one {period}'s demand."
        )


def _describe_quantity(rows: Rows, name: str, options: Options) -> str:
    if rows.dated_by:
        what = "one unit for each row" if options.count_rows else f"column {quote(name)}"
        what += f", dated by {rows.table.quoted(rows.dated_by)}"
    elif name:
        what = f"the {quote(name)} columns headed by dates"
    else:
        what = "the columns headed by dates"
    return f"the rise in {what}" if options.cumulative else what


def _with_dates(rows: Rows, survey: Survey, options: Options, repairs: list[str]) -> Rows:
    """Refuse a quantity whose date is missing or mistyped."""
    table, undated = rows.table, np.isnan(rows.day)
    for row in rows.row[undated & ~np.isnan(rows.quantity)]:
        text = table.joined(row, rows.dated_by)
        if text and is_missing(text) and survey.transactions:
            continue
        if not text:
            remedy = f"Give it a date. {FILL_DOWN}"
        elif table.pivot:
            remedy = _columns.TABULAR_FORM
        elif rows.period == "week" and re.search(r"(\b|\D|\d{4})53\b", text):
            remedy = "These are neither ISO nor MMWR weeks, so date each by its first day."
        elif options.dayfirst is None:
            remedy = "Correct the cell."
        else:
            remedy = "Correct the cell, or check dayfirst=..."
        column = f"column {table.quoted(rows.dated_by)}" if rows.dated_by else "its year's column"
        raise ValueError(
            f"Row {table.line(row)} has {quote(text) if text else 'nothing'} in {column}, which is "
            f"not a date. {remedy}"
        )
    if undated.any():
        repairs.append(
            f"Left out {format_amount(np.nansum(rows.quantity[undated]))} units without a date, in "
            f"{table.describe_rows(rows.row[undated])}."
        )
    return rows[~undated]


def _check_stray_dates(
    rows: Rows, survey: Survey, options: Options, no_row_is_zero: bool, repairs: list[str]
) -> Rows:
    """Report or refuse dates far from the file's others. A ledger's empty ones are left out."""
    table = rows.table
    if not len(survey.dates):
        return rows
    first, last = survey.dates[[0, -1]]
    outside = ((rows.day < first) | (rows.day > last)) & ~np.isnan(rows.quantity)
    ignored = outside & (rows.quantity == 0) & bool(options.ledger)  # such as an opening balance
    far = rows[outside & ~ignored]
    for row, column, day in zip(far.row[:_STRAYS_NAMED], far.column, far.day, strict=False):
        place = f"Row {table.line(row)}" if rows.dated_by else f"Column {table.quoted([column])}"
        fact = (
            f"{place} has the date {iso_date(day)}, but others run from {iso_date(first)} to "
            f"{iso_date(last)}"
        )
        # A somewhat early start does no harm to a report, since the gap after it is unknown.
        very_early = first - day > max(_periods.WRONG_YEAR_DAYS, 2 * (last - first))
        harmful = no_row_is_zero or day > last or very_early
        if harmful and day in survey.mistyped:
            raise ValueError(f"{fact}. Correct its year, or delete it.")
        repairs.append(f"{fact}; kept it, but check its year.")
    return rows[~ignored]


def _with_values(rows: Rows, transactions: bool, repairs: list[str]) -> Rows:
    """Refuse a quantity that cannot be read, and leave out the blank ones."""
    if rows.invalid.any():
        bad = rows.invalid.argmax()
        raise rows.table.not_a_number_error(rows.row[bad], rows.column[bad])
    blank, days = np.isnan(rows.quantity), rows.day
    if blank.all():
        raise ValueError("The chosen rows have no numbers. Check demand=... and where=...")
    # Where each item has a column or each date has, a list of transactions is mostly blanks.
    if blank.any() and not (transactions and (len(rows.measures) > 1 or not rows.dated_by)):
        early = days < days[~blank].min()
        late = days > days[~blank].max()
        beside = blank & ~early & ~late & (transactions | np.isin(days, days[~blank]))
        sides = {"before the first": early, "after the last": late, "beside another": beside}
        for side, outside in sides.items():
            if outside.any():
                repairs.append(
                    f"Left out {count(outside.sum(), 'blank')} {side} value, on "
                    f"{join_items(map(iso_date, np.unique(days[outside])), 3)}, in "
                    f"{rows.table.describe_rows(rows.row[outside])}."
                )
    return rows[~blank]


def _note_mixtures(rows: Rows, options: Options, repairs: list[str]) -> None:
    """Point out rows that count in different units or, if nothing was picked, different items."""
    table, word = rows.table, _UNIT_WORD
    if not (options.by or options.where or options.adds_rows):
        word += f"|{_columns.ITEM_WORD}"
    for j in _columns.named_like(table, word, rows.labels):
        kinds = list(filter(None, table.texts_in(rows.row, j)))
        if len(kinds) > 1:
            repairs.append(
                f"Counted {join_items(map(quote, kinds))} in column {table.quoted([j])} alike. If "
                "they differ, pick one with where=..."
            )


def _stockout_remarks(rows: Rows) -> list[str]:
    """Sentences on the dates on which another column shows that there was nothing to use."""
    table = rows.table
    days_out_columns = _columns.named_like(table, _STOCKOUT_WORD, rows.spare)
    remarks = []
    for j in days_out_columns or _columns.named_like(table, _STOCK_WORD, rows.spare):
        codes, positions = np.unique(table.codes[rows.row, j], return_inverse=True)
        # Only the sign matters, so either decimal mark will do.
        level = np.array([to_number(t.replace(",", "."), ".") for t in table.grid.texts[codes]])
        # A stock that is never above zero is not being kept track of.
        out = level > 0 if days_out_columns else (level <= 0) & (level > 0).any()
        days = np.unique(rows.day[out[positions]])
        if len(days):
            remarks.append(
                f"Column {table.quoted([j])} shows that stock ran out on {count(len(days), 'date')}"
                f" ({join_items(map(iso_date, days), 3)}). Use then understates demand, so the "
                "forecast may be too low."
            )
    return remarks


def _choose_period(
    days: np.ndarray,
    named: str | None,
    survey: Survey,
    options: Options,
    no_row_is_zero: bool,
    repairs: list[str],
) -> str:
    """What one value of the history covers."""
    if named and options.period not in (None, named):
        raise ValueError(
            f"period={options.period!r} was given, but the dates name whole {named}s. Leave it out."
        )
    if period := options.period or named:
        return period
    if survey.transactions:
        return survey.spacing if survey.spacing and _periods.are_aligned(survey.dates) else "day"
    # An item that is issued once a month may still have daily demand, mostly of zero.
    daily = survey.spacing == "day"
    period = "day" if daily and no_row_is_zero else _periods.infer_period(days)
    if len(days) == 1 or not period:
        period = survey.spacing or period or ("day" if options.cumulative else None)
    if not period:
        raise ValueError(
            f"The dates are about {np.median(np.diff(days)):g} days apart, so it is unclear what "
            "a row covers. Give period='day', period='week' or period='month', and say with "
            "gaps=... what happened between the rows."
        )
    if daily and period != "day":
        repairs.append(
            f"The table has daily rows, but values only once a {period}; took each for a "
            f"{period}'s figure. If it is a day's, give period='day'."
        )
    return period


def _whole_periods(
    calendar: np.ndarray, demand: np.ndarray, period: str, covered: np.ndarray, repairs: list[str]
) -> np.ndarray:
    """Which periods to keep. One that the file covers only in part would pass for a slump."""
    partial = _periods.covered_in_part(calendar, period, covered)
    keep = partial.any() and (~partial).sum() < 2
    for start, units in zip(calendar[partial], demand[partial], strict=True):
        action = "it comes out too low" if keep else f"left out its {format_amount(units)} units"
        repairs.append(
            f"The dates run from {iso_date(covered[0])} to {iso_date(covered[-1])}, and cover "
            f"the {period} of {iso_date(start)} only in part; {action}."
        )
    return ~partial | keep
