"""Judge the answers that came out of a submission, with the keys for that student's numbers."""

import json
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any

from swablab._answer_verdicts import Outcome
from swablab._course.homework.answer_keys import ClassKeys
from swablab._course.homework.running import Answer, CollectedCell
from swablab._execution.failures import Cause
from swablab.exercises import Code, Number, QuestionKey, check_answer


@dataclass(frozen=True)
class MarkedAnswer:
    mark: int
    answer: str  # as it is shown to the student
    remark: str
    category: str  # the remark without the student's particulars, by which mistakes are counted


_CELL_FAILED = "A cell failed or was stopped, and no answer reached run.check."
_DISPUTED = "Several people handed in work under this id, so the lecturer sets the mark."
_NO_ANSWER = MarkedAnswer(0, "", "No answer was handed in.", "No answer.")
_NO_ANSWER_AFTER_FAILURE = MarkedAnswer(0, "", _CELL_FAILED, _CELL_FAILED)
_CATEGORIES = {
    Outcome.WRONG: "Wrong in another way.",
    Outcome.WRONG_FORM: "Not in the form asked for.",
}


@dataclass
class GradedSubmission:
    """One student's marked work."""

    answers: dict[str, MarkedAnswer]
    notes: list[str] = field(default_factory=list)  # which the student sees too
    private_notes: list[str] = field(default_factory=list)  # which may name other students
    uploader: str = ""
    is_left_to_lecturer: bool = False

    @property
    def total(self) -> int:
        return sum(answer.mark for answer in self.answers.values())


def unanswered(labels: Iterable[str], note: str) -> GradedSubmission:
    return GradedSubmission(dict.fromkeys(labels, _NO_ANSWER), [note])


def disputed(labels: Iterable[str]) -> GradedSubmission:
    answers = dict.fromkeys(labels, MarkedAnswer(0, "", _DISPUTED, _DISPUTED))
    return GradedSubmission(answers, is_left_to_lecturer=True)


def mark_submission(
    student: str, runs: list[CollectedCell], cell_labels: list[str], keys: ClassKeys
) -> GradedSubmission:
    """`cell_labels` has, for each cell, the label of the exercise that it stands under, or ""."""
    graded = GradedSubmission({})
    failed_labels = set()
    answers: dict[str, list[Answer]] = {label: [] for label in keys[student]}
    for run, cell_label in zip(runs, cell_labels, strict=True):
        if problem := _describe_problem(run):
            subject = f"{cell_label}: a cell" if cell_label else "A cell"
            graded.notes.append(f"{subject} {problem}.")
            failed_labels.add(cell_label)
        for label, answer in run.answers:
            if label in answers:
                answers[label].append(answer)

    for label, given in answers.items():
        if given:
            _mark_last_answer(graded, student, label, given, keys)
        elif label in failed_labels:
            graded.answers[label] = _NO_ANSWER_AFTER_FAILURE
        else:
            graded.answers[label] = _NO_ANSWER
    if missing := [label for label, given in answers.items() if not given]:
        graded.notes.append(f"No answer reached run.check for {', '.join(missing)}.")
    return graded


def _describe_problem(run: CollectedCell) -> str | None:
    """What went wrong, in words that follow "a cell"."""
    if run.was_skipped:
        return "failed (no time was left to run it)"
    if run.failure is None:
        return None
    if run.failure.cause is Cause.TIME_LIMIT:
        return f"was stopped at its time limit of {run.failure.limit:.2g} s"
    if run.failure.cause is Cause.MEMORY_LIMIT:
        return f"was stopped at the memory limit of {run.failure.limit / 2**30:.2g} GB"
    if run.failure.cause is Cause.CRASH:
        return "crashed Python"
    return f"failed ({run.failure.describe()})"


def _mark_last_answer(
    graded: GradedSubmission, student: str, label: str, given: list[Answer], keys: ClassKeys
) -> None:
    marked = _mark_answer(keys[student][label], given[-1])
    graded.answers[label] = marked
    if len({json.dumps(answer) for answer in given}) > 1:
        graded.notes.append(f"{label}: there were several answers, and the last counts.")
    if not marked.mark and (others := _students_it_suits(label, given[-1], keys)):
        graded.private_notes.append(
            f"{label}: the answer is right for the numbers of {' or '.join(others)}, "
            "which can happen by chance."
        )


def _mark_answer(key: QuestionKey, answer: Answer) -> MarkedAnswer:
    value = answer.get("value")
    if isinstance(key, Code) and isinstance(answer.get("results"), list):
        value = _replayed_function(answer)
        shown = "a function"
    elif isinstance(value, float):
        shown = f"{value:,.6g}"
    else:
        shown = f"{value!r:.80}"

    verdict = check_answer(key, value)
    if verdict.is_correct:
        return MarkedAnswer(1, shown, "Right.", "")
    remark = verdict.explanation[:1].upper() + verdict.explanation[1:]
    return MarkedAnswer(0, shown, remark, _CATEGORIES.get(verdict.outcome, remark))


def _students_it_suits(label: str, answer: Answer, keys: ClassKeys) -> list[str]:
    """The students for whom a number is right, the closest first."""
    value = answer.get("value")
    if not isinstance(value, float):
        return []
    distances = {}
    for student, own_keys in keys.items():
        key = own_keys[label]
        if isinstance(key, Number) and check_answer(key, value).is_correct:
            distances[student] = abs(key.right - value)
    return sorted(distances, key=lambda student: distances[student])


def _replayed_function(answer: Answer) -> Callable[..., Any]:
    """A stand-in for the student's function, which gives its results again, one to a call."""
    results = list(answer["results"])

    def replay(*_: Any) -> Any:
        if results:
            return results.pop(0)
        name, message = answer.get("error", ["Error", "it gave no result"])
        exception_class = type(name, (Exception,), {})
        raise exception_class(message)

    return replay
