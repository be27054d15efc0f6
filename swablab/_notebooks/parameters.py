"""Read a notebook's parameters, and give a user's values the types of the defaults."""

import ast
import contextlib
import math
import numbers
import reprlib
from typing import Any

import yaml

_TRUTH = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}
_WANTED = {
    bool: "true or false",
    int: "a whole number, such as 12",
    float: "a finite number, such as 1500 or 0.25",
    str: "text, in quotes if it looks like something else",
    list: "a list in square brackets, such as [1, 2]",
}


def assignments(source: str) -> dict[str, ast.expr]:
    """The names that a cell assigns, each with its expression."""
    return {
        target.id: statement.value
        for statement in ast.parse(source).body
        if isinstance(statement, ast.Assign | ast.AnnAssign) and statement.value
        for target in (
            statement.targets if isinstance(statement, ast.Assign) else [statement.target]
        )
        if isinstance(target, ast.Name)
    }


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
        brief = reprlib.Repr()  # YAML's aliases let a few lines stand for billions of values
        brief.maxlevel, brief.maxlist, brief.maxstring = 1, 20, 100
        shown = brief.repr(value)
        raise ValueError(f"parameter {name} must be {wanted}, but it is {shown}.") from None


def _convert(value: Any, default: Any) -> Any:
    if hasattr(value, "tolist"):  # a NumPy number or array, typed into the cell
        value = value.tolist()
    if isinstance(default, list):
        return _list(value, default)
    if isinstance(default, bool):
        if value in (0, 1, "0", "1"):
            return bool(int(value))
        if isinstance(value, str):
            return _TRUTH[value.strip().lower()]
    if isinstance(value, bool) or isinstance(default, bool):
        raise ValueError(value)
    if isinstance(default, str):
        # papermill turns `-p folder 2020` into a number, which gives the same text back.
        if isinstance(value, str | int):
            return str(value)
        if hasattr(value, "__fspath__"):
            return value.__fspath__()
        raise ValueError(value)
    if not isinstance(value, str | numbers.Real) or not math.isfinite(number := float(value)):
        raise ValueError(value)
    if isinstance(default, float):
        return number
    if not number.is_integer():
        raise ValueError(value)
    # Going through a float would round a long seed.
    return int(str(value)) if str(value).strip().isdecimal() else int(number)


def _list(value: Any, default: list[Any]) -> list[Any]:
    if isinstance(value, str):
        value = yaml.load(value, Loader=yaml.BaseLoader)
    if not isinstance(value, list | tuple | range):
        raise ValueError(value)
    if default:
        example = next((item for item in default if isinstance(item, float)), default[0])
        return [_convert(item, example) for item in value]
    # An empty default does not say what it holds: numbers if they all are, or else text.
    try:
        return [_convert(item, 0.0) for item in value]
    except ValueError:
        return [_convert(item, "") for item in value]
