"""Checks of a user's arguments, and the wording of their errors."""

import sys
import warnings
from collections.abc import Sequence
from typing import Any, Literal, Protocol, TypeAlias

import numpy as np
from numpy.typing import NDArray

from swabkit._inputs.words import instance


class SupportsArray(Protocol):
    """A NumPy array or scalar, a pandas object, or the like."""

    def __array__(self) -> NDArray[Any]: ...


# What a user may give as a number or an array. NumPy's own ArrayLike also admits text, and takes
# five lines for each argument in `help`.
Numbers: TypeAlias = float | SupportsArray | Sequence[float | SupportsArray | Sequence[float]]
Array: TypeAlias = NDArray[np.float64]
Mask: TypeAlias = NDArray[np.bool_]
Index: TypeAlias = NDArray[np.intp]
Rule: TypeAlias = Literal["positive", "not negative", "finite", "share"]

TINY = 1e-300  # stands in for zero in a divisor or a logarithm; floats end at about 1e-308

_PACKAGES = ("swabkit", "swablab", "swabplan")
_WANTED = {
    "positive": "a finite number above zero",
    "not negative": "a finite number, zero or more",
    "finite": "a finite number",
    "share": "a share between 0 and 1, both excluded, such as 0.99",
}


class WrongKindError(ValueError, TypeError):
    """A ValueError, as all bad input is, that a caller who expects a TypeError catches too."""


def as_floats(name: str, value: Any) -> Array:
    """A private, read-only float copy of ``value``, which must hold real numbers."""
    try:
        given = value
        if np.ma.isMaskedArray(value):
            given = np.ma.filled(value.astype(float), np.nan)
        if value is None or np.asarray(given).dtype.kind not in "iufO":
            raise TypeError
        numbers = np.array(given, dtype=float)
    except (TypeError, ValueError, OverflowError):
        raise ValueError(
            f"{name} is {value!r:.60}; give a number or an array of numbers."
        ) from None
    if numbers.size == 0:
        raise ValueError(f"{name} is empty; give at least one number.")
    numbers.flags.writeable = False
    return numbers


def violates(numbers: Array, rule: Rule) -> Mask:
    """Where ``numbers`` break the rule."""
    fine = np.isfinite(numbers)
    if rule == "not negative":
        fine &= numbers >= 0
    if rule in ("positive", "share"):
        fine &= numbers > 0
    if rule == "share":
        fine &= numbers < 1
    return ~fine


def violation_message(name: str, value: float, rule: Rule) -> str:
    return f"{name} is {value:g}; it must be {_WANTED[rule]}."


def first_true_index(bad: Mask) -> tuple[int, ...]:
    """The index of the first True, with one number for each axis."""
    return tuple(int(i) for i in np.unravel_index(np.argmax(bad), np.shape(bad)))


def describe_first_bad(bad: Mask) -> str:
    """A sentence that names the first bad instance and the count; nothing for a single number."""
    if np.ndim(bad) == 0:
        return ""
    return (
        f" This is {instance(first_true_index(bad))}, the first of "
        f"{np.count_nonzero(bad)} bad among {bad.size}."
    )


def common_shape(shapes: dict[str, tuple[int, ...]]) -> tuple[int, ...]:
    try:
        return np.broadcast_shapes(*shapes.values())
    except ValueError:
        listed = ", ".join(f"{name} {shape}" for name, shape in shapes.items() if shape)
        raise ValueError(
            f"These shapes do not broadcast together: {listed}. Give arrays of one shape."
        ) from None


def checked(name: str, value: Any, rule: Rule) -> Array:
    """``value`` as floats, all of which keep the rule."""
    numbers = as_floats(name, value)
    bad = violates(numbers, rule)
    if bad.any():
        raise ValueError(
            violation_message(name, numbers[first_true_index(bad)], rule) + describe_first_bad(bad)
        )
    return numbers


def checked_number(name: str, value: Any, rule: Rule) -> float:
    """``value`` as one float that keeps the rule."""
    number = checked(name, value, rule)
    if number.ndim:
        raise ValueError(f"{name} is an array of shape {number.shape}; give one number.")
    return float(number)


def checked_count(name: str, value: Any, rule: Rule = "positive") -> int:
    """``value`` as one whole number that keeps the rule."""
    number = checked_number(name, value, rule)
    if not number.is_integer():
        raise ValueError(f"{name} is {number:g}; it must be a whole number.")
    return int(number)


def check_choice(name: str, value: Any, choices: Sequence[str]) -> None:
    """Refuse a ``value`` that is none of the choices."""
    if value not in choices:
        listed = " or ".join(map(repr, choices))
        if len(choices) > 2:
            listed = f"one of {', '.join(choices)}"
        raise ValueError(f"{name} is {value!r}; choose {listed}.")


def as_generator(rng: Any) -> np.random.Generator:
    """The generator that an ``rng`` argument stands for."""
    try:
        return np.random.default_rng(rng)
    except (TypeError, ValueError):
        raise ValueError(f"rng is {rng!r:.60}; give a seed, such as 0, or a generator.") from None


def warn(message: str, category: type[Warning] = UserWarning) -> None:
    """Warn at the first caller outside the distribution's packages."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").partition(".")[0] in _PACKAGES:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)
