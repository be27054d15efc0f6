"""`swabkit compare`: pair the runs in two folders of results, and say where they differ."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from swabkit.support import count
from swablab._files import file_hash
from swablab._results import publishing, sweep_folder
from swablab._results.comparison import TOLERANCE, Comparison

_SHOWN, _SHOWN_FOR_A_RUN = 60, 12
_KEYS = "notebook", "parameters", "tables", "figures", "numbers"


class _Run(NamedTuple):
    """A notebook's run in a folder of `reproduce`, or a case in one of `sweep`."""

    notebook: str
    parameters: dict[str, Any]
    versions: dict[str, str]
    folder: Path
    results: dict[str, Any]
    lack: str = ""  # why it has no results


def compare(first: Path, second: Path) -> int:
    """Run the command and return its exit status. A mistake raises ValueError or OSError."""
    folders = first, second
    indexes = [sweep_folder.read_index(folder) for folder in folders]
    swept = list(dict.fromkeys(name for index in indexes for name in index.get("swept", [])))
    a, b = (
        {_label(run, swept, named=not all(indexes)): run for run in _runs(folder, index)}
        for folder, index in zip(folders, indexes, strict=True)
    )
    print(f"A is {first}, and B is {second}.")
    if first.samefile(second):
        print("They are the same folder.")
    if all(indexes) and indexes[0]["code"] != indexes[1]["code"]:
        print("The code of the notebook, or of what it imports, differs between A and B.")
    notes: dict[str, None] = {}
    differences = [*_edits(folders, indexes), *_later_failures(folders)]
    numbers, largest, unlike, failed = 0, (0.0, ""), 0, 0
    for label in a | b:
        if label not in a or label not in b:
            places = [f"it is only in {'A' if label in a else 'B'}"]
        else:
            notes |= dict.fromkeys(_settings(a[label], b[label]))
            if a[label].lack == b[label].lack and a[label].lack.startswith("failed: cell"):
                failed += 1  # the notebook refused it; a time limit or a crash would show nothing
                notes[f"Not compared, because it failed alike in both: {label}."] = None
                continue
            sides = ("A", a[label]), ("B", b[label])
            places = [f"in {side} it {run.lack}" for side, run in sides if run.lack]
        if not places:
            other = b[label].results, b[label].folder / "tables"
            found = Comparison(shipped=True, sides=True).runs(
                a[label].results, a[label].folder, *other
            )
            numbers, places = numbers + found.numbers_compared, found.disagreements
            largest = max(largest, (found.largest[0], f"{label}: {found.largest[1]}"))
        unlike += bool(places)
        differences += [f"{label}: {place}" for place in _few(places, _SHOWN_FOR_A_RUN)]

    for line in *_few(list(notes), _SHOWN), *_few(differences, _SHOWN):
        print(line)
    if largest[0]:
        print(f"The largest relative difference is {largest[0]:.2g}, in {largest[1]}.")
    runs = count(len(a | b), "run")
    if not numbers:
        print("Nothing was compared: the folders have no number in the same place.")
    elif differences:
        print(f"The results differ{f' in {unlike:,} of {runs}' if unlike else ''}.")
    else:
        if failed:
            runs = f"{len(a) - failed:,} of {runs}. The rest failed alike in both"
        print(f"The results agree {TOLERANCE}: {count(numbers, 'number')} in {runs}.")
    return 0 if numbers and not differences else 1


def _runs(folder: Path, index: dict[str, Any]) -> Iterator[_Run]:
    if index:
        for case in sweep_folder.cases(folder, index):
            lack = {"ok": "", "failed": f"failed: {case.reason}", "": "has not run"}[case.status]
            given = index["defaults"] | index["fixed"] | case.values
            name = case.results.get("notebook", index["notebook"])
            yield _Run(name, given, index["versions"], case.folder, case.results, lack)
        return
    if not (folder / publishing.MANIFEST).is_file():
        if failed := _later_failure(folder):
            raise ValueError(
                f"{folder} holds only a run that failed. To compare that, give {failed}."
            )
        raise ValueError(
            f"{folder} holds neither {publishing.MANIFEST} nor {sweep_folder.INDEX}. Give a "
            "folder that `swabkit reproduce` or `swabkit sweep` wrote."
        )
    for name, entry in publishing.entries_in(folder).items():
        versions = entry.get("versions", {})
        try:
            file = next(file for file in entry["files"] if file.startswith("results/"))
            results = json.loads((folder / file).read_bytes())
            results = {key: results[key] for key in _KEYS}
            yield _Run(results["notebook"], results["parameters"], versions, folder, results)
        except (KeyError, OSError, StopIteration, TypeError, ValueError):
            lack = "has a missing or damaged file in results/"
            yield _Run(name, entry.get("parameters", {}), versions, folder, {}, lack)


def _label(run: _Run, swept: list[str], *, named: bool) -> str:
    """What pairs a run with its partner. The order of a sweep's cases plays no part."""
    values = [f"{name}={run.parameters[name]}" for name in swept if name in run.parameters]
    return ", ".join([run.notebook] * named + values)


def _settings(a: _Run, b: _Run) -> Iterator[str]:
    if a.notebook != b.notebook:
        yield f"The notebook is {a.notebook} in A, and {b.notebook} in B."
    for kind, one, two in (
        ("Parameter", a.parameters, b.parameters),
        ("The version of", a.versions, b.versions),
    ):
        for name in one | two:
            if name != "output_dir" and one.get(name) != two.get(name):
                in_a, in_b = one.get(name, "absent"), two.get(name, "absent")
                yield f"{kind} {name} is {in_a} in A, and {in_b} in B."


def _edits(folders: tuple[Path, Path], indexes: list[dict[str, Any]]) -> Iterator[str]:
    """A sweep is compared by its cases' own files, which must be what its tables show."""
    for side, folder, index in zip("AB", folders, indexes, strict=True):
        for file, digest in index.get("files", {}).items():
            path = folder / file
            if path.suffix == ".csv" and not (path.is_file() and file_hash(path) == digest):
                yield f"{file} in {side} has been changed or removed since the sweep wrote it"
                if all((each / file).is_file() for each in folders):
                    found = Comparison(shipped=True, sides=True)
                    found.table(folders[0] / file, folders[1] / file)
                    yield from _few(found.disagreements, _SHOWN_FOR_A_RUN)


def _later_failures(folders: tuple[Path, Path]) -> Iterator[str]:
    """A failed `reproduce` leaves older results in place, which must not pass for its own."""
    for side, folder in zip("AB", folders, strict=True):
        if failed := _later_failure(folder):
            yield (
                f"The latest run in {side} failed, so its results are from an earlier one. "
                f"Compare {failed} instead, or remove it."
            )


def _later_failure(folder: Path) -> Path | None:
    def finished(run: Path) -> str:
        try:
            return str(json.loads((run / publishing.MANIFEST).read_bytes())["finished"])
        except (KeyError, OSError, TypeError, ValueError):
            return ""

    latest = max([folder, *folder.glob("failed/*")], key=finished)
    return None if latest == folder else latest


def _few(lines: list[str], most: int) -> list[str]:
    return lines if len(lines) <= most else [*lines[:most], f"and {len(lines) - most:,} more"]
