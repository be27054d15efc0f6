"""`swabkit assign`: a notebook for each student, a solved one, and the lecturer's record."""

import io
from collections.abc import Mapping, Sequence
from contextlib import redirect_stdout
from pathlib import Path
from typing import Any

from swabkit.support import count, edits
from swablab._answers.collector import encode_arguments
from swablab._course.homework import sheets
from swablab._course.homework.answer_keys import class_keys
from swablab._course.homework.questions import choose_questions, load_questions
from swablab._course.homework.record import RECORD_FILE, AssignmentRecord, read_record
from swablab._course.homework.roster import normalise_id, read_roster
from swablab._course.homework.sampling import draw_numbers, draw_trials
from swablab._files.system_files import find_files
from swablab.exercises import Question, QuestionKey, check_answer


def assign(roster: Path, exercises: Sequence[str], folder: Path, *, hints: bool | None) -> int:
    """Run the command and return its exit status. A mistake raises ValueError or OSError."""
    students = read_roster(roster)
    record = _open_record(folder, *choose_questions(exercises))
    if hints is not None:
        record.hints = hints
    questions = load_questions(record.exercises, record.sources)
    earlier_students = record.students
    _check_against_record(record, folder, students, questions)
    _draw_what_is_missing(record, students, questions)
    edited = _write(record, folder, _make_sheets(record, folder, questions))

    print(f"Set {', '.join(questions)} for {count(len(record.students), 'student')}.")
    if earlier_students:
        late = [student for student in students if student not in earlier_students]
        print(f"New: {', '.join(late) or 'nobody'}. The others keep their numbers.")
    if absent := [student for student in record.students if student not in students]:
        print(f"Kept, though not on this roster: {', '.join(absent)}.")
    if edited:
        print(f"Left as they are, because they were edited: {', '.join(map(str, edited))}.")
    print(f"Hints are {'on' if record.hints else 'off'}.")
    if record.hints and record.sources:
        print("Your own questions give theirs only in the feedback, so that they stay private.")
    print(
        f"Hand out only {folder / 'students'}. Keep the rest private: marking needs {RECORD_FILE}."
    )
    return 0


def _open_record(
    folder: Path, origins: dict[str, str | None], sources: dict[str, str]
) -> AssignmentRecord:
    """The record in the folder, or else a new one."""
    if folder.exists() and not folder.is_dir():
        raise ValueError(f"{folder} is a file. Give a folder, new or old.")
    if not (folder / RECORD_FILE).exists():
        if find_files(folder, "students/**/*") or find_files(folder, "keys/**/*"):
            raise ValueError(
                f"{folder} has files in students or keys, but no {RECORD_FILE}, which holds their "
                "numbers. Put it back, or use a new folder."
            )
        return AssignmentRecord.new(origins, sources)
    record = read_record(folder)
    if origins.keys() != record.exercises.keys():
        raise ValueError(
            f"{folder} is an assignment of {', '.join(record.exercises)}. Give those exercises "
            "again to add a student, or a new folder for a new assignment."
        )
    record.exercises = {label: origins[label] for label in record.exercises}
    record.sources = sources
    return record


def _check_against_record(
    record: AssignmentRecord, folder: Path, students: list[str], questions: Mapping[str, Question]
) -> None:
    """Refuse questions or a roster that do not fit what has been handed out."""
    for label, question in questions.items():
        if any(own[label].keys() != question.numbers.keys() for own in record.numbers.values()):
            raise ValueError(f"{label} was set with other numbers in {folder}. Use a new folder.")
    spellings = {normalise_id(student): student for student in record.students}
    for student in students:
        known = spellings.get(normalise_id(student), student)
        if known != student:
            raise ValueError(f"{folder} already has {known}, and the roster spells it {student}.")


def _draw_what_is_missing(
    record: AssignmentRecord, students: list[str], questions: Mapping[str, Question]
) -> None:
    for label, question in questions.items():
        if not record.trials.get(label):
            record.trials[label] = encode_arguments(draw_trials(question, label, record.secret))
    for student in students:
        if student not in record.numbers:
            record.numbers[student] = {
                label: draw_numbers(question, label, student, record.secret)
                for label, question in questions.items()
            }


def _make_sheets(
    record: AssignmentRecord, folder: Path, questions: Mapping[str, Question]
) -> dict[Path, bytes]:
    files = {}
    for student, keys in class_keys(record, questions).items():
        for label, question in questions.items():
            if record.exercises[label]:  # the tests check the solutions to our own
                _check_solution(label, question, keys[label], record.numbers[student][label])
        for subfolder, solved in ("students", False), ("keys", True):
            text = sheets.sheet_text(record, student, questions, keys, solved=solved)
            files[folder / subfolder / f"{student}.ipynb"] = text.encode()
    return files


def _check_solution(
    label: str, question: Question, key: QuestionKey, numbers: Mapping[str, Any]
) -> None:
    """Make sure that the solved notebook would get the mark for a lecturer's own question."""
    namespace = dict(numbers)
    try:
        code, answer_name = sheets.answer_code(label, question, key, solved=True)
        with redirect_stdout(io.StringIO()):
            exec(f"{sheets.IMPORTS}\n{code}", namespace)
            verdict = check_answer(key, namespace[answer_name])
        if verdict.is_correct:
            return
        reason = verdict.explanation
    except Exception as error:
        reason = f"{type(error).__name__}: {error}"
    raise ValueError(
        f"the solution to {label} does not pass its key, for the numbers {dict(numbers)}. {reason}"
    )


def _write(record: AssignmentRecord, folder: Path, files: Mapping[Path, bytes]) -> list[Path]:
    """Save the record and then the notebooks. Return those that were edited, and so are kept."""
    checksums = set(record.written)
    for content in files.values():
        checksums.add(edits.checksum(content)[: edits.SHORT_CHECKSUM_LENGTH])
    record.written = sorted(checksums)
    record.save(folder)

    edited = []
    for path, content in files.items():
        if not edits.write_unless_edited(path, content, checksums):
            edited.append(path)
    return edited
