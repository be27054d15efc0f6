"""The keys to the exercises, worked out from a notebook's own parameters.

Each module beside this one lists its exercises in ``KEYS``, by label.
"""

import pkgutil
import warnings
from collections.abc import Callable
from functools import cache
from importlib import import_module
from typing import Any

from swabkit._book._answers._kinds import Key, Parameters


@cache
def keys() -> dict[str, Callable[[Parameters], Key]]:
    names = [module.name for module in pkgutil.iter_modules(__path__) if module.name[0] != "_"]
    found = [item for name in names for item in import_module(f"{__name__}.{name}").KEYS.items()]
    return dict(sorted(found, key=lambda item: [int(part) for part in item[0].split(".")]))


def verdict(label: str, answer: Any, parameters: Parameters) -> str:
    """One line for the student, which never gives the answer away."""
    if not isinstance(label, str):
        raise ValueError(f'label is {label!r}, which needs quotes: run.check("{label}", answer).')
    if label not in keys():
        raise ValueError(f"label is {label!r}; these exercises have a check: {', '.join(keys())}.")
    if answer is None:
        return f"Exercise {label}: put your answer in place of None, and run this cell again."
    return f"Exercise {label}: {key(label, parameters).judge(answer)}"


def key(label: str, parameters: Parameters) -> Key:
    """An exercise's key, for a student's own parameters."""
    with warnings.catch_warnings(action="ignore"):  # they would be about the key, not the answer
        try:
            return keys()[label](parameters)
        except KeyError as missing:
            raise ValueError(
                f"Exercise {label} needs the parameter {missing}, which this notebook does not "
                "have. Copy it from the parameters cell of the exercise's own notebook."
            ) from None
