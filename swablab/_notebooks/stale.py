"""Notice when a notebook's parameters have changed since `start` read them."""

from collections.abc import Mapping
from typing import Any

from swablab._notebooks.history import count_parameter_cells
from swablab._notebooks.parameters import coerce, is_plain


class ParameterWatch:
    """Compares a notebook's live variables with the parameters that `start` gave its run."""

    def __init__(self, parameters: Mapping[str, Any], namespace: Mapping[str, Any]) -> None:
        self._parameters = parameters
        self._namespace = namespace
        self._parameter_cells_at_start = count_parameter_cells(namespace)

    def cell_was_rerun(self) -> bool:
        """Whether the parameters cell has been run again since `start`.

        Then a change is meant as a new parameter. Otherwise a later cell may only have reused
        the name.
        """
        return count_parameter_cells(self._namespace) > self._parameter_cells_at_start

    def changes(self) -> list[str]:
        """A clause for each parameter whose variable now holds another value."""
        clauses = []
        for name, started in self._parameters.items():
            if name == "output_dir" or not is_plain(started):
                continue
            if not _is_same(self._namespace.get(name, started), started):
                clauses.append(f"{name} is no longer {started!r}")
        return clauses


def _is_same(current: Any, started: Any) -> bool:
    """Whether `start` would make the same of `current`, as it would of "3" for 3.0."""
    try:
        return bool(coerce("", current, started) == started)
    except ValueError:
        return False
