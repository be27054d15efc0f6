"""Draw a student's numbers and unseen trials, from the lecturer's secret and the student's id."""

import hmac
import json
from math import isclose
from random import Random
from typing import Any

import numpy as np

from swablab._answers.question_keys import make_key
from swablab.exercises import Number, Question, QuestionKey

# If even one draw in five is usable, this many all fail for about one student in 70,000.
_MOST_DRAWS = 50
# One unseen trial stops a function that only remembers the visible ones. Two more catch slips.
_UNSEEN_TRIALS = 3
# A mistake must lie this many tolerances from the right answer, so that the two bands in which
# answers are accepted have a gap between them.
_LEAST_DISTANCE = 3


def draw_numbers(question: Question, label: str, student: str, secret: str) -> dict[str, Any]:
    """Numbers with which no usual mistake could pass for the right answer."""
    random = _random_stream(secret, "numbers", label, student)
    for _ in range(_MOST_DRAWS):
        numbers = {}
        for name, values in question.numbers.items():
            value = values[random.randrange(len(values))]
            numbers[name] = _storable(value, name, label)
        if not _has_close_mistake(make_key(question, label, numbers)):
            return numbers
    raise ValueError(
        f"in {_MOST_DRAWS} draws for exercise {label}, a usual mistake always came close to the "
        "right answer. Take that mistake out, or change the numbers or the tolerance."
    )


def draw_trials(question: Question, label: str, secret: str) -> list[tuple[Any, ...]]:
    """The arguments on which the whole class's functions are tried, which no notebook shows."""
    if question.trial is None:
        return []
    random = _random_stream(secret, "trials", label)
    try:
        return [tuple(question.trial(random)) for _ in range(_UNSEEN_TRIALS)]
    except Exception as error:  # it may be a lecturer's own code
        raise ValueError(
            f"the trial of exercise {label} should return a tuple of arguments, but fails: "
            f"{type(error).__name__}: {error}"
        ) from error


def _storable(value: Any, name: str, label: str) -> Any:
    """The value as the assignment's record can hold it."""
    try:
        plain = np.asarray(value).tolist()
        json.dumps(plain, allow_nan=False)
    except (TypeError, ValueError):
        raise ValueError(
            f"exercise {label} draws {value!r:.60} for {name}. Use plain numbers or text."
        ) from None
    return plain


def _has_close_mistake(key: QuestionKey) -> bool:
    if not isinstance(key, Number):
        return False
    distance = _LEAST_DISTANCE * key.tolerance
    return any(isclose(wrong, key.right, rel_tol=distance) for wrong, _ in key.mistakes)


def _random_stream(secret: str, *purpose: str) -> Random:
    return Random(hmac.digest(secret.encode(), json.dumps(purpose).encode(), "sha256"))
