"""The parameters that an exercise's slide must show, for a room to answer it."""

import ast
import re
from collections.abc import Set
from typing import Any

from swablab._runs._catalogue import has_tag

_MOST = 5  # an exercise that needs more is done in the notebook


def needed_parameters(label: str, question: str, cells: list[Any]) -> list[str]:
    """The lines of the parameters that the question names, or that its solution rests on."""
    code = [cell for cell in cells if cell.cell_type == "code"]
    parameters = "\n".join(cell.source for cell in code if has_tag(cell, "parameters"))
    lines = {name: line for line, name in re.findall(r"^((\w+) = .*)$", parameters, re.M)}
    named = {name for name in lines if f"`{name}`" in question}
    used = named | (_inputs(label, code) & lines.keys() - {"seed", "output_dir"})
    return [line for name, line in lines.items() if name in (used if len(used) <= _MOST else named)]


def _inputs(label: str, code: list[Any]) -> set[str]:
    """Follow the answer that is checked back through the notebook's assignments."""
    sources: dict[str, set[str]] = {}

    def behind(node: ast.AST, arguments: Set[str] = frozenset()) -> set[str]:
        names = {part.id for part in ast.walk(node) if isinstance(part, ast.Name)} - arguments
        return {source for name in names for source in sources.get(name, {name})}

    def assign(target: ast.expr, value: ast.expr) -> dict[str, set[str]]:
        if isinstance(target, ast.Tuple) and isinstance(value, ast.Tuple):
            pairs = zip(target.elts, value.elts, strict=False)
            return {name: found for pair in pairs for name, found in assign(*pair).items()}
        return {part.id: behind(value) for part in ast.walk(target) if isinstance(part, ast.Name)}

    for cell in code:
        if has_tag(cell, "parameters"):
            continue
        for statement in ast.parse(cell.source).body:
            if isinstance(statement, ast.Assign):
                sources |= assign(statement.targets[0], statement.value)
            elif isinstance(statement, ast.FunctionDef) and not has_tag(cell, "solution"):
                sources[statement.name] = behind(statement, {a.arg for a in statement.args.args})
            elif has_tag(cell, "solution") and f"run.check({label!r}," in ast.unparse(statement):
                return behind(statement)
    return set()
