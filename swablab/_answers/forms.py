"""The form of an answer: a number, one of some phrases, or a function with results of some shape.

A student's sheet holds each question's form, which gives nothing away, in place of its key.
"""

from collections.abc import Mapping
from typing import Any, assert_never

import numpy as np

from swabkit.support import as_floats
from swablab._answer_verdicts import Outcome
from swablab._answers.collector import decode_arguments, encode_arguments
from swablab.exercises import (
    NOT_A_FUNCTION,
    RETURNS_NOTHING,
    Choice,
    Code,
    Number,
    QuestionKey,
    check_answer,
)

SHEET_FORMAT_VERSION = 1


def form_of(key: QuestionKey) -> dict[str, Any]:
    if isinstance(key, Choice):
        return {"kind": "choice", "options": sorted({key.right, *key.hints})}
    if isinstance(key, Code):
        example = encode_arguments(key.trials[0])
        shape = np.squeeze(key.right(*decode_arguments(example))).shape
        return {"kind": "function", "example": example, "shape": list(shape)}
    if isinstance(key, Number):
        return {"kind": "number"}
    assert_never(key)


def form_problem(form: Mapping[str, Any], answer: Any) -> str | None:
    """What is wrong with the form of an answer, if anything."""
    if form["kind"] == "function":
        return _function_problem(form, answer)
    # Any key of the right kind will do, since only the form is asked about.
    key: QuestionKey
    if form["kind"] == "number":
        key = Number(0)
    elif form["kind"] == "choice":
        first, *others = form["options"]
        key = Choice(first, dict.fromkeys(others, ""))
    else:
        raise ValueError(f"This swabkit has no questions of the kind {form['kind']!r}. Update it.")
    verdict = check_answer(key, answer)
    return verdict.explanation if verdict.outcome is Outcome.WRONG_FORM else None


def _function_problem(form: Mapping[str, Any], answer: Any) -> str | None:
    if not callable(answer):
        return NOT_A_FUNCTION
    result = answer(*decode_arguments(form["example"]))
    if result is None:
        return RETURNS_NOTHING
    if _has_shape(result, form["shape"]):
        return None
    count = f"{np.prod(form['shape'])} numbers" if form["shape"] else "one number"
    return f"on an example, your function returns {result!r:.60}. It should return {count}."


def _has_shape(result: Any, shape: list[int]) -> bool:
    try:
        numbers = np.squeeze(as_floats("result", result))
    except ValueError:
        return False
    return list(numbers.shape) == shape and bool(np.isfinite(numbers).all())
