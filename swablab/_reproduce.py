"""`swabkit reproduce`: run the notebooks, check their results and write them to a folder."""

from __future__ import annotations

import json
import os
import shutil
import time
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from datetime import UTC, datetime
from pathlib import Path
from typing import TYPE_CHECKING, Any

from swabkit.support import count, notebooks_dir, write_atomic
from swablab._execution.environment import versions
from swablab._files import file_hash, ipynb_text, write_json
from swablab._notebooks import catalogue, data_files
from swablab._notebooks.scenarios import parameters_by_notebook
from swablab._results import publishing, reports
from swablab._results.comparison import with_committed

if TYPE_CHECKING:
    from swablab._execution.papermill_run import Outcome

_SHOWN_DIFFERENCES = 5


def reproduce(
    notebooks: Sequence[str],
    *,
    out: Path,
    parameters: Mapping[str, str],
    scenarios: Sequence[str],
    download: bool,
) -> int:
    """Run the command and return its exit status. A mistake raises ValueError or OSError."""
    began = time.perf_counter()
    paths = catalogue.select(notebooks)
    jobs = parameters_by_notebook(paths, parameters, scenarios)
    _check_folder(out, paths)
    if download:
        for name in data_files.listed_files():
            data_files.locate_whole(name, download=True)

    out.mkdir(parents=True, exist_ok=True)
    with publishing.staging_folder(out) as staging:
        for path in paths:
            if names := ", ".join(catalogue.injected_parameters(path)):
                print(f"{path.stem} was last run with other values, kept unless set anew: {names}.")
        print(f"Running {count(len(jobs), 'notebook')}.", flush=True)
        batch = _Batch(jobs, staging / "new")
        batch.run(staging / "runs")
        print(f"\nFinished in {time.perf_counter() - began:.0f} s.")
        for name, reason in sorted(batch.skipped.items()):
            print(f"Skipped {name}: {reason}")
        if not batch.faults:
            try:
                earlier = publishing.publish(batch.folder, out, batch.manifest())
            except (OSError, ValueError) as error:
                batch.faults.append(f"Could not write the results: {error}")
            else:
                _summarise(batch, out, earlier)
                manifest = json.loads((out / publishing.MANIFEST).read_bytes())
                report = reports.write(out, reports.of_reproduction(out, manifest))
                print(f"{report} sums up the run on one page.")
                return 0
        print(*batch.faults, sep="\n")
        kept = publishing.dated_folder(out / "failed")
        shutil.copytree(batch.folder, kept)
        manifest = {"format_version": publishing.FORMAT_VERSION, **batch.manifest()}
        write_json(kept / publishing.MANIFEST, manifest)  # so that `compare` can say what differs
        reports.write(kept, reports.of_reproduction(kept, manifest, batch.faults))
        print(f"The results in {out} were not updated. This run's files are in {kept}.")
        return 1


def _check_folder(out: Path, paths: list[Path]) -> None:
    """Refuse now what would otherwise come to light only after the run."""
    if out.exists() and not out.is_dir():
        raise ValueError(f"{out} is a file. Give --out a folder.")
    if (out / "sweep.json").exists() and (out / "cases").is_dir():
        raise ValueError(f"{out} holds a sweep. Choose another folder with --out.")
    if (out / "notebooks").resolve() == notebooks_dir():
        raise ValueError(f"{out} holds the notebooks' sources. Choose another folder with --out.")
    files = []
    for path in paths:
        expected = catalogue.expected(path.stem)
        files += [f"notebooks/{path.stem}.ipynb", f"results/{path.stem}.json"]
        files += [f"tables/{name}.csv" for name in expected.get("tables", [])]
        for name in expected.get("figures", []):
            files += [f"figures/{name}.png", f"figures/{name}.pdf"]
    publishing.refuse_to_clobber(out, files)


