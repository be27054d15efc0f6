"""Write the pages of the API reference, which hold whatever a public module has in `__all__`."""

import inspect
import pkgutil
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import Any

import swabkit
import swablab
import swabplan

INDEX = """\
API reference
=============

These names can be imported straight from ``swabkit``. :doc:`/docs/interface` shows them at work.

.. autosummary::
   :signatures: none

{names}

Each public module has a page, which also holds its other names.

.. toctree::
   :glob:
   :titlesonly:

   *
"""


def write_api(folder: Path) -> None:
    """Write an index, and a page for each module. A name in two modules goes to the later."""
    home: dict[Any, str] = {}  # the module on whose page each function or class stands
    for module in _public_modules():
        for name in getattr(module, "__all__", []):
            home[getattr(module, name)] = module.__name__

    folder.mkdir()
    for page in set(home.values()):
        members = [member for member in home if home[member] == page]
        (folder / f"{page}.rst").write_text(_module_page(page, members), encoding="utf-8")
    rows = [f"   ~{home[getattr(swabkit, name)]}.{name}" for name in swabkit.__all__]
    (folder / "index.rst").write_text(INDEX.format(names="\n".join(rows)), encoding="utf-8")


def _public_modules() -> Iterator[ModuleType]:
    for package in swabkit, swablab, swabplan:
        found = pkgutil.walk_packages(package.__path__, f"{package.__name__}.")
        for name in [package.__name__, *sorted(module.name for module in found)]:
            if "._" not in name and name != "swabkit.support":
                yield import_module(name)


def _module_page(module: str, members: list[Any]) -> str:
    lines = [module, "=" * len(module), "", f".. automodule:: {module}", ""]
    for member in members:
        if inspect.isclass(member):
            lines += [f".. autoclass:: {member.__name__}", "   :members:", ""]
        else:
            lines += [f".. autofunction:: {member.__name__}", ""]
    return "\n".join(lines)
