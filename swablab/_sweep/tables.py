"""Gather the cases into `results.csv`, and into one file for each table, a case at a time."""

import csv
import json
import shutil
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any

from swablab._results.comparison import is_number, read_table
from swablab._results.sweep_folder import Case

_OWN = "case", "status", "reason", "folder"
_FORMULA = "=", "+", "-", "@", "\t", "\r"


def singles(case: Case) -> dict[str, Any]:
    """What a case recorded, without the arrays."""
    numbers = case.results.get("numbers", {})
    return {name: value for name, value in numbers.items() if not isinstance(value, list)}


def gather(cases: Callable[[], Iterator[Case]], swept: list[str], folder: Path) -> list[str]:
    """Write the files, and return the names of the recorded numbers that vary."""
    first: dict[str, Any] = {}
    varying = set()
    tables: dict[str, dict[tuple[str, int], None]] = defaultdict(dict)
    kept = False
    for case in cases():
        kept |= (case.folder / "notebooks").is_dir()
        varying |= {k for k, value in singles(case).items() if first.setdefault(k, value) != value}
        for name in case.results.get("tables", []):
            tables[name] |= dict.fromkeys(read_table(case.folder / f"tables/{name}.csv")[0])
    # A notebook's small worked examples take no parameter, so their columns go to the far end.
    recorded = sorted(first, key=lambda name: name not in varying)
    parameters = _apart(swept, _OWN, "parameter_")

    def results() -> Iterator[list[Any]]:
        names = _apart(recorded, [*_OWN, *parameters], "recorded_")
        yield ["case", "status", *parameters, *names, "reason", *["folder"] * kept]
        for case in cases():
            numbers = map(singles(case).get, recorded)
            row = [case.label, case.status, *map(case.values.get, swept), *numbers, case.reason]
            yield row + [f"cases/{case.folder.name}"] * kept

    def table(name: str) -> Iterator[list[Any]]:
        headings = _apart([heading for heading, _ in tables[name]], ["case", *parameters], "table_")
        yield ["case", *parameters, *headings]
        for case in cases():
            if name in case.results.get("tables", []):
                for row in read_table(case.folder / f"tables/{name}.csv")[1]:
                    yield [case.label, *map(case.values.get, swept), *map(row.get, tables[name])]

    _write(folder / "results.csv", results())
    for name in tables:
        _write(folder / f"tables/{name}.csv", table(name))
    return [name for name in recorded if name in varying]


def _apart(names: list[str], taken: Iterable[str], prefix: str) -> list[str]:
    """The names, with a prefix on any that another column has."""
    taken = set(taken)

    def free(name: str) -> str:
        return free(prefix + name) if name in taken or name in names else name

    return [free(name) if name in taken else name for name in names]


def _write(path: Path, rows: Iterable[list[Any]]) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    draft, plain = path.with_suffix(""), True
    with draft.open("w", encoding="utf-8", errors="backslashreplace", newline="") as stream:
        for row in rows:
            cells = list(map(_cell, row))
            plain &= "".join(cells).isascii()
            csv.writer(stream).writerow(cells)
    with draft.open("rb") as source, path.open("wb") as target:
        target.write(b"" if plain else "\ufeff".encode())  # or Excel would misread the accents
        shutil.copyfileobj(source, target)
    draft.unlink()


def _cell(value: Any) -> str:
    if isinstance(value, list):
        return json.dumps(value, ensure_ascii=False)
    text = "" if value is None else str(value)
    # A CSV file has no types, so only an apostrophe stops a spreadsheet from running a formula.
    return f"'{text}" if text.startswith(_FORMULA) and not is_number(text) else text
