"""What every notebook starts with: checked parameters, the figure style, a place for results."""

from __future__ import annotations

import os
import re
from pathlib import Path
from typing import TYPE_CHECKING, Any

import matplotlib.style
import numpy as np

from swabkit.support import data_dir, expand_home
from swablab._notebooks import catalogue, data_files
from swablab._notebooks.aliases import alias_values, read_aliases
from swablab._notebooks.namespace import resolve_parameters
from swablab._notebooks.parameters import is_plain
from swablab._notebooks.ranges import check_ranges
from swablab._notebooks.stale import ParameterWatch
from swablab._results.manifest import note_overwriting
from swablab._results.run_results import RunResults

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure
    from numpy.typing import NDArray

__all__ = ["Run", "start"]

_STYLE = data_dir() / "swabkit.mplstyle"


class Run:
    """One run of a notebook, as `start` returns it.

    Nothing is written unless the notebook's ``output_dir`` names a folder.

    Attributes
    ----------
    parameters : dict
        The checked value of each parameter.
    is_default : bool
        Whether every parameter but ``output_dir`` has its default value. Only then do the
        results of a shipped notebook stand beside the paper's.
    """

    def __init__(
        self,
        name: str,
        parameters: dict[str, Any],
        *,
        is_default: bool,
        _namespace: dict[str, Any] | None = None,
    ) -> None:
        self.parameters = parameters
        self.is_default = is_default
        self._watch = ParameterWatch(parameters, _namespace or {})
        self._aliases = read_aliases(name)
        self._recorded: dict[str, NDArray[Any]] = {}
        self._file = re.sub(r"[^\w -]", "_", name) + ".json"
        folder = parameters["output_dir"]
        self._folder = expand_home(folder).absolute() if folder else None
        self._results = RunResults(
            notebook=name,
            is_default=is_default,
            parameters={
                key: value if is_plain(value) else repr(value)
                for key, value in parameters.items()
                if key != "output_dir"
            },
            sources=[],
            tables=[],
            figures=[],
            numbers={},
        )
        self._write_results()

    def save_table(self, frame: pd.DataFrame, name: str) -> None:
        """Write a DataFrame, without its index, to ``output_dir/tables/<name>.csv``."""
        _check_file_name(name)
        self._add_name(self._results.tables, name)
        if self._folder:
            frame.to_csv(self._output_path(f"tables/{name}.csv"), index=False, lineterminator="\n")

    def save_figure(self, figure: Figure, name: str) -> None:
        """Write a Matplotlib figure to ``output_dir/figures/<name>.png`` and ``<name>.pdf``."""
        _check_file_name(name)
        self._add_name(self._results.figures, name)
        if self._folder and not os.environ.get("_SWABKIT_NO_FIGURES"):  # as a sweep may ask
            # Without a date or a version in them, equal figures are equal files.
            figure.savefig(self._output_path(f"figures/{name}.png"), metadata={"Software": None})
            figure.set_layout_engine("none")  # laying out is most of the work: do it once
            figure.savefig(
                self._output_path(f"figures/{name}.pdf"), metadata={"CreationDate": None}
            )

    def record(self, **numbers: Any) -> None:
        """Keep the numbers or arrays behind a figure or claim, to compare with expected ones.

        Give each by name, as in ``run.record(cost=policy.cost)``. They are written to the
        notebook's JSON file in ``output_dir/results``. Each single number is also a column of a
        sweep's ``results.csv``, so its name should say what it is.
        """
        for name, value in numbers.items():
            array = np.array(value)  # a copy, since the notebook may change its own later
            self._results.numbers[name] = _to_json(name, array.tolist())
            self._recorded[name] = array
        for alias, array in alias_values(self._aliases, self._recorded).items():
            self._results.numbers[alias] = _to_json(alias, array.tolist())
        self._write_results()

    def data_file(self, name: str) -> Path:
        """The path of a public data file, checked against its listed hash.

        If this machine lacks Our World in Data's file, this is the path of the shipped extract of
        it: five of its columns, compressed, which `pandas.read_csv` reads in the same way.

        Parameters
        ----------
        name
            A file that ``data/sources.toml`` lists.

        Raises
        ------
        FileNotFoundError
            If this machine lacks a file that has no extract. The message says how to get it.
        """
        path = data_files.locate(name)
        if path.name != name and self._results.notebook not in catalogue.shipped():
            print(f"This is an extract of {name}. `swabkit reproduce --download` gets all of it.")
        self._add_name(self._results.sources, name)
        return path

    def check(self, label: str, answer: Any) -> None:
        """Print whether an answer solves an exercise, with a hint if not.

        The answer is judged by the parameters that `start` read. If the parameters cell has since
        been run with other values, this asks for all the cells to be run again instead.

        Parameters
        ----------
        label
            The exercise's number, as text: "3.1".
        answer
            The number, word or function that the exercise asks for.
        """
        from swablab._keys import check_exercise

        changes = " and ".join(self._watch.changes())
        if changes and self._watch.cell_was_rerun():
            print(f"Exercise {label}: not checked, since {changes}. Run all the cells again.")
            return
        verdict = check_exercise(label, answer, self.parameters)
        print(f"Exercise {label}: {verdict}")
        if changes and answer is not None and not verdict.is_correct:
            print(
                f"The check uses the parameters as they were at the start, but {changes}. To "
                "change one, edit the parameters cell and run all the cells again."
            )

    def _output_path(self, file: str) -> Path:
        """Where to write a file of the results."""
        assert self._folder is not None
        note_overwriting(self._folder, file)
        (self._folder / file).parent.mkdir(parents=True, exist_ok=True)
        return self._folder / file

    def _add_name(self, names: list[str], name: str) -> None:
        """Add to one of the results' lists of tables, figures and sources."""
        names[:] = sorted({*names, name})
        self._write_results()

    def _write_results(self) -> None:
        if self._folder:
            self._results.write(self._output_path(f"results/{self._file}"))


