"""Step 1, from bytes to cells: a grid for each sheet, within the size limits."""

import csv
import datetime as dt
import io
import os
import re
import zipfile
import zlib
from array import array
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate, chain, compress, count, islice
from typing import Any

import numpy as np
from python_calamine import CalamineError, CalamineWorkbook, SheetVisibleEnum

from swabkit.support import expand_home, join_items
from swabplan.reading._dates import looks_like_date
from swabplan.reading._encoding import decode
from swabplan.reading._error_cells import errors_as_text, errors_as_true
from swabplan.reading._numbers import StoredNumber, looks_like_number
from swabplan.reading._words import normalize, quote

# The limits that docs/input-files.md states. They refuse a file before it can fill the memory.
_MAX_BYTES = 200_000_000
_MAX_CELLS = 100_000_000  # rows times columns, blanks included
_MAX_SHEET_CELLS = 20_000_000  # lower, because the workbook library spends far more on each
_MAX_COLUMNS = 100_000
_MAX_LINE_LENGTH = 5_000_000

# The separator is judged on the start of the file: enough to get past titles, and quick.
_SAMPLE_LINES = 200
_SAMPLE_CHARACTERS = 500_000
_SAMPLE_LINE_LENGTH = 5000
_MARKUP_SAMPLE = 999  # characters in which a web page's first tag is sought
_BATCH_ROWS = 200  # rows that are split at once: they share Python's work, and take little memory

_RESAVE = "Save it as CSV or xlsx."
_HAS_CONTENT = rb'"[^<>/]*+>\s*+<(?!/)'  # the rest of a cell's opening tag, unless it is empty
_INVISIBLE = re.compile("[\0\ufeff\u200b\u200e\u200f\u2060]")
Batch = tuple[Iterable[int], list[list[Any]]]  # some rows, after the line on which each starts


@dataclass(frozen=True)
class Grid:
    """The rows that are not blank. Each distinct text is stored, and later parsed, once."""

    codes: np.ndarray  # rows by columns, pointing into `texts`; 0 is the empty cell
    texts: np.ndarray
    lines: np.ndarray  # each row's number in the file
    lengths: np.ndarray  # how many fields each row had
    separator: str = ""
    sheet: str = ""


def read_grids(
    path: str | os.PathLike[str],
    sheet: str | int | None,
    encoding: str | None,
    names: Sequence[str],
    repairs: list[str],
    choose_separator: Callable[[list[str]], str] | None = None,
) -> list[Grid]:
    """The text file's grid, the chosen sheet's, or those of all visible sheets."""
    path = expand_home(path)
    size = path.stat().st_size
    _check_size(size, "is")
    with path.open("rb") as file:
        data = file.read((size or _MAX_BYTES) + 1)  # a pipe has no size until it is read
    _check_size(len(data), "is at least")
    if data.startswith((b"PK\3\4", b"\xd0\xcf\x11\xe0")):
        return _read_workbook(data, sheet, repairs)
    if data.startswith((b"%PDF", b"\x1f\x8b", b"\x89PNG", b"PAR1")):
        raise ValueError(f"The file is neither text nor a workbook. {_RESAVE}")
    if sheet is not None:
        raise ValueError(f"sheet={sheet!r} was given, but this is a text file. Leave it out.")
    return [_read_delimited(decode(data, encoding, names, repairs), names, choose_separator)]


def _check_size(size: int, verb: str) -> None:
    if size > _MAX_BYTES:
        raise ValueError(
            f"The file {verb} {size / 1e6:,.1f} MB, over the size limit of "
            f"{_MAX_BYTES / 1e6:g} MB. Save only the rows and columns that you need."
        )


def _check_extent(rows: int, columns: int, limit: int) -> None:
    if rows * columns > limit or columns > _MAX_COLUMNS:
        raise ValueError(
            f"The table spans {rows:,} rows and {columns:,} columns, over the limit of "
            f"{limit:,} cells or {_MAX_COLUMNS:,} columns. Delete stray cells and the columns that "
            "you do not need."
        )


def _grid(batches: Iterable[Batch], separator: str = "", sheet: str = "") -> Grid:
    # A cell that was not seen before gets the next code.
    code_of: dict[Any, int] = defaultdict(count(1).__next__, {"": 0})
    flat_codes, line_numbers, sizes = array("i"), array("i"), array("i")
    for starts, rows in batches:  # so that no Python runs for each row
        line_numbers.fromlist(list(compress(starts, map(any, rows))))
        rows = list(filter(any, rows))
        flat_codes.fromlist(list(map(code_of.__getitem__, chain.from_iterable(rows))))
        sizes.fromlist(list(map(len, rows)))
    texts = np.fromiter(map(_cell_text, code_of), object, len(code_of))
    lines, lengths = np.array(line_numbers), np.array(sizes)
    width = int(lengths.max(initial=0))
    _check_extent(len(lines), width, _MAX_CELLS)
    codes = np.zeros((len(lines), width), np.int32)
    codes[np.arange(width) < lengths[:, None]] = flat_codes
    codes[(texts == "")[codes]] = 0
    used = codes.any(axis=1)
    return Grid(codes[used], texts, lines[used], lengths[used], separator, sheet)


