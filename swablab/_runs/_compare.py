"""Compare a notebook's tables and recorded numbers with the committed ones."""

import csv
import math
from pathlib import Path
from typing import Any

from swablab._runs import _catalogue

# Wide enough for another machine's rounding and solver steps, far too narrow for a wrong formula.
_RELATIVE = 1e-6
_ABSOLUTE = 1e-9

Row = dict[tuple[str, int], str]  # by a column's name, and its count among those of that name


class Comparison:
    """Where a run that saved into `folder` departs from the expected results.

    A shipped notebook must give just those. A copy may be older than they are, or its owner may
    have changed it, so there only two numbers that stand in the same place can disagree.
    """

    def __init__(self, results: dict[str, Any], folder: Path, *, shipped: bool) -> None:
        self.disagreements: list[str] = []
        self.passed_over: list[str] = []
        self.numbers_compared = 0
        self._shipped = shipped
        name = results["notebook"]
        if not (expected := _catalogue.expected(name)):
            self._unlike("it has no expected results (`make refresh` writes them)")
            return
        for kind in "tables", "figures", "numbers":
            for key in sorted(set(results[kind]) ^ set(expected[kind])):
                state = "is new" if key in results[kind] else "was not produced"
                self._unlike(f"{key} (among its {kind}) {state}")
        for key in sorted(set(results["tables"]) & set(expected["tables"])):
            file = f"{key}.csv"
            self._table(folder / "tables" / file, _catalogue.expected_dir(name) / file)
        for key in sorted(results["numbers"].keys() & expected["numbers"].keys()):
            self._values(key, results["numbers"][key], expected["numbers"][key])

    def _unlike(self, place: str) -> None:
        """Note a difference of form or wording."""
        (self.disagreements if self._shipped else self.passed_over).append(place)

    def _table(self, path: Path, expected_path: Path) -> None:
        (header, rows), (expected_header, expected_rows) = _read(path), _read(expected_path)
        if header != expected_header:
            self._unlike(f"{path.name} has the columns {header}, expected {expected_header}")
        if len(rows) != len(expected_rows):
            self._unlike(f"{path.name} has {len(rows)} rows, expected {len(expected_rows)}")
        partners = expected_rows if self._shipped else _partners(rows, expected_rows)
        for number, (row, partner) in enumerate(zip(rows, partners, strict=False), start=1):
            place = f"{path.name}, row {number}"
            if not partner:
                self._unlike(f"{place} is new")
            for column in (column for column in row if column in partner):
                self._values(f"{place}, column {column[0]}", row[column], partner[column])

    def _values(self, place: str, found: Any, expected: Any) -> None:
        if isinstance(found, list) and isinstance(expected, list):
            if len(found) != len(expected):
                self._unlike(f"{place} has {len(found)} values, expected {len(expected)}")
                return
            for index, pair in enumerate(zip(found, expected, strict=True)):
                self._values(f"{place}[{index}]", *pair)
            return
        # A table holds NaN as a blank.
        are_numbers = _is_number(expected) and (found == "" or _is_number(found))
        self.numbers_compared += are_numbers
        if not _agree(found, expected):
            found, expected = ("blank" if value == "" else value for value in (found, expected))
            note = self.disagreements.append if are_numbers else self._unlike
            note(f"{place} is {found}, expected {expected}")


def _read(path: Path) -> tuple[list[str], list[Row]]:
    with path.open(encoding="utf-8", newline="") as stream:
        header, *lines = list(csv.reader(stream)) or [[]]
    columns = [(name, header[:place].count(name)) for place, name in enumerate(header)]
    return header, [dict(zip(columns, line, strict=True)) for line in lines]


def _partners(rows: list[Row], expected: list[Row]) -> list[Row]:
    """The expected row that each row of a copy stands for; empty where there is none.

    A row's label is as many of its first cells as tell the rows apart. A number there may itself be
    a result, so a table that starts with one, and has not grown or shrunk, is matched by position.
    """
    columns = [key for key in rows[0] if key in expected[0]] if rows and expected else []
    if columns and len(rows) == len(expected) and _is_number(expected[0][columns[0]]):
        return expected
    for width in range(len(columns) + 1):
        own, theirs = (
            [tuple(row[key] for key in columns[:width]) for row in table]
            for table in (rows, expected)
        )
        if len(set(own)) == len(own) and len(set(theirs)) == len(theirs):
            break
    by_label = dict(zip(theirs, expected, strict=True))
    return [by_label.get(label, {}) for label in own]


def _is_number(value: Any) -> bool:
    try:
        float(value)
    except (TypeError, ValueError):
        return False
    return True


def _agree(found: Any, expected: Any) -> bool:
    if found == expected or not (_is_number(found) and _is_number(expected)):
        return found == expected
    return math.isclose(float(found), float(expected), rel_tol=_RELATIVE, abs_tol=_ABSOLUTE)
