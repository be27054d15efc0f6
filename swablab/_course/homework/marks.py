"""Write marks.csv, and keep what the lecturer has changed in it.

A file beside it remembers what was written, so that an edit can be told from a mark of ours.
"""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from math import isclose, isfinite
from pathlib import Path
from typing import Any

from swabkit.support import write_atomic
from swablab._course.homework.marking import Script
from swablab._course.homework.record import FORMAT_VERSION, Record, read_stored
from swablab._files import write_json
from swabplan.reading import read_table


@dataclass
class Earlier:
    """What an earlier run and the lecturer have left."""

    edits: dict[str, dict[str, str]] = field(default_factory=dict)  # by student and column
    added: list[dict[str, str]] = field(default_factory=list)  # rows that are no student's
    columns: list[str] = field(default_factory=list)
    marked: list[str] = field(default_factory=list)  # the students who had a notebook
    deleted: list[str] = field(default_factory=list)  # those whose rows have gone


def read_earlier(path: Path, record: Record) -> Earlier:
    memory = _memory(path)
    stored = read_stored(memory) if memory.is_file() else {}
    if stored and stored.get("assignment") != record.name:
        raise ValueError(f"{memory} belongs to another assignment. Give another name to --out.")
    if not path.exists():
        return Earlier()
    if not stored:
        raise ValueError(
            f"{path} exists, but {memory} does not. It was left as it is. If you renamed the "
            "marks, rename their .json file to match. Otherwise give another name to --out."
        )
    advice = "It was left as it is. Mend it, or start afresh with another name for --out."
    try:
        table = read_table(path, expected=["id"])
    except ValueError as error:
        raise ValueError(f"cannot read the edited {path}. {error} {advice}") from None
    # A spreadsheet may turn the heading 3.1 into a date, and the edits under it would not count.
    if lost := [column for column in ["id", *record.exercises] if column not in table]:
        raise ValueError(f"{path} has lost the heading {', '.join(lost)}. {advice}")
    earlier, written = Earlier(columns=list(table)), stored["written"]
    for row in table.to_dict("records"):
        # A spreadsheet drops leading zeros.
        alike = [student for student in written if student.lstrip("0") == row["id"].lstrip("0")]
        found = [row["id"]] if row["id"] in written else alike
        if not found and row["id"] not in record.numbers:
            earlier.added.append(row)
            continue
        student = found[0] if found else row["id"]
        if len(found) > 1 or student in earlier.edits:
            raise ValueError(f"in {path}, the id {row['id']} is not one student's alone. {advice}")
        ours, kept = written.get(student, {}), stored["edited"].get(student, [])
        edits = earlier.edits[student] = {
            column: text
            for column, text in row.items()
            if column != "id" and text and (column in kept or not _same(text, ours.get(column, "")))
        }
        if "total" not in kept and _same(edits.get("total", ""), _total(row, record)):
            del edits["total"]  # it only follows the marks
    earlier.marked = [student for student in stored["marked"] if student in earlier.edits]
    earlier.deleted = [student for student in written if student not in earlier.edits]
    others = [row["id"] for row in earlier.added] + [s for s in earlier.edits if s not in written]
    if earlier.deleted and (new := Counter(others) - Counter(stored.get("added", []))):
        raise ValueError(
            f"{path} has lost the row for {_some(earlier.deleted)}, and gained one for "
            f"{_some(list(new))}. An id was mistyped, or a spreadsheet shortened it. Nothing was "
            "written. Put the ids back, in a column formatted as text."
        )
    return earlier


def write_marks(
    path: Path, record: Record, scripts: Mapping[str, Script], marked: list[str]
) -> tuple[dict[str, dict[str, str]], int]:
    """Write the file. Return each student's row, and the number of edited cells that were kept."""
    earlier, rows = read_earlier(path, record), {}
    for student, script in scripts.items():
        edits = earlier.edits.get(student, {})
        row = {label: "" if script.held else str(v.mark) for label, v in script.verdicts.items()}
        row |= edits
        total = _total(row, record) if all(row.values()) else ""
        rows[student] = {"id": student, "total": total, "notes": _notes(script)} | row
        if script.uploader:
            # A name that started with a sign could be read as a formula.
            rows[student].setdefault("uploader", re.sub(r"^\W+", "", _cell(script.uploader)))
    who = ["id", "uploader"] if any(s.uploader for s in scripts.values()) else ["id"]
    columns = dict.fromkeys([*who, *record.exercises, "total", "notes", *earlier.columns])
    text = io.StringIO()
    writer = csv.DictWriter(text, list(columns), lineterminator="\n")
    writer.writeheader()
    writer.writerows([*rows.values(), *earlier.added])
    # Without the byte order mark, Excel would misread anything but ASCII.
    write_atomic(path, ("" if text.getvalue().isascii() else "\ufeff") + text.getvalue())
    edited = {student: list(edits) for student, edits in earlier.edits.items() if edits}
    stored: dict[str, Any] = {"format_version": FORMAT_VERSION, "assignment": record.name}
    stored["added"] = [row["id"] for row in earlier.added]
    write_json(_memory(path), stored | {"marked": marked, "edited": edited, "written": rows})
    return rows, sum(map(len, edited.values()))


def doubts(row: Mapping[str, str], script: Script, record: Record) -> Iterator[str]:
    """Where the lecturer's edits to a row may not do what was meant."""
    for label in filter(row.get, record.exercises):
        if (mark := number(row[label])) is None:
            yield f"the mark {row[label]!r} for {label} is no number, and counts as 0."
        elif not 0 <= mark <= 1:
            yield f"the mark {row[label]} for {label} counts, but is not between 0 and 1."
    if row["total"] and not _same(row["total"], total := _total(row, record)):
        yield f"your total is {row['total']}, but the marks add up to {total}."
    if _notes(script).strip() not in row["notes"]:
        yield "your note stands in place of ours, which is in the summary."


def number(text: str) -> float | None:
    """A mark, with either decimal sign. A word such as "excused" is none."""
    with suppress(ValueError):
        if isfinite(value := float(text.replace(",", "."))):
            return value
    return None


def _memory(path: Path) -> Path:
    return path.with_name(f"{path.name}.json")


def _some(ids: list[str]) -> str:
    return ", ".join(map(repr, ids[:3])) + f" and {len(ids) - 3} more" * (len(ids) > 3)


def _total(row: Mapping[str, str], record: Record) -> str:
    return f"{sum(number(row.get(label, '')) or 0 for label in record.exercises):g}"


def _same(text: str, other: str) -> bool:
    first, second = number(text), number(other)
    if first is None or second is None:
        return text.split() == other.split()
    return isclose(first, second)


def _notes(script: Script) -> str:
    """Notes start with our words, so none is read as a formula."""
    return _cell(" ".join([*script.notes, *script.private]))


def _cell(text: str) -> str:
    """No quoted text of a student's may start another cell or row."""
    return "".join(sign if sign.isprintable() else " " for sign in text).replace(";", ",")[:4000]
