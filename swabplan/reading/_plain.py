"""A plain table, such as a class roster or a list of cases: a header, and rows of text."""

import math
import os
import re
from collections.abc import Iterable
from functools import partial

import numpy as np
import pandas as pd

from swabkit.support import join_items
from swabplan.reading._cells import Grid, read_grids, split_line
from swabplan.reading._numbers import looks_like_number, parse_numbers
from swabplan.reading._words import normalize, quote

_UNSPLIT = "\x1f"  # the separator of a single column, whose commas are part of its cells
# A separator must split more than this share of the rows as it does the header, or the table is one
# column. It is under a half, since a roster may end in a few notes.
_MIN_SPLIT_SHARE = 0.4
_SEARCHED_ROWS = 50  # for the header; it bounds the time, and leaves room for a long title


def read_table(
    path: str | os.PathLike[str],
    *,
    sheet: str | int | None = None,
    encoding: str | None = None,
    expected: Iterable[str] = (),
    numbers: Iterable[str] = (),
    decimal: str | None = None,
) -> pd.DataFrame:
    """Read a table of any content, as text.

    Parameters
    ----------
    path, encoding, decimal
        As for `read_demand`.
    sheet : str or int, optional
        A sheet's name, or its position from 0. By default, the only sheet that holds a table, or
        the only one with an expected column.
    expected : list of str, optional
        Names that columns may have, in any case. The first row that holds one is the header.
        Failing that, the header is told from a title by its shape.
    numbers : list of str, optional
        Columns whose numbers are to be spelt as Python spells them, so 1.200,5 as 1200.5.

    Returns
    -------
    pandas.DataFrame
        Each cell as it was typed, without padding, and "" if blank. Blank rows are left out, and
        the index holds the rows' numbers in the file. ``attrs["repairs"]`` lists, in sentences,
        what was skipped or guessed.

    Raises
    ------
    ValueError
        If the file has no header, has two columns of one name, or is ambiguous or malformed.
    OSError
        If it cannot be opened.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "class.csv")
    ...     _ = path.write_text("Spring term\\n\\nid;group\\n00417;A\\n")
    ...     read_table(path)
          id group
    4  00417     A
    """
    if decimal not in (None, ".", ","):
        raise ValueError(f"decimal={decimal!r} must be '.' or ','.")
    names = {normalize(name) for name in expected}
    repairs: list[str] = []
    choose = partial(_choose_separator, names)
    grids = read_grids(path, sheet, encoding, sorted(names), repairs, choose)
    grid = _only_sheet(grids, names)
    cells, lines = grid.texts[grid.codes], grid.lines
    top = _find_header(cells[:_SEARCHED_ROWS].tolist(), lines[:_SEARCHED_ROWS].tolist(), names)
    if top is None:
        raise ValueError("The table has no header. Name its columns in a row above the first.")
    if top:
        title = join_items(quote(" ".join(filter(None, row))) for row in cells[:top])
        repairs.append(f"Took row {lines[top]} for the header, and skipped {title} above it.")
    body = cells[top + 1 :]
    columns = _named_columns(cells[top], body)
    too_long = np.flatnonzero(body[:, grid.lengths[top] :].any(axis=1))
    if too_long.size:
        raise ValueError(
            f"Row {lines[top + 1 + too_long[0]]} has more cells than the header. Put quotation "
            f"marks around a cell that holds {grid.separator!r}, or name the column."
        )
    numeric = [name for name in columns if normalize(name) in set(map(normalize, numbers))]
    others = [text for name in numeric for text in columns[name]]
    if not decimal and grid.separator == "," and not any("," in text for text in others):
        decimal = "."
    for name in numeric:
        texts = columns[name]
        values = parse_numbers(texts, name, decimal, grid.separator, others, repairs)
        columns[name] = np.array(list(map(_python_spelling, texts, values.tolist())), object)
    plain = {name: list(map(str, column)) for name, column in columns.items()}
    frame = pd.DataFrame(plain, index=lines[top + 1 :], dtype=object)
    frame.attrs["repairs"] = repairs
    return frame


def _named_columns(header: np.ndarray, body: np.ndarray) -> dict[str, np.ndarray]:
    """Each column under its name, but for those that are wholly blank."""
    columns: dict[str, np.ndarray] = {}
    for place, name in enumerate(header):
        column = body[:, place]
        if not name and not column.any():
            continue
        name = str(name) or f"column {place + 1}"
        if normalize(name) in map(normalize, columns):
            raise ValueError(f"Two columns are called {quote(name)}. Rename or delete one.")
        columns[name] = column
    return columns


def _python_spelling(text: str, value: float) -> str:
    if text.isdecimal():  # a float would round a long one
        return text
    if math.isnan(value) and looks_like_number(text):
        raise ValueError(f"{quote(text)} does not have the decimal mark that was given.")
    return text if math.isnan(value) else repr(value).removesuffix(".0")


def _only_sheet(grids: list[Grid], names: set[str]) -> Grid:
    filled = [grid for grid in grids if len(grid.lines)]
    if not filled:
        raise ValueError("The file is empty.")
    named = []
    for grid in filled:
        top = grid.texts[grid.codes[:_SEARCHED_ROWS]]
        if names & set(map(normalize, top.flat)):
            named.append(grid)
    tables = named or [grid for grid in filled if len(grid.lines) > 1] or filled
    if len(tables) > 1:
        sheets = join_items(quote(grid.sheet) for grid in tables)
        raise ValueError(f"The sheets {sheets} each hold a table. Choose one with sheet=...")
    return tables[0]


def _choose_separator(names: set[str], sample: list[str]) -> str:
    """The mark that gives a header with the most expected names, and then the most rows like it."""
    lines = [number for number, line in enumerate(sample) if line.strip(' \t,;|"')]

    def score(mark: str) -> tuple[int, float]:
        rows = [split_line(sample[number], mark) for number in lines]
        top = _find_header(rows, lines, names)
        if top is None:
            return -1, 0
        header, body = rows[top], rows[top + 1 :] or rows[top:]
        alike = sum(1 < len(row) <= len(header) for row in body) / len(body)
        return len(
            names & set(map(normalize, header))
        ), _MIN_SPLIT_SHARE if mark == _UNSPLIT else alike

    return max(f"{_UNSPLIT}\t;|,", key=score)


def _find_header(rows: list[list[str]], lines: list[int], names: set[str]) -> int | None:
    """Which of the first rows is the header."""
    for place, row in enumerate(rows):
        if names & set(map(normalize, row)):
            return place
    filled = [list(filter(None, row)) for row in rows]
    widest = max(map(len, filled), default=0)
    for place, row in enumerate(filled):
        if all(map(looks_like_number, row)):
            return None
        below = filled[place + 1] if place + 2 < len(rows) else []
        if below and not any(re.search(r"\d", cell) for cell in below):  # it could be the header
            apart = lines[place + 1] > lines[place] + 1
            phrase_words = 2 if apart else 3  # a blank line under it counts as one word
            if len(row) == 1 and len(row[0].split()) >= phrase_words:
                continue  # a phrase, and not a name
            if len(row) < len(below) and (apart or rows[place][0]):
                continue
        if 2 * len(row) > widest or len(row) > 1 or not rows[place][0] or len(rows) == place + 2:
            return place
    return None
