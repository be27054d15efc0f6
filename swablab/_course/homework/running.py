"""Run submissions under limits, and gather their answers. Nothing here knows a key or a student."""

import inspect
import os
import tempfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, ExitStack, closing, contextmanager
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import psutil

from swablab._answers import collector
from swablab._execution.environment import PRELOADED_MODULES, WORKER_VARIABLES
from swablab._execution.failures import Cause, Failure
from swablab._execution.open_files import (
    FILES_FOR_A_KERNEL,
    FILES_FOR_A_WORKER,
    jobs_within_file_limit,
)
from swablab._execution.pool import WorkerPool
from swablab._execution.processes import count_cores
from swablab._execution.threads import Supervisor, run_in_threads
from swablab._execution.worker_main import CellRunner, start_shell
from swablab._execution.workers import CellResult, Worker

# In bytes, for a submission and all that it starts. The libraries take about a tenth of this.
MEMORY_LIMIT = 2 * 1024**3
# Each cell that is stopped halves the time that is left, and costs a new worker. This allows ten.
_LEAST_SHARE_OF_TIME = 0.001

Trials = dict[str, list[Any]]  # for each label, the encoded arguments on which to try a function
Answer = dict[str, Any]  # as `Collector.check` notes it
_StartWorker = Callable[[str, Trials, Supervisor], AbstractContextManager[Worker]]


@dataclass(frozen=True)
class SubmissionJob:
    cells: list[str]
    trials: Trials


@dataclass
class CollectedCell:
    """The answers that one cell of a submission gave, and its failure if it had one."""

    answers: list[tuple[str, Answer]] = field(default_factory=list)  # each with its label
    failure: Failure | None = None
    was_skipped: bool = False  # for lack of time

    @property
    def ended_its_worker(self) -> bool:
        return self.failure is not None and self.failure.cause is not Cause.EXCEPTION


@contextmanager
def run_submissions(
    jobs: Sequence[SubmissionJob], timeout: float, kernel: str | None
) -> Iterator[Iterator[tuple[int, list[CollectedCell]]]]:
    """Give each job's position in the list, with what its cells did, as each job ends."""
    # Every worker may reach its limit, and the lecturer's own programs need room too.
    fit_in_memory = psutil.virtual_memory().total // MEMORY_LIMIT - 1
    at_once = max(1, min(count_cores(), fit_in_memory))
    at_once = jobs_within_file_limit(at_once, FILES_FOR_A_KERNEL if kernel else FILES_FOR_A_WORKER)
    with ExitStack() as stack:
        start_worker: _StartWorker
        if kernel is None:
            modules = [*PRELOADED_MODULES, "swablab.assignment", __name__]
            pool = stack.enter_context(closing(WorkerPool(modules, _environment())))
            start_worker = partial(_pool_worker, pool)
        else:
            start_worker = partial(_kernel_worker, kernel)

        def run(position: int, supervisor: Supervisor) -> list[CollectedCell]:
            return _run_submission(jobs[position], timeout, start_worker, supervisor)

        yield stack.enter_context(run_in_threads(run, range(len(jobs)), at_once))


def _run_submission(
    job: SubmissionJob, timeout: float, start_worker: _StartWorker, supervisor: Supervisor
) -> list[CollectedCell]:
    """Run the cells in order. If one has to be stopped, start afresh and leave that one out."""
    runs: list[CollectedCell] = []
    seconds_left = timeout
    while len(runs) < len(job.cells) and seconds_left >= _LEAST_SHARE_OF_TIME * timeout:
        with (
            tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder,
            start_worker(folder, job.trials, supervisor) as worker,
        ):
            deadline = worker.stopwatch.read() + seconds_left  # starting a worker does not count
            _run_until_stopped(worker, job.cells, runs, deadline)
            seconds_left = deadline - worker.stopwatch.read()
    return runs + [CollectedCell(was_skipped=True) for _ in job.cells[len(runs) :]]


def _run_until_stopped(
    worker: Worker, cells: list[str], runs: list[CollectedCell], deadline: float
) -> None:
    """Run the cells from the first, but for those that ended a worker before. Adds to `runs`."""
    for position, source in enumerate(cells):
        is_repeat = position < len(runs)
        if is_repeat and runs[position].ended_its_worker:
            continue
        # A cell may take half of the time that is left, so the next always has some.
        seconds = (deadline - worker.stopwatch.read()) / 2
        run = _collect(worker.run_cell(source, seconds=seconds, memory=MEMORY_LIMIT))
        if is_repeat:
            runs[position].failure = run.failure  # its first answers stand
        else:
            runs.append(run)
        if run.ended_its_worker:
            return


def _collect(result: CellResult) -> CollectedCell:
    try:
        answers = [(str(label), dict(answer)) for label, answer in result.reply.get("answers", [])]
    except (TypeError, ValueError):  # the cell has tampered with the collector
        return CollectedCell(failure=Failure(Cause.CRASH))
    return CollectedCell(answers, result.failure)


def _environment() -> dict[str, str]:
    """This process's, without the names of the lecturer's folders."""
    kept = {name: value for name, value in os.environ.items() if name not in ("PWD", "OLDPWD")}
    return kept | WORKER_VARIABLES


def _pool_worker(
    pool: WorkerPool, folder: str, trials: Trials, supervisor: Supervisor
) -> AbstractContextManager[Worker]:
    return pool.worker(partial(_start_collector, folder, trials), supervisor)


def _start_collector(folder: str, trials: Trials) -> CellRunner:
    """This runs in the worker's process."""
    os.chdir(folder)
    os.environ["TMPDIR"] = folder
    tempfile.tempdir = folder
    start_shell(folder)
    return collector.Collector(trials)


def _kernel_worker(
    kernel: str, folder: str, trials: Trials, supervisor: Supervisor
) -> AbstractContextManager[Worker]:
    from swablab._execution.kernel_worker import RUNNER_NAME, KernelWorker

    # The slow imports are done here, before the clock starts.
    program = (
        f"{inspect.getsource(collector)}\n"
        "import scipy.stats\n"
        "with suppress(ImportError):\n"
        "    import swablab.assignment\n"
        f"builtins.{RUNNER_NAME} = Collector(trials)\n"
    )
    setup_code = f"exec({program!r}, {{'trials': {trials!r}}})"  # in a namespace of its own
    return closing(KernelWorker(kernel, folder, _environment(), setup_code, supervisor))
