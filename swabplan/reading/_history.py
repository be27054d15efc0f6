"""Step 4, from one item's rows to its history: a quantity for each period."""

import re

import numpy as np
import pandas as pd

from swabkit.support import count
from swabplan.reading import _columns, _periods, _repairs, _sums
from swabplan.reading._dates import iso
from swabplan.reading._numbers import is_missing, to_number
from swabplan.reading._options import Options
from swabplan.reading._rows import Rows
from swabplan.reading._signs import check_kinds
from swabplan.reading._survey import SCATTERED, Survey
from swabplan.reading._words import amount, listing, quote

_UNIT_WORD = r"^(base |order )?unit( of .*)?$|\b(uom|bun|eun|einheit|unité|单位)\b"
_STOCK_WORD = (
    r"^((clos|end|open|curr|avail)\w* )?(stock|inventory|balance)( (level|balance|end|left|q\w+))?"
    r"( \(.*)?$|on.?hand|\bin stock|^soh$|^(lager|end)?bestand$|^existencias?$|^(库存|在庫)"
)
_STOCKOUT_WORD = r"out of stock|stock.?out days|days.* stock(ed)?.?out|^stockouts?$"
UNDERSTATED = "Use then understates demand, so the forecast may be too low."
FILL_DOWN = "If a blank means the same as above, fill the column down."


def history(rows: Rows, survey: Survey, options: Options, source: str) -> pd.Series:
    """The history in these rows, with what was read and what was repaired in its ``attrs``."""
    repairs, transactions = list(rows.table.repairs), bool(survey.transactions)
    gaps = options.gaps or ("zero" if transactions else "unknown")
    idle = gaps == "zero" and not options.cumulative  # whether no row means no use
    repairs += rows.table.errors(rows.row, rows.column, "took it for a blank")
    rows = _with_values(_with_dates(rows, survey, options, idle, repairs), transactions, repairs)
    if not (options.cumulative or options.ledger):
        check_kinds(rows)
    _note_mixtures(rows, options, repairs)
    _note_stockouts(rows, repairs)
    days = rows.day.astype(int)
    distinct = np.unique(days)
    period = _period(distinct, rows.period, survey, options, idle, repairs)

    # An item that has not been used lately has no row, but the file goes on.
    covered = np.union1d(days, survey.dates) if idle else distinct
    starts = _periods.period_starts(days, period, covered if transactions else days, repairs)
    starts, values = _sums.one_for_each_period(rows, starts, options, transactions, repairs)
    calendar = _periods.calendar(
        starts[0], max(starts[-1], covered[-1]) if idle else starts[-1], period
    )
    demand = np.full(len(calendar), np.nan)
    demand[np.searchsorted(calendar, starts)] = values

    name = rows.measures[rows.measure[0]]
    unsaid = options.cumulative is None and not (options.count_rows or options.ledger)
    # Among a shop's many slow items, a few sales will rise by chance.
    least_rises = 4 if survey.transactions in ("", SCATTERED) else 10
    if unsaid and _repairs.looks_cumulative(demand, name, least_rises):
        raise ValueError(
            f"{f'Column {quote(name)}' if name else 'The demand'} looks cumulative: it hardly ever "
            "falls. Give cumulative=True if it is a running total, or cumulative=False if each "
            f"value is one {period}'s demand."
        )
    if options.cumulative:
        demand = _repairs.differences(calendar, demand, period, repairs)
        calendar, demand = calendar[~np.isnan(demand)], demand[~np.isnan(demand)]
    demand = _repairs.absorb_negatives(calendar, demand, repairs)
    why = "" if options.gaps else survey.transactions or "a report"
    demand = _repairs.fill_gaps(calendar, demand, period, gaps, why, repairs)
    if period != "day" and not rows.period:
        whole = _whole_periods(calendar, demand, period, covered, repairs)
        calendar, demand = calendar[whole], demand[whole]

    if rows.dated_by:
        what = "one unit for each row" if options.count_rows else f"column {quote(name)}"
        what += f", dated by {rows.table.quoted(rows.dated_by)}"
    else:
        what = f"the {quote(name) + ' ' if name else ''}columns headed by dates"
    series = pd.Series(demand, _periods.date_index(calendar), name="demand")
    series.attrs = {
        "period": period,
        "repairs": repairs,
        "source": f"Read {count(len(pd.unique(rows.row)), 'row')} of {source}: "
        f"{'the rise in ' if options.cumulative else ''}{what}, for {count(len(series), period)} "
        f"from {iso(calendar[0])} to {iso(calendar[-1])}.",
    }
    return series


