"""`swabkit compare`: pair the runs in two folders of results, and say where they differ."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from swabkit.support import count, edits, join_items, truncate_list
from swablab._execution.failures import Cause
from swablab._results.comparison import TOLERANCE, Comparison, Difference, Mode
from swablab._results.stored_runs import (
    StoredRun,
    later_failed_run,
    runs_of_reproduction,
    runs_of_sweep,
)
from swablab._results.sweep_records import SweepIndex, read_sweep_index

# About a screenful in all, of which no one run takes more than a fifth.
_MOST_LINES = 60
_MOST_LINES_FOR_A_RUN = 12


@dataclass(frozen=True)
class _Side:
    name: str  # A or B
    folder: Path
    index: SweepIndex | None  # if it holds a sweep

    @property
    def swept(self) -> list[str]:
        return self.index.swept if self.index else []

    def runs(self) -> Iterator[StoredRun]:
        if self.index:
            return runs_of_sweep(self.folder, self.index)
        return runs_of_reproduction(self.folder)


@dataclass
class _Findings:
    differences: list[str]
    notes: list[str] = field(default_factory=list)  # which do not count against agreement
    runs: int = 0
    runs_that_differ: int = 0
    runs_that_failed_alike: int = 0
    numbers_compared: int = 0
    largest: Difference = field(default_factory=lambda: Difference(0.0, ""))

    @property
    def agree(self) -> bool:
        return self.numbers_compared > 0 and not self.differences

    def add_pair(self, label: str, a: StoredRun | None, b: StoredRun | None) -> None:
        self.runs += 1
        differences = self._differences_in_pair(label, a, b)
        if differences:
            self.runs_that_differ += 1
        for line in truncate_list(differences, _MOST_LINES_FOR_A_RUN):
            self.differences.append(f"{label}: {line}")

    def _differences_in_pair(
        self, label: str, a: StoredRun | None, b: StoredRun | None
    ) -> list[str]:
        if a is None or b is None:
            return [f"it is only in {'A' if a else 'B'}"]
        self.notes += _different_settings(a, b)
        # An exception means that the notebook refused the case. A timeout or a crash shows nothing.
        if a.cause is b.cause is Cause.EXCEPTION and a.problem == b.problem:
            self.runs_that_failed_alike += 1
            self.notes.append(f"Not compared, because it failed alike in both: {label}.")
            return []
        if a.results is None or b.results is None:
            problems = {"A": a.problem, "B": b.problem}
            return [f"in {side} it {problem}" for side, problem in problems.items() if problem]

        comparison = Comparison(Mode.TWO_RUNS)
        comparison.compare_runs(a.results, a.tables, b.results, b.tables)
        self.numbers_compared += comparison.numbers_compared
        relative, place = comparison.largest
        self.largest = max(self.largest, Difference(relative, f"{label}: {place}"))
        return comparison.disagreements


def compare(first: Path, second: Path) -> int:
    """Run the command and return its exit status. A mistake raises ValueError or OSError."""
    a = _Side("A", first, read_sweep_index(first))
    b = _Side("B", second, read_sweep_index(second))
    swept = list(dict.fromkeys([*a.swept, *b.swept]))
    # Two sweeps hold one notebook each, so their runs need no name but their values.
    with_notebook = not (a.index and b.index)
    runs_in_a = {_label(run, swept, with_notebook): run for run in a.runs()}
    runs_in_b = {_label(run, swept, with_notebook): run for run in b.runs()}

    print(f"A is {first}, and B is {second}.")
    for side, runs in (a, runs_in_a), (b, runs_in_b):
        if releases := dict.fromkeys(run.release for run in runs.values()):
            print(f"{side.name} was made by {join_items(releases)}.")
    if first.samefile(second):
        print("They are the same folder.")
    if a.index and b.index and a.index.code != b.index.code:
        print("The code of the notebook, or of what it imports, differs between A and B.")

    findings = _Findings(differences=[*_edited_tables(a, b), *_later_failures(a, b)])
    for label in runs_in_a | runs_in_b:
        findings.add_pair(label, runs_in_a.get(label), runs_in_b.get(label))
    distinct_notes = list(dict.fromkeys(findings.notes))
    for lines in distinct_notes, findings.differences:
        for line in truncate_list(lines, _MOST_LINES):
            print(line)
    if findings.largest.relative:
        relative, place = findings.largest
        print(f"The largest relative difference is {relative:.2g}, in {place}.")
    print(_conclusion(findings))
    return 0 if findings.agree else 1


def _conclusion(findings: _Findings) -> str:
    runs = count(findings.runs, "run")
    if findings.agree:
        if findings.runs_that_failed_alike:
            compared = findings.runs - findings.runs_that_failed_alike
            runs = f"{compared:,} of {runs}. The rest failed alike in both"
        numbers = count(findings.numbers_compared, "number")
        return f"The results agree {TOLERANCE}: {numbers} in {runs}."
    if not findings.numbers_compared:
        return "Nothing was compared: the folders have no number in the same place."
    if findings.runs_that_differ:
        return f"The results differ in {findings.runs_that_differ:,} of {runs}."
    return "The results differ."


def _label(run: StoredRun, swept: list[str], with_notebook: bool) -> str:
    """What pairs a run with its partner. The order of a sweep's cases plays no part."""
    parts = [f"{name}={run.parameters[name]}" for name in swept if name in run.parameters]
    if with_notebook:
        parts.insert(0, run.notebook)
    return ", ".join(parts)


def _different_settings(a: StoredRun, b: StoredRun) -> Iterator[str]:
    if a.notebook != b.notebook:
        yield f"The notebook is {a.notebook} in A, and {b.notebook} in B."
    for kind, in_a, in_b in (
        ("Parameter", a.parameters, b.parameters),
        ("The version of", a.versions, b.versions),
    ):
        for name in in_a | in_b:
            if name != "output_dir" and in_a.get(name) != in_b.get(name):
                value_a = in_a.get(name, "absent")
                value_b = in_b.get(name, "absent")
                yield f"{kind} {name} is {value_a} in A, and {value_b} in B."


def _edited_tables(a: _Side, b: _Side) -> Iterator[str]:
    """A sweep is compared by its cases' own files, which must be what its tables show."""
    for side in a, b:
        checksums = side.index.files if side.index else {}
        for file, checksum in checksums.items():
            path = side.folder / file
            is_intact = path.exists() and not edits.is_edited(path.resolve(), [checksum])
            if is_intact or path.suffix != ".csv":
                continue
            yield f"{file} in {side.name} has been changed or removed since the sweep wrote it"
            if (a.folder / file).is_file() and (b.folder / file).is_file():
                comparison = Comparison(Mode.TWO_RUNS)
                comparison.compare_tables(a.folder / file, b.folder / file)
                yield from truncate_list(comparison.disagreements, _MOST_LINES_FOR_A_RUN)


def _later_failures(a: _Side, b: _Side) -> Iterator[str]:
    """A failed `reproduce` leaves older results in place, which must not pass for its own."""
    for side in a, b:
        if failed := later_failed_run(side.folder):
            yield (
                f"The latest run in {side.name} failed, so its results are from an earlier one. "
                f"Compare {failed} instead, or remove it."
            )
