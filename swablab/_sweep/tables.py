"""Gather a sweep's cases into `results.csv`, and into one file for each table that they saved.

The cases are read from the disk one at a time, so that memory does not grow with their number.
"""

import json
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from swabkit.support import escape_formula, write_csv
from swablab._results.sweep_records import Case, SweepIndex, read_cases
from swablab._results.tables import Column, is_number, read_saved_table

# The columns that results.csv has of its own, on each side of the parameters and recorded numbers.
# Each heading comes with the function that gives a case's entry.
_COLUMNS_BEFORE: dict[str, Callable[[Case], Any]] = {
    "case": lambda case: case.label,
    "status": lambda case: case.status,
}
_COLUMNS_AFTER: dict[str, Callable[[Case], Any]] = {
    "reason": lambda case: case.reason,
    "folder": lambda case: f"cases/{case.folder.name}",
}


@dataclass(frozen=True)
class _Survey:
    """Which columns the files need. This takes a first pass over the cases."""

    recorded: list[str]
    varying: list[str]
    table_columns: dict[str, list[Column]]
    has_notebooks: bool


def write_tables(out: Path, index: SweepIndex, folder: Path) -> list[str]:
    """Write the files into `folder`, and return the names of the recorded numbers that vary."""
    survey = _survey(read_cases(out, index))
    _write(folder / "results.csv", _results_rows(read_cases(out, index), index.swept, survey))
    for name, columns in survey.table_columns.items():
        rows = _table_rows(read_cases(out, index), index.swept, name, columns)
        _write(folder / f"tables/{name}.csv", rows)
    return survey.varying


def _survey(cases: Iterable[Case]) -> _Survey:
    first_values: dict[str, Any] = {}
    varying = set()
    table_columns: dict[str, list[Column]] = defaultdict(list)
    has_notebooks = False
    for case in cases:
        has_notebooks = has_notebooks or case.has_notebook
        for name, value in case.single_numbers.items():
            if first_values.setdefault(name, value) != value:
                varying.add(name)
        for name in case.tables:
            known = table_columns[name]
            table = read_saved_table(case.folder / f"tables/{name}.csv")
            known += [column for column in table.columns if column not in known]
    # A notebook's small worked examples take no parameter, so their columns go to the far end.
    recorded = sorted(first_values, key=lambda name: name not in varying)
    return _Survey(recorded, recorded[: len(varying)], table_columns, has_notebooks)


def _results_rows(cases: Iterable[Case], swept: list[str], survey: _Survey) -> Iterator[list[Any]]:
    parameters = _parameter_headings(swept)
    taken = [*_COLUMNS_BEFORE, *_COLUMNS_AFTER, *parameters]
    recorded = _avoid_clashes(survey.recorded, taken, "recorded_")
    columns_after = dict(_COLUMNS_AFTER)
    if not survey.has_notebooks:
        del columns_after["folder"]

    yield [*_COLUMNS_BEFORE, *parameters, *recorded, *columns_after]
    for case in cases:
        numbers = case.single_numbers
        yield [
            *(entry(case) for entry in _COLUMNS_BEFORE.values()),
            *(case.values[name] for name in swept),
            *(numbers.get(name) for name in survey.recorded),
            *(entry(case) for entry in columns_after.values()),
        ]


def _table_rows(
    cases: Iterable[Case], swept: list[str], name: str, columns: list[Column]
) -> Iterator[list[Any]]:
    leading = ["case", *_parameter_headings(swept)]
    headings = _avoid_clashes([column.heading for column in columns], leading, "table_")
    yield [*leading, *headings]
    for case in cases:
        if name not in case.tables:
            continue
        parameters = [case.values[parameter] for parameter in swept]
        for row in read_saved_table(case.folder / f"tables/{name}.csv").rows:
            yield [case.label, *parameters, *(row.get(column) for column in columns)]


def _parameter_headings(swept: list[str]) -> list[str]:
    return _avoid_clashes(swept, [*_COLUMNS_BEFORE, *_COLUMNS_AFTER], "parameter_")


def _avoid_clashes(names: list[str], taken: list[str], prefix: str) -> list[str]:
    """The names, with a prefix on any that another column has."""
    headings = []
    for name in names:
        heading = name
        if name in taken:
            while heading in taken or heading in names:
                heading = prefix + heading
        headings.append(heading)
    return headings


def _write(path: Path, rows: Iterable[list[Any]]) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("wb") as stream:
        write_csv(stream, (map(_as_text, row) for row in rows))


def _as_text(value: Any) -> str:
    if value is None:
        return ""
    if isinstance(value, list):
        return json.dumps(value, ensure_ascii=False)
    return str(value) if is_number(value) else escape_formula(str(value))
