"""Find what the lecturer has changed in marks.csv since `grade` last wrote it."""

from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path

from swabkit.support import is_users_mistake, join_items
from swablab._course.homework.mark_values import row_total, same_entry
from swablab._course.homework.marks_record import MarksRecord, Row, marks_record_path
from swablab._course.homework.record import AssignmentRecord
from swabplan.reading import read_table

_ADVICE = "It was left as it is. Mend it, or start afresh with another name for --out."


@dataclass
class EarlierMarks:
    """What an earlier run and the lecturer have left."""

    edits: dict[str, Row] = field(default_factory=dict)  # for each student with a row
    added_rows: list[Row] = field(default_factory=list)  # which are no student's
    columns: list[str] = field(default_factory=list)
    marked: list[str] = field(default_factory=list)  # the students who had a notebook
    deleted: list[str] = field(default_factory=list)  # the students whose rows have gone


def read_earlier_marks(path: Path, assignment: AssignmentRecord) -> EarlierMarks:
    stored = _read_marks_record(path, assignment)
    if stored is None or not path.exists():
        return EarlierMarks()
    columns, rows = _read_rows(path, assignment)

    earlier = EarlierMarks(columns=columns)
    for row in rows:
        students = _students_with_id(row["id"], stored, assignment)
        if not students:
            earlier.added_rows.append(row)
        elif len(students) > 1 or students[0] in earlier.edits:
            raise ValueError(f"in {path}, the id {row['id']} is not one student's alone. {_ADVICE}")
        else:
            earlier.edits[students[0]] = _edits_in_row(row, students[0], stored, assignment)
    earlier.marked = [student for student in stored.marked if student in earlier.edits]
    earlier.deleted = [student for student in stored.written if student not in earlier.edits]
    _refuse_changed_ids(path, earlier, stored)
    return earlier


def _read_marks_record(path: Path, assignment: AssignmentRecord) -> MarksRecord | None:
    record_path = marks_record_path(path)
    if not record_path.is_file():
        if path.exists():
            raise ValueError(
                f"{path} exists, but {record_path} does not. It was left as it is. If you renamed "
                "the marks, rename their .json file to match. Otherwise give another name to --out."
            )
        return None
    stored = MarksRecord.read(record_path)
    if stored.assignment != assignment.name:
        raise ValueError(
            f"{record_path} belongs to another assignment. Give another name to --out."
        )
    return stored


def _read_rows(path: Path, assignment: AssignmentRecord) -> tuple[list[str], list[Row]]:
    try:
        table = read_table(path, expected=["id"])
    except ValueError as error:
        if not is_users_mistake(error):
            raise
        raise ValueError(f"cannot read the edited {path}. {error} {_ADVICE}") from None
    # A spreadsheet may turn the heading 3.1 into a date, and the edits under it would not count.
    if lost := [column for column in ["id", *assignment.exercises] if column not in table]:
        raise ValueError(f"{path} has lost the heading {', '.join(lost)}. {_ADVICE}")
    return list(table), table.to_dict("records")


def _students_with_id(text: str, stored: MarksRecord, assignment: AssignmentRecord) -> list[str]:
    if text in stored.written:
        return [text]
    # A spreadsheet drops leading zeros.
    alike = [student for student in stored.written if student.lstrip("0") == text.lstrip("0")]
    if not alike and text in assignment.numbers:  # a late student, whose row the lecturer added
        return [text]
    return alike


def _edits_in_row(row: Row, student: str, stored: MarksRecord, assignment: AssignmentRecord) -> Row:
    """An entry that was edited stays an edit, until the lecturer empties it."""
    written = stored.written.get(student, {})
    edited_before = stored.edited.get(student, [])
    edits = {}
    for column, text in row.items():
        if column == "id" or not text:
            continue
        if column in edited_before or not same_entry(text, written.get(column, "")):
            edits[column] = text
    total_follows_marks = same_entry(edits.get("total", ""), row_total(row, assignment.exercises))
    if total_follows_marks and "total" not in edited_before:
        del edits["total"]
    return edits


def _refuse_changed_ids(path: Path, earlier: EarlierMarks, stored: MarksRecord) -> None:
    """If one row has gone and another has come, the edits in it would be lost."""
    unwritten_ids = [row["id"] for row in earlier.added_rows]
    unwritten_ids += [student for student in earlier.edits if student not in stored.written]
    new_ids = Counter(unwritten_ids) - Counter(stored.added)
    if earlier.deleted and new_ids:
        lost = join_items(map(repr, earlier.deleted), limit=3)
        gained = join_items(map(repr, new_ids), limit=3)
        raise ValueError(
            f"{path} has lost the row for {lost}, and gained one for {gained}. An id was mistyped, "
            "or a spreadsheet shortened it. Nothing was written. Put the ids back, in a column "
            "formatted as text."
        )
