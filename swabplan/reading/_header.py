"""Step 2, from cells to a table: the sheet, and its header among the titles and notes."""

import re
from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path

import numpy as np

from swabkit.support import count, join_items
from swabplan.reading._cells import Grid, read_grids
from swabplan.reading._dates import DATE_WORD, MIN_SERIAL, YEAR, looks_like_date, split_heading
from swabplan.reading._numbers import is_missing, looks_like_number
from swabplan.reading._table import PIVOT_CAPTION, Table, Where, values_of
from swabplan.reading._words import as_option_name, normalize, quote

# The kinds of cell. The last two are values, so ``kind >= _NUMBER`` finds both.
_BLANK, _TEXT, _NUMBER, _DATE = range(4)

# How much of a sheet is searched. These bound the time, and leave room for long titles.
_SEARCHED_ROWS = 300
_TITLE_ROWS = 50  # for a header of dates, which is slower to look for
_TITLE_COLUMNS = 200
_SHORT_ROWS_CHECKED = 1000

_MAX_HEADER_ROWS = 3  # as in year, quarter and month
_MIN_WIDE_COLUMNS = 5  # a narrower table with a column of dates has no dates across
# The steps between plain numbers that name periods. Months and weeks step by 1, and spreadsheet day
# numbers by 1, 7 or 28 to 31. At a new year, 12, 52 or 53 goes back to 1, and 202012, 202052 or
# 202053 goes on to 202101.
_CALENDAR_STEPS = (1, 7, 11, 28, 29, 30, 31, 48, 49, 51, 52, 89)


def load_table(
    path: str | PathLike[str],
    columns: Sequence[str | None],
    where: Where,
    sheet: str | int | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    expected: Sequence[str] = (),
) -> Table:
    """The file's table. The columns that the user named help to choose a sheet and a code page.

    A row with two of the `expected` names is the header, whatever stands under it.
    """
    if not isinstance(where, Mapping):
        raise ValueError(f"where={where!r} must pair a column with a value: {{'region': 'North'}}.")
    if decimal not in (None, ".", ","):
        raise ValueError(f"decimal={decimal!r} is not a decimal mark. Give '.' or ','.")
    named = [str(name) for name in [*columns, *where] if name is not None]
    words = named + [value for wanted in where.values() for value in values_of(wanted)]
    repairs: list[str] = []
    try:
        grids = read_grids(path, sheet, encoding, [*words, *expected], repairs)
    except MemoryError:
        raise ValueError(
            "The file does not fit in memory. Save only the rows and columns that you need."
        ) from None
    found = [_find_table(grid, Path(path).name, expected) for grid in grids]
    tables = [table for table in found if table]
    if not tables:
        raise ValueError(
            "The file is empty or has no rows of data. It needs dates or numbers in at least two "
            "columns, parted by commas, semicolons or tabs."
        )
    if len(tables) > 1:
        tables = [t for t in tables if all(map(t.matches, named))] or tables
        with_data = [t for t in tables if t.across or (t.number_columns and len(t.codes) > 1)]
        tables = with_data or tables
    if len(tables) > 1:
        sheets = join_items((quote(table.grid.sheet) for table in tables), 20)
        raise ValueError(f"Sheets {sheets} each hold a table. Choose one with sheet=...")
    [table] = tables
    _check_row_lengths(table)
    table.repairs = repairs + table.repairs
    return table


def _kind(text: str) -> int:
    if is_missing(text):
        return _BLANK
    if looks_like_date(text):
        return _DATE
    return _NUMBER if looks_like_number(text) else _TEXT


def _find_table(grid: Grid, file: str, expected: Sequence[str]) -> Table | None:
    """The table in a grid, if there is one."""
    top = grid.codes[:_SEARCHED_ROWS]
    codes, positions = np.unique(top, return_inverse=True)
    kinds = np.array([_kind(text) for text in grid.texts[codes]], int)[positions].reshape(top.shape)
    across = None
    first = top.shape[1]  # the first column that is headed by a date: so far, none
    if header := _header_of_expected_names(grid, top, expected):
        cells = grid.texts[top[header]]
    elif top.shape[1] < 2 or not (kinds >= _NUMBER).any():
        return None
    elif across := _header_of_dates(grid.texts[top[:_TITLE_ROWS, :_TITLE_COLUMNS]], kinds):
        header, first = across
        cells = grid.texts[top[header]]
        named_labels = np.flatnonzero(cells[-1, :first] != "")
        cells[:-1, named_labels] = ""  # a title is no part of a label's name
    else:
        header = _header_rows(kinds, grid.lines)
        if len(header) > 1 and re.match(
            PIVOT_CAPTION, normalize("".join(grid.texts[top[header[0]]]))
        ):
            header = header[1:]
        cells = grid.texts[top[header]]
    table = Table(grid, header.stop, _column_labels(cells, first), file, bool(across))
    if not header:
        table.repairs.append(
            "Found no header, so the columns are called 'column 1', 'column 2' and so on."
        )
    elif header.start:
        table.repairs.append(f"Skipped {count(header.start, 'row')} above the header.")
    return table


