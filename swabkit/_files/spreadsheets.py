"""Write CSV files that a spreadsheet opens as they were meant."""

import codecs
import csv
import shutil
from collections.abc import Iterable
from tempfile import SpooledTemporaryFile
from typing import IO, Any

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
# A larger table waits on disk, so that a sweep's memory does not grow with its cases.
_MOST_BYTES_IN_MEMORY = 1_000_000


def escape_formula(text: str) -> str:
    """A CSV file has no types, so only an apostrophe stops a spreadsheet from running a formula.

    >>> escape_formula("=1+1"), escape_formula("swabs")
    ("'=1+1", 'swabs')
    """
    if text.startswith(_FORMULA_STARTS):
        return f"'{text}"
    return text


def write_csv(
    stream: IO[bytes],
    rows: Iterable[Iterable[Any]],
    *,
    line_end: str = "\r\n",
    always_bom: bool = False,
) -> None:
    """Write the rows in UTF-8. Pass any text that a user supplied through `escape_formula` first.

    Excel misreads accents unless the file starts with a byte order mark (BOM). Some programs
    stumble over that mark, so by default a file that is all ASCII gets none.
    """
    needs_bom = always_bom
    with SpooledTemporaryFile(_MOST_BYTES_IN_MEMORY) as body:
        text_stream = codecs.getwriter("utf-8")(body, "backslashreplace")
        writer = csv.writer(text_stream, lineterminator=line_end)
        for row in rows:
            cells = list(row)
            if not all(str(cell).isascii() for cell in cells):
                needs_bom = True
            writer.writerow(cells)

        if needs_bom:
            stream.write(codecs.BOM_UTF8)
        body.seek(0)
        shutil.copyfileobj(body, stream)