def _cell_text(cell: object) -> str:
    if isinstance(cell, str):
        return (cell if cell.isprintable() else _INVISIBLE.sub("", cell)).strip()
    if isinstance(cell, float):
        return str(int(cell)) if cell.is_integer() else StoredNumber(cell)
    return str(cell)


def _read_delimited(
    text: str, names: Sequence[str], choose_separator: Callable[[list[str]], str] | None
) -> Grid:
    text = text.lstrip("\ufeff").rstrip("\x1a")
    if re.match(r"(?i)\s*<(\?xml|!doctype|html|table|meta|head|style)", text[:_MARKUP_SAMPLE]):
        raise ValueError(f"The file is a web page or XML. Open it in a spreadsheet. {_RESAVE}")
    for start in range(0, len(text) - _MAX_LINE_LENGTH, _MAX_LINE_LENGTH):
        if all(text.find(end, start, start + _MAX_LINE_LENGTH) < 0 for end in "\n\r"):
            raise ValueError(
                f"A row is over the limit of {_MAX_LINE_LENGTH:,} characters. Check the line ends."
            )
    if declared := re.match(r'"?sep=([^\r\n"])"?(?=[\r\n])', text, re.IGNORECASE):
        separator, text = declared[1], text[declared.end() :]
    else:
        lines = text[:_SAMPLE_CHARACTERS].splitlines()[:_SAMPLE_LINES]
        sample = [line[:_SAMPLE_LINE_LENGTH] for line in lines]
        separator = (
            choose_separator(sample) if choose_separator else _guess_separator(sample, names)
        )
    return _grid(_split_rows(text, separator), separator)


def _guess_separator(sample: list[str], names: Sequence[str]) -> str:
    scores = {mark: _value_characters(sample, mark, names) for mark in ",;\t|"}
    return max(scores, key=scores.__getitem__) if any(scores.values()) else " "


def _value_characters(lines: list[str], separator: str, names: Sequence[str]) -> int:
    """How much of the text a separator turns into numbers, dates and the expected names.

    Counting fields, as `csv.Sniffer` does, is misled by titles and decimal commas.
    """
    known = set(map(normalize, names))
    characters = 0
    for line in lines:
        row = split_line(line, separator)
        if len(row) > 1:
            for cell in row:
                if looks_like_number(cell) or looks_like_date(cell) or normalize(cell) in known:
                    characters += len(cell)
    return characters


def split_line(line: str, separator: str) -> list[str]:
    """The cells of one line, without their padding."""
    row = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    return [cell.strip() for cell in row]


def _split_rows(text: str, separator: str) -> Iterator[Batch]:
    # StringIO would take four bytes for each character.
    stream = io.TextIOWrapper(io.BytesIO(text.encode()), "utf-8", newline="")
    reader = csv.reader(stream, delimiter=separator, skipinitialspace=True, strict=True)
    while True:
        first = reader.line_num + 1
        rows: list[list[str]] = []
        try:
            rows.extend(islice(reader, _BATCH_ROWS))
        except csv.Error as error:
            raise ValueError(
                f"Row {_start_lines(first, rows)[-1]} cannot be split into cells ({error}). "
                "Look for a stray quotation mark."
            ) from None
        if not rows:
            return
        one_line_each = reader.line_num < first + len(rows)
        starts = count(first) if one_line_each else _start_lines(first, rows)
        yield starts, rows


def _start_lines(first: int, rows: list[list[str]]) -> list[int]:
    """The line on which each row starts, and the next, when cells may hold line breaks."""
    heights = (len(re.split(r"\r\n?|\n", ",".join(row))) for row in rows)
    return list(accumulate(heights, initial=first))