def _header_of_expected_names(grid: Grid, top: np.ndarray, expected: Sequence[str]) -> range | None:
    """The first row with two of the names, and the row above if it has one over a blank."""
    names = set(map(as_option_name, expected))
    if not names:
        return None
    is_name = np.isin(
        top, [code for code in np.unique(top) if as_option_name(grid.texts[code]) in names]
    )
    rows = np.flatnonzero(is_name[:-1].sum(axis=1) > 1)
    if not len(rows):
        return None
    row = int(rows[0])
    if row > 0 and (is_name[row - 1] & (top[row] == 0)).any():
        return range(row - 1, row + 1)
    return range(row, row + 1)


def _header_of_dates(cells: np.ndarray, kinds: np.ndarray) -> tuple[range, int] | None:
    """The rows of a header that has dates over columns of numbers, and the first such column."""
    kinds = kinds[: len(cells), : cells.shape[1]]
    if kinds.shape[1] < _MIN_WIDE_COLUMNS and ((kinds == _DATE).mean(axis=0) > 0.5).any():
        return None  # the usual file, which is spared the loading of month names
    dates = np.array([_period_headings(row, cells[:i][-2:]) for i, row in enumerate(cells)])
    # The earliest of the fullest rows, unless its dates only go on down their columns.
    row = int(dates.sum(axis=1).argmax())
    columns = np.flatnonzero(dates[row])
    below = kinds[row + 1 :]
    runs_down = 2 * (below == _DATE).sum(axis=0) >= len(below)
    # Beside dates that run down, a few may be a title's "from" and "to", or names such as "Mar".
    doubt = runs_down[0] or (below[:, columns] == _TEXT).any() or (kinds[row] == _DATE).sum() < 2
    min_dates = 4 if runs_down.any() and doubt else 2
    if len(columns) < min_dates or runs_down[columns].any():
        return None
    numbers = (kinds == _NUMBER) & ~dates
    if not numbers[row + 1 :, columns].any():
        return None
    return _rows_around_dates(cells, kinds, row, columns), int(columns[0])


def _rows_around_dates(
    cells: np.ndarray, kinds: np.ndarray, row: int, columns: np.ndarray
) -> range:
    """The whole header, given its row of dates and their columns."""
    # Years, quarters or "Actual" may stand over the dates.
    top = row
    while top > 0 and row - top + 1 < _MAX_HEADER_ROWS:
        over = cells[top - 1, columns[0]]
        words = (kinds[top - 1, columns] == _TEXT).sum()
        is_group = words > 1 or YEAR.fullmatch(over) or re.fullmatch(r"(?i)q\D*[1-4]", over)
        if not (over and is_group):
            break
        top -= 1
    # "Qty" or "Value" may stand under them.
    has_measures = (kinds[row + 1, columns] == _TEXT).mean() > 0.5
    # The labels' names may have a row to themselves, under nothing or under a word such as "month".
    corner = normalize("".join(cells[row, : columns[0]]))
    labels_unnamed = not corner or DATE_WORD.fullmatch(corner)
    has_label_row = labels_unnamed and not any(cells[row + 1, columns])
    last = row + 1 if has_measures or has_label_row else row
    return range(top, last + 1)


def _period_headings(row: np.ndarray, above: np.ndarray) -> np.ndarray:
    """The cells that may name a period. Plain numbers do if they step as a calendar does."""
    plain = np.array([text.isdecimal() and len(text) <= len("202101") for text in row])
    if plain.sum() > 2:
        numbers = np.array([int(text) for text in row[plain]])
        under_year = numbers.max() <= 53 and any(map(YEAR.fullmatch, above[:, plain.argmax()]))
        regular = np.isin(abs(np.diff(numbers)), _CALENDAR_STEPS).all()
        if regular and (under_year or numbers.min() > MIN_SERIAL):
            return plain
    year = [text for text in above.ravel() if YEAR.fullmatch(text)][:1]
    dated = np.zeros(len(row), bool)
    for j in np.flatnonzero(~plain):
        dated[j] = split_heading([*year, row[j]]) is not None
    return dated


