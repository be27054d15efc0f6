"""Step 3, from a table to rows of (item, date, quantity). Only this step knows of layouts."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from swabplan.reading import _columns, _tidy
from swabplan.reading._dates import (
    WEEK_WORD,
    YEAR_AND_NUMBER,
    is_month_name,
    parse_dates,
    split_heading,
)
from swabplan.reading._options import Options
from swabplan.reading._table import UNMATCHED, Table, values_of
from swabplan.reading._words import fold, listing, names_total, quote


@dataclass(frozen=True)
class Rows:
    """Dated quantities. Each remembers its cell in the table, which gives its item's labels."""

    row: np.ndarray
    column: np.ndarray
    measure: np.ndarray  # a position in `measures`
    day: np.ndarray  # days from 1970; NaN where the date is at fault
    quantity: np.ndarray  # NaN where there is none
    faulty: np.ndarray  # whether the quantity's cell is
    table: Table
    measures: list[str]  # what was counted, in words
    dated_by: list[int]  # the columns of the date, if it is not in the header
    spare: list[int]  # the columns that hold neither dates nor quantities, and were not picked by
    labels: list[int]  # those of them that may name an item or a place
    period: str | None  # "week" or "month" if the dates name one

    def __getitem__(self, chosen: np.ndarray) -> "Rows":
        if chosen.dtype == bool and chosen.all():
            return self
        arrays = "row", "column", "measure", "day", "quantity", "faulty"
        return replace(self, **{name: getattr(self, name)[chosen] for name in arrays})

    def __len__(self) -> int:
        return len(self.row)


def picked_columns(table: Table, options: Options) -> list[int]:
    """The columns that the user picks rows by."""
    by = [table.find(name, "by") for name in options.by]
    return list(dict.fromkeys(by + [table.find(name, "where") for name in options.where]))


def make_rows(table: Table, options: Options) -> Rows:
    """Every dated quantity in the table, without its notes and totals."""
    picked = picked_columns(table, options)
    # To ask for the blank cells is to say that they are not short for the label above.
    asked = [table.find(name, "where") for name, v in options.where.items() if "" in values_of(v)]
    across = table.across and not (options.date and table.matches(options.date))
    # With errors alone, the column of demand would be passed over for another.
    broken = [j for j in table.columns if not table.samples[j]]
    doubted = picked + _columns.called(table, _columns.QUANTITY_WORD, broken)
    table.repairs += table.errors(np.arange(len(table.codes))[:, None], doubted, UNMATCHED)
    layout = _dates_across if across else _dates_down
    return layout(table, options, picked, [j for j in picked if j not in asked])


def items(rows: Rows, options: Options) -> Iterator[tuple[list[str], Rows]]:
    """Each item's labels and rows, in the order of the file."""
    table, columns = rows.table, [rows.table.find(name, "by") for name in options.by]
    keys = table.groups(rows.row, columns) * len(rows.measures) + rows.measure
    order = np.argsort(keys, kind="stable")
    for part in np.split(order, np.flatnonzero(np.diff(keys[order])) + 1):
        yield [str(table.cell(rows.row[part[0]], j)) for j in columns], rows[part]


