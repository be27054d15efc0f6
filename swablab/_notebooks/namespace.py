"""Find and check the parameters of a running notebook: a shipped one, a copy, or someone's own.

A kernel sees no cell's tags, but it has the text of each cell that was run. The parameters cell is
the one that sets `output_dir`.
"""

import ast
import contextlib
import difflib
import os
from itertools import pairwise
from typing import Any

from swablab._notebooks import catalogue, parameters

Cell = dict[str, ast.expr]
Values = dict[str, Any]

_ALIKE = 0.85  # a slip of one or two letters


def resolve_parameters(name: str, namespace: Values) -> tuple[Values, bool]:
    """The checked value of each parameter, and whether they are all the defaults."""
    if "output_dir" not in namespace:
        raise ValueError(
            "the parameters have no values. Run the parameters cell first, and check that it has "
            'the line output_dir = "".'
        )
    cell, injected = _cells_run(namespace)
    if cell:
        own = {key: parameters.literal(cell[key]) for key in cell if key in namespace}
    else:  # a plain script
        own = {k: v for k, v in namespace.items() if k[0] != "_" and parameters.is_plain(v)}
    own.pop("output_dir", None)

    if name in catalogue.shipped():
        defaults = standard = _shipped_defaults(name)
        _explain_lacking(defaults, own, namespace)
    else:
        defaults, standard = own, _standard(own)
    _check_injected(cell, injected, defaults)

    values = {
        key: parameters.coerce(key, namespace.get(key, default), default)
        for key, default in (defaults | {"output_dir": ""}).items()
    }
    is_default = all(
        key not in injected
        if value is None
        else parameters.is_plain(values[key]) and values[key] == value
        for key, value in standard.items()
    )
    return values, is_default


def _cells_run(namespace: Values) -> tuple[Cell, Cell]:
    """What the parameters cell assigns, and the cell that papermill put directly after it."""
    shell = namespace.get("get_ipython", lambda: None)()
    # A person may head a cell as papermill does, but only a person can be asked for input.
    by_hand = getattr(shell, "parent_header", {}).get("content", {}).get("allow_stdin")
    history = []
    for source in namespace.get("_ih", []):
        headed = source.startswith("# Parameters\n") and not by_hand
        with contextlib.suppress(SyntaxError):
            history.append((parameters.assignments(source), headed))
    cell: Cell = {}
    injected: Cell = {}
    for (before, _), (assigned, headed) in pairwise(history):
        if headed and "output_dir" in before:
            injected = assigned
        elif "output_dir" in assigned:
            # Where no cell has the tag, papermill puts its own first, and this one undoes it.
            first, first_headed = history[1]
            if first_headed and first is not assigned and first.keys() & assigned.keys():
                raise ValueError('give the parameters cell the tag "parameters", for papermill.')
            cell |= assigned
    return cell, injected


def _shipped_defaults(name: str) -> Values:
    defaults = catalogue.defaults(catalogue.shipped()[name])
    # In a checkout, saving an edit changes the shipped cell itself. So the values that the
    # cell held at the last refresh have the last word, except while refreshing.
    refreshing = os.environ.get("_SWABKIT_REFRESHING")
    refreshed = {} if refreshing else catalogue.expected(name).get("parameters", {})
    return {key: refreshed.get(key, defaults[key]) for key in defaults if key != "output_dir"}


def _explain_lacking(defaults: Values, own: Values, namespace: Values) -> None:
    """An old copy lacks the parameters added since. A misspelt one must not pass for that."""
    strangers = [key for key in own if key not in defaults]
    for key in (key for key in defaults if strangers and key not in namespace):
        if close := difflib.get_close_matches(key, strangers, 1, _ALIKE):
            raise ValueError(f"unknown parameter {close[0]!r}. Did you mean {key}?")
        print(f"The parameters cell lacks {key}, so it takes its default, {defaults[key]!r}.")


def _standard(own: Values) -> Values:
    """The values that count as default in a notebook of someone's own."""
    # One that began as a copy still has cells that compare a default run with the paper.
    shipped = map(_shipped_defaults, catalogue.shipped())
    origins = [values for values in shipped if values.keys() <= own.keys()]
    return own | max(origins, key=len, default={})


def _check_injected(cell: Cell, injected: Cell, defaults: Values) -> None:
    """Refuse what papermill injected in vain. At most it warns, and runs on with the default."""
    known = defaults.keys() | cell.keys()  # the owner of a copy may have added some
    if unused := catalogue.unused_parameters(
        injected.keys() - {"output_dir"}, known, scenario=True
    ):
        print(f"Not used by this notebook: {', '.join(unused)}.")
    for key in cell.keys() - injected.keys():
        for node in ast.walk(cell[key]):
            if isinstance(node, ast.Name) and node.id in injected:
                raise ValueError(
                    f"parameter {key} = {ast.unparse(cell[key])} would miss the new value of "
                    f"{node.id}. Work it out in a later cell."
                )
