"""`swabkit assign`: a notebook for each student, a solved one, and the lecturer's record."""

import hashlib
import io
import os
from collections.abc import Mapping, Sequence
from contextlib import redirect_stdout
from pathlib import Path
from typing import Any

from swabkit.support import count, write_atomic
from swablab._course.homework import questions, sheets
from swablab._course.homework.collector import packed
from swablab._course.homework.marking import Keys
from swablab._course.homework.record import NAME, Record, read_record
from swablab._course.homework.roster import folded, read_roster
from swablab._course.homework.sampling import numbers_for, trials_for
from swablab.exercises import Question


def assign(roster: Path, exercises: Sequence[str], folder: Path, *, hints: bool | None) -> int:
    """Run the command and return its exit status. A mistake raises ValueError or OSError."""
    students = read_roster(roster)
    record = _record(folder, *questions.chosen(exercises))
    record.hints = record.hints if hints is None else hints
    asked = questions.loaded(record.exercises, record.sources)
    earlier = {folded(student): student for student in record.numbers}
    for label, question in asked.items():
        if not record.trials.get(label):
            record.trials[label] = packed(trials_for(question, label, record.secret))
        if any(own[label].keys() != question.numbers.keys() for own in record.numbers.values()):
            raise ValueError(f"{label} was set with other numbers in {folder}. Use a new folder.")
    for student in students:
        if (known := earlier.get(folded(student), student)) != student:
            raise ValueError(f"{folder} already has {known}, and the roster spells it {student}.")
        if student not in record.numbers:
            record.numbers[student] = {
                label: numbers_for(question, label, student, record.secret)
                for label, question in asked.items()
            }

    files = {}
    for student, keys in Keys(record, asked).of.items():
        for label in (label for label in asked if record.exercises[label]):
            _try_solution(label, asked[label], keys[label], record.numbers[student][label])
        for part in "students", "keys":
            text = sheets.sheet(record, student, asked, keys, solved=part == "keys")
            files[folder / part / f"{student}.ipynb"] = text.encode()
    edited = _write(record, folder, files)

    print(f"Set {', '.join(asked)} for {count(len(record.numbers), 'student')}.")
    if earlier:
        late = [student for student in students if folded(student) not in earlier]
        print(f"New: {', '.join(late) or 'nobody'}. The others keep their numbers.")
    if absent := [student for student in record.numbers if student not in students]:
        print(f"Kept, though not on this roster: {', '.join(absent)}.")
    if edited:
        print(f"Left as they are, because they were edited: {', '.join(map(str, edited))}.")
    print(f"Hints are {'on' if record.hints else 'off'}.")
    if record.hints and record.sources:
        print("Your own questions give theirs only in the feedback, so that they stay private.")
    print(f"Hand out only {folder / 'students'}. Keep the rest private: marking needs {NAME}.")
    return 0


def _record(folder: Path, origins: dict[str, str | None], sources: dict[str, str]) -> Record:
    if folder.exists() and not folder.is_dir():
        raise ValueError(f"{folder} is a file. Give a folder, new or old.")
    if not (folder / NAME).exists():
        if any(any((folder / part).glob("*")) for part in ("students", "keys")):
            raise ValueError(
                f"{folder} has files in students or keys, but no {NAME}, which holds their "
                "numbers. Put it back, or use a new folder."
            )
        return Record(origins, sources)
    record = read_record(folder)
    if origins.keys() != record.exercises.keys():
        raise ValueError(
            f"{folder} is an assignment of {', '.join(record.exercises)}. Give those exercises "
            "again to add a student, or a new folder for a new assignment."
        )
    record.exercises = {label: origins[label] for label in record.exercises}
    record.sources = sources
    return record


def _try_solution(label: str, question: Question, key: Any, numbers: Mapping[str, Any]) -> None:
    """Make sure that the solved notebook would get the mark for a lecturer's own question."""
    names = dict(numbers)
    try:
        code, name = sheets.answer_code(label, question, key, solved=True)
        with redirect_stdout(io.StringIO()):
            exec(f"{sheets.IMPORTS}\n{code}", names)
            said = key.judge(names[name])
    except Exception as error:
        said = f"{type(error).__name__}: {error}"
    if said != "correct.":
        raise ValueError(
            f"the solution to {label} does not pass its key, for the numbers {dict(numbers)}. "
            f"{said.removeprefix('not yet. ')}"
        )


def _write(record: Record, folder: Path, files: Mapping[Path, bytes]) -> list[Path]:
    """Save the record and then the notebooks. Return those that were edited, and so are kept."""

    def mark(content: bytes) -> str:
        return hashlib.sha256(content).hexdigest()[:16]

    ours = {*record.written, *map(mark, files.values())}
    record.written = sorted(ours)
    record.save(folder)
    edited = []
    for path, content in files.items():
        if not os.path.lexists(path):
            write_atomic(path, content)
        elif path.is_symlink() or not path.is_file() or mark(path.read_bytes()) not in ours:
            edited.append(path)
        elif path.read_bytes() != content:
            write_atomic(path, content)
    return edited