def _dates_down(table: Table, options: Options, picked: list[int], filled: list[int]) -> Rows:
    """A date in each row, with a quantity, or one for each item, or none if rows are counted."""
    taken = {*picked, *(j for name in options.demand for j in table.matches(name))}
    dated_by = _columns.date_columns(table, options, taken)
    if options.count_rows:
        columns, measures = dated_by[:1], [""]
        notes = (np.count_nonzero(table.codes, axis=1) < 2) & (table.codes[:, columns[0]] > 0)
        notes |= (table.codes == table.grid.codes[table.start - 1]).all(axis=1) & (table.start > 0)
        values, faulty = np.where(notes, np.nan, 1.0)[:, None], np.zeros((len(notes), 1), bool)
    else:
        columns = _columns.quantity_columns(table, options, dated_by, set(picked))
        measures = [table.names[j] for j in columns]
        values, faulty = table.numbers_by_column(columns, options.decimal)
    sure = options.adds_rows or bool(picked) or len(dated_by) > 1
    _tidy.fill_down(table, {*filled, *dated_by}, values, sure)
    days, period = _columns.read_dates(table, dated_by, options, table.repairs)
    if (undated := np.isnan(days)).all():
        raise _columns.no_dates(table, dated_by, named=True)
    if options.count_rows:
        values[~undated] = 1
    _tidy.check_one_table(table, np.flatnonzero(undated & faulty.any(axis=1)), columns)
    notes = undated & ~_lost_dates(table, dated_by, undated, (~np.isnan(values)).sum(axis=1) > 0)
    if notes.any():
        table.repairs.append(f"Skipped {table.describe(np.flatnonzero(notes))}, without a date.")
    spare = sorted(set(table.columns) - {*dated_by, *columns, *picked})
    cells = _unpivot(~notes, columns, np.arange(len(columns)), days[:, None], values, faulty)
    return Rows(
        *cells, table, measures, dated_by, spare, _columns.possible_labels(table, spare), period
    )


def _lost_dates(
    table: Table, dated_by: list[int], undated: np.ndarray, counted: np.ndarray
) -> np.ndarray:
    """Rows that have a quantity and should have a date, as totals and footers need not."""
    first, last = np.flatnonzero(~undated)[[0, -1]]
    lost = undated & counted
    for row in np.flatnonzero(lost).tolist():
        text = table.joined(row, dated_by)
        mistyped = 2 * sum(map(str.isdigit, text)) >= max(len(text), 1)
        mistyped = mistyped or bool(re.search(r"\d{4}|^\d+\D+\d+$", text))
        # More unlabelled figures at the end than a footer would have are data.
        inside = first < row < last or (not text and len(lost) - last > 4)
        total = any(map(names_total, table.grid.texts[table.codes[row]]))
        lost[row] = (mistyped or inside) and not total
    return lost


def _dates_across(table: Table, options: Options, picked: list[int], filled: list[int]) -> Rows:
    """A date over each column, and labels in the other columns."""
    if options.count_rows or options.each_column:
        option = "count_rows" if options.count_rows else "each_column"
        raise ValueError(
            f"The dates run across the columns, so leave out {option}=True, and name the column "
            "of items with by=..."
        )
    found = {j: split_heading(cells) for j, cells in enumerate(table.labels) if j not in picked}
    headings = {j: heading for j, heading in found.items() if heading} or {
        j: (table.labels[j][-1], "") for j in found if re.search(r"\b\d{5,6}$", table.names[j])
    }
    if not headings:
        raise _columns.no_dates(table, [], named=False)
    # A lone "Stock at 2021-04-01" is no part of the run of dates.
    uses = Counter(measure for _, measure in headings.values())
    if max(uses.values()) > 1:
        headings = {j: heading for j, heading in headings.items() if uses[heading[1]] > 1}
    measures = _measures([measure for _, measure in headings.values()], options)
    columns = [j for j, (_, measure) in headings.items() if not measures or measure in measures]
    texts = np.array([headings[j][0] for j in columns], object)
    others = [j for j in table.columns if j not in headings]
    lack_years = all(map(is_month_name, texts))
    years = _columns.called(table, _columns.YEAR_WORD, others)[:1] if lack_years else []
    values, faulty = table.numbers(columns, options.decimal)
    _tidy.fill_down(table, {*filled, *years}, values)
    # A total that `where` asks for is wanted.
    labels = set(others) - {table.find(name, "where") for name in options.where}
    every = np.arange(len(values))
    notes = _tidy.notes_and_totals(table, every, columns, values, faulty, labels, table.repairs)
    _check_no_groups(table, values, notes, adding=options.adds_rows and not picked)
    days, period = _heading_dates(table, columns[0], texts, years, options)

    skipped = [j for j in others if j in found and (found[j] or j > columns[0])]
    if skipped := [j for j in skipped if j in table.number_columns]:
        table.repairs.append(f"Did not take {table.quoted(skipped)} for demand.")
    spare = [j for j in others if j not in {*picked, *years, *skipped}]
    measure = [measures.index(headings[j][1]) if measures else 0 for j in columns]
    cells = _unpivot(~notes, columns, np.array(measure), days, values, faulty)
    return Rows(*cells, table, measures or [""], [], spare, spare, period)


