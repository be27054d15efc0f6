"""Exercises: the kinds of key, and questions that can be set with each student's own numbers.

A key holds the right answer, and what the usual mistakes would give, with a hint for each.
"""

from collections.abc import Callable, Mapping, Sequence
from copy import deepcopy
from dataclasses import KW_ONLY, dataclass, field
from decimal import Decimal
from math import isclose
from random import Random
from typing import Any, TypeAlias

import numpy as np

from swabkit.support import as_floats, checked_number

__all__ = ["Choice", "Code", "Number", "Question", "steps"]

Parameters: TypeAlias = Mapping[str, Any]

MIXED_UNITS = "Check the time units: demand is per day, so the holding cost must be per day too."
PERCENT = "Give a share such as 0.25, not a percentage."
_CORRECT = "correct."


@dataclass(frozen=True)
class Number:
    """The key to a question whose answer is one number.

    Parameters
    ----------
    right
        The right answer.
    mistakes
        Pairs of what a usual mistake gives, and the hint for it.
    tolerance
        The relative error that is allowed.

    Examples
    --------
    >>> Number(120, [(60, "That is the mean stock.")]).judge(60)
    'not yet. That is the mean stock.'
    """

    right: float
    mistakes: Sequence[tuple[float, str]] = ()
    tolerance: float = 0.005  # three significant digits will do

    def judge(self, answer: Any) -> str:
        """One line for the student: "correct.", or what is wrong."""
        try:
            value = checked_number("answer", as_floats("answer", answer).squeeze(), "finite")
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
    """The key to a question whose answer is one of a few phrases. Case and spaces do not count.

    Parameters
    ----------
    right
        The right phrase.
    hints
        The hint for each wrong one.

    Examples
    --------
    >>> Choice("more", {"less": "Short deliveries mean more orders."}).judge("More")
    'correct.'
    """

    right: str
    hints: Mapping[str, str]

    def judge(self, answer: Any) -> str:
        """One line for the student: "correct.", or what is wrong."""
        options = {_letters(option): option for option in sorted({self.right, *self.hints})}
        chosen = options.get(_letters(answer)) if isinstance(answer, str) else None
        if chosen is None:
            return f"the answer should be one of {', '.join(map(repr, options.values()))}."
        return _CORRECT if chosen == self.right else f"not yet. {self.hints[chosen]}"


@dataclass(frozen=True)
class Code:
    """The key to a question whose answer is a function that returns one or more numbers.

    Parameters
    ----------
    right
        A function that is right.
    trials
        The arguments on which a student's function is tried. Students may see these.
    mistakes
        Pairs of a function with a usual mistake, and the hint for it.
    tolerance
        The relative error that is allowed.

    Examples
    --------
    >>> Code(lambda Q: Q / 2, [(120,), (30,)]).judge(lambda Q: 0.5 * Q)
    'correct.'
    """

    right: Callable[..., Any]
    trials: Sequence[tuple[Any, ...]]
    mistakes: Sequence[tuple[Callable[..., Any], str]] = ()
    tolerance: float = 1e-4

    def judge(self, answer: Any) -> str:
        """One line for the student: "correct.", or what is wrong."""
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


@dataclass(frozen=True)
class Question:
    """An exercise that ``swabkit assign`` can set. A file lists them by label, in ``QUESTIONS``.

    Parameters
    ----------
    title
        A few words for the heading.
    text
        The question, in Markdown. ``{{name}}`` stands for the student's value of that number.
    key
        Takes the student's numbers by name, and returns a `Number`, `Choice` or `Code`.
    numbers
        For each name, the values to draw from: a ``range``, a list, or `steps`. The text must
        show each. They are drawn again if a usual mistake would come close to the right answer.
    solution
        Python for the solved notebook, which sets ``answer`` from the numbers. It may use ``np``,
        ``stats``, ``quad``, ``brentq`` and ``swabkit``. Without it, the answer alone is shown.
        A `Code` question needs it, and the student gets the first line of its last function.
    trial
        For a `Code` question: takes a ``random.Random``, and returns the arguments of one unseen
        trial. They may be numbers, strings, lists and frozen ``scipy.stats`` distributions.

    Examples
    --------
    >>> cycle = Question(
    ...     "The cycle",
    ...     "A clinic uses {{rate}} kits a day. How many days do {{Q}} kits last?",
    ...     numbers={"rate": steps(5, 20, 0.5), "Q": range(100, 900, 10)},
    ...     key=lambda rate, Q: Number(Q / rate, [(rate / Q, "That is orders a day.")]),
    ... )
    >>> cycle.key(rate=12, Q=120).judge(10)
    'correct.'
    """

    title: str
    text: str
    _: KW_ONLY
    key: Callable[..., Number | Choice | Code]
    numbers: Mapping[str, Sequence[Any]] = field(default_factory=dict)
    solution: str = ""
    trial: Callable[[Random], tuple[Any, ...]] | None = None


def steps(first: float, last: float, step: float) -> list[float]:
    """Evenly spaced decimals, with no rounding error to show in a question's text.

    Parameters
    ----------
    first, last
        The ends. The last is included, if a step lands on it.
    step
        The distance between neighbours.

    Returns
    -------
    list of float
        The values, in increasing order.

    Examples
    --------
    >>> steps(0.1, 0.4, 0.1)
    [0.1, 0.2, 0.3, 0.4]
    """
    low = Decimal(str(checked_number("first", first, "finite")))
    high = Decimal(str(checked_number("last", last, "finite")))
    gap = Decimal(str(checked_number("step", step, "positive")))
    if high < low:
        raise ValueError(f"last is {last}, which is below first, {first}. Give the lower first.")
    return [float(low + count * gap) for count in range(int((high - low) / gap) + 1)]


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
