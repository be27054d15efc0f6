"""Work out a question's key for one student's numbers."""

import warnings
from collections.abc import Mapping
from math import isclose, isfinite
from typing import Any, get_args

from swablab.exercises import Number, Question, QuestionKey


def make_key(question: Question, label: str, numbers: Mapping[str, Any]) -> QuestionKey:
    try:
        with warnings.catch_warnings(action="ignore"):
            key = question.key(**numbers)
        if not isinstance(key, QuestionKey):
            kinds = " or ".join(kind.__name__ for kind in get_args(QuestionKey))
            raise TypeError(f"it returns {key!r:.60}, and not a {kinds}")
        if isinstance(key, Number):
            _check_number_key(key)
    except Exception as error:  # it may be a lecturer's own code
        raise ValueError(
            f"the key to exercise {label} fails for the numbers {dict(numbers)}: "
            f"{type(error).__name__}: {error}"
        ) from error
    return key


def _check_number_key(key: Number) -> None:
    if not isfinite(key.right):
        raise ValueError(f"its right answer is {key.right}")
    try:
        for wrong, _ in key.mistakes:
            isclose(wrong, key.right)
    except (TypeError, ValueError):
        raise ValueError(
            'its mistakes must be a list of pairs, such as [(60, "A hint.")]'
        ) from None
    try:
        isclose(key.right, key.right, rel_tol=key.tolerance)
    except (TypeError, ValueError):
        raise ValueError("its tolerance must be a share, such as 0.01") from None
