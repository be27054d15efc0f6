"""Run a sweep's cases: in the pool of workers, or under papermill where only a kernel will do."""

import copy
import math
import os
import shutil
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

from swabkit.support import write_atomic
from swablab._execution.environment import PRELOADED_MODULES, WORKER_VARIABLES, kernel_environment
from swablab._execution.failures import Cause, Failure
from swablab._execution.open_files import (
    FILES_FOR_A_KERNEL,
    FILES_FOR_A_WORKER,
    jobs_within_file_limit,
)
from swablab._execution.pool import WorkerPool
from swablab._execution.threads import Supervisor, run_in_threads
from swablab._execution.worker_main import start_shell
from swablab._execution.workers import Worker
from swablab._files.ipynb import ipynb_text
from swablab._notebooks import catalogue


@dataclass(frozen=True)
class CaseJob:
    folder: Path  # its output_dir, which is temporary
    parameters: dict[str, Any]

    @property
    def scratch(self) -> Path:
        """A folder for IPython's own files."""
        return self.folder.with_suffix(".scratch")


def profile_file(path: Path) -> str | None:
    """A file of the user's IPython settings, if this notebook may need it, and so a kernel."""
    if path in catalogue.shipped().values():
        return None
    profile = Path(os.environ.get("IPYTHONDIR") or "~/.ipython", "profile_default").expanduser()
    settings = [*profile.glob("startup/*py"), *profile.glob("ipython*_config.*")]
    if settings:
        return str(settings[0])
    return "PYTHONSTARTUP" if os.environ.get("PYTHONSTARTUP") else None


@dataclass(frozen=True)
class CaseRunner:
    path: Path
    notebook: Any
    staging: Path
    at_once: int
    timeout: float | None
    keep_notebooks: bool

    @contextmanager
    def run(
        self, jobs: Iterable[CaseJob], *, use_kernels: bool
    ) -> Iterator[Iterator[tuple[CaseJob, Failure | None]]]:
        """Give each case as it ends, with its failure if it had one."""
        if use_kernels or self.keep_notebooks:
            at_once = jobs_within_file_limit(self.at_once, FILES_FOR_A_KERNEL)
            with run_in_threads(self._run_in_kernel, jobs, at_once) as results:
                yield results
            return
        at_once = jobs_within_file_limit(self.at_once, FILES_FOR_A_WORKER)
        environment = self._environment(self.staging) | WORKER_VARIABLES
        with (
            closing(WorkerPool(PRELOADED_MODULES, environment)) as pool,
            run_in_threads(partial(self._run_in_worker, pool), jobs, at_once) as results,
        ):
            yield results

    @property
    def _draws(self) -> bool:
        """No result of a shipped notebook depends on drawing, which is most of its work."""
        return self.keep_notebooks or self.path not in catalogue.shipped().values()

    def _environment(self, scratch: Path) -> dict[str, str]:
        environment = kernel_environment(self.path, scratch)
        if not self._draws:
            environment["_SWABKIT_NO_FIGURES"] = "1"
        return environment

    def _run_in_worker(
        self, pool: WorkerPool, job: CaseJob, supervisor: Supervisor
    ) -> Failure | None:
        with pool.worker(
            partial(start_shell, str(job.scratch), draw=self._draws), supervisor
        ) as worker:
            failure = self._run_cells(worker, self._cells(job))
        shutil.rmtree(job.scratch, ignore_errors=True)
        return failure

    def _run_cells(self, worker: Worker, cells: list[str]) -> Failure | None:
        """Run cells as papermill does: until one fails, or calls sys.exit(0)."""
        timeout = self.timeout or math.inf
        deadline = worker.stopwatch.read() + timeout
        for number, source in enumerate(cells, start=1):
            failure = worker.run_cell(source, seconds=deadline - worker.stopwatch.read()).failure
            if failure is None:
                continue
            if failure.exception_name == "SystemExit" and failure.message in ("", "0"):
                return None
            if failure.cause is Cause.TIME_LIMIT:
                return replace(failure, limit=timeout)
            return replace(failure, cell_number=number, cell_source=source)
        return None

    def _cells(self, job: CaseJob) -> list[str]:
        """The code that papermill would run."""
        values = job.parameters | {"output_dir": str(job.folder)}
        assignments = "".join(f"{name} = {value!r}\n" for name, value in values.items())
        cells = []
        for cell in self.notebook.cells:
            if catalogue.is_executable(cell):
                cells.append(cell.source)
            if catalogue.has_tag(cell, "parameters"):
                cells.append(f"# Parameters\n{assignments}")
        return cells

    def _run_in_kernel(self, job: CaseJob, supervisor: Supervisor) -> Failure | None:
        # papermill takes seconds to load, and most sweeps do without it.
        from swablab._execution.papermill_run import execute_notebook

        execution = execute_notebook(
            self.path,
            copy.deepcopy(self.notebook),
            job.parameters,
            folder=job.folder,
            environment=self._environment(job.scratch),
            supervisor=supervisor,
            timeout=self.timeout,
        )
        shutil.rmtree(job.scratch, ignore_errors=True)
        if self.keep_notebooks:
            file = job.folder / "notebooks" / f"{self.path.stem}.ipynb"
            write_atomic(file, ipynb_text(execution.notebook))
        return execution.failure
