"""Write marks.csv, with the lecturer's edits in place of our own entries."""

import io
import re
from collections.abc import Iterator, Mapping
from pathlib import Path

from swabkit.support import write_atomic, write_csv
from swablab._course.homework.mark_edits import EarlierMarks
from swablab._course.homework.mark_values import parse_mark, row_total, same_entry
from swablab._course.homework.marking import GradedSubmission
from swablab._course.homework.marks_record import MarksRecord, Row, marks_record_path
from swablab._course.homework.record import AssignmentRecord

# Notes quote a student's errors, which can be of any length. Excel's own limit is 32,767.
_LONGEST_ENTRY = 4000


def write_marks(
    path: Path,
    assignment: AssignmentRecord,
    graded: Mapping[str, GradedSubmission],
    marked: list[str],
    earlier: EarlierMarks,
) -> dict[str, Row]:
    """Write the file and its record, and return each student's row."""
    rows = {
        student: _student_row(student, submission, earlier.edits.get(student, {}))
        for student, submission in graded.items()
    }
    columns = ["id"]
    if any(submission.uploader for submission in graded.values()):
        columns.append("uploader")
    columns += [*assignment.exercises, "total", "notes"]
    columns += [column for column in earlier.columns if column not in columns]

    table = [columns]
    for row in [*rows.values(), *earlier.added_rows]:
        table.append([row.get(column, "") for column in columns])
    content = io.BytesIO()
    write_csv(content, table, line_end="\n")
    write_atomic(path, content.getvalue())
    MarksRecord(
        assignment=assignment.name,
        added=[row["id"] for row in earlier.added_rows],
        marked=marked,
        edited={student: list(edits) for student, edits in earlier.edits.items() if edits},
        written=rows,
    ).write(marks_record_path(path))
    return rows


def doubtful_edits(row: Row, submission: GradedSubmission) -> Iterator[str]:
    """Where the lecturer's edits to a row may not do what was meant."""
    for label in submission.answers:
        mark = parse_mark(row[label])
        if mark is None and row[label]:
            yield f"the mark {row[label]!r} for {label} is no number, and counts as 0."
        elif mark is not None and not 0 <= mark <= 1:
            yield f"the mark {row[label]} for {label} counts, but is not between 0 and 1."
    total = row_total(row, submission.answers)
    if row["total"] and not same_entry(row["total"], total):
        yield f"your total is {row['total']}, but the marks add up to {total}."
    if _notes(submission).strip() not in row["notes"]:
        yield "your note stands in place of ours, which is in the summary."


def _student_row(student: str, submission: GradedSubmission, edits: Row) -> Row:
    row = {"id": student, "total": "", "notes": _notes(submission)}
    for label, answer in submission.answers.items():
        row[label] = "" if submission.is_left_to_lecturer else str(answer.mark)
    if submission.uploader:
        # A name that started with a sign could be read as a formula.
        row["uploader"] = re.sub(r"^\W+", "", _single_entry(submission.uploader))
    row.update(edits)
    if "total" not in edits and all(row[label] for label in submission.answers):
        row["total"] = row_total(row, submission.answers)
    return row


def _notes(submission: GradedSubmission) -> str:
    """Notes start with our words, so none is read as a formula."""
    return _single_entry(" ".join([*submission.notes, *submission.private_notes]))


def _single_entry(text: str) -> str:
    """No text of a student's may start another entry or row, whichever separator is assumed."""
    printable = "".join(character if character.isprintable() else " " for character in text)
    return printable.replace(";", ",")[:_LONGEST_ENTRY]
