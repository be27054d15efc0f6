"""Step 2, from cells to a table: the sheet, and its header among the titles and notes."""

import re
from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path

import numpy as np

from swabkit.support import count
from swabplan.reading._cells import Grid, read_grids
from swabplan.reading._dates import DATE_WORD, YEAR, looks_like_date, split_heading
from swabplan.reading._numbers import is_missing, looks_like_number
from swabplan.reading._table import PIVOT_CAPTION, Table, Where, values_of
from swabplan.reading._words import as_name, fold, listing, quote

_BLANK, _TEXT, _NUMBER, _DATE = range(4)
_SEARCHED_ROWS, _TITLE_ROWS, _TITLE_COLUMNS = 300, 50, 200


def read_table(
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
    tables = [table for grid in grids if (table := _find_table(grid, Path(path).name, expected))]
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
        sheets = listing((quote(table.grid.sheet) for table in tables), 20)
        raise ValueError(f"Sheets {sheets} each hold a table. Choose one with sheet=...")
    _check_row_lengths(tables[0])
    tables[0].repairs[:0] = repairs
    return tables[0]


def _kind(text: str) -> int:
    if is_missing(text):
        return _BLANK
    return _DATE if looks_like_date(text) else _NUMBER if looks_like_number(text) else _TEXT


def _find_table(grid: Grid, file: str, expected: Sequence[str]) -> Table | None:
    """The table in a grid, if there is one."""
    codes, positions = np.unique(top := grid.codes[:_SEARCHED_ROWS], return_inverse=True)
    kinds = np.array([_kind(text) for text in grid.texts[codes]], int)[positions].reshape(top.shape)
    names, across = set(map(as_name, expected)), None
    named = np.isin(top, [code for code in codes if names and as_name(grid.texts[code]) in names])
    if found := np.flatnonzero(named[:-1].sum(axis=1) > 1).tolist():
        row, first = found[0], top.shape[1]
        header = range(row - bool(row and (named[row - 1] & (top[row] == 0)).any()), row + 1)
        cells = grid.texts[top[header]]
    elif top.shape[1] < 2 or not (kinds >= _NUMBER).any():
        return None
    elif across := _header_of_dates(grid.texts[top[:_TITLE_ROWS, :_TITLE_COLUMNS]], kinds):
        header, first = across
        cells = grid.texts[top[header]]
        cells[:-1, :first][:, cells[-1, :first] != ""] = ""  # a title is no part of a label's name
    else:
        header, first = _header_rows(kinds, grid.lines), top.shape[1]
        if len(header) > 1 and re.match(PIVOT_CAPTION, fold("".join(grid.texts[top[header[0]]]))):
            header = header[1:]
        cells = grid.texts[top[header]]
    table = Table(grid, header.stop, _labels(cells, first), file, bool(across))
    if not header:
        table.repairs.append(
            "Found no header, so the columns are called 'column 1', 'column 2' and so on."
        )
    elif header.start:
        table.repairs.append(f"Skipped {count(header.start, 'row')} above the header.")
    return table


def _header_of_dates(cells: np.ndarray, kinds: np.ndarray) -> tuple[range, int] | None:
    """The rows of a header that has dates over columns of numbers, and the first such column."""
    kinds = kinds[: len(cells), : cells.shape[1]]
    if kinds.shape[1] < 5 and ((kinds == _DATE).mean(axis=0) > 0.5).any():
        return None  # the usual file, which is spared the loading of month names
    dates = np.array([_headings(row, cells[:i][-2:]) for i, row in enumerate(cells)])
    numbers = (kinds == _NUMBER) & ~dates
    # The earliest of the fullest rows, unless its dates only go on down their columns.
    top = last = int(dates.sum(axis=1).argmax())
    columns, below = np.flatnonzero(dates[top]), slice(top + 1, None)
    down = 2 * (kinds[below] == _DATE).sum(axis=0) >= len(cells) - top - 1
    # Beside dates that run down, a few may be a title's "from" and "to", or names such as "Mar".
    doubt = down[0] or (kinds[below, columns] == _TEXT).any() or (kinds[top] == _DATE).sum() < 2
    if len(columns) < (4 if down.any() and doubt else 2) or down[columns].any():
        return None
    if not numbers[below, columns].any():
        return None
    # Years, quarters or "Actual" may stand over the dates, and "Qty" or "Value" under them.
    while top and last - top < 2 and (corner := cells[top - 1, columns[0]]):
        words = (kinds[top - 1, columns] == _TEXT).sum()
        if not (words > 1 or YEAR.fullmatch(corner) or re.fullmatch(r"(?i)q\D*[1-4]", corner)):
            break
        top -= 1
    under = kinds[last + 1, columns]
    # The labels' names may have a row to themselves, under nothing or under a word such as "month".
    corner = fold("".join(cells[last, : columns[0]]))
    unnamed = not any(cells[last + 1, columns]) and (
        not corner or bool(DATE_WORD.fullmatch(corner))
    )
    return range(top, last + 1 + (unnamed or (under == _TEXT).mean() > 0.5)), int(columns[0])


def _headings(row: np.ndarray, above: np.ndarray) -> np.ndarray:
    """The cells that may name a period. Plain numbers do if they step as a calendar does."""
    plain = np.array([text.isdecimal() and len(text) < 7 for text in row])
    if plain.sum() > 2:
        numbers = np.array([int(text) for text in row[plain]])
        under_year = numbers.max() < 54 and any(map(YEAR.fullmatch, above[:, plain.argmax()]))
        regular = np.isin(abs(np.diff(numbers)), (1, 7, 11, 28, 29, 30, 31, 48, 49, 51, 52, 89))
        if regular.all() and (under_year or numbers.min() > 30_000):
            return plain
    year = [text for text in above.ravel() if YEAR.fullmatch(text)][:1]
    dated = (not skip and split_heading([*year, t]) for t, skip in zip(row, plain, strict=True))
    return np.array(list(map(bool, dated)))


def _header_rows(kinds: np.ndarray, lines: np.ndarray) -> range:
    """The rows of names that stand over the first row of data."""
    values, texts = kinds >= _NUMBER, kinds == _TEXT
    data = values.sum(axis=1) >= min(2, values.sum(axis=1).max())
    value_columns = values[data].sum(axis=0) > texts[data].sum(axis=0)
    dates = (kinds[data] == _DATE).sum(axis=0)
    dated = (kinds[:, dates.argmax()] == _DATE) & (2 * dates.max() > data.sum())
    if dated.any():
        data &= dated
    words, figures = texts[:, value_columns].sum(axis=1), values[:, value_columns].sum(axis=1)
    names = (words > figures) & (texts.sum(axis=1) >= 2) & ~dated

    # A line or two of export details may pass for data, but no names stand over them.
    for first in np.flatnonzero(data)[:3]:
        if names[:first].any():
            top = last = int(np.flatnonzero(names[:first])[-1])
            while top and last - top < 2 and lines[top - 1] == lines[top] - 1:
                above = kinds[top - 1] != _BLANK
                is_title = not above[np.argmax(kinds[last] != _BLANK) + 1 :].any()
                if figures[top - 1] or (is_title and not (above & (kinds[last] == _BLANK)).any()):
                    break
                top -= 1
            return range(top, last + 1)
    first = int(np.argmax(data))
    # Names may themselves be numbers, such as years or ages.
    return range(first - 1, first) if first and words[first - 1] else range(0)


def _labels(header: np.ndarray, first_date: int) -> list[list[str]]:
    """Each column's names. A group name also covers the blank cells to its right."""
    for upper in header[:-1]:
        group = upper[0]
        for j in range(1, len(upper)):
            # Among dates, it reaches past a column of subtotals.
            group = upper[j] or (group if j > first_date or header[-1, j - 1] else "")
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
    if unusual and (rows := list(filter(is_data, short[:1000]))):
        table.repairs.append(
            f"Found too few cells in {table.describe(rows)}; took the last ones to be missing."
        )
    for row in np.flatnonzero(spilt).tolist():
        if is_data(row):
            raise ValueError(
                f"Row {table.line(row)} has more cells than the header has names. Put quotation "
                f"marks round values that contain {table.grid.separator!r}, or name every column."
            )
