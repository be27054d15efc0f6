"""Compare a run's tables and recorded numbers with the committed ones, or with another run's."""

import csv
import math
from enum import Enum, auto
from pathlib import Path
from typing import Any, NamedTuple

from swablab._notebooks import catalogue
from swablab._results.run_results import RunResults
from swablab._results.tables import Column, Row, is_number, read_saved_table

# Wide enough for another machine's rounding and solver steps, far too narrow for a wrong formula.
_RELATIVE_TOLERANCE = 1e-6
_ABSOLUTE_TOLERANCE = 1e-9
TOLERANCE = f"within {_RELATIVE_TOLERANCE:g} relative or {_ABSOLUTE_TOLERANCE:g} absolute"


class Mode(Enum):
    """What is compared with what."""

    # A shipped notebook must give just the committed results.
    SHIPPED = auto()
    # A copy may be older than they are, or its owner may have changed it. So only two numbers that
    # stand in the same place can disagree, and any other difference is ignored.
    COPY = auto()
    # Two runs must give just the same. They are called A and B, since neither is the right one.
    TWO_RUNS = auto()


class Difference(NamedTuple):
    relative: float
    place: str


class Comparison:
    """Collects the places where one run's results differ from those expected."""

    def __init__(self, mode: Mode) -> None:
        self.disagreements: list[str] = []
        self.ignored: list[str] = []
        self.numbers_compared = 0
        self.largest = Difference(0.0, "")
        self._mode = mode

    def compare_runs(
        self, results: RunResults, tables: Path, expected: RunResults, expected_tables: Path
    ) -> None:
        """Each run comes with the folder that holds its tables."""
        self._compare_names("tables", set(results.tables), set(expected.tables))
        self._compare_names("figures", set(results.figures), set(expected.figures))
        self._compare_names("numbers", set(results.numbers), set(expected.numbers))

        names = sorted(results.numbers.keys() & expected.numbers.keys())
        # The single numbers come first, since they are the easiest to read.
        names.sort(key=lambda name: isinstance(results.numbers[name], list))
        for name in names:
            self._compare_values(name, results.numbers[name], expected.numbers[name])
        for name in sorted(set(results.tables) & set(expected.tables)):
            self.compare_tables(tables / f"{name}.csv", expected_tables / f"{name}.csv")

    def compare_tables(self, path: Path, expected_path: Path) -> None:
        try:
            table = read_saved_table(path)
            expected = read_saved_table(expected_path)
        except (csv.Error, OSError, ValueError) as error:
            self.disagreements.append(f"{path.name} is missing or damaged ({error})")
            return
        if table.headings != expected.headings:
            self.note_other_form(
                f"{path.name} has the columns {table.headings}{self._against(expected.headings)}"
            )
        if len(table.rows) != len(expected.rows):
            self.note_other_form(
                f"{path.name} has {len(table.rows)} rows{self._against(len(expected.rows))}"
            )

        partners = expected.rows
        if self._mode is Mode.COPY:
            partners = _match_rows(table.rows, expected.rows)
        for number, (row, partner) in enumerate(zip(table.rows, partners, strict=False), start=1):
            self._compare_rows(f"{path.name}, row {number}", row, partner)

    def note_other_form(self, description: str) -> None:
        """Note a difference that is not one between two numbers."""
        if self._mode is Mode.COPY:
            self.ignored.append(description)
        else:
            self.disagreements.append(description)

    def _compare_names(self, kind: str, found: set[str], expected: set[str]) -> None:
        for name in sorted(found ^ expected):
            if self._mode is Mode.TWO_RUNS:
                state = "is only in A" if name in found else "is only in B"
            else:
                state = "is new" if name in found else "was not produced"
            self.note_other_form(f"{name} (among its {kind}) {state}")

    def _compare_rows(self, place: str, row: Row, expected: Row) -> None:
        if not expected:
            self.note_other_form(f"{place} is new")
        for column, value in row.items():
            if column in expected:
                self._compare_values(f"{place}, column {column.heading}", value, expected[column])

    def _compare_values(self, place: str, found: Any, expected: Any) -> None:
        if not (isinstance(found, list) and isinstance(expected, list)):
            self._compare_single_values(place, found, expected)
        elif len(found) != len(expected):
            self.note_other_form(f"{place} has {len(found)} values{self._against(len(expected))}")
        else:
            for index, (item, expected_item) in enumerate(zip(found, expected, strict=True)):
                self._compare_values(f"{place}[{index}]", item, expected_item)

    def _compare_single_values(self, place: str, found: Any, expected: Any) -> None:
        # A table holds NaN as a blank.
        are_numbers = is_number(expected) and (found == "" or is_number(found))
        if are_numbers:
            self.numbers_compared += 1
        gap = _gap(found, expected)
        if gap:
            relative = gap / max(abs(float(found)), abs(float(expected)))
            self.largest = max(self.largest, Difference(relative, place))
        if _agree(found, expected):
            return

        description = f"{place} is {_shown(found)}{self._against(_shown(expected))}"
        if gap and self._mode is Mode.TWO_RUNS:
            description += f" (they differ by {gap:.3g}, or {100 * relative:.3g}% of the larger)"
        if are_numbers:
            self.disagreements.append(description)
        else:
            self.note_other_form(description)

    def _against(self, expected: Any) -> str:
        if self._mode is Mode.TWO_RUNS:
            return f" in A, and {expected} in B"
        return f", expected {expected}"


