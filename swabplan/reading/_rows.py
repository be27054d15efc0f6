"""Step 3, from a table to rows of (item, date, quantity). Only this step knows of layouts."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from swabkit.support import join_items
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
from swabplan.reading._words import is_total_label, normalize, quote

_MAX_FOOTER_ROWS = 3  # more unlabelled figures after the last date are data that lack their dates


@dataclass(frozen=True)
class Rows:
    """Dated quantities. Each remembers its cell in the table, which gives its item's labels."""

    row: np.ndarray
    column: np.ndarray
    measure: np.ndarray  # a position in `measures`
    day: np.ndarray  # days from 1970; NaN where the date is missing or invalid
    quantity: np.ndarray  # NaN where there is none
    invalid: np.ndarray  # whether the quantity's cell cannot be read
    table: Table
    measures: list[str]  # what was counted, in words
    dated_by: list[int]  # the columns of the date, if it is not in the header
    spare: list[int]  # the columns that hold neither dates nor quantities, and were not picked by
    labels: list[int]  # those of them that may name an item or a place
    period: str | None  # "week" or "month" if the dates name one

    def __getitem__(self, chosen: np.ndarray) -> "Rows":
        if chosen.dtype == bool and chosen.all():
            return self
        arrays = "row", "column", "measure", "day", "quantity", "invalid"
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
    empty = [j for j in table.columns if not table.samples[j]]
    checked = picked + _columns.named_like(table, _columns.QUANTITY_WORD, empty)
    table.repairs += table.describe_errors(np.arange(len(table.codes))[:, None], checked, UNMATCHED)
    layout = _dates_across if across else _dates_down
    return layout(table, options, picked, [j for j in picked if j not in asked])


def split_by_item(rows: Rows, options: Options) -> Iterator[tuple[list[str], Rows]]:
    """Each item's labels and rows, in the order of the file."""
    table = rows.table
    columns = [table.find(name, "by") for name in options.by]
    keys = table.groups(rows.row, columns) * len(rows.measures) + rows.measure
    order = np.argsort(keys, kind="stable")
    for part in np.split(order, np.flatnonzero(np.diff(keys[order])) + 1):
        yield [str(table.cell(rows.row[part[0]], j)) for j in columns], rows[part]


def _dates_down(table: Table, options: Options, picked: list[int], fillable: list[int]) -> Rows:
    """A date in each row, with a quantity, or one for each item, or none if rows are counted."""
    taken = {*picked, *(j for name in options.demand for j in table.matches(name))}
    dated_by = _columns.date_columns(table, options, taken)
    if options.count_rows:
        columns, measures = dated_by[:1], [""]
        values = _one_unit_a_row(table, dated_by[0])
        invalid = np.zeros(values.shape, bool)
    else:
        columns = _columns.quantity_columns(table, options, dated_by, set(picked))
        measures = [table.names[j] for j in columns]
        values, invalid = table.numbers_by_column(columns, options.decimal)
    sure = options.adds_rows or bool(picked) or len(dated_by) > 1
    _tidy.fill_down(table, {*fillable, *dated_by}, values, sure)
    days, period = _columns.read_dates(table, dated_by, options, table.repairs)
    undated = np.isnan(days)
    if undated.all():
        raise _columns.no_dates_error(table, dated_by, named=True)
    if options.count_rows:
        values[~undated] = 1
    _tidy.check_one_table(table, np.flatnonzero(undated & invalid.any(axis=1)), columns)
    has_quantity = ~np.isnan(values).all(axis=1)
    notes = undated & ~_rows_missing_a_date(table, dated_by, undated, has_quantity)
    if notes.any():
        table.repairs.append(
            f"Skipped {table.describe_rows(np.flatnonzero(notes))}, without a date."
        )
    spare = sorted(set(table.columns) - {*dated_by, *columns, *picked})
    cells = _unpivot(~notes, columns, np.arange(len(columns)), days[:, None], values, invalid)
    labels = _columns.possible_labels(table, spare)
    return Rows(*cells, table, measures, dated_by, spare, labels, period)


def _one_unit_a_row(table: Table, date_column: int) -> np.ndarray:
    """A column of ones, with NaN for a repeated header and for a lone cell among the dates."""
    notes = (np.count_nonzero(table.codes, axis=1) < 2) & (table.codes[:, date_column] > 0)
    if table.start > 0:
        notes |= (table.codes == table.grid.codes[table.start - 1]).all(axis=1)
    return np.where(notes, np.nan, 1.0)[:, None]


def _rows_missing_a_date(
    table: Table, dated_by: list[int], undated: np.ndarray, counted: np.ndarray
) -> np.ndarray:
    """Rows that have a quantity and should have a date, as totals and footers need not."""
    first, last = np.flatnonzero(~undated)[[0, -1]]
    lost = undated & counted
    for row in np.flatnonzero(lost).tolist():
        text = table.joined(row, dated_by)
        mistyped = 2 * sum(map(str.isdigit, text)) >= max(len(text), 1)
        mistyped = mistyped or bool(re.search(r"\d{4}|^\d+\D+\d+$", text))
        rows_after_last = len(lost) - last - 1
        inside = first < row < last or (not text and rows_after_last > _MAX_FOOTER_ROWS)
        total = any(map(is_total_label, table.grid.texts[table.codes[row]]))
        lost[row] = (mistyped or inside) and not total
    return lost


