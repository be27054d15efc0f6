"""Judge the answers that came out of a submission, with the numbers in the lecturer's record."""

import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from typing import TYPE_CHECKING, Any

from swablab._course.homework.collector import packed, unpacked
from swablab._course.homework.record import Record
from swablab._course.homework.sampling import key_for
from swablab.exercises import Choice, Code, Number, Question

if TYPE_CHECKING:
    from swablab._course.homework.running import Ran

_FAILED = "A cell failed or was stopped, and no answer reached run.check."
_HELD = "Several people handed in work under this id, so the lecturer sets the mark."


@dataclass
class Verdict:
    mark: int = 0
    answer: str = ""  # as shown to the student
    remark: str = "No answer was handed in."
    kind: str = "No answer."  # the remark without the student's particulars, for counting


@dataclass
class Script:
    """One student's marked work."""

    verdicts: dict[str, Verdict]
    notes: list[str] = field(default_factory=list)  # which the student sees too
    private: list[str] = field(default_factory=list)  # which may name other students
    uploader: str = ""
    held: bool = False  # for the lecturer to mark


class Keys:
    """Each student's keys. One that several students share is worked out once."""

    def __init__(self, record: Record, questions: Mapping[str, Question]) -> None:
        @cache
        def made(label: str, numbers: str) -> Number | Choice | Code:
            key = key_for(questions[label], label, json.loads(numbers))
            if not isinstance(key, Code):
                return key
            return replace(
                key,
                right=_remembering(key.right),
                trials=[*key.trials, *map(tuple, unpacked(record.trials[label]))],
                mistakes=[(_remembering(wrong), hint) for wrong, hint in key.mistakes],
            )

        self.of = {
            student: {label: made(label, json.dumps(own[label])) for label in questions}
            for student, own in record.numbers.items()
        }

    def trials(self, student: str) -> dict[str, list[Any]]:
        """All that the student's process is told."""
        return {
            label: packed(key.trials) if isinstance(key, Code) else []
            for label, key in self.of[student].items()
        }

    def unanswered(self, student: str, note: str) -> Script:
        return Script({label: Verdict() for label in self.of[student]}, [note])

    def held(self, student: str) -> Script:
        verdicts = {label: Verdict(remark=_HELD, kind=_HELD) for label in self.of[student]}
        return Script(verdicts, held=True)

    def marked(self, student: str, ran: "Ran", places: list[str]) -> Script:
        """`places` has, for each cell, the label of the exercise that it stands under, or ""."""
        if ran.fault:
            return self.unanswered(student, f"The notebook could not be run: {ran.fault}.")
        script, failed = Script({}), set()
        for place in sorted(ran.answers):
            where = f"{places[place]}: a cell" if places[place] else "A cell"
            if place in ran.stopped or ran.errors[place]:
                what = ran.stopped.get(place) or f"failed ({ran.errors[place]})"
                script.notes.append(f"{where} {what}.")
                failed.add(places[place])
        given = [pair for place in sorted(ran.answers) for pair in ran.answers[place]]
        for label, key in self.of[student].items():
            answers = [answer for named, answer in given if named == label]
            verdict = Verdict(remark=_FAILED, kind=_FAILED) if label in failed else Verdict()
            script.verdicts[label] = verdict = _judged(key, answers[-1]) if answers else verdict
            if len({json.dumps(answer) for answer in answers}) > 1:
                script.notes.append(f"{label}: there were several answers, and the last counts.")
            if answers and not verdict.mark and (others := self._suited(label, answers[-1])):
                script.private.append(
                    f"{label}: the answer is right for the numbers of {' or '.join(others)}, "
                    "which can happen by chance."
                )
        if missing := [label for label in self.of[student] if label not in dict(given)]:
            script.notes.append(f"No answer reached run.check for {', '.join(missing)}.")
        return script

    def _suited(self, label: str, answer: dict[str, Any]) -> list[str]:
        """The students for whom a number is right, the closest first."""
        value = answer.get("value")
        gaps = {
            student: abs(key.right - value)
            for student, keys in self.of.items()
            if isinstance(key := keys[label], Number)
            and isinstance(value, float)
            and key.judge(value) == "correct."
        }
        return sorted(gaps, key=gaps.__getitem__)


def _judged(key: Number | Choice | Code, answer: dict[str, Any]) -> Verdict:
    value = answer.get("value")
    shown = f"{value:,.6g}" if isinstance(value, float) else f"{value!r:.80}"
    if isinstance(key, Code) and isinstance(answer.get("results"), list):
        value, shown = _replay(answer), "a function"
    said = key.judge(value)
    if said == "correct.":
        return Verdict(1, shown, "Right.", "")
    remark = said.removeprefix("not yet. ")
    remark = remark[:1].upper() + remark[1:]
    hints = key.hints.values() if isinstance(key, Choice) else [hint for _, hint in key.mistakes]
    if said.removeprefix("not yet. ") in hints:
        return Verdict(0, shown, remark, remark)
    kind = "Wrong in another way." if said.startswith("not yet") else "Not in the form asked for."
    return Verdict(0, shown, remark, kind)


def _replay(answer: dict[str, Any]) -> Callable[..., Any]:
    """A stand-in for the student's function, which gives its results again, one to a call."""
    results = list(answer["results"])

    def again(*_: Any) -> Any:
        if results:
            return results.pop(0)
        name, message = answer.get("error", ["Error", "it gave no result"])
        raise type(name, (Exception,), {})(message)

    return again


def _remembering(function: Callable[..., Any]) -> Callable[..., Any]:
    known: dict[str, Any] = {}

    def remembered(*arguments: Any) -> Any:
        if (text := json.dumps(packed(arguments))) not in known:
            known[text] = function(*arguments)
        return known[text]

    return remembered
