"""Run jobs side by side. Each has a thread, which waits on the process that does the work."""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import closing, contextmanager
from dataclasses import dataclass
from itertools import islice
from threading import Event
from typing import TypeVar

from swablab._execution.watchdog import Watchdog

Job = TypeVar("Job")
Result = TypeVar("Result")

# On Windows, Ctrl-C does not end a wait that has no time limit.
_WAIT_SECONDS = 0.5


@dataclass(frozen=True)
class Supervisor:
    """How a job's processes are ended early."""

    stop: Event  # once this is set, the job must end them
    watchdog: Watchdog  # which must be told of each, in case the command is killed


@contextmanager
def run_in_threads(
    run_job: Callable[[Job, Supervisor], Result], jobs: Iterable[Job], at_once: int
) -> Iterator[Iterator[tuple[Job, Result]]]:
    """Call `run_job(job, supervisor)` for each job, and give each with its result as it ends.

    A job is drawn only when a thread is free, so memory does not grow with their number. Leaving
    the block, as on Ctrl-C, tells the jobs that have started to stop, and waits for them.
    """
    supervisor = Supervisor(Event(), Watchdog())

    def results(executor: ThreadPoolExecutor) -> Iterator[tuple[Job, Result]]:
        waiting = iter(jobs)
        running: dict[Future[Result], Job] = {}
        while True:
            for job in islice(waiting, at_once - len(running)):
                running[executor.submit(run_job, job, supervisor)] = job
            if not running:
                return
            for future in wait(running, _WAIT_SECONDS, FIRST_COMPLETED).done:
                yield running.pop(future), future.result()

    with closing(supervisor.watchdog), ThreadPoolExecutor(at_once) as executor:
        try:
            yield results(executor)
        finally:
            supervisor.stop.set()
