"""`assignment.json`: the lecturer's private record, from which an assignment is marked."""

import secrets
from dataclasses import dataclass
from pathlib import Path
from typing import Any, ClassVar, Self

from swablab._files.records import StoredRecord

RECORD_FILE = "assignment.json"


@dataclass
class AssignmentRecord(StoredRecord):
    """The numbers are stored, so that no later change to a question can alter a student's."""

    FORMAT_VERSION: ClassVar[int] = 1

    exercises: dict[str, str | None]  # by label, the lecturer's file that each is from
    sources: dict[str, str]  # the text of those files
    name: str  # a random one, which the sheets carry
    secret: str  # from which the numbers are drawn
    hints: bool
    numbers: dict[str, dict[str, dict[str, Any]]]  # by student, and then by label
    trials: dict[str, list[Any]]  # the unseen ones, by label
    written: list[str]  # the checksums of the sheets that `assign` has written

    def __post_init__(self) -> None:
        for own_numbers in self.numbers.values():
            if not self.exercises.keys() <= own_numbers.keys() & self.trials.keys():
                raise ValueError("an exercise lacks its numbers or its trials.")

    @classmethod
    def new(cls, exercises: dict[str, str | None], sources: dict[str, str]) -> Self:
        """An assignment that has no students yet."""
        name = secrets.token_hex(4)
        secret = secrets.token_hex(32)
        return cls(exercises, sources, name, secret, hints=False, numbers={}, trials={}, written=[])

    @property
    def students(self) -> list[str]:
        return list(self.numbers)

    def save(self, folder: Path) -> None:
        self.write(folder / RECORD_FILE)
        (folder / RECORD_FILE).chmod(0o600)


def read_record(folder: Path) -> AssignmentRecord:
    if not (folder / RECORD_FILE).is_file():
        raise ValueError(
            f"{folder} has no {RECORD_FILE}. Give the folder that `swabkit assign` wrote."
        )
    return AssignmentRecord.read(folder / RECORD_FILE)
