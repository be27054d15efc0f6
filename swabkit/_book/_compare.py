"""Compare a notebook's tables and recorded numbers with the committed ones."""

import csv
import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from swabkit._book import _catalogue

# Wide enough for another machine's rounding and solver steps, far too narrow for a wrong formula.
RELATIVE = 1e-6
ABSOLUTE = 1e-9


def differences(results: dict[str, Any], folder: Path, *, shipped: bool) -> Iterator[str]:
    """Each place where a run that saved into `folder` departs from the expected results.

    Someone's own copy (not `shipped`) may add or drop results, so only shared ones count.
    """
    name = results["notebook"]
    expected = _catalogue.expected(name)
    if not expected:
        yield "it has no expected results (`make refresh` writes them)"
        return
    for kind in ("tables", "figures", "numbers") if shipped else ():
        for key in sorted(set(results[kind]) ^ set(expected[kind])):
            state = "is new" if key in results[kind] else "was not produced"
            yield f"{key} (among its {kind}) {state}"
    for key in sorted(set(results["tables"]) & set(expected["tables"])):
        file = f"{key}.csv"
        yield from _table(folder / "tables" / file, _catalogue.expected_dir(name) / file)
    for key in sorted(results["numbers"].keys() & expected["numbers"].keys()):
        yield from _values(key, results["numbers"][key], expected["numbers"][key])


def _table(path: Path, expected_path: Path) -> Iterator[str]:
    (header, *rows), (expected_header, *expected_rows) = _rows(path), _rows(expected_path)
    if header != expected_header:
        yield f"{path.name} has the columns {header}, expected {expected_header}"
    elif len(rows) != len(expected_rows):
        yield f"{path.name} has {len(rows)} rows, expected {len(expected_rows)}"
    else:
        for number, pair in enumerate(zip(rows, expected_rows, strict=True), start=1):
            for column, found, expected in zip(header, *pair, strict=False):
                yield from _values(f"{path.name}, row {number}, column {column}", found, expected)
            if len(pair[0]) != len(pair[1]):
                yield f"{path.name}, row {number} has {len(pair[0])} cells, expected {len(pair[1])}"


def _rows(path: Path) -> list[list[str]]:
    with path.open(encoding="utf-8", newline="") as stream:
        return list(csv.reader(stream)) or [[]]


def _values(place: str, found: Any, expected: Any) -> Iterator[str]:
    if isinstance(found, list) and isinstance(expected, list):
        if len(found) != len(expected):
            yield f"{place} has {len(found)} values, expected {len(expected)}"
            return
        for index, pair in enumerate(zip(found, expected, strict=True)):
            yield from _values(f"{place}[{index}]", *pair)
    elif not _agree(found, expected):
        found, expected = ("blank" if value == "" else value for value in (found, expected))
        yield f"{place} is {found}, expected {expected}"


def _agree(found: Any, expected: Any) -> bool:
    if found == expected:
        return True
    try:
        return math.isclose(float(found), float(expected), rel_tol=RELATIVE, abs_tol=ABSOLUTE)
    except (TypeError, ValueError):
        return False
