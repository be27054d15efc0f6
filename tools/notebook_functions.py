"""Borrow the functions that a notebook builds, so that a script needs no second copy of them."""

import ast
from pathlib import Path
from types import SimpleNamespace
from typing import Any

NOTEBOOKS = Path(__file__).parents[1] / "notebooks"


def functions_of(notebook: str) -> SimpleNamespace:
    """Define a notebook's functions without running its other cells.

    Only those work that take all their inputs as arguments, and that use nothing of ``swablab``.
    """
    path = NOTEBOOKS / f"{notebook}.py"
    module = ast.parse(path.read_bytes())
    module.body = [node for node in module.body if _is_kept(node)]
    names: dict[str, Any] = {}
    exec(compile(module, path, "exec"), names)
    return SimpleNamespace(**names)


def _is_kept(node: ast.stmt) -> bool:
    """Whether this defines a function, or is an import other than one from ``swablab``."""
    if isinstance(node, ast.ImportFrom):
        return not str(node.module).startswith("swablab")
    return isinstance(node, ast.FunctionDef | ast.Import)
