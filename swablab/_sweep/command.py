"""The steps of a sweep: plan the cases, run those that are missing, gather, draw and report."""

import argparse
import sys
from collections import Counter
from functools import partial
from pathlib import Path
from typing import Any

from tqdm import tqdm

from swabkit.support import count
from swablab._execution import pool
from swablab._execution.environment import versions
from swablab._notebooks import catalogue
from swablab._results import reports, sweep_folder
from swablab._sweep import fingerprints, tables
from swablab._sweep.cases import Cases, plan
from swablab._sweep.runner import Workers, needs_kernels

_SHOWN_FAILURES = 5


def sweep(options: argparse.Namespace) -> int:
    """Run the command and return its exit status. A mistake raises ValueError or OSError."""
    (path,), out = catalogue.select([options.notebook]), options.out
    form = {"sheet": options.sheet, "encoding": options.encoding, "decimal": options.decimal}
    cases = plan(path, options.grids, options.cases, options.parameters, options.scenarios, **form)
    notebook = catalogue.read(path)  # once, so that saving an edit cannot change a sweep midway
    code = fingerprints.Code(notebook)
    index: dict[str, Any] = {
        "format_version": sweep_folder.FORMAT_VERSION,
        "notebook": path.stem,
        "code": code.hash,
        "versions": versions(),
        "defaults": catalogue.defaults(path),
        "fixed": cases.fixed,
        "swept": cases.swept,
        "files": {},
    }
    index["cases"] = _listed(index, cases)
    with sweep_folder.opened(out, index) as staging:
        jobs = options.jobs or pool.cores()
        workers = Workers(path, notebook, staging, jobs, options.timeout, options.keep_notebooks)
        _run(workers, out, index, code, fresh_kernels=options.fresh_kernels)

        from swablab._sweep.charts import draw

        ended = partial(sweep_folder.cases, out, index)
        varying = tables.gather(ended, cases.swept, staging / "new")
        draw(ended(), cases.swept, varying, staging / "new")
        sweep_folder.publish(staging / "new", out, index)
        failures = [(case.label, case.reason) for case in ended() if case.status != "ok"]
        report = reports.write(out, reports.of_sweep(index, failures))

    print(f"{len(cases.rows) - len(failures):,} of {count(len(cases.rows), 'case')} succeeded.")
    for label, reason in failures[:_SHOWN_FAILURES]:
        print(f"Case {label} failed: {reason}")
    if failures:
        print("results.csv gives each reason. The same command tries the failed cases again.")
    kinds = Counter(Path(file).parent.name for file in index["files"])
    files = [file for file in index["files"] if "/" not in file]
    files += [count(kinds["tables"], "table")] * bool(kinds["tables"])
    print(f"Wrote {', '.join(files)} and {report.name} to {out}.")
    return 1 if failures else 0


def _listed(index: dict[str, Any], cases: Cases) -> list[dict[str, Any]]:
    """The entries of `sweep.json` for the cases."""
    usual = index["defaults"] | cases.fixed
    files = fingerprints.named_files(v for _, row in cases.rows for v in (usual | row).values())
    made_by = [index["code"], index["versions"]]
    return [
        {
            "case": label,
            "values": row,
            "folder": fingerprints.case_name(made_by, usual | row, files),
        }
        for label, row in cases.rows
    ]


def _run(
    workers: Workers,
    out: Path,
    index: dict[str, Any],
    code: fingerprints.Code,
    *,
    fresh_kernels: bool,
) -> None:
    missing = {
        case.folder.name: index["fixed"] | case.values
        for case in sweep_folder.cases(out, index)
        if case.status != "ok" or (workers.keep and not (case.folder / "notebooks").is_dir())
    }
    total = len({case["folder"] for case in index["cases"]})
    done = f" {total - len(missing):,} already done." if len(missing) < total else ""
    print(f"Running {count(len(missing), 'case')} of {index['notebook']}.{done}", flush=True)
    if not missing:
        return
    if reason := needs_kernels(workers.path):
        print(f"Each case gets a fresh kernel, which is slower, because {reason}.", flush=True)
    run = workers.kernels if reason or fresh_kernels or workers.keep else workers.forks
    bar = tqdm(
        total=len(missing),
        bar_format="{l_bar}{bar}| {n}/{total}, {remaining} left{postfix}",
        mininterval=0.2 if sys.stderr.isatty() else 10,  # a log needs few lines
    )
    try:
        with bar, run(missing.items()) as endings:
            failed = 0
            for name, reason in endings:
                code.check_unchanged()
                if sweep_folder.add_case(out, workers.staging / name, reason):
                    bar.set_postfix_str(f"{(failed := failed + 1)} failed", refresh=False)
                bar.update()
    except KeyboardInterrupt:
        print("The cases that have ended are kept. The same command carries on.")
        raise
