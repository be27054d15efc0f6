"""What the cells that a kernel has run say about a notebook's parameters.

A kernel sees no cell's tags, but IPython keeps the text of each cell that was run. The parameters
cell is the one that sets `output_dir`.
"""

import contextlib
from collections.abc import Mapping
from itertools import pairwise
from typing import Any, NamedTuple

from swablab._notebooks.parameters import Assignments, assignments

_PAPERMILL_HEADING = "# Parameters\n"


class _Cell(NamedTuple):
    assigned: Assignments
    from_papermill: bool


def parameter_cells(namespace: Mapping[str, Any]) -> tuple[Assignments, Assignments]:
    """What the parameters cell assigns, and the cell that papermill injected directly after it."""
    cells = _executed_cells(namespace)
    declared: Assignments = {}
    injected: Assignments = {}
    for previous, cell in pairwise(cells):
        if cell.from_papermill and "output_dir" in previous.assigned:
            injected = cell.assigned
        elif "output_dir" in cell.assigned:
            # Where no cell has the tag, papermill puts its own first, and this one undoes it.
            first = cells[1]  # IPython's history opens with an empty entry
            overlap = first.assigned.keys() & cell.assigned.keys()
            if first.from_papermill and first is not cell and overlap:
                raise ValueError('give the parameters cell the tag "parameters", for papermill.')
            declared |= cell.assigned
    return declared, injected


def count_parameter_cells(namespace: Mapping[str, Any]) -> int:
    """How many times a parameters cell has been run so far."""
    return sum("output_dir" in cell.assigned for cell in _executed_cells(namespace))


def _executed_cells(namespace: Mapping[str, Any]) -> list[_Cell]:
    by_hand = _is_interactive(namespace)
    cells = []
    for source in namespace.get("_ih", []):
        from_papermill = source.startswith(_PAPERMILL_HEADING) and not by_hand
        with contextlib.suppress(SyntaxError):
            cells.append(_Cell(assignments(source), from_papermill))
    return cells


def _is_interactive(namespace: Mapping[str, Any]) -> bool:
    """A person may head a cell as papermill does, but only a person can be asked for input."""
    if "get_ipython" not in namespace:
        return False
    request = getattr(namespace["get_ipython"](), "parent_header", {})
    return bool(request.get("content", {}).get("allow_stdin"))
