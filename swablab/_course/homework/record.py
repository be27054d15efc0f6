"""The lecturer's private record of an assignment, from which it is extended and marked."""

import json
import secrets
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from swablab._files import write_json

NAME = "assignment.json"
FORMAT_VERSION = 1


@dataclass
class Record:
    """The numbers are stored, so that no later change to a question can alter a student's."""

    exercises: dict[str, str | None]  # by label, the lecturer's file that each is from
    sources: dict[str, str]  # the text of those files
    name: str = field(default_factory=lambda: secrets.token_hex(4))  # which the notebooks carry
    secret: str = field(default_factory=lambda: secrets.token_hex(32))
    hints: bool = False
    numbers: dict[str, dict[str, dict[str, Any]]] = field(default_factory=dict)  # by student, label
    trials: dict[str, list[Any]] = field(default_factory=dict)  # the unseen ones, by label
    written: list[str] = field(default_factory=list)  # hashes, by which an edited notebook is told

    def save(self, folder: Path) -> None:
        write_json(folder / NAME, {"format_version": FORMAT_VERSION, **asdict(self)})
        (folder / NAME).chmod(0o600)


def read_record(folder: Path) -> Record:
    if not (folder / NAME).is_file():
        raise ValueError(f"{folder} has no {NAME}. Give the folder that `swabkit assign` wrote.")
    stored = read_stored(folder / NAME)
    if stored.keys() != Record.__dataclass_fields__.keys():
        raise ValueError(f"{folder / NAME} is damaged. Put back a copy of it.")
    return Record(**stored)


def read_stored(path: Path) -> dict[str, Any]:
    """The content of one of the course's JSON files, if this release knows its version."""
    try:
        stored = json.loads(path.read_bytes())
        version = stored.pop("format_version")
    except (AttributeError, KeyError, TypeError, ValueError):
        raise ValueError(f"{path} is damaged. Put back a copy of it.") from None
    if version != FORMAT_VERSION:
        raise ValueError(f"{path} has format_version {version}, which needs a later swabkit.")
    return stored
