"""The check in a notebook that ``swabkit assign`` wrote."""

from collections.abc import Mapping
from typing import Any

from swablab import _keys
from swablab._answers.collector import simplify_answer
from swablab._answers.forms import SHEET_FORMAT_VERSION, form_problem
from swablab._answers.question_keys import make_key
from swablab.exercises import NO_ANSWER_YET

__all__ = ["Assignment"]

_RIGHT_FORM = "your answer has the form that is asked for. This does not say whether it is right."


class Assignment:
    """Checks the form of a student's answers. The first cell of their notebook makes one.

    Parameters
    ----------
    student
        The student's id.
    forms
        By label, what each answer should look like, as ``swabkit assign`` writes it.
    format_version
        The version of that description.

    Examples
    --------
    >>> run = Assignment("00417", {"3.1": {"kind": "number"}}, format_version=1)
    >>> run.check("3.1", "1,200")
    Exercise 3.1: the answer should be one number, without quotes, commas or a % sign.
    """

    def __init__(
        self, student: str, forms: Mapping[str, Mapping[str, Any]], *, format_version: int
    ) -> None:
        if format_version != SHEET_FORMAT_VERSION:
            raise ValueError("A later swabkit wrote this notebook. Update yours to run it.")
        self._forms = forms

    def check(self, label: str, answer: Any) -> None:
        """Print whether an answer has the right form or, with hints on, whether it is right."""
        if not isinstance(label, str) or label not in self._forms:
            labels = ", ".join(f'"{known}"' for known in self._forms)
            raise ValueError(f"label is {label!r}; give one of {labels}, with its quotes.")
        form = self._forms[label]
        if answer is None:
            message = NO_ANSWER_YET
        elif "hints_for" in form:
            question = _keys.questions(label.partition(".")[0])[label]
            message = make_key(question, label, form["hints_for"]).judge(_as_marked(answer))
        else:
            message = form_problem(form, _as_marked(answer)) or _RIGHT_FORM
        print(f"Exercise {label}: {message}")


def _as_marked(answer: Any) -> Any:
    """The answer as marking will see it, so that the two cannot disagree."""
    if callable(answer):
        return lambda *arguments: simplify_answer(answer(*arguments))
    return simplify_answer(answer)
