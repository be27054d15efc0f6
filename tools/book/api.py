"""Write the pages of the API reference, which hold whatever a public module has in `__all__`."""

import inspect
import pkgutil
from importlib import import_module
from pathlib import Path
from types import ModuleType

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


def _modules(package: ModuleType) -> list[str]:
    found = pkgutil.walk_packages(package.__path__, f"{package.__name__}.")
    return sorted([package.__name__, *(module.name for module in found)])


def write_api(folder: Path) -> None:
    """Write an index, and a page for each module. A name in two modules goes to the later."""
    names = [
        name
        for package in (swabkit, swablab, swabplan)
        for name in _modules(package)
        if "._" not in name and name != "swabkit.support"
    ]
    modules = map(import_module, names)
    home = {
        getattr(module, name): module.__name__
        for module in modules
        for name in getattr(module, "__all__", [])
    }
    folder.mkdir()
    for module in set(home.values()):
        lines = [module, "=" * len(module), "", f".. automodule:: {module}", ""]
        for thing in (thing for thing, place in home.items() if place == module):
            kind = "class" if inspect.isclass(thing) else "function"
            lines += [f".. auto{kind}:: {thing.__name__}"]
            lines += ["   :members:", ""] if kind == "class" else [""]
        (folder / f"{module}.rst").write_text("\n".join(lines), encoding="utf-8")
    rows = (f"   ~{home[getattr(swabkit, name)]}.{name}" for name in swabkit.__all__)
    (folder / "index.rst").write_text(INDEX.format(names="\n".join(rows)), encoding="utf-8")
