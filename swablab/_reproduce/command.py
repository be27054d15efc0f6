"""The steps of `swabkit reproduce`: check the request, run the notebooks, publish and report."""

from __future__ import annotations

import shutil
import time
from collections import Counter
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from swabkit.support import count, notebooks_dir, refuse_if_open
from swablab._notebooks import catalogue, data_files
from swablab._notebooks.scenarios import parameters_by_notebook
from swablab._results.folders import dated_name, staging_folder
from swablab._results.manifest import MANIFEST, Agreement, Manifest, read_manifest
from swablab._results.publishing import EarlierResults, publish, refuse_to_overwrite_edits
from swablab._results.reports import REPORT, reproduction_report, write_report
from swablab._results.sweep_records import SWEEP_INDEX

if TYPE_CHECKING:
    from swablab._reproduce.batch import Batch


def reproduce(
    notebooks: Sequence[str],
    *,
    out: Path,
    parameters: Mapping[str, str],
    scenarios: Sequence[str],
    download: bool,
) -> int:
    """Run the command and return its exit status. A mistake raises ValueError or OSError."""
    started = time.perf_counter()
    paths = catalogue.select(notebooks)
    own_parameters = parameters_by_notebook(paths, parameters, scenarios)
    _check_output_folder(out, paths)
    if download:
        for name in data_files.listed_files():
            data_files.locate_whole(name, download=True)

    # papermill takes seconds to load, and a mistake above should not have to wait for that.
    from swablab._reproduce.batch import Batch

    out.mkdir(parents=True, exist_ok=True)
    with staging_folder(out) as staging:
        for path in paths:
            if names := ", ".join(catalogue.injected_parameters(path)):
                print(f"{path.stem} was last run with other values, kept unless set anew: {names}.")
        print(f"Running {count(len(paths), 'notebook')}.", flush=True)
        batch = Batch(own_parameters, staging / "new")
        batch.run(staging / "runs")
        print(f"\nFinished in {time.perf_counter() - started:.0f} s.")
        for name, reason in sorted(batch.skipped.items()):
            print(f"Skipped {name}: {reason}")
        return _finish(batch, out)


def _check_output_folder(out: Path, paths: list[Path]) -> None:
    """Refuse now what would otherwise come to light only after the run."""
    if out.exists() and not out.is_dir():
        raise ValueError(f"{out} is a file. Give --out a folder.")
    if (out / SWEEP_INDEX).exists() and (out / "cases").is_dir():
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
    refuse_to_overwrite_edits(out, files)
    refuse_if_open([out / REPORT])


def _finish(batch: Batch, out: Path) -> int:
    """Publish the results if every notebook has passed, and return the exit status."""
    if batch.errors:
        _keep_failed_run(batch, out)
        return 1
    manifest = batch.manifest()
    try:
        earlier = publish(batch.folder, out, manifest)
    except (OSError, ValueError) as error:
        batch.errors.append(f"Could not write the results: {error}")
        _keep_failed_run(batch, out)
        return 1
    _print_summary(batch, manifest, out)
    _print_earlier_results(earlier, out)
    report = write_report(out, reproduction_report(out, read_manifest(out)))
    print(f"{report} sums up the run on one page.")
    return 0


def _keep_failed_run(batch: Batch, out: Path) -> None:
    print(*batch.errors, sep="\n")
    folder = out / "failed" / dated_name()
    shutil.copytree(batch.folder, folder)
    manifest = batch.manifest()
    manifest.write(folder / MANIFEST)  # so that `compare` can say what differs
    write_report(folder, reproduction_report(folder, manifest, batch.errors))
    print(f"The results in {out} were not updated. This run's files are in {folder}.")


def _print_summary(batch: Batch, manifest: Manifest, out: Path) -> None:
    # A figure has two files, and counts once.
    items = {Path(file).with_suffix("") for file in manifest.checksums}
    by_folder = Counter(item.parent.name for item in items)
    written = [count(by_folder[f"{kind}s"], kind) for kind in ("notebook", "table", "figure")]
    print(f"Wrote {', '.join(written)} and {MANIFEST} to {out}.")

    agreeing = sum(entry.comparison is Agreement.AGREES for entry in batch.entries.values())
    if agreeing:
        print(f"The results of {count(agreeing, 'notebook')} agree with the committed ones.")
    if batch.ignored_differences:
        print("A copy is compared only where the shipped notebook has a number in the same place.")
        print(*batch.ignored_differences, sep="\n")
    for reason, names in sorted(batch.not_compared.items()):
        print(f"Not compared, because {reason}: {', '.join(sorted(names))}.")


def _print_earlier_results(earlier: EarlierResults, out: Path) -> None:
    if earlier.kept:
        print(f"Still there from an earlier run, and not new: {', '.join(earlier.kept)}.")
    if earlier.with_other_parameters:
        print(
            f"{out} held results for other parameters: {', '.join(earlier.with_other_parameters)}."
        )
        print(f"Those are now in {earlier.archive}. To keep runs apart, give each its own --out.")
    elif earlier.archive:
        print(f"Earlier files that these notebooks no longer produce are now in {earlier.archive}.")
