"""Find and apply the keys to the exercises, which are worked out from a notebook's parameters.

They stand in ``notebooks/keys``, in a file named after their notebook, which lists them by label
in ``KEYS``, and those that can be assigned in ``QUESTIONS``. They are read from the installed
files, so a copy of a notebook needs none beside it.
"""

import warnings
from collections.abc import Callable
from importlib import import_module
from typing import Any

from swabkit.support import notebooks_dir
from swablab._answer_verdicts import Outcome, Verdict
from swablab.exercises import NO_ANSWER_YET, Key, Parameters, Question, check_answer

# This makes the files there modules of this one, so that they can import what they share.
__path__ = [str(notebooks_dir() / "keys")]


def keys(notebook: str = "") -> dict[str, Callable[[Parameters], Key]]:
    """The keys of the notebook with this number, by label. By default, those of all notebooks."""
    return _collect("KEYS", notebook)


def questions(notebook: str = "") -> dict[str, Question]:
    """The exercises that can be assigned, in the same way."""
    return _collect("QUESTIONS", notebook)


def _collect(variable: str, notebook: str) -> dict[str, Any]:
    """Merge the dictionaries that the files of keys hold in a variable of this name."""
    entries: dict[str, Any] = {}
    for path in sorted((notebooks_dir() / "keys").glob("[0-9][0-9]_*.py")):
        if not notebook or path.stem[:2] == notebook.zfill(2):
            module = import_module(f"{__name__}.{path.stem}")
            entries |= getattr(module, variable, {})
    return entries


def check_exercise(label: str, answer: Any, parameters: Parameters) -> Verdict:
    """The verdict on an answer to an exercise of a shipped notebook."""
    if not isinstance(label, str):
        raise ValueError(f'label is {label!r}, which needs quotes: run.check("{label}", answer).')
    if label not in keys(label.partition(".")[0]):
        raise ValueError(f"label is {label!r}; these exercises have a check: {', '.join(keys())}.")
    if answer is None:
        return Verdict(Outcome.WRONG_FORM, NO_ANSWER_YET)
    return check_answer(key(label, parameters), answer)


def key(label: str, parameters: Parameters) -> Key:
    """An exercise's key, for a student's own parameters."""
    with warnings.catch_warnings(action="ignore"):  # they would be about the key, not the answer
        try:
            return keys(label.partition(".")[0])[label](parameters)
        except KeyError as missing:
            raise ValueError(
                f"Exercise {label} needs the parameter {missing}, which this notebook does not "
                "have. Copy it from the parameters cell of the exercise's own notebook."
            ) from None
