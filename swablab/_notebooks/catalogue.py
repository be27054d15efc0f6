"""The shipped notebooks: which there are, what they take, and what they gave when refreshed."""

import ast
import difflib
import json
import re
from collections.abc import Sequence, Set
from pathlib import Path
from typing import Any

from swabkit.support import data_dir, expand_home, notebooks_dir
from swablab._files.ipynb import ipynb_text
from swablab._notebooks.parameters import assignments, literal

# Every kernel reads its defaults, and importing jupytext for that would add a second to each.
_PARAMETERS_CELL = re.compile(r'^# %%[^\n]*"parameters"[^\n]*\n(.*?)(?=^# %%|\Z)', re.M | re.S)


def shipped() -> dict[str, Path]:
    """The source of each notebook, by name, in reading order."""
    return {path.stem: path for path in sorted(notebooks_dir().glob("[0-9][0-9]_*.py"))}


def select(words: Sequence[str]) -> list[Path]:
    """The notebooks that numbers, names or paths stand for. No words means all of them."""
    chosen: dict[str, Path] = {}
    for path in map(_find, words):
        if chosen.setdefault(path.stem, path) != path:
            raise ValueError(
                f"{chosen[path.stem]} and {path} would write the same results. Choose one."
            )
    return list((chosen or shipped()).values())


def _find(word: str) -> Path:
    notebooks = shipped()
    path = expand_home(word)
    if path.suffix in (".py", ".ipynb") and path.is_file():
        path = path.resolve()
        return notebooks.get(path.stem, path) if path.parent == notebooks_dir() else path
    for name, source in notebooks.items():
        number, topic = name.split("_", 1)
        if word.zfill(2) == number or word in (topic, name, f"{name}.py", f"{name}.ipynb"):
            return source
    raise ValueError(f"there is no notebook {word!r}. Choose from: {', '.join(notebooks)}.")


def read(path: Path) -> Any:
    """A .py or .ipynb notebook."""
    import jupytext

    form = "py:percent" if path.suffix == ".py" else "ipynb"
    try:
        notebook = jupytext.reads(path.read_text(encoding="utf-8-sig"), fmt=form)
        if "cells" not in notebook:
            raise ValueError("it has no cells")
        ipynb_text(notebook)  # what cannot be written again should not be run first
    except Exception as error:  # the parsers of JSON, YAML and notebooks each have their own
        raise ValueError(f"{path} is not a notebook: {_reason(error)}") from error
    return notebook


def defaults(path: Path) -> dict[str, Any]:
    """The values in the parameters cell of a .py or .ipynb notebook; None where not plain."""
    if path in shipped().values():
        cells = _PARAMETERS_CELL.findall(path.read_text(encoding="utf-8"))
    else:
        cells = _tagged_sources(path, "parameters")
    try:
        cell = assignments(cells[0]) if len(cells) == 1 else {}
    except (MemoryError, RecursionError, SyntaxError, ValueError) as error:
        raise ValueError(f"cannot read the parameters of {path}: {_reason(error)}") from error
    if "output_dir" not in cell:
        raise ValueError(f'{path} needs exactly one cell tagged "parameters", with output_dir.')
    return {name: literal(expression) for name, expression in cell.items()}


def injected_parameters(path: Path) -> dict[str, Any]:
    """The values that papermill put into an executed notebook, and would drop on a second run."""
    if path in shipped().values():
        return {}
    source = "\n".join(_tagged_sources(path, "injected-parameters"))
    try:
        cell = assignments(source)
        if len(cell) == len(ast.parse(source).body):
            return {name: ast.literal_eval(cell[name]) for name in cell if name != "output_dir"}
    except (MemoryError, RecursionError, SyntaxError, TypeError, ValueError):
        pass
    raise ValueError(
        f'the cell of {path} that is tagged "injected-parameters" must set plain values, each '
        "once. Move anything else to a cell of its own."
    )


def unused_parameters(given: Set[str], own: Set[str], *, scenario: bool) -> list[str]:
    """The parameters `given` that are not among a notebook's `own`.

    One scenario may serve several notebooks, so it may hold the others' parameters beside some of
    this one's. Any other such name raises ValueError.
    """
    unused = sorted(given - own)
    for name in unused:
        owners = [notebook for notebook, path in shipped().items() if name in defaults(path)]
        if not (scenario and owners and given & own):
            advice = _suggestion(name, sorted(own - {"output_dir"}), owners)
            raise ValueError(f"unknown parameter {name!r}. {advice}")
    return unused


def _suggestion(name: str, known: list[str], owners: list[str]) -> str:
    """What to say of an unknown parameter. `owners` are the other notebooks that have it."""
    if owners:
        advice = f"It belongs to {', '.join(owners)}."
        if prefixed := [other for other in known if other.endswith(f"_{name}")]:
            advice += f" Did you mean {' or '.join(prefixed)}?"
        return advice
    if close := difflib.get_close_matches(name, known, n=1):
        return f"Did you mean {close[0]}?"
    if known:
        return f"Choose from: {', '.join(known)}."
    return "There are none to set."


def _tagged_sources(path: Path, tag: str) -> list[str]:
    return [cell.source for cell in read(path).cells if has_tag(cell, tag)]


def has_tag(cell: Any, tag: str) -> bool:
    return tag in cell.metadata.get("tags", [])


def is_executable(cell: Any) -> bool:
    """Whether papermill would run a cell. It replaces the one that it injected before."""
    skipped = has_tag(cell, "skip-execution") or has_tag(cell, "injected-parameters")
    return cell.cell_type == "code" and bool(cell.source.strip()) and not skipped


def _reason(error: Exception) -> str:
    if isinstance(error, MemoryError | RecursionError):
        return "it is nested too deeply."
    return f"{type(error).__name__}: {error}".partition("\n")[0]


def expected_dir(name: str) -> Path:
    return data_dir() / "expected" / name


def expected(name: str) -> dict[str, Any]:
    """What a notebook recorded at its last refresh; empty if it has had none."""
    path = expected_dir(name) / "results.json"
    return json.loads(path.read_bytes()) if path.is_file() else {}