class _Batch:
    """The notebooks of one run, judged and gathered into `folder` as each ends."""

    def __init__(self, jobs: dict[Path, dict[str, Any]], folder: Path) -> None:
        self.jobs, self.folder = jobs, folder
        self.entries: dict[str, Any] = {}
        self.skipped: dict[str, str] = {}
        self.not_compared: dict[str, list[str]] = defaultdict(list)  # by reason
        self.passed_over: list[str] = []
        self.faults: list[str] = []
        folder.mkdir()

    def run(self, folders: Path) -> None:
        # papermill takes seconds to load, and a mistake should not have to wait for that.
        from swablab._execution.papermill_run import running

        total, width = len(self.jobs), max(len(path.stem) for path in self.jobs)
        with running(self.jobs, folders) as outcomes:
            for number, outcome in enumerate(outcomes, start=1):
                step = f"[{number:{len(str(total))}}/{total}] {outcome.name:{width}}"
                print(f"{step} {outcome.seconds:5.1f} s  {self._judge(outcome)}", flush=True)

    def _judge(self, outcome: Outcome) -> str:
        name = outcome.name
        if outcome.lacks_data:
            if os.environ.get("SWABKIT_NO_SKIP", "0") in ("", "0"):
                self.skipped[name] = outcome.reason
                return "skipped"
            self.faults.append(f"SWABKIT_NO_SKIP forbids skipping {name}: {outcome.reason}")
            return "FAILED"
        write_atomic(outcome.folder / "notebooks" / f"{name}.ipynb", ipynb_text(outcome.notebook))
        results_file = next(outcome.folder.glob("results/*.json"), None)
        if outcome.fault or results_file is None:
            reason = outcome.fault or f"{name}: it never calls swablab.notebook.start()."
            self.faults.append(f"Failed in {reason}")
            self._gather(outcome)
            return "FAILED"

        results = json.loads(results_file.read_bytes())
        status = self._compare(outcome, results)
        self.entries[name] = {
            "from_this_run": True,
            "finished": _now(),
            "seconds": round(outcome.seconds, 1),
            "versions": versions(),
            "comparison": status,
            "parameters": results["parameters"],
            "sources": {
                file: data_files.listed_files()[file] | {"read": _as_read(file)}
                for file in results["sources"]
            },
            "files": self._gather(outcome),
        }
        return status

    def _compare(self, outcome: Outcome, results: dict[str, Any]) -> str:
        name, shipped = outcome.name, outcome.path.parent == notebooks_dir()
        if not (shipped or results["notebook"] in catalogue.shipped()):
            reason = "notebooks of your own have no committed results"
        elif not results["is_default"]:
            reason = "parameters were changed"
        else:
            compared = with_committed(results, outcome.folder, shipped=shipped)
            self.faults += _few(f"Disagreement in {name}", compared.disagreements)
            self.passed_over += _few(f"Passed over in {name}", compared.passed_over)
            if compared.disagreements:
                return "DISAGREES"
            if compared.numbers_compared or not compared.passed_over:
                return "agrees"
            reason = "they share no numbers with the shipped notebooks"
        self.not_compared[reason].append(name)
        return "not compared"

    def _gather(self, outcome: Outcome) -> dict[str, str]:
        """Put a notebook's files in with the others', and return the hash of each."""
        files = {}
        for path in sorted(path for path in outcome.folder.rglob("*") if path.is_file()):
            file = path.relative_to(outcome.folder).as_posix()
            files[file] = file_hash(path)
            if (self.folder / file).exists():
                self.faults.append(f"{outcome.name} and another notebook both write {file}.")
        shutil.copytree(outcome.folder, self.folder, dirs_exist_ok=True)
        return files

    def manifest(self) -> dict[str, Any]:
        seeds: dict[str, Any] = defaultdict(dict)
        for name, entry in sorted(self.entries.items()):
            for key, value in entry["parameters"].items():
                if "seed" in key.split("_"):
                    seeds[name][key] = value
        return {
            "finished": _now(),
            "versions": versions(),
            "parameters": {key: value for job in self.jobs.values() for key, value in job.items()},
            "seeds": seeds,
            "skipped": dict(sorted(self.skipped.items())),
            "notebooks": self.entries,
        }


def _summarise(batch: _Batch, out: Path, earlier: publishing.Earlier) -> None:
    files = [Path(file) for entry in batch.entries.values() for file in entry["files"]]
    kinds = Counter(kind for kind, _ in {(file.parent.name, file.stem) for file in files})
    counts = ", ".join(count(kinds[f"{kind}s"], kind) for kind in ("notebook", "table", "figure"))
    print(f"Wrote {counts} and {publishing.MANIFEST} to {out}.")
    if agreed := sum(entry["comparison"] == "agrees" for entry in batch.entries.values()):
        print(f"The results of {count(agreed, 'notebook')} agree with the committed ones.")
    if batch.passed_over:
        print("A copy is compared only where the shipped notebook has a number in the same place.")
        print(*batch.passed_over, sep="\n")
    for reason, names in sorted(batch.not_compared.items()):
        print(f"Not compared, because {reason}: {', '.join(sorted(names))}.")
    if earlier.carried:
        print(f"Still there from an earlier run, and not new: {', '.join(earlier.carried)}.")
    if earlier.set_aside:
        print(f"{out} held results for other parameters: {', '.join(earlier.set_aside)}.")
        print(f"Those are now in {earlier.attic}. To keep runs apart, give each its own --out.")
    elif earlier.attic:
        print(f"Earlier files that these notebooks no longer produce are now in {earlier.attic}.")


def _as_read(name: str) -> dict[str, str]:
    """The whole file or its extract, whichever a notebook was given."""
    path = data_files.locate(name)
    return {"file": path.name, "sha256": file_hash(path)}


def _few(heading: str, places: list[str]) -> list[str]:
    if (hidden := len(places) - _SHOWN_DIFFERENCES) > 0:
        places = [*places[:_SHOWN_DIFFERENCES], f"and {count(hidden, 'more place')}"]
    return [f"{heading}: {place}" for place in places]


def _now() -> str:
    return datetime.now(UTC).isoformat(timespec="seconds")
