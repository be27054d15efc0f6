"""What a sweep stores: `sweep.json`, which lists the cases, and a `case.json` for each."""

import os
import re
from collections.abc import Iterator
from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path
from typing import Any, ClassVar

from swablab._execution.failures import Cause
from swablab._files.records import StoredRecord, UnreadableRecordError
from swablab._results.run_results import RunResults

SWEEP_INDEX = "sweep.json"
CASE_RECORD = "case.json"

_OWN_FILE = re.compile(r"(tables/)?[\w-]+(\.\w+)?")


@dataclass
class CaseEntry:
    case: int | str  # its label
    values: dict[str, Any]  # of the swept parameters
    folder: str  # within cases/


@dataclass
class SweepIndex(StoredRecord):
    FORMAT_VERSION: ClassVar[int] = 1

    notebook: str
    code: str  # a checksum of the cells, and of all that they import
    versions: dict[str, str]
    defaults: dict[str, Any]
    fixed: dict[str, Any]  # the parameters that were set for all cases
    swept: list[str]
    files: dict[str, str]  # the checksum of each table and chart that sums up the cases
    cases: list[CaseEntry]
    commit: str | None = None  # swabkit's, where it is known

    def __post_init__(self) -> None:
        # These get moved and replaced, so an index must not point outside its folder.
        for name in [*self.files, *(entry.folder for entry in self.cases)]:
            if not _OWN_FILE.fullmatch(name):
                raise ValueError(f"{name} is no file of a sweep.")


@dataclass
class CaseRecord(StoredRecord):
    """How a case ended."""

    FORMAT_VERSION: ClassVar[int] = 2
    VERSION_IF_MISSING: ClassVar[int | None] = 1

    reason: str  # why it failed, in words; empty if it did not
    results: str  # the path of its `RunResults`, within its folder
    cause: Cause | None = None

    @classmethod
    def upgrade(cls, content: dict[str, Any], version: int) -> dict[str, Any]:
        # Version 1 had only the words. A missing cause now means success, so it must be filled in.
        if version == 1 and content["reason"]:
            return content | {"cause": _cause_from_words(content["reason"])}
        return content


def _cause_from_words(reason: str) -> Cause:
    if reason.startswith("cell In ["):
        return Cause.EXCEPTION
    if reason.startswith("it passed the time limit"):
        return Cause.TIME_LIMIT
    if reason.startswith("it never calls"):
        return Cause.NO_RESULTS
    return Cause.CRASH


class CaseStatus(StrEnum):
    """The first two are written to results.csv."""

    OK = "ok"
    FAILED = "failed"
    NOT_RUN = "not run"


@dataclass(frozen=True)
class Case:
    """A case as it stands on the disk."""

    label: int | str
    values: dict[str, Any]
    folder: Path
    status: CaseStatus
    results: RunResults | None = None  # if it is OK
    reason: str = ""  # if it FAILED
    cause: Cause | None = None

    @property
    def single_numbers(self) -> dict[str, Any]:
        return self.results.single_numbers if self.results else {}

    @property
    def tables(self) -> list[str]:
        return self.results.tables if self.results else []

    @property
    def has_notebook(self) -> bool:
        return (self.folder / "notebooks").is_dir()


def read_sweep_index(out: Path) -> SweepIndex | None:
    """The folder's `sweep.json`, if it has one."""
    path = out / SWEEP_INDEX
    if not os.path.lexists(path):
        return None
    try:
        return SweepIndex.read(path)
    except UnreadableRecordError as error:
        raise ValueError(
            f"{path} was not written by this version of swabkit: it {error.problem}. "
            "Choose another folder."
        ) from None


def read_cases(out: Path, index: SweepIndex) -> Iterator[Case]:
    """The cases, one at a time, so that memory does not grow with their number."""
    for entry in index.cases:
        yield _read_case(entry, out / "cases" / entry.folder)


def _read_case(entry: CaseEntry, folder: Path) -> Case:
    """A case whose files are damaged counts as not run."""
    identity = entry.case, entry.values, folder
    try:
        record = CaseRecord.read(folder / CASE_RECORD)
        if record.cause:
            return Case(*identity, CaseStatus.FAILED, reason=record.reason, cause=record.cause)
        results = RunResults.read(folder / record.results)
        if all((folder / f"tables/{name}.csv").stat().st_size for name in results.tables):
            return Case(*identity, CaseStatus.OK, results)
    except (OSError, UnreadableRecordError):
        pass
    return Case(*identity, CaseStatus.NOT_RUN)
