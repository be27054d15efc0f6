"""The steps of a sweep: plan the cases, run those that are missing, gather, draw and report."""

import argparse
import sys
from pathlib import Path

from tqdm import tqdm

from swabkit.support import count
from swablab._execution.environment import versions
from swablab._execution.processes import count_cores
from swablab._notebooks import catalogue
from swablab._origin import commit
from swablab._results.reports import sweep_report, write_report
from swablab._results.sweep_records import Case, CaseEntry, CaseStatus, SweepIndex, read_cases
from swablab._sweep.cases import SweepPlan, plan_cases
from swablab._sweep.fingerprints import CodeFingerprint, case_folder_name, named_file_checksums
from swablab._sweep.folder import open_sweep_folder, publish_summaries, store_case
from swablab._sweep.runner import CaseJob, CaseRunner, profile_file
from swablab._sweep.tables import write_tables

# results.csv has the others.
_MOST_FAILURES_PRINTED = 5
# Seconds between two updates of the progress bar. In a log, each update is a new line.
_PROGRESS_INTERVAL_IN_TERMINAL = 0.2
_PROGRESS_INTERVAL_IN_LOG = 10


def sweep(options: argparse.Namespace) -> int:
    """Run the command and return its exit status. A mistake raises ValueError or OSError."""
    out = options.out
    (path,) = catalogue.select([options.notebook])
    plan = plan_cases(
        path,
        options.grids,
        options.cases,
        options.parameters,
        options.scenarios,
        sheet=options.sheet,
        encoding=options.encoding,
        decimal=options.decimal,
    )
    notebook = catalogue.read(path)  # once, so that saving an edit cannot change a sweep midway
    code = CodeFingerprint(notebook)
    index = _new_index(path, plan, code)

    with open_sweep_folder(out, index) as staging:
        runner = CaseRunner(
            path,
            notebook,
            staging,
            at_once=options.jobs or count_cores(),
            timeout=options.timeout,
            keep_notebooks=options.keep_notebooks,
        )
        _run_missing_cases(runner, out, index, code, fresh_kernels=options.fresh_kernels)

        # Matplotlib is slow to load, and a mistake in the command should not have to wait for it.
        from swablab._sweep.charts import draw_charts

        varying = write_tables(out, index, staging / "new")
        draw_charts(read_cases(out, index), index.swept, varying, staging / "new")
        publish_summaries(staging / "new", out, index)
        failed = [case for case in read_cases(out, index) if case.status is not CaseStatus.OK]
        report = write_report(out, sweep_report(index, failed))

    _print_summary(out, index, failed, report)
    return 1 if failed else 0


def _new_index(path: Path, plan: SweepPlan, code: CodeFingerprint) -> SweepIndex:
    index = SweepIndex(
        notebook=path.stem,
        code=code.checksum,
        versions=versions(),
        defaults=catalogue.defaults(path),
        fixed=plan.fixed,
        swept=plan.swept,
        files={},
        cases=[],
        commit=commit(),
    )
    shared_parameters = index.defaults | index.fixed
    file_checksums = named_file_checksums([shared_parameters, *(row.values for row in plan.rows)])
    for label, values in plan.rows:
        folder = case_folder_name(index, shared_parameters | values, file_checksums)
        index.cases.append(CaseEntry(label, values, folder))
    return index


def _missing_cases(runner: CaseRunner, out: Path, index: SweepIndex) -> list[CaseJob]:
    """Cases with the same parameters share a folder, and run once."""
    jobs = {}
    for case in read_cases(out, index):
        lacks_notebook = runner.keep_notebooks and not case.has_notebook
        if case.status is not CaseStatus.OK or lacks_notebook:
            name = case.folder.name
            jobs[name] = CaseJob(runner.staging / name, index.fixed | case.values)
    return list(jobs.values())


def _run_missing_cases(
    runner: CaseRunner, out: Path, index: SweepIndex, code: CodeFingerprint, *, fresh_kernels: bool
) -> None:
    jobs = _missing_cases(runner, out, index)
    already_done = len({case.folder for case in index.cases}) - len(jobs)
    opening = f"Running {count(len(jobs), 'case')} of {index.notebook}."
    if already_done:
        opening += f" {already_done:,} already done."
    print(opening, flush=True)
    if not jobs:
        return
    if settings := profile_file(runner.path):
        fresh_kernels = True
        reason = f"only a kernel reads {settings}"
        print(f"Each case gets a fresh kernel, which is slower, because {reason}.", flush=True)

    failures = 0
    try:
        with _progress_bar(len(jobs)) as bar, runner.run(jobs, use_kernels=fresh_kernels) as ended:
            for job, failure in ended:
                code.check_unchanged()
                if store_case(out, job.folder, failure).cause:
                    failures += 1
                    bar.set_postfix_str(f"{failures} failed", refresh=False)
                bar.update()
    except KeyboardInterrupt:
        print("The cases that have ended are kept. The same command carries on.")
        raise


def _progress_bar(total: int) -> tqdm:
    interval = _PROGRESS_INTERVAL_IN_TERMINAL if sys.stderr.isatty() else _PROGRESS_INTERVAL_IN_LOG
    layout = "{l_bar}{bar}| {n}/{total}, {remaining} left{postfix}"
    return tqdm(total=total, bar_format=layout, mininterval=interval)


def _print_summary(out: Path, index: SweepIndex, failed: list[Case], report: Path) -> None:
    total = len(index.cases)
    print(f"{total - len(failed):,} of {count(total, 'case')} succeeded.")
    for case in failed[:_MOST_FAILURES_PRINTED]:
        print(f"Case {case.label} failed: {case.reason}")
    if failed:
        print("results.csv gives each reason. The same command tries the failed cases again.")

    written = [file for file in index.files if not file.startswith("tables/")]
    tables = len(index.files) - len(written)
    if tables:
        written.append(count(tables, "table"))
    print(f"Wrote {', '.join(written)} and {report.name} to {out}.")