def _read_workbook(data: bytes, sheet: str | int | None, repairs: list[str]) -> list[Grid]:
    try:
        if data.startswith(b"PK"):
            _check_archive(data)
            data = marked = errors_as_text(data)
        else:
            marked = errors_as_true(data)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        marked_book = None if marked == data else CalamineWorkbook.from_filelike(io.BytesIO(marked))
        names = [s.name for s in book.sheets_metadata if s.visible == SheetVisibleEnum.Visible]
        if sheet is not None:
            names = [_sheet_name(book.sheet_names, sheet, repairs)]
        return [_grid([_sheet_rows(book, marked_book, name)], sheet=name) for name in names]
    except BaseException as error:
        # A panic in the library's Rust is no Exception, and its class cannot be imported.
        known = CalamineError, zipfile.BadZipFile, zlib.error, EOFError, RuntimeError
        if not isinstance(error, known) and type(error).__name__ != "PanicException":
            raise
        raise ValueError(
            f"The workbook is damaged or locked by a password ({quote(str(error))}). {_RESAVE}"
        ) from None


def _check_archive(data: bytes) -> None:
    """Refuse a workbook that would fill the memory, before the library unpacks it."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        _check_size(sum(part.file_size for part in archive.infolist()), "unpacks to")
        if not {"xl/workbook.xml", "content.xml"} & set(archive.namelist()):
            raise ValueError(f"The file is an archive, but not xlsx or ods. {_RESAVE}")
        for part in archive.infolist():
            # This stops at the declared size, so a false one fails the checksum.
            with archive.open(part) as file:
                xml = file.read(part.file_size + 1)
            # The library fills the whole rectangle out to the last cell with content.
            if part.filename == "content.xml":
                _check_ods_extent(xml)
            elif last := re.match(rb'(?s).* r="[A-Z]{1,3}(\d{1,9})' + _HAS_CONTENT, xml):
                columns = set(re.findall(rb' r="([A-Z]{1,3})\d+' + _HAS_CONTENT, xml))
                _check_extent(int(last[1]), max(map(_column_number, columns)), _MAX_SHEET_CELLS)


def _column_number(letters: bytes) -> int:
    """1 for a spreadsheet's column A, and 27 for AA."""
    number = 0
    for letter in letters:
        number = 26 * number + letter - ord("A") + 1
    return number


def _check_ods_extent(xml: bytes) -> None:
    """In ods, one tag may stand for a million equal rows or cells."""
    row = column = width = 0
    for tag in re.finditer(rb"<table:(?:covered-)?table(-row|-cell|)[\s/>][^<>]*", xml):
        repeated = re.search(rb"-repeated=.(\d{1,18})", tag[0])
        times = int(repeated[1]) if repeated else 1
        if tag[1] == b"-cell":
            column += times
            if b"value" in tag[0] or b"formula" in tag[0]:
                width = max(width, column)
                _check_extent(row, width, _MAX_SHEET_CELLS)
        elif tag[1] == b"-row":
            row += times
            column = 0
        else:  # a new sheet
            row = column = width = 0


def _sheet_name(names: list[str], sheet: str | int, repairs: list[str]) -> str:
    if sheet == "1" and len(names) == 1:  # a flag's first sheet, however the user counts
        return names[0]
    by_position = {str(i): name for i, name in enumerate(names)}
    by_name = {normalize(name): name for name in names}
    name = (by_position | by_name).get(normalize(sheet))
    if name is None:
        raise ValueError(
            f"There is no sheet {sheet!r}. Give sheet=... as a position from 0, or as one of "
            f"{join_items(map(quote, names), 20)}."
        )
    if isinstance(sheet, str) and normalize(name) != normalize(sheet):
        repairs.append(f"Read sheet {quote(name)}, as sheets are counted from 0.")
    return name


def _sheet_rows(book: CalamineWorkbook, marked_book: CalamineWorkbook | None, name: str) -> Batch:
    """A sheet's cells. One that is blank, but TRUE in the `marked_book`, holds an error."""
    sheet = book.get_sheet_by_name(name)
    rows: list[list[Any]] = sheet.to_python(skip_empty_area=False)
    marks = (
        marked_book.get_sheet_by_name(name).to_python(skip_empty_area=False) if marked_book else []
    )
    for row, marked in zip(rows, marks, strict=False):
        row[:] = [
            "#ERROR!" if (cell, mark) == ("", True) else cell
            for cell, mark in zip(row, marked, strict=True)
        ]
    for (top, left), (bottom, _) in sheet.merged_cell_ranges or []:
        if top >= len(rows) or left >= len(rows[top]):
            continue
        # A label merged down several rows belongs to each; a quantity must count only once.
        merged = rows[top][left]
        if isinstance(merged, str | dt.date) and not looks_like_number(str(merged)):
            for row in rows[top + 1 : bottom + 1]:
                row[left] = merged
    for row in rows:
        if 0 in row or 1 in row:  # as text, a zero is not taken for a blank, nor TRUE for 1
            row[:] = [_cell_text(cell) if cell in (0, 1) else cell for cell in row]
    return count(1), rows
