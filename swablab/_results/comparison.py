"""Compare a run's tables and recorded numbers with the committed ones, or another run's."""

import csv
import math
from pathlib import Path
from typing import Any, Self

from swablab._notebooks import catalogue

# Wide enough for another machine's rounding and solver steps, far too narrow for a wrong formula.
_RELATIVE = 1e-6
_ABSOLUTE = 1e-9
TOLERANCE = f"within {_RELATIVE:g} relative or {_ABSOLUTE:g} absolute"

Column = tuple[str, int]  # its name, and its count among those of that name
Row = dict[Column, str]


def with_committed(results: dict[str, Any], folder: Path, *, shipped: bool) -> "Comparison":
    """Where a run that saved into `folder` departs from the notebook's expected results."""
    name, comparison = results["notebook"], Comparison(shipped=shipped)
    if expected := catalogue.expected(name):
        return comparison.runs(results, folder, expected, catalogue.expected_dir(name))
    comparison.unlike("it has no expected results (`make refresh` writes them)")
    return comparison


class Comparison:
    """The places where results differ from those expected; or, with `sides`, A's from B's.

    A shipped notebook must give just the same. A copy may be older than they are, or its owner may
    have changed it, so there only two numbers that stand in the same place can disagree.
    """

    def __init__(self, *, shipped: bool, sides: bool = False) -> None:
        self.disagreements: list[str] = []
        self.passed_over: list[str] = []
        self.numbers_compared = 0
        self.largest = 0.0, ""  # the largest relative difference, and its place
        self._shipped, self._sides = shipped, sides

    def runs(
        self, results: dict[str, Any], folder: Path, expected: dict[str, Any], tables: Path
    ) -> Self:
        """Compare a run that saved into `folder` with one whose tables are in `tables`."""
        states = ["was not produced", "is new"]
        if self._sides:
            states = ["is only in B", "is only in A"]
        for kind in "tables", "figures", "numbers":
            for key in sorted(set(results[kind]) ^ set(expected[kind])):
                self.unlike(f"{key} (among its {kind}) {states[key in results[kind]]}")
        # The single numbers come first, since they are the easiest to read.
        numbers = sorted(results["numbers"].keys() & expected["numbers"].keys())
        for key in sorted(numbers, key=lambda key: isinstance(results["numbers"][key], list)):
            self._values(key, results["numbers"][key], expected["numbers"][key])
        for key in sorted(set(results["tables"]) & set(expected["tables"])):
            self.table(folder / "tables" / f"{key}.csv", tables / f"{key}.csv")
        return self

    def _against(self, expected: Any) -> str:
        return f" in A, and {expected} in B" if self._sides else f", expected {expected}"

    def unlike(self, place: str) -> None:
        """Note a difference of form or wording."""
        (self.disagreements if self._shipped else self.passed_over).append(place)

    def table(self, path: Path, expected_path: Path) -> None:
        try:
            (own, rows), (theirs, expected_rows) = read_table(path), read_table(expected_path)
        except (csv.Error, OSError, ValueError) as error:
            self.disagreements.append(f"{path.name} is missing or damaged ({error})")
            return
        header, expected_header = ([name for name, _ in columns] for columns in (own, theirs))
        if header != expected_header:
            self.unlike(f"{path.name} has the columns {header}{self._against(expected_header)}")
        if len(rows) != len(expected_rows):
            self.unlike(f"{path.name} has {len(rows)} rows{self._against(len(expected_rows))}")
        partners = expected_rows if self._shipped else _partners(rows, expected_rows)
        for number, (row, partner) in enumerate(zip(rows, partners, strict=False), start=1):
            place = f"{path.name}, row {number}"
            if not partner:
                self.unlike(f"{place} is new")
            for column in (column for column in row if column in partner):
                self._values(f"{place}, column {column[0]}", row[column], partner[column])

    def _values(self, place: str, found: Any, expected: Any) -> None:
        if isinstance(found, list) and isinstance(expected, list):
            if len(found) != len(expected):
                self.unlike(f"{place} has {len(found)} values{self._against(len(expected))}")
                return
            for index, pair in enumerate(zip(found, expected, strict=True)):
                self._values(f"{place}[{index}]", *pair)
            return
        # A table holds NaN as a blank.
        are_numbers = is_number(expected) and (found == "" or is_number(found))
        self.numbers_compared += are_numbers
        amount = ""
        if is_number(found) and is_number(expected):
            gap = float(found) - float(expected)
            if _ABSOLUTE < abs(gap) < math.inf:
                relative = abs(gap) / max(abs(float(found)), abs(float(expected)))
                self.largest = max(self.largest, (relative, place))
                share = f"{100 * relative:.3g}% of the larger"
                amount = f" (they differ by {abs(gap):.3g}, or {share})" * self._sides
        if not _agree(found, expected):
            found, expected = ("blank" if value == "" else value for value in (found, expected))
            note = self.disagreements.append if are_numbers else self.unlike
            note(f"{place} is {found}{self._against(expected)}{amount}")


def read_table(path: Path) -> tuple[list[Column], list[Row]]:
    with path.open(encoding="utf-8-sig", newline="") as stream:
        header, *lines = list(csv.reader(stream)) or [[]]
    columns = [(name, header[:place].count(name)) for place, name in enumerate(header)]
    return columns, [dict(zip(columns, line, strict=True)) for line in lines]


def _partners(rows: list[Row], expected: list[Row]) -> list[Row]:
    """The expected row that each row of a copy stands for; empty where there is none.

    A row's label is as many of its first cells as tell the rows apart. A number there may itself be
    a result, so a table that starts with one, and has not grown or shrunk, is matched by position.
    """
    columns = [key for key in rows[0] if key in expected[0]] if rows and expected else []
    if columns and len(rows) == len(expected) and is_number(expected[0][columns[0]]):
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


def is_number(value: Any) -> bool:
    try:
        float(value)
    except (OverflowError, TypeError, ValueError):
        return False
    return True


def _agree(found: Any, expected: Any) -> bool:
    if found == expected or not (is_number(found) and is_number(expected)):
        return found == expected
    return math.isclose(float(found), float(expected), rel_tol=_RELATIVE, abs_tol=_ABSOLUTE)
