"""Write a sweep's folder, so that the sweep can carry on from it however it was stopped.

`sweep.json` lists the cases. A case that has ended has a folder in `cases/`, which arrives there
whole, by a rename. That folder's name is a checksum of all that made it, so a sweep never takes a
case that was made in another way for its own.
"""

import os
import shutil
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from swabkit.support import edits, refuse_if_open
from swablab._execution.failures import Cause, Failure
from swablab._files.system_files import find_files
from swablab._results.folders import STAGING_PREFIX, archive_folder, staging_folder
from swablab._results.manifest import MANIFEST
from swablab._results.reports import REPORT
from swablab._results.sweep_records import (
    CASE_RECORD,
    SWEEP_INDEX,
    CaseRecord,
    SweepIndex,
    read_sweep_index,
)

# A reason has to fit in a spreadsheet's cell, and still be read.
_LONGEST_REASON = 1000


@contextmanager
def open_sweep_folder(out: Path, index: SweepIndex) -> Iterator[Path]:
    """Take the folder for this sweep alone, and give a temporary folder inside it."""
    if out.exists() and not out.is_dir():
        raise ValueError(f"{out} is a file. Give --out a folder.")
    if read_sweep_index(out) is None:
        for name in MANIFEST, "results.csv", "results.png", "cases", "tables":
            if os.path.lexists(out / name):
                raise ValueError(f"{out / name} is not from a sweep. Choose another --out.")
    out.mkdir(parents=True, exist_ok=True)
    with _locked(out):
        for abandoned in out.glob(f"{STAGING_PREFIX}*"):
            shutil.rmtree(abandoned, ignore_errors=True)
        if old_index := read_sweep_index(out):
            refuse_if_open(out / file for file in [*old_index.files, REPORT])
            _take_over(out, old_index, index)
        index.write(out / SWEEP_INDEX)
        with staging_folder(out) as staging:
            yield staging


def store_case(out: Path, case_folder: Path, failure: Failure | None) -> CaseRecord:
    """Move the folder of a case that has ended into place, with a record of how it ended."""
    results_file = next(case_folder.glob("results/*.json"), None)
    if results_file is None:
        failure = failure or Failure(Cause.NO_RESULTS)
        record = CaseRecord(reason="", results="")
    else:
        record = CaseRecord(reason="", results=results_file.relative_to(case_folder).as_posix())
    if failure:
        # A message may name the folder, which is about to go, and differs from run to run.
        reason = failure.describe().replace(str(case_folder), "output_dir")
        record.reason = " ".join(reason.split())[:_LONGEST_REASON]
        record.cause = failure.cause
    record.write(case_folder / CASE_RECORD)

    target = out / "cases" / case_folder.name
    target.parent.mkdir(exist_ok=True)
    replaced = case_folder.with_suffix(".replaced")
    if target.exists():
        target.rename(replaced)
    case_folder.rename(target)
    shutil.rmtree(replaced, ignore_errors=True)
    return record


def publish_summaries(new: Path, out: Path, index: SweepIndex) -> None:
    """Move the tables and charts under `new` into place. Any that the user edited is backed up."""
    new_checksums = {
        path.relative_to(new).as_posix(): edits.file_checksum(path)
        for path in find_files(new, "**/*")
    }
    archive = archive_folder(out)
    edited = []
    for file in new_checksums | index.files:
        # A sweep that was stopped just here has left new files that the index does not list.
        ours = [checksums[file] for checksums in (index.files, new_checksums) if file in checksums]
        if edits.back_up_if_edited(out / file, ours, archive / file):
            edited.append(file)
    if edited:
        print(f"You had changed {', '.join(edited)}. Your version is now in {archive}.")

    for file in index.files.keys() - new_checksums.keys():
        (out / file).unlink(missing_ok=True)
    for file in new_checksums:
        (out / file).parent.mkdir(exist_ok=True)
        (new / file).replace(out / file)
    index.files = new_checksums
    index.write(out / SWEEP_INDEX)


@contextmanager
def _locked(out: Path) -> Iterator[None]:
    # SQLite's lock works on every system, and ends with its process.
    with closing(sqlite3.connect(out / ".lock", timeout=0)) as database:
        try:
            database.execute("PRAGMA journal_mode = OFF")
            database.execute("BEGIN EXCLUSIVE")
        except sqlite3.DatabaseError as error:
            raise ValueError(f"another sweep seems to be writing to {out} ({error}).") from None
        yield


def _take_over(out: Path, old: SweepIndex, new: SweepIndex) -> None:
    """Keep what this sweep can use of an earlier one, and archive the rest."""
    changes = []
    if old.code != new.code:
        changes.append("another version of the notebook or its code")
    if old.versions != new.versions:
        changes.append("other libraries")
    if old.fixed != new.fixed:
        changes.append("other fixed parameters")

    if changes:
        archive = _archive(out, old, [*old.files, REPORT, "cases"])
        print(f"{out} held cases made with {' and '.join(changes)}. They are now in {archive}.")
    elif old.cases == new.cases:
        new.files = old.files
    elif old.files:
        archive = _archive(out, old, [*old.files, REPORT])
        print(f"{out} held the tables of other cases or data files. They are now in {archive}.")


def _archive(out: Path, index: SweepIndex, names: list[str]) -> Path:
    archive = archive_folder(out)
    index.write(archive / SWEEP_INDEX)
    for name in names:
        if os.path.lexists(out / name):
            (archive / name).parent.mkdir(parents=True, exist_ok=True)
            (out / name).rename(archive / name)
    return archive
