"""The check in a notebook that ``swabkit assign`` wrote."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from swabkit.support import as_floats
from swablab._course.homework import collector
from swablab.exercises import Choice, Number

__all__ = ["Assignment"]

_FINE = "your answer has the form that is asked for. This does not say whether it is right."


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
        if format_version != 1:
            raise ValueError("A later swabkit wrote this notebook. Update yours to run it.")
        self._forms = forms

    def check(self, label: str, answer: Any) -> None:
        """Print whether an answer has the right form or, with hints on, whether it is right."""
        if not isinstance(label, str) or label not in self._forms:
            labels = ", ".join(f'"{known}"' for known in self._forms)
            raise ValueError(f"label is {label!r}; give one of {labels}, with its quotes.")
        form = self._forms[label]
        if answer is None:
            said = "put your answer in place of None, and run this cell again."
        elif "hints_for" in form:
            from swablab import _keys
            from swablab._course.homework.sampling import key_for

            question = _keys.questions(label.partition(".")[0])[label]
            key = key_for(question, label, form["hints_for"])
            said = key.judge(_as_marked(answer))
        else:
            said = _fault(form, _as_marked(answer)) or _FINE
        print(f"Exercise {label}: {said}")


def _as_marked(answer: Any) -> Any:
    """The answer as marking will see it, so that the two cannot disagree."""
    if callable(answer):
        return lambda *given: collector.plain(answer(*given))
    return collector.plain(answer)


def _fault(form: Mapping[str, Any], answer: Any) -> str | None:
    if form["kind"] == "function":
        return _fault_of_function(form, answer)
    if form["kind"] == "choice":
        first, *others = form["options"]
        said = Choice(first, dict.fromkeys(others, "")).judge(answer)
    else:
        said = Number(0).judge(answer)  # any key will do, since only the form is asked about
    return said if said.startswith("the answer should") else None


def _fault_of_function(form: Mapping[str, Any], answer: Any) -> str | None:
    if not callable(answer):
        return "give the function itself, without brackets or arguments."
    result = answer(*collector.unpacked(form["example"]))
    if result is None:
        return "your function returns nothing yet. Write its body, and run this cell again."
    try:
        found = np.squeeze(as_floats("result", result))
        if list(found.shape) == form["shape"] and np.isfinite(found).all():
            return None
    except ValueError:
        pass
    count = f"{np.prod(form['shape'])} numbers" if form["shape"] else "one number"
    return f"on an example, your function returns {result!r:.60}. It should return {count}."
