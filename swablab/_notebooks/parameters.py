"""Read a notebook's parameters, and give a user's values the types of the defaults."""

import ast
import contextlib
import math
import numbers
import os
import reprlib
from typing import Any

import yaml

Assignments = dict[str, ast.expr]

_BOOLEANS = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}
_WANTED = {
    bool: "true or false",
    int: "a whole number, such as 12",
    float: "a finite number, such as 1500 or 0.25",
    str: "text, in quotes if it looks like something else",
    list: "a list in square brackets, such as [1, 2]",
}


def assignments(source: str) -> Assignments:
    """The names that a cell assigns, each with its expression."""
    assigned = {}
    for statement in ast.parse(source).body:
        if isinstance(statement, ast.Assign):
            targets, expression = statement.targets, statement.value
        elif isinstance(statement, ast.AnnAssign) and statement.value:
            targets, expression = [statement.target], statement.value
        else:
            continue
        for target in targets:
            if isinstance(target, ast.Name):
                assigned[target.id] = expression
    return assigned


def literal(expression: ast.expr) -> Any:
    """The plain value that an expression spells out; None if it is anything else."""
    with contextlib.suppress(TypeError, ValueError):
        if is_plain(value := ast.literal_eval(expression)):
            return value
    return None


def is_plain(value: Any) -> bool:
    """Whether a default shows what type its parameter must have."""
    try:
        return type(value) in _WANTED and coerce("", value, value) == value
    except ValueError:  # such as a list of numbers and text
        return False


def coerce(name: str, value: Any, default: Any) -> Any:
    """`value` as the type of `default`. Command lines and YAML hand over much as text."""
    if default is None:  # it shows no type, so only text that spells a number is changed
        with contextlib.suppress(ValueError):
            return float(value) if isinstance(value, str) else value
        return value
    try:
        return _convert(value, default)
    except (ValueError, KeyError, OverflowError, RecursionError, yaml.YAMLError):
        wanted = _WANTED[type(default)]
        if isinstance(default, list) and default:
            wanted = f"a list in square brackets, like {default}"
        shown = _short_repr(value)
        raise ValueError(f"parameter {name} must be {wanted}, but it is {shown}.") from None


def _short_repr(value: Any) -> str:
    """A value in about one line. YAML's aliases let a few lines stand for billions of values."""
    shortener = reprlib.Repr()
    shortener.maxlevel = 1
    shortener.maxlist = 20
    shortener.maxstring = 100
    return shortener.repr(value)


def _convert(value: Any, default: Any) -> Any:
    if hasattr(value, "tolist"):  # a NumPy number or array, typed into the cell
        value = value.tolist()
    if isinstance(default, list):
        return _to_list(value, default)
    if isinstance(default, bool):
        return _to_bool(value)
    if isinstance(value, bool):  # Python would take it for a number
        raise ValueError(value)
    if isinstance(default, str):
        return _to_text(value)
    if isinstance(default, float):
        return _to_float(value)
    return _to_int(value)


def _to_bool(value: Any) -> bool:
    if value in (0, 1, "0", "1"):
        return bool(int(value))
    if isinstance(value, str):
        return _BOOLEANS[value.strip().lower()]
    raise ValueError(value)


def _to_text(value: Any) -> str:
    # papermill turns `-p folder 2020` into a number, which gives the same text back.
    if isinstance(value, str | int):
        return str(value)
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    raise ValueError(value)


def _to_float(value: Any) -> float:
    if not isinstance(value, str | numbers.Real) or not math.isfinite(float(value)):
        raise ValueError(value)
    return float(value)


def _to_int(value: Any) -> int:
    number = _to_float(value)
    if not number.is_integer():
        raise ValueError(value)
    if str(value).strip().isdecimal():
        return int(str(value))  # going through a float would round a long seed
    return int(number)


def _to_list(value: Any, default: list[Any]) -> list[Any]:
    if isinstance(value, str):
        value = yaml.load(value, Loader=yaml.BaseLoader)
    if not isinstance(value, list | tuple | range):
        raise ValueError(value)
    if default:
        floats = [item for item in default if isinstance(item, float)]
        example = floats[0] if floats else default[0]  # so [1, 0.5] is a list of floats
        return [_convert(item, example) for item in value]
    # An empty default does not say what it holds: numbers if they all are, or else text.
    try:
        return [_convert(item, 0.0) for item in value]
    except ValueError:
        return [_convert(item, "") for item in value]
