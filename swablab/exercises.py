"""The kinds of key: a number, a choice, a student's function, or an example with some property.

Each holds the right answer, and what the usual mistakes would give, with a hint for each.
"""

from collections.abc import Callable, Mapping, Sequence
from copy import deepcopy
from dataclasses import dataclass
from math import isclose
from typing import Any, TypeAlias

import numpy as np

from swabkit.support import as_floats, checked_number

__all__: list[str] = []

Parameters: TypeAlias = Mapping[str, Any]

MIXED_UNITS = "Check the time units: demand is per day, so the holding cost must be per day too."
PERCENT = "Give a share such as 0.25, not a percentage."
_CORRECT = "correct."


@dataclass(frozen=True)
class Number:
    right: float
    mistakes: Sequence[tuple[float, str]] = ()
    tolerance: float = 0.005  # three significant digits will do

    def judge(self, answer: Any) -> str:
        try:
            value = checked_number("answer", answer, "finite")
        except ValueError:
            return "the answer should be one number, without quotes, commas or a % sign."
        if isclose(value, self.right, rel_tol=self.tolerance, abs_tol=1e-12):
            return _CORRECT
        for wrong, hint in self.mistakes:
            if isclose(value, wrong, rel_tol=self.tolerance):
                return f"not yet. {hint}"
        direction = "high" if value > self.right else "low"
        if isclose(value, self.right, rel_tol=10 * self.tolerance):
            return (
                f"not yet. That is a little too {direction}: the check allows "
                f"{100 * self.tolerance:g}%. Did you round along the way?"
            )
        return f"not yet. That is too {direction}."


@dataclass(frozen=True)
class Choice:
    right: str
    hints: Mapping[str, str]  # for every option, in case it is the wrong one

    def judge(self, answer: Any) -> str:
        options = {_letters(option): option for option in sorted({self.right, *self.hints})}
        chosen = options.get(_letters(answer)) if isinstance(answer, str) else None
        if chosen is None:
            return f"the answer should be one of {', '.join(map(repr, options.values()))}."
        return _CORRECT if chosen == self.right else f"not yet. {self.hints[chosen]}"


@dataclass(frozen=True)
class Code:
    right: Callable[..., Any]
    trials: Sequence[tuple[Any, ...]]  # the arguments on which a function is tried
    mistakes: Sequence[tuple[Callable[..., Any], str]] = ()
    tolerance: float = 1e-4

    def judge(self, answer: Any) -> str:
        if not callable(answer):
            return "give the function itself, without brackets or arguments."
        results = []
        for trial in self.trials:
            try:
                results.append(answer(*deepcopy(trial)))  # it may change its arguments
            except Exception as error:  # whatever the student's code does
                return f"not yet. For {_shown(trial)}, it raises {type(error).__name__}: {error}"
        if all(result is None for result in results):
            return "your function returns nothing yet. Write its body, and run this cell again."
        if (fault := self._first_fault(results, self.right)) is None:
            return _CORRECT
        for wrong, hint in self.mistakes:
            if self._first_fault(results, wrong) is None:
                return f"not yet. {hint}"
        return f"not yet. {fault}"

    def _first_fault(self, results: list[Any], reference: Callable[..., Any]) -> str | None:
        for trial, result in zip(self.trials, results, strict=True):
            wanted = np.squeeze(reference(*deepcopy(trial)))
            try:
                found = np.squeeze(as_floats("result", result))
            except ValueError:
                found = np.array([])
            if found.shape != wanted.shape:
                count = f"{wanted.size} numbers" if wanted.ndim else "one number"
                return f"For {_shown(trial)}, it returns {result!r:.60}. It should return {count}."
            if not np.allclose(found, wanted, rtol=self.tolerance, atol=1e-9):
                shown = ", ".join(f"{value:.6g}" for value in found.flat)
                close = np.allclose(found, wanted, rtol=0.01, atol=0)
                verdict = "close, but not accurate enough" if close else "not right"
                return f"For {_shown(trial)}, it returns {shown:.80}, which is {verdict}."
        return None


@dataclass(frozen=True)
class Example:
    right: Any  # one of many
    fault: Callable[[Any], str | None]  # why an answer is no example, if it is not
    mistakes: Sequence[tuple[Any, str]] = ()

    def judge(self, answer: Any) -> str:
        fault = self.fault(answer)
        return _CORRECT if fault is None else f"not yet. {fault}"


Key: TypeAlias = Number | Choice | Code | Example


def _letters(words: str) -> str:
    return "".join(words.lower().split())


def _shown(trial: tuple[Any, ...]) -> str:
    """A trial's arguments as a student would type them."""

    def text(value: Any) -> str:
        if not hasattr(value, "dist"):
            return str(np.asarray(value).tolist())
        given = [*map(str, value.args), *(f"{key}={v}" for key, v in value.kwds.items())]
        return f"stats.{value.dist.name}({', '.join(given)})"

    return f"the arguments ({', '.join(map(text, trial))})"