def _dates_across(table: Table, options: Options, picked: list[int], fillable: list[int]) -> Rows:
    """A date over each column, and labels in the other columns."""
    if options.count_rows or options.each_column:
        option = "count_rows" if options.count_rows else "each_column"
        raise ValueError(
            f"The dates run across the columns, so leave out {option}=True, and name the column "
            "of items with by=..."
        )
    found = {j: split_heading(cells) for j, cells in enumerate(table.labels) if j not in picked}
    headings = _date_headings(table, found)
    measures = _chosen_measures([measure for _, measure in headings.values()], options)
    columns = [j for j, (_, measure) in headings.items() if not measures or measure in measures]
    texts = np.array([headings[j][0] for j in columns], object)
    others = [j for j in table.columns if j not in headings]
    lack_years = all(map(is_month_name, texts))
    years = _columns.named_like(table, _columns.YEAR_WORD, others)[:1] if lack_years else []
    values, invalid = table.numbers(columns, options.decimal)
    _tidy.fill_down(table, {*fillable, *years}, values)
    # A total that `where` asks for is wanted.
    labels = set(others) - {table.find(name, "where") for name in options.where}
    every = np.arange(len(values))
    notes = _tidy.notes_and_totals(table, every, columns, values, invalid, labels, table.repairs)
    _check_no_groups(table, values, notes, adding=options.adds_rows and not picked)
    days, period = _heading_dates(table, columns[0], texts, years, options)

    # Numbers under a date that was left out, or to the right of the dates, are no labels.
    unread = [j for j in others if j in found and (found[j] or j > columns[0])]
    skipped = [j for j in unread if j in table.number_columns]
    if skipped:
        table.repairs.append(f"Did not take {table.quoted(skipped)} for demand.")
    spare = [j for j in others if j not in {*picked, *years, *skipped}]
    measure = [measures.index(headings[j][1]) if measures else 0 for j in columns]
    cells = _unpivot(~notes, columns, np.array(measure), days, values, invalid)
    return Rows(*cells, table, measures or [""], [], spare, spare, period)


def _date_headings(
    table: Table, found: dict[int, tuple[str, str] | None]
) -> dict[int, tuple[str, str]]:
    """The date and the measure of each column in the run of dates."""
    headings = {j: heading for j, heading in found.items() if heading}
    if not headings:  # they may be plain numbers, such as 202103 or 44256
        numbered = [j for j in found if re.search(r"\b\d{5,6}$", table.names[j])]
        headings = {j: (table.labels[j][-1], "") for j in numbered}
    if not headings:
        raise _columns.no_dates_error(table, [], named=False)
    # A lone "Stock at 2021-04-01" is no part of the run of dates.
    uses = Counter(measure for _, measure in headings.values())
    if max(uses.values()) == 1:
        return headings
    return {j: (date, measure) for j, (date, measure) in headings.items() if uses[measure] > 1}


def _check_no_groups(table: Table, values: np.ndarray, notes: np.ndarray, *, adding: bool) -> None:
    """A compact pivot table has groups and their members in one column. Its total gives it away."""
    sums = np.nansum(values, axis=1)
    total = sums[notes].max(initial=0) if np.count_nonzero(sums[notes]) == 1 else 0
    # Each level of groups counts every unit once more.
    if total and np.isclose(sums[~notes].sum() / total, (2, 3, 4), _tidy.SUM_TOLERANCE).any():
        fact = "The rows add up to a multiple of their total, so some are subtotals of others."
        if adding:
            raise ValueError(f"{fact} List the rows to add with where=...")
        table.repairs.append(fact)


def _chosen_measures(found: list[str], options: Options) -> list[str]:
    """Which of the words beside the dates, such as "Qty" and "Value", to read; none for all."""
    known = {normalize(measure): measure for measure in found}
    if len(known) < 2 and (not options.demand or normalize(options.demand[0]) in known):
        return []
    if options.demand and all(normalize(name) in known for name in options.demand):
        return list(dict.fromkeys(known[normalize(name)] for name in options.demand))
    if len(known) > 1:
        raise ValueError(
            "The dates run across the columns, under or over "
            f"{join_items(map(quote, known.values()))}. Choose one with demand=..."
        )
    raise ValueError(
        "The dates run across the columns, so leave out demand=... Pick rows with where=..."
    )


def _heading_dates(
    table: Table, first: int, texts: np.ndarray, years: list[int], options: Options
) -> tuple[np.ndarray, str | None]:
    """The headings' days: one row of them, or one for each row if a column gives the year."""
    corner = map(normalize, table.grid.texts[table.grid.codes[: table.start, first - 1]])
    weekly = any(map(WEEK_WORD.fullmatch, corner)) or WEEK_WORD.search(
        normalize(table.names[first])
    )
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
    undated = np.isnan(days).all(axis=0)
    if undated.any():
        raise ValueError(
            f"The heading {quote(texts[undated][0])} is not a whole date. Write each heading with "
            "its year, as in 2021-03, 2021-W09 or 2021-03-04."
        )
    if years:
        _columns.check_calendar_years(table, years[0], days[0])
    return days, named


def _unpivot(
    kept: np.ndarray,
    columns: list[int],
    measures: np.ndarray,
    days: np.ndarray,
    values: np.ndarray,
    invalid: np.ndarray,
) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """The arrays of `Rows`, with an entry for each of these columns in each kept row."""
    shape = len(kept), len(columns)
    chosen = slice(None) if kept.all() else kept  # a slice spares a copy

    def flat(block: np.ndarray) -> np.ndarray:
        return np.broadcast_to(block, shape)[chosen].ravel()

    return (
        flat(np.arange(len(kept), dtype=np.int32)[:, None]),
        flat(np.array(columns, np.int32)),
        flat(measures.astype(np.int32)),
        flat(days),
        flat(values),
        flat(invalid),
    )
