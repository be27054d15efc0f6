"""From the command's grids, file of cases and fixed values to checked parameters for each case."""

import itertools
import math
import re
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from swablab._notebooks import catalogue
from swablab._notebooks.parameters import coerce
from swablab._notebooks.scenarios import parameters_by_notebook

MOST_CASES = 20_000
Values = dict[str, Any]

_VALUE = re.compile(r"""\s*(?:"([^"]*)"|'([^']*)'|((?:\[[^]]*\]|[^,])*?))\s*,""")
_LABEL = "case"


class Cases(NamedTuple):
    fixed: Values
    swept: list[str]
    rows: list[tuple[int | str, Values]]  # each case's label, and its values of those swept


def plan(
    path: Path,
    grids: Sequence[str],
    file: Path | None,
    parameters: Sequence[tuple[str, str]],
    scenarios: Sequence[str],
    **form: str | None,
) -> Cases:
    """The cases, in order: the file's rows change slowest, and the last grid fastest."""
    if not grids and file is None:
        raise ValueError("say what to sweep, with --grid NAME=V1,V2 or --cases FILE.")
    defaults = catalogue.defaults(path)
    given = dict(parameters)
    for name, value in parameters:
        if value != given[name]:
            raise ValueError(f"-p {name} has several values. Sweep it with --grid {name}=V1,V2.")
    fixed = parameters_by_notebook([path], given, scenarios)[path]
    fixed |= {name: _typed(name, text, defaults) for name, text in given.items()}
    for name, value in fixed.items():
        if isinstance(value, float) and not math.isfinite(value):
            raise ValueError(f"parameter {name} must be finite, but it is {value}.")

    labels: list[str] = []
    factors = [_grid(grid, defaults) for grid in grids]
    if file is not None:
        try:
            labels, rows = _read(file, defaults, fixed, form)
        except ValueError as error:
            message = re.sub(r"\b(sheet|encoding|decimal)=(\.\.\.)?", r"--\1 ", str(error))
            raise ValueError(f"{file}: {message}".strip()) from None
        factors.insert(0, rows)
    swept = [name for factor in factors for name in factor[0]]
    for name in swept:
        if [*swept, *given].count(name) > 1:
            raise ValueError(f"{name} is set twice. Give it in one --grid, column or -p only.")
    if (total := math.prod(map(len, factors))) > MOST_CASES:
        raise ValueError(
            f"that is {total:,} cases, and the most is {MOST_CASES:,}. Take fewer values, or give "
            "arrays to swabkit.solve, which takes millions of cases at once."
        )
    cases: list[tuple[int | str, Values]] = []
    for number, parts in enumerate(itertools.product(*factors)):
        label = labels[number * len(labels) // total] if labels else ""
        cases.append((label or number + 1, {k: v for part in parts for k, v in part.items()}))
    return Cases({name: fixed[name] for name in fixed if name not in swept}, swept, cases)


def _check_name(name: str, defaults: Values) -> None:
    if name == "output_dir":
        raise ValueError("output_dir is set for each case. Choose the folder with --out.")
    catalogue.unused_parameters({name}, defaults.keys(), scenario=False)


def _typed(name: str, text: str, defaults: Values) -> Any:
    if defaults[name] is not None:
        return coerce(name, text, defaults[name])
    # The default shows no type, so the text is read as `papermill -p` would read it.
    with suppress(ValueError):
        return int(text)
    with suppress(ValueError):
        return number if math.isfinite(number := float(text)) else text
    return {"True": True, "False": False, "None": None}.get(text, text)


def _grid(word: str, defaults: Values) -> list[Values]:
    name, equals, values = (part.strip() for part in word.partition("="))
    if not (name and equals and values):
        raise ValueError(f"--grid {word!r} must be NAME=V1,V2, such as order_cost=100,200.")
    _check_name(name, defaults)
    if any(not value[0].strip(", ") for value in _VALUE.finditer(f"{values},")):
        raise ValueError(f"--grid {word!r} has a blank value. Take out the spare comma.")
    texts = ["".join(parts) for parts in _VALUE.findall(f"{values},")]
    if isinstance(defaults[name], int | float) and any(re.match(r"0\d", t) for t in texts[1:]):
        raise ValueError(
            f"--grid {word!r} seems to have a comma inside a number. Commas part the values, so "
            "write 50000 or 0.05."
        )
    return [{name: _typed(name, text, defaults)} for text in texts]


def _read(
    file: Path, defaults: Values, fixed: Values, form: dict[str, Any]
) -> tuple[list[str], list[Values]]:
    """The labels in the file's column `case`, if it has one, and its rows."""
    from swabplan.reading import read_table

    numbers = [name for name in defaults if type(defaults[name]) in (int, float, type(None))]
    numbers += [name.replace("_", " ") for name in numbers]
    spelling = {
        k.casefold(): name for name in [_LABEL, *defaults] for k in (name, name.replace("_", " "))
    }
    table = read_table(file, expected=spelling, numbers=numbers, **form)
    for repair in table.attrs["repairs"]:
        print(f"In {file.name}: {repair}")
    table.columns = [c if c in defaults else spelling.get(c.casefold(), c) for c in table.columns]
    if table.columns.has_duplicates:
        raise ValueError(f"two columns set {table.columns[table.columns.duplicated()][0]}.")
    labels = table.pop(_LABEL).tolist() if _LABEL in table and _LABEL not in defaults else []
    if table.empty:
        raise ValueError("it has no cases. Put each in a row, under the parameters' names.")
    if len(table) > MOST_CASES:
        raise ValueError(f"it has {len(table):,} cases, and the most is {MOST_CASES:,}.")
    usual = defaults | fixed
    for name in table:
        _check_name(name, defaults)
        if len(blank := table.index[table[name] == ""]):
            if usual[name] is None:
                raise ValueError(f"row {blank[0]} has no value for {name}. Fill it in.")
            print(
                f"In {file.name}: where {name} is blank, as in row {blank[0]}, it is {usual[name]}."
            )
    rows = []
    for line, row in table.to_dict("index").items():
        try:
            rows.append(
                {k: _typed(k, text, defaults) if text else usual[k] for k, text in row.items()}
            )
        except ValueError as error:
            raise ValueError(f"row {line}: {error}") from None
    return labels, rows
