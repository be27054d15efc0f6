"""From the command's grids, file of cases and fixed values to checked parameters for each case."""

import itertools
import math
import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from swablab._notebooks import catalogue
from swablab._notebooks.scenarios import parameters_by_notebook
from swablab._sweep.parameter_text import Values, check_name, parse_value

# This many take hours, so a larger grid is more likely to be a slip than a wish.
MOST_CASES = 20_000

_GRID_VALUE = re.compile(
    r"""\s*
    (?: "([^"]*)"                   # text in double quotes,
      | '([^']*)'                   # or in single quotes,
      | ((?: \[[^]]*\] | [^,] )*?)  # or anything up to a comma that is not within [brackets]
    )\s*,""",
    re.VERBOSE,
)


class PlannedCase(NamedTuple):
    label: int | str
    values: Values  # of the swept parameters


class SweepPlan(NamedTuple):
    fixed: Values
    swept: list[str]
    rows: list[PlannedCase]


def plan_cases(
    path: Path,
    grids: Sequence[str],
    case_file: Path | None,
    parameters: Sequence[tuple[str, str]],
    scenarios: Sequence[str],
    **reader_options: str | None,
) -> SweepPlan:
    """The cases, in order: the file's rows change slowest, and the last grid fastest."""
    if not grids and case_file is None:
        raise ValueError("say what to sweep, with --grid NAME=V1,V2 or --cases FILE.")
    defaults = catalogue.defaults(path)
    fixed = _fixed_values(path, parameters, scenarios)

    # A factor is a grid or the file. A case takes one set of values from each factor.
    factors = [_parse_grid(grid, defaults) for grid in grids]
    labels: list[str] = []
    if case_file is not None:
        from swablab._sweep.case_file import read_case_file  # which loads pandas

        labels, rows = read_case_file(case_file, defaults, fixed, MOST_CASES, **reader_options)
        factors.insert(0, rows)

    swept = [name for factor in factors for name in factor[0]]
    for name in swept:
        if swept.count(name) > 1 or name in dict(parameters):
            raise ValueError(f"{name} is set twice. Give it in one --grid, column or -p only.")
        fixed.pop(name, None)  # a grid wins over a scenario
    return SweepPlan(fixed, swept, _combine(factors, labels))


def _fixed_values(
    path: Path, parameters: Sequence[tuple[str, str]], scenarios: Sequence[str]
) -> Values:
    texts = dict(parameters)
    for name, text in parameters:
        if text != texts[name]:
            raise ValueError(f"-p {name} has several values. Sweep it with --grid {name}=V1,V2.")
    fixed = parameters_by_notebook([path], texts, scenarios)[path]
    defaults = catalogue.defaults(path)
    for name, text in texts.items():
        fixed[name] = parse_value(name, text, defaults)
    for name, value in fixed.items():
        if isinstance(value, float) and not math.isfinite(value):
            raise ValueError(f"parameter {name} must be finite, but it is {value}.")
    return fixed


def _parse_grid(grid: str, defaults: Values) -> list[Values]:
    name, equals_sign, values = (part.strip() for part in grid.partition("="))
    if not (name and equals_sign and values):
        raise ValueError(f"--grid {grid!r} must be NAME=V1,V2, such as order_cost=100,200.")
    check_name(name, defaults)

    texts = []
    for match in _GRID_VALUE.finditer(f"{values},"):
        if not match[0].strip(", "):
            raise ValueError(f"--grid {grid!r} has a blank value. Take out the spare comma.")
        texts.append("".join(match.groups("")))
    is_numeric = isinstance(defaults[name], int | float)
    if is_numeric and any(re.match(r"0\d", text) for text in texts[1:]):
        raise ValueError(
            f"--grid {grid!r} seems to have a comma inside a number. Commas part the values, so "
            "write 50000 or 0.05."
        )
    return [{name: parse_value(name, text, defaults)} for text in texts]


def _combine(factors: list[list[Values]], labels: list[str]) -> list[PlannedCase]:
    """Every combination. `labels` are those of the first factor's rows, if it has any."""
    total = math.prod(len(factor) for factor in factors)
    if total > MOST_CASES:
        raise ValueError(
            f"that is {total:,} cases, and the most is {MOST_CASES:,}. Take fewer values, or give "
            "arrays to swabkit.solve, which takes millions of cases at once."
        )
    cases_for_each_row = total // len(factors[0])
    cases = []
    for position, parts in enumerate(itertools.product(*factors)):
        values: Values = {}
        for part in parts:
            values.update(part)
        label = labels[position // cases_for_each_row] if labels else ""
        cases.append(PlannedCase(label or position + 1, values))
    return cases
