"""Exercises: the kinds of key, and questions that can be set with each student's own numbers.

A key holds the right answer, and what the usual mistakes would give, with a hint for each.
"""

from collections.abc import Callable, Mapping, Sequence
from copy import deepcopy
from dataclasses import KW_ONLY, dataclass, field
from decimal import Decimal
from math import isclose
from random import Random
from typing import Any, TypeAlias, get_args

import numpy as np

from swabkit.support import as_floats, checked_number
from swablab._answer_verdicts import Outcome, Verdict

__all__ = ["Choice", "Code", "Number", "Question", "steps"]

Parameters: TypeAlias = Mapping[str, Any]

MIXED_UNITS = "Check the time units: demand is per day, so the holding cost must be per day too."
PERCENT = "Give a share such as 0.25, not a percentage."
NO_ANSWER_YET = "put your answer in place of None, and run this cell again."
NOT_A_FUNCTION = "give the function itself, without brackets or arguments."
RETURNS_NOTHING = "your function returns nothing yet. Write its body, and run this cell again."

# A wrong number within this many tolerances of the right one may have been rounded on the way.
_NEAR_MISS_TOLERANCES = 10
# A function's result within this share of the right one has the right idea, but a coarse method.
_NEAR_MISS_SHARE = 0.01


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
        return str(self._verdict(answer))

    def _verdict(self, answer: Any) -> Verdict:
        try:
            value = checked_number("answer", as_floats("answer", answer).squeeze(), "finite")
        except ValueError:
            advice = "the answer should be one number, without quotes, commas or a % sign."
            return Verdict(Outcome.WRONG_FORM, advice)
        if isclose(value, self.right, rel_tol=self.tolerance, abs_tol=1e-12):
            return Verdict(Outcome.CORRECT)
        for wrong, hint in self.mistakes:
            if isclose(value, wrong, rel_tol=self.tolerance):
                return Verdict(Outcome.KNOWN_MISTAKE, hint)
        direction = "high" if value > self.right else "low"
        if isclose(value, self.right, rel_tol=_NEAR_MISS_TOLERANCES * self.tolerance):
            return Verdict(
                Outcome.WRONG,
                f"That is a little too {direction}: the check allows "
                f"{100 * self.tolerance:g}%. Did you round along the way?",
            )
        return Verdict(Outcome.WRONG, f"That is too {direction}.")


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
        return str(self._verdict(answer))

    def _verdict(self, answer: Any) -> Verdict:
        options = {_normalised(option): option for option in sorted({self.right, *self.hints})}
        chosen = options.get(_normalised(answer)) if isinstance(answer, str) else None
        if chosen is None:
            listed = ", ".join(map(repr, options.values()))
            return Verdict(Outcome.WRONG_FORM, f"the answer should be one of {listed}.")
        if chosen == self.right:
            return Verdict(Outcome.CORRECT)
        return Verdict(Outcome.KNOWN_MISTAKE, self.hints[chosen])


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
        return str(self._verdict(answer))

    def _verdict(self, answer: Any) -> Verdict:
        if not callable(answer):
            return Verdict(Outcome.WRONG_FORM, NOT_A_FUNCTION)
        results = []
        for trial in self.trials:
            try:
                results.append(answer(*deepcopy(trial)))  # it may change its arguments
            except Exception as error:  # whatever the student's code does
                raised = f"{type(error).__name__}: {error}"
                return Verdict(Outcome.WRONG, f"For {_describe_trial(trial)}, it raises {raised}")
        if all(result is None for result in results):
            return Verdict(Outcome.WRONG_FORM, RETURNS_NOTHING)

        difference = self._first_difference(results, self.right)
        if difference is None:
            return Verdict(Outcome.CORRECT)
        for wrong, hint in self.mistakes:
            if self._first_difference(results, wrong) is None:
                return Verdict(Outcome.KNOWN_MISTAKE, hint)
        return Verdict(Outcome.WRONG, difference)

    def _first_difference(self, results: list[Any], reference: Callable[..., Any]) -> str | None:
        """A sentence on the first trial whose result is not the reference's, if there is one."""
        for trial, result in zip(self.trials, results, strict=True):
            wanted = np.squeeze(reference(*deepcopy(trial)))
            try:
                found = np.squeeze(as_floats("result", result))
            except ValueError:
                found = np.array([])
            if found.shape != wanted.shape:
                count = f"{wanted.size} numbers" if wanted.ndim else "one number"
                returned = f"{result!r:.60}. It should return {count}"
            elif not np.allclose(found, wanted, rtol=self.tolerance, atol=1e-9):
                numbers = ", ".join(f"{value:.6g}" for value in found.flat)
                is_close = np.allclose(found, wanted, rtol=_NEAR_MISS_SHARE, atol=0)
                quality = "close, but not accurate enough" if is_close else "not right"
                returned = f"{numbers:.80}, which is {quality}"
            else:
                continue
            return f"For {_describe_trial(trial)}, it returns {returned}."
        return None


@dataclass(frozen=True)
class Example:
    """The key to an exercise with many right answers, such as finding a counter-example."""

    right: Any  # one of many
    objection: Callable[[Any], str | None]  # why an answer is no example, if it is not
    mistakes: Sequence[tuple[Any, str]] = ()

    def judge(self, answer: Any) -> str:
        return str(self._verdict(answer))

    def _verdict(self, answer: Any) -> Verdict:
        objection = self.objection(answer)
        return Verdict(Outcome.CORRECT) if objection is None else Verdict(Outcome.WRONG, objection)


QuestionKey: TypeAlias = Number | Choice | Code  # the kinds that can be assigned
Key: TypeAlias = QuestionKey | Example


def check_answer(key: Key, answer: Any) -> Verdict:
    """What `key.judge` says, as a value that a program can test."""
    if type(key) in get_args(Key):
        return key._verdict(answer)  # noqa: SLF001
    # A lecturer's subclass may have a `judge` of its own.
    hints = key.hints.values() if isinstance(key, Choice) else [hint for _, hint in key.mistakes]
    return Verdict.from_text(key.judge(answer), list(hints))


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


def _normalised(phrase: str) -> str:
    return "".join(phrase.lower().split())


def _describe_trial(trial: tuple[Any, ...]) -> str:
    """A trial's arguments as a student would type them."""
    return f"the arguments ({', '.join(map(_describe_argument, trial))})"


def _describe_argument(value: Any) -> str:
    if not hasattr(value, "dist"):
        return str(np.asarray(value).tolist())
    arguments = [str(argument) for argument in value.args]
    arguments += [f"{name}={argument}" for name, argument in value.kwds.items()]
    return f"stats.{value.dist.name}({', '.join(arguments)})"