def compare_with_committed(results: RunResults, folder: Path, *, shipped: bool) -> Comparison:
    """Where a run that saved into `folder` departs from the notebook's expected results."""
    comparison = Comparison(Mode.SHIPPED if shipped else Mode.COPY)
    committed = catalogue.expected(results.notebook)
    if committed:
        expected = RunResults.from_json(committed)
        expected_tables = catalogue.expected_dir(results.notebook)
        comparison.compare_runs(results, folder / "tables", expected, expected_tables)
    else:
        comparison.note_other_form("it has no expected results (`make refresh` writes them)")
    return comparison


def _match_rows(rows: list[Row], expected: list[Row]) -> list[Row]:
    """The expected row that each row of a copy stands for; empty where there is none.

    A row's label is as many of its first entries as tell the rows apart. A number there may itself
    be a result, so a table that starts with one, and has not grown or shrunk, is matched by
    position.
    """
    columns = []
    if rows and expected:
        columns = [column for column in rows[0] if column in expected[0]]
    if columns and len(rows) == len(expected) and is_number(expected[0][columns[0]]):
        return expected

    for width in range(len(columns) + 1):
        labels = _row_labels(rows, columns[:width])
        expected_labels = _row_labels(expected, columns[:width])
        if len(set(labels)) == len(rows) and len(set(expected_labels)) == len(expected):
            break
    expected_by_label = dict(zip(expected_labels, expected, strict=True))
    return [expected_by_label.get(label, {}) for label in labels]


def _row_labels(rows: list[Row], columns: list[Column]) -> list[tuple[str, ...]]:
    return [tuple(row[column] for column in columns) for row in rows]


def _gap(found: Any, expected: Any) -> float:
    """How far apart two finite numbers are. It is 0 for anything else, and for mere rounding."""
    if not (is_number(found) and is_number(expected)):
        return 0.0
    gap = abs(float(found) - float(expected))
    return gap if _ABSOLUTE_TOLERANCE < gap < math.inf else 0.0


def _agree(found: Any, expected: Any) -> bool:
    if found == expected:
        return True
    if not (is_number(found) and is_number(expected)):
        return False
    return math.isclose(
        float(found), float(expected), rel_tol=_RELATIVE_TOLERANCE, abs_tol=_ABSOLUTE_TOLERANCE
    )


def _shown(value: Any) -> Any:
    return "blank" if value == "" else value
