"""`marks.csv.json`: what `grade` last wrote, by which a lecturer's edit is told from our mark."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import ClassVar

from swablab._files.records import StoredRecord

Row = dict[str, str]  # of marks.csv, by column


@dataclass(kw_only=True)
class MarksRecord(StoredRecord):
    FORMAT_VERSION: ClassVar[int] = 1

    assignment: str  # its name
    added: list[str] = field(default_factory=list)  # the ids in the rows that are no student's
    marked: list[str]  # the students who had a notebook
    edited: dict[str, list[str]]  # by student, the columns that the lecturer has edited
    written: dict[str, Row]  # by student


def marks_record_path(marks: Path) -> Path:
    return marks.with_name(f"{marks.name}.json")
