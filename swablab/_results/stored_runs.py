"""Read the runs in a folder from `reproduce` or from `sweep`, in one form for comparing."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from swablab._execution.failures import Cause
from swablab._files.records import UnreadableRecordError
from swablab._origin import describe_release
from swablab._results.manifest import MANIFEST, Manifest, NotebookEntry, read_manifest
from swablab._results.run_results import RunResults
from swablab._results.sweep_records import SWEEP_INDEX, CaseStatus, SweepIndex, read_cases


@dataclass(frozen=True)
class StoredRun:
    """A notebook's run in a folder of `reproduce`, or a case in one of `sweep`."""

    notebook: str
    parameters: dict[str, Any]
    versions: dict[str, str]
    commit: str | None
    tables: Path
    results: RunResults | None
    problem: str = ""  # why it has no results, in words that follow "it"
    cause: Cause | None = None  # of its failure, if it failed

    @property
    def release(self) -> str:
        return describe_release(self.versions.get("swabkit", "of unknown version"), self.commit)


def runs_of_sweep(folder: Path, index: SweepIndex) -> Iterator[StoredRun]:
    for case in read_cases(folder, index):
        problem = ""
        if case.status is CaseStatus.FAILED:
            problem = f"failed: {case.reason}"
        elif case.status is CaseStatus.NOT_RUN:
            problem = "has not run"
        yield StoredRun(
            notebook=case.results.notebook if case.results else index.notebook,
            parameters=index.defaults | index.fixed | case.values,
            versions=index.versions,
            commit=index.commit,
            tables=case.folder / "tables",
            results=case.results,
            problem=problem,
            cause=case.cause,
        )


def runs_of_reproduction(folder: Path) -> Iterator[StoredRun]:
    if not (folder / MANIFEST).is_file():
        if failed := later_failed_run(folder):
            raise ValueError(
                f"{folder} holds only a run that failed. To compare that, give {failed}."
            )
        raise ValueError(
            f"{folder} holds neither {MANIFEST} nor {SWEEP_INDEX}. Give a folder that "
            "`swabkit reproduce` or `swabkit sweep` wrote."
        )
    tables = folder / "tables"
    for name, entry in read_manifest(folder).notebooks.items():
        if results := _read_results(folder, entry):
            yield StoredRun(
                results.notebook, results.parameters, entry.versions, entry.commit, tables, results
            )
        else:
            problem = "has a missing or damaged file in results/"
            yield StoredRun(
                name, entry.parameters, entry.versions, entry.commit, tables, None, problem
            )


def later_failed_run(folder: Path) -> Path | None:
    """The folder of the latest `reproduce`, if that failed and so left older results in place."""
    latest = max([folder, *folder.glob("failed/*")], key=_time_finished)
    return None if latest == folder else latest


def _time_finished(folder: Path) -> str:
    try:
        return Manifest.read(folder / MANIFEST).finished
    except (OSError, UnreadableRecordError):
        return ""


def _read_results(folder: Path, entry: NotebookEntry) -> RunResults | None:
    for file in entry.files:
        if file.startswith("results/"):
            try:
                return RunResults.read(folder / file)
            except (OSError, UnreadableRecordError):
                break
    return None