def _with_dates(
    rows: Rows, survey: Survey, options: Options, idle: bool, repairs: list[str]
) -> Rows:
    """Refuse a quantity whose date is missing or mistyped."""
    table, undated = rows.table, np.isnan(rows.day)
    for row in rows.row[undated & ~np.isnan(rows.quantity)]:
        text = table.joined(row, rows.dated_by)
        if text and is_missing(text) and survey.transactions:
            continue
        remedy = "Correct the cell" + (
            "." if options.dayfirst is None else ", or check dayfirst=..."
        )
        if not text:
            remedy = f"Give it a date. {FILL_DOWN}"
        elif table.pivot:
            remedy = _columns.TABULAR_FORM
        elif rows.period == "week" and re.search(r"(\b|\D|\d{4})53\b", text):
            remedy = "These are neither ISO nor MMWR weeks, so date each by its first day."
        column = f"column {table.quoted(rows.dated_by)}" if rows.dated_by else "its year's column"
        raise ValueError(
            f"Row {table.line(row)} has {quote(text) if text else 'nothing'} in {column}, which is "
            f"not a date. {remedy}"
        )
    if undated.any():
        repairs.append(
            f"Left out {amount(np.nansum(rows.quantity[undated]))} units without a date, in "
            f"{table.describe(rows.row[undated])}."
        )
    rows = rows[~undated]
    if not len(survey.dates):
        return rows
    first, last = survey.dates[[0, -1]]
    outside = ((rows.day < first) | (rows.day > last)) & ~np.isnan(rows.quantity)
    ignored = outside & (rows.quantity == 0) & bool(options.ledger)  # such as an opening balance
    far, rows = rows[outside & ~ignored], rows[~ignored]
    for row, column, day in zip(far.row[:3], far.column, far.day, strict=False):
        place = f"Row {table.line(row)}" if rows.dated_by else f"Column {table.quoted([column])}"
        fact = f"{place} has the date {iso(day)}, but others run from {iso(first)} to {iso(last)}"
        # A somewhat early start does no harm to a report, since the gap after it is unknown.
        harmful = idle or day > last or first - day > max(300, 2 * (last - first))
        if harmful and day in survey.mistyped:
            raise ValueError(f"{fact}. Correct its year, or delete it.")
        repairs.append(f"{fact}; kept it, but check its year.")
    return rows


def _with_values(rows: Rows, transactions: bool, repairs: list[str]) -> Rows:
    """Refuse a quantity that cannot be read, and leave out the blank ones."""
    if rows.faulty.any():
        bad = rows.faulty.argmax()
        raise rows.table.not_a_number(rows.row[bad], rows.column[bad])
    blank, days = np.isnan(rows.quantity), rows.day
    if blank.all():
        raise ValueError("The chosen rows have no numbers. Check demand=... and where=...")
    # Where each item has a column or each date has, a list of transactions is mostly blanks.
    if blank.any() and not (transactions and (len(rows.measures) > 1 or not rows.dated_by)):
        early, late = days < days[~blank].min(), days > days[~blank].max()
        beside = blank & ~early & ~late & (transactions | np.isin(days, days[~blank]))
        sides = {"before the first": early, "after the last": late, "beside another": beside}
        for side, outside in sides.items():
            if outside.any():
                repairs.append(
                    f"Left out {count(outside.sum(), 'blank')} {side} value, on "
                    f"{listing(map(iso, np.unique(days[outside])), 3)}, in "
                    f"{rows.table.describe(rows.row[outside])}."
                )
    return rows[~blank]


def _note_mixtures(rows: Rows, options: Options, repairs: list[str]) -> None:
    """Point out rows that count in different units or, if nothing was picked, different items."""
    table, word = rows.table, _UNIT_WORD
    if not (options.by or options.where or options.adds_rows):
        word += f"|{_columns.ITEM_WORD}"
    for j in _columns.called(table, word, rows.labels):
        kinds = list(filter(None, table.texts_in(rows.row, j)))
        if len(kinds) > 1:
            repairs.append(
                f"Counted {listing(map(quote, kinds))} in column {table.quoted([j])} alike. If "
                "they differ, pick one with where=..."
            )


def _note_stockouts(rows: Rows, repairs: list[str]) -> None:
    """Point out the dates on which another column shows that there was nothing to use."""
    table = rows.table
    counts = _columns.called(table, _STOCKOUT_WORD, rows.spare)
    for j in counts or _columns.called(table, _STOCK_WORD, rows.spare):
        codes, positions = np.unique(table.codes[rows.row, j], return_inverse=True)
        # Only the sign matters, so either decimal mark will do.
        level = np.array([to_number(t.replace(",", "."), ".") for t in table.grid.texts[codes]])
        out = level > 0 if counts else (level <= 0) & (level > 0).any()
        if len(days := np.unique(rows.day[out[positions]])):
            repairs.append(
                f"Column {table.quoted([j])} shows that stock ran out on {count(len(days), 'date')}"
                f" ({listing(map(iso, days), 3)}). {UNDERSTATED}"
            )


def _period(
    days: np.ndarray,
    named: str | None,
    survey: Survey,
    options: Options,
    idle: bool,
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
        return (_periods.aligned(survey.dates) and survey.spacing) or "day"
    # An item that is issued once a month may still have daily demand, mostly of zero.
    daily = survey.spacing == "day"
    period = "day" if daily and idle else _periods.infer_period(days)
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
        action = "it comes out too low" if keep else f"left out its {amount(units)} units"
        repairs.append(
            f"The dates run from {iso(covered[0])} to {iso(covered[-1])}, and cover the {period} "
            f"of {iso(start)} only in part; {action}."
        )
    return ~partial | keep