def _check_no_groups(table: Table, values: np.ndarray, notes: np.ndarray, *, adding: bool) -> None:
    """A compact pivot table has groups and their members in one column. Its total gives it away."""
    sums = np.nansum(values, axis=1)
    total = sums[notes].max(initial=0) if np.count_nonzero(sums[notes]) == 1 else 0
    if total and np.isclose(sums[~notes].sum() / total, (2, 3, 4), 1e-9).any():
        fact = "The rows add up to a multiple of their total, so some are subtotals of others."
        if adding:
            raise ValueError(f"{fact} List the rows to add with where=...")
        table.repairs.append(fact)


def _measures(found: list[str], options: Options) -> list[str]:
    """Which of the words beside the dates, such as "Qty" and "Value", to read; none for all."""
    known = {fold(measure): measure for measure in found}
    if len(known) < 2 and (not options.demand or fold(options.demand[0]) in known):
        return []
    if options.demand and all(fold(name) in known for name in options.demand):
        return list(dict.fromkeys(known[fold(name)] for name in options.demand))
    raise ValueError(
        f"The dates run across the columns, under or over {listing(map(quote, known.values()))}. "
        "Choose one with demand=..."
        if len(known) > 1
        else "The dates run across the columns, so leave out demand=... Pick rows with where=..."
    )


def _heading_dates(
    table: Table, first: int, texts: np.ndarray, years: list[int], options: Options
) -> tuple[np.ndarray, str | None]:
    """The headings' days: one row of them, or one for each row if a column gives the year."""
    corner = map(fold, table.grid.texts[table.grid.codes[: table.start, first - 1]])
    weekly = any(map(WEEK_WORD.fullmatch, corner)) or WEEK_WORD.search(fold(table.names[first]))
    period = options.period or ("week" if weekly else None)
    if not period and all(map(YEAR_AND_NUMBER.fullmatch, texts)):
        last = max(int(text[4:]) for text in texts)
        if last <= 12 and len({text[:4] for text in texts}) == 1:
            raise ValueError(
                f"The heading {quote(texts[0])} may be a month or a week. Give period='month' or "
                "period='week'."
            )
        period = "week" if last > 12 else "month"
    year, positions = table.distinct(years[0]) if years else (np.array([""], object), [0])
    whole = np.array([f"{y} {text}".strip() for y in year for text in texts], object)
    days, named = parse_dates(whole, texts[0], options.dayfirst, period, table.repairs)
    days = days.reshape(len(year), -1)[positions]
    if (undated := np.isnan(days).all(axis=0)).any():
        raise ValueError(
            f"The heading {quote(texts[undated][0])} is not a whole date. Write each heading with "
            "its year, as in 2021-03, 2021-W09 or 2021-03-04."
        )
    if years:
        _columns.check_calendar_years(table, years[0], days[0])
    return days, named


def _unpivot(
    kept: np.ndarray, columns: list[int], measure: np.ndarray, *blocks: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """The arrays of `Rows`, from blocks of days, quantities and faults with the table's rows."""
    shape, rows = (len(kept), len(columns)), np.arange(len(kept), dtype=np.int32)[:, None]
    parts = rows, np.array(columns, np.int32), measure.astype(np.int32), *blocks
    chosen = slice(None) if kept.all() else kept
    row, column, of, day, quantity, faulty = (
        np.broadcast_to(p, shape)[chosen].ravel() for p in parts
    )
    return row, column, of, day, quantity, faulty