def _header_rows(kinds: np.ndarray, lines: np.ndarray) -> range:
    """The rows of names that stand over the first row of data."""
    is_value = kinds >= _NUMBER
    is_text = kinds == _TEXT
    values_in_row = is_value.sum(axis=1)
    is_data = values_in_row >= min(2, values_in_row.max())
    value_columns = is_value[is_data].sum(axis=0) > is_text[is_data].sum(axis=0)
    # If one column has a date in most rows of data, a row without one there is no data.
    dates_in_column = (kinds[is_data] == _DATE).sum(axis=0)
    has_date_column = 2 * dates_in_column.max() > is_data.sum()
    is_dated = (kinds[:, dates_in_column.argmax()] == _DATE) & has_date_column
    if is_dated.any():
        is_data &= is_dated
    words = is_text[:, value_columns].sum(axis=1)
    figures = is_value[:, value_columns].sum(axis=1)
    has_names = (words > figures) & (is_text.sum(axis=1) >= 2) & ~is_dated

    # A line or two of export details may pass for data, but no names stand over them.
    for first in np.flatnonzero(is_data)[:3]:
        if has_names[:first].any():
            last = int(np.flatnonzero(has_names[:first])[-1])
            return range(_top_of_header(kinds, lines, figures, last), last + 1)
    first = int(np.argmax(is_data))
    # Names may themselves be numbers, such as years or ages.
    return range(first - 1, first) if first and words[first - 1] else range(0)


def _top_of_header(kinds: np.ndarray, lines: np.ndarray, figures: np.ndarray, last: int) -> int:
    """Go up from the header's last row, until a blank line, a row with figures or a title."""
    named = kinds[last] != _BLANK
    top = last
    while top > 0 and last - top + 1 < _MAX_HEADER_ROWS and lines[top - 1] == lines[top] - 1:
        filled = kinds[top - 1] != _BLANK
        # A title stands over the first name alone.
        is_title = not filled[np.argmax(named) + 1 :].any() and not (filled & ~named).any()
        if figures[top - 1] or is_title:
            break
        top -= 1
    return top


def _column_labels(header: np.ndarray, first_date: int) -> list[list[str]]:
    """Each column's names. A group name also covers the blank cells to its right."""
    for upper in header[:-1]:
        group = upper[0]
        for j in range(1, len(upper)):
            # Among dates, it reaches past a column of subtotals.
            goes_on = j > first_date or header[-1, j - 1]
            group = upper[j] or (group if goes_on else "")
            if header[-1, j]:
                upper[j] = group
    return [list(dict.fromkeys(filter(None, parts))) for parts in header.T]


def _check_row_lengths(table: Table) -> None:
    """A separator inside a value, as in 1,234, pushes the row's cells to the right."""
    if not (table.grid.separator and table.start):
        return
    lengths = table.grid.lengths[table.start :]
    last = max(j for j, parts in enumerate(table.labels) if parts)
    spilt = table.codes[:, last + 1 :].any(axis=1)
    if (table.codes[:, last] > 0).mean() < 0.5:  # an empty last column would hide the spill
        spilt |= (table.codes[:, last] > 0) & (lengths > lengths.min())
    spilt &= lengths > table.grid.lengths[table.start - 1]

    def is_data(row: int) -> bool:  # a footnote may hold any number of separators
        return sum(_kind(text) >= _NUMBER for text in table.grid.texts[table.codes[row]]) > 1

    short = np.flatnonzero(lengths <= last)
    unusual = not table.across and len(short) < len(lengths) / 2
    rows = list(filter(is_data, short[:_SHORT_ROWS_CHECKED])) if unusual else []
    if rows:
        table.repairs.append(
            f"Found too few cells in {table.describe_rows(rows)}; took the last ones to be missing."
        )
    for row in np.flatnonzero(spilt).tolist():
        if is_data(row):
            raise ValueError(
                f"Row {table.line(row)} has more cells than the header has names. Put quotation "
                f"marks round values that contain {table.grid.separator!r}, or name every column."
            )
