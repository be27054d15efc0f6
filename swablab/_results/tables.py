"""Read a table that a notebook saved."""

import csv
from pathlib import Path
from typing import Any, NamedTuple


class Column(NamedTuple):
    heading: str
    repeat: int  # how many columns before this one have the same heading


Row = dict[Column, str]


class SavedTable(NamedTuple):
    columns: list[Column]
    rows: list[Row]

    @property
    def headings(self) -> list[str]:
        return [column.heading for column in self.columns]


def read_saved_table(path: Path) -> SavedTable:
    with path.open(encoding="utf-8-sig", newline="") as stream:
        lines = csv.reader(stream)
        headings = next(lines, [])
        columns = [
            Column(heading, headings[:position].count(heading))
            for position, heading in enumerate(headings)
        ]
        return SavedTable(columns, [dict(zip(columns, line, strict=True)) for line in lines])


def is_number(value: Any) -> bool:
    try:
        float(value)
    except (OverflowError, TypeError, ValueError):
        return False
    return True
