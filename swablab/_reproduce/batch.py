"""The notebooks of one `swabkit reproduce`: run them, check each, and gather their files."""

import os
import shutil
from collections import defaultdict
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from swabkit.support import edits, notebooks_dir, truncate_list, write_atomic
from swablab._execution.environment import versions
from swablab._execution.failures import Cause, Failure
from swablab._execution.papermill_run import ExecutionResult, execute_notebooks
from swablab._files.ipynb import ipynb_text
from swablab._files.system_files import find_files
from swablab._notebooks import catalogue, data_files
from swablab._origin import commit
from swablab._results.comparison import compare_with_committed
from swablab._results.manifest import Agreement, Manifest, NotebookEntry
from swablab._results.run_results import RunResults

# One wrong formula can move hundreds of numbers, and the first few show which it is.
_MOST_DIFFERENCES = 5


class Batch:
    """Gathers the files of every notebook into `folder`, as each ends."""

    def __init__(self, parameters: dict[Path, dict[str, Any]], folder: Path) -> None:
        self.parameters = parameters
        self.folder = folder
        self.entries: dict[str, NotebookEntry] = {}
        self.skipped: dict[str, str] = {}  # the reason, by notebook
        self.not_compared: dict[str, list[str]] = defaultdict(list)  # the notebooks, by reason
        self.ignored_differences: list[str] = []
        self.errors: list[str] = []
        folder.mkdir()

    def run(self, scratch: Path) -> None:
        total = len(self.parameters)
        name_width = max(len(path.stem) for path in self.parameters)
        with execute_notebooks(self.parameters, scratch) as executions:
            for number, execution in enumerate(executions, start=1):
                status = self._add(execution)
                step = f"[{number:{len(str(total))}}/{total}] {execution.name:{name_width}}"
                print(f"{step} {execution.seconds:5.1f} s  {status}", flush=True)

    def manifest(self) -> Manifest:
        changed_parameters = {}
        for values in self.parameters.values():
            changed_parameters.update(values)
        seeds: dict[str, dict[str, Any]] = {}
        for name, entry in sorted(self.entries.items()):
            for parameter, value in entry.parameters.items():
                if "seed" in parameter.split("_"):
                    seeds.setdefault(name, {})[parameter] = value
        return Manifest(
            finished=_now(),
            versions=versions(),
            commit=commit(),
            parameters=changed_parameters,
            seeds=seeds,
            skipped=dict(sorted(self.skipped.items())),
            notebooks=self.entries,
        )

    def _add(self, execution: ExecutionResult) -> str:
        """Take in a notebook that has ended, and return a word for its line of progress."""
        name = execution.name
        if execution.failure and execution.lacks_data:
            return self._skip(name, execution.failure.message)

        notebook_file = execution.folder / "notebooks" / f"{name}.ipynb"
        write_atomic(notebook_file, ipynb_text(execution.notebook))
        checksums = self._gather_files(execution)
        results_file = next(execution.folder.glob("results/*.json"), None)
        if execution.failure or results_file is None:
            failure = execution.failure or Failure(Cause.NO_RESULTS)
            separator = "," if failure.cell_number else ":"
            self.errors.append(f"Failed in {name}{separator} {failure.describe()}")
            return "FAILED"

        results = RunResults.read(results_file)
        agreement = self._compare(execution, results)
        self.entries[name] = NotebookEntry(
            finished=_now(),
            seconds=round(execution.seconds, 1),
            versions=versions(),
            commit=commit(),
            comparison=agreement,
            parameters=results.parameters,
            sources={file: _describe_data_file(file) for file in results.sources},
            files=checksums,
        )
        return agreement

    def _skip(self, name: str, reason: str) -> str:
        if os.environ.get("SWABKIT_NO_SKIP", "0") in ("", "0"):
            self.skipped[name] = reason
            return "skipped"
        self.errors.append(f"SWABKIT_NO_SKIP forbids skipping {name}: {reason}")
        return "FAILED"

    def _compare(self, execution: ExecutionResult, results: RunResults) -> Agreement:
        name = execution.name
        is_shipped = execution.path.parent == notebooks_dir()
        if not (is_shipped or results.notebook in catalogue.shipped()):
            reason = "notebooks of your own have no committed results"
        elif not results.is_default:
            reason = "parameters were changed"
        else:
            comparison = compare_with_committed(results, execution.folder, shipped=is_shipped)
            self.errors += _headed(f"Disagreement in {name}", comparison.disagreements)
            self.ignored_differences += _headed(f"Passed over in {name}", comparison.ignored)
            if comparison.disagreements:
                return Agreement.DISAGREES
            if comparison.numbers_compared or not comparison.ignored:
                return Agreement.AGREES
            reason = "they share no numbers with the shipped notebooks"
        self.not_compared[reason].append(name)
        return Agreement.NOT_COMPARED

    def _gather_files(self, execution: ExecutionResult) -> dict[str, str]:
        """Put a notebook's files in with the others', and return the checksum of each."""
        checksums = {}
        for path in find_files(execution.folder, "**/*"):
            file = path.relative_to(execution.folder).as_posix()
            checksums[file] = edits.file_checksum(path)
            if (self.folder / file).exists():
                self.errors.append(f"{execution.name} and another notebook both write {file}.")
        shutil.copytree(execution.folder, self.folder, dirs_exist_ok=True)
        return checksums


def _describe_data_file(name: str) -> dict[str, Any]:
    """Its source, and whether the notebook read the whole file or its extract."""
    path = data_files.locate(name)
    read = {"file": path.name, "sha256": edits.file_checksum(path)}
    return {**data_files.listed_files()[name], "read": read}


def _headed(heading: str, differences: list[str]) -> list[str]:
    return [f"{heading}: {line}" for line in truncate_list(differences, _MOST_DIFFERENCES)]


def _now() -> str:
    return datetime.now(UTC).isoformat(timespec="seconds")
