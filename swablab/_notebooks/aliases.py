"""Other names under which a notebook's recorded numbers are written to its results.

A notebook records a number once. The other names that a release gave it are listed in
``data/aliases/<notebook>.toml``::

    tight_cost = "cost"                         # another name for the same value
    policy = ["order_quantity", "by_capacity"]  # numbers and 1-D arrays, joined end to end

The names on the right are the alias's sources. The notebook must record each of them itself.
"""

import tomllib
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from swabkit.support import data_dir
from swablab._notebooks import catalogue

Aliases = dict[str, str | list[str]]


def read_aliases(notebook: str) -> Aliases:
    """The source or sources of each alias. Only a shipped notebook or its copy has any."""
    path = data_dir() / "aliases" / f"{notebook}.toml"
    if notebook not in catalogue.shipped() or not path.is_file():
        return {}
    return tomllib.loads(path.read_text(encoding="utf-8"))


def alias_names(notebook: str) -> set[str]:
    """The names in a notebook's results that only repeat other results."""
    return set(read_aliases(notebook))


def source_names(sources: str | list[str]) -> list[str]:
    return [sources] if isinstance(sources, str) else sources


def alias_values(aliases: Aliases, recorded: Mapping[str, NDArray[Any]]) -> dict[str, NDArray[Any]]:
    """The value of each alias whose sources have all been recorded.

    An old copy of a notebook records some of these names itself. Those are left as it gave them.
    """
    values = {}
    for alias, sources in aliases.items():
        if alias in recorded or not all(name in recorded for name in source_names(sources)):
            continue
        if isinstance(sources, str):
            values[alias] = recorded[sources]
        else:
            values[alias] = np.concatenate([recorded[name].ravel() for name in sources])
    return values