def start(name: str, namespace: dict[str, Any]) -> Run:
    """Check a notebook's parameters in place and apply the figure style.

    Parameters
    ----------
    name : str
        A copy of a shipped notebook keeps that one's name, even in a renamed file, and takes from
        it the defaults, their types and any parameter that it lacks. Any other name makes the
        notebook your own. Its parameters are then those of the cell that sets ``output_dir``.
    namespace : dict
        The notebook's ``globals()``.

    Returns
    -------
    Run
        The checked parameters, and the methods that save results and check exercises.

    Raises
    ------
    ValueError
        If a parameter is misspelt, of the wrong type or out of range, or the parameters cell
        was never run.

    Examples
    --------
    >>> namespace = {"snapshot_date": "2020-06-01", "output_dir": ""}
    >>> start("01_why_testing", namespace).is_default
    False
    """
    values, is_default = resolve_parameters(name, namespace)
    namespace.update(values)
    if name in catalogue.shipped():
        check_ranges(name, values)
        # The reader's matplotlibrc could change a figure, or ask for a LaTeX that is not there.
        matplotlib.style.use("default")
        matplotlib.rcParams["timezone"] = "UTC"
    matplotlib.style.use(_STYLE)
    return Run(name, values, is_default=is_default, _namespace=namespace)


def _check_file_name(name: str) -> None:
    if not re.fullmatch(r"[\w-]+", name):
        raise ValueError(f"name {name!r} must be letters, digits, _ or -, with no extension.")


def _to_json(name: str, value: Any) -> Any:
    """`value` as strict JSON, which has no NaN or infinity and so holds them as text."""
    if isinstance(value, list):
        return [_to_json(name, item) for item in value]
    if isinstance(value, float) and not np.isfinite(value):
        return str(value)
    if isinstance(value, int | float | str):
        return value
    raise ValueError(f"record() takes numbers or arrays of them, but {name} holds {value!r}.")
