"""Draw a student's numbers and unseen trials, from the lecturer's secret and the student's id."""

import hmac
import json
import warnings
from collections.abc import Mapping
from math import isclose, isfinite
from random import Random
from typing import Any

import numpy as np

from swablab.exercises import Choice, Code, Number, Question

_DRAWS = 50
_TRIALS = 3


def numbers_for(question: Question, label: str, student: str, secret: str) -> dict[str, Any]:
    """Numbers with which no usual mistake could pass for the right answer."""
    random = _stream(secret, "numbers", label, student)
    for _ in range(_DRAWS):
        numbers = {
            name: np.asarray(values[random.randrange(len(values))]).tolist()
            for name, values in question.numbers.items()
        }
        key = key_for(question, label, numbers)
        if not isinstance(key, Number) or not any(
            isclose(wrong, key.right, rel_tol=3 * key.tolerance) for wrong, _ in key.mistakes
        ):
            return numbers
    raise ValueError(
        f"in {_DRAWS} draws for exercise {label}, a usual mistake always came close to the right "
        "answer. Take that mistake out, or change the numbers or the tolerance."
    )


def trials_for(question: Question, label: str, secret: str) -> list[tuple[Any, ...]]:
    """The arguments on which the whole class's functions are tried, which no notebook shows."""
    random = _stream(secret, "trials", label)
    try:
        return [tuple(question.trial(random)) for _ in range(_TRIALS)] if question.trial else []
    except Exception as error:  # it may be a lecturer's own code
        raise ValueError(
            f"the trial of exercise {label} should return a tuple of arguments, but fails: "
            f"{type(error).__name__}: {error}"
        ) from error


def key_for(question: Question, label: str, numbers: Mapping[str, Any]) -> Number | Choice | Code:
    try:
        with warnings.catch_warnings(action="ignore"):
            key = question.key(**numbers)
        if not isinstance(key, Number | Choice | Code):
            raise TypeError(f"it returns {key!r:.60}, and not a Number, Choice or Code")
        if isinstance(key, Number) and not isfinite(key.right):
            raise ValueError(f"its right answer is {key.right}")
    except Exception as error:  # it may be a lecturer's own code
        raise ValueError(
            f"the key to exercise {label} fails for the numbers {dict(numbers)}: "
            f"{type(error).__name__}: {error}"
        ) from error
    return key


def _stream(secret: str, *purpose: str) -> Random:
    return Random(hmac.digest(secret.encode(), json.dumps(purpose).encode(), "sha256"))
