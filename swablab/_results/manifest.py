"""`manifest.json`: what made each file in a folder that `swabkit reproduce` wrote."""

import os
from dataclasses import dataclass, field
from enum import StrEnum
from pathlib import Path, PurePosixPath
from typing import Any, ClassVar

from swabkit.support import join_items
from swablab._files.records import StoredRecord, UnreadableRecordError

MANIFEST = "manifest.json"


class Agreement(StrEnum):
    """How a notebook's results stand to the committed ones."""

    AGREES = "agrees"
    DISAGREES = "DISAGREES"
    NOT_COMPARED = "not compared"


@dataclass(kw_only=True)
class NotebookEntry:
    from_this_run: bool = True
    finished: str = ""
    seconds: float = 0.0
    versions: dict[str, str] = field(default_factory=dict)
    commit: str | None = None  # swabkit's, where it is known
    comparison: Agreement = Agreement.NOT_COMPARED
    parameters: dict[str, Any] = field(default_factory=dict)
    sources: dict[str, Any] = field(default_factory=dict)
    files: dict[str, str]  # the checksum of each, by its path within the folder
    overwritten: bool | None = None

    def __post_init__(self) -> None:
        # These files get moved and replaced, so a manifest must not point outside its folder.
        for file in map(PurePosixPath, self.files):
            if file.is_absolute() or ".." in file.parts:
                raise ValueError(f"{file} lies outside the folder of results.")


@dataclass(kw_only=True)
class Manifest(StoredRecord):
    """docs/reproducing.md explains the fields."""

    FORMAT_VERSION: ClassVar[int] = 1

    finished: str = ""
    versions: dict[str, str] = field(default_factory=dict)
    commit: str | None = None  # swabkit's, where it is known
    parameters: dict[str, Any] = field(default_factory=dict)
    seeds: dict[str, dict[str, Any]] = field(default_factory=dict)
    skipped: dict[str, str] = field(default_factory=dict)
    notebooks: dict[str, NotebookEntry]

    @property
    def checksums(self) -> dict[str, str]:
        """The checksum of every notebook's files, by path."""
        checksums = {}
        for entry in self.notebooks.values():
            checksums.update(entry.files)
        return checksums


def read_manifest(folder: Path) -> Manifest:
    """The manifest in a folder. If there is none, it is empty."""
    path = folder / MANIFEST
    if not os.path.lexists(path):
        return Manifest(notebooks={})
    try:
        return Manifest.read(path)
    except UnreadableRecordError as error:
        raise ValueError(
            f"{path} is not a manifest that this version of swabkit wrote: it {error.problem}. "
            "Move it away, or choose another folder with --out."
        ) from None


def note_overwriting(folder: Path, file: str) -> None:
    """Have the folder's manifest, if there is one, say that `file` is no longer of its run."""
    try:
        manifest = read_manifest(folder)
    except ValueError:  # it is somebody else's file
        return
    overwritten = []
    for name, entry in manifest.notebooks.items():
        if file in entry.files and not entry.overwritten:
            entry.from_this_run = False
            entry.comparison = Agreement.NOT_COMPARED
            entry.overwritten = True
            overwritten.append(name)
    if overwritten:
        manifest.write(folder / MANIFEST)
        print(
            f"This run overwrites the results of {join_items(overwritten)}; {MANIFEST} now says so."
        )
