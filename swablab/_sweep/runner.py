"""Run the cases: each in a fork where that gives what a kernel would, or else in a fresh kernel."""

import copy
import os
import threading
from collections.abc import Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any

from swabkit.support import write_atomic
from swablab._execution import pool
from swablab._execution.environment import kernel_environment
from swablab._files import ipynb_text
from swablab._notebooks import catalogue

Job = tuple[str, dict[str, Any]]  # the name of a case's folder, and its parameters
Ended = tuple[str, str]  # that name, and why the case failed, if it did


def needs_kernels(path: Path) -> str:
    """Why this notebook cannot run in forks; empty if it can."""
    if not pool.available():
        return "this system cannot fork safely"
    profile = Path(os.environ.get("IPYTHONDIR") or "~/.ipython", "profile_default").expanduser()
    settings = [*profile.glob("startup/*py"), *profile.glob("ipython*_config.*")]
    if path not in catalogue.shipped().values() and (settings or os.environ.get("PYTHONSTARTUP")):
        return f"only a kernel reads {settings[0] if settings else 'PYTHONSTARTUP'}"
    return ""


@dataclass
class Workers:
    """Each case saves into a folder of its own under `staging`."""

    path: Path
    notebook: Any
    staging: Path
    count: int
    timeout: float | None
    keep: bool  # the executed notebook, and its figures

    @property
    def _draws(self) -> bool:
        """No result of a shipped notebook depends on drawing, which is most of its work."""
        return self.keep or self.path not in catalogue.shipped().values()

    def _environment(self, folder: Path) -> dict[str, str]:
        skip = {} if self._draws else {"_SWABKIT_NO_FIGURES": "1"}
        return kernel_environment(self.path, folder) | skip

    @contextmanager
    def forks(self, jobs: Iterable[Job]) -> Iterator[Iterator[Ended]]:
        from swablab._execution import shell

        calls = (
            (name, (self._cells(name, parameters), str(self.staging / f"{name}~"), self._draws))
            for name, parameters in jobs
        )
        with pool.forked(
            shell.run_cells,
            calls,
            preload=shell.PRELOAD,
            workers=self.count,
            timeout=self.timeout,
            environment=self._environment(self.staging) | shell.ENVIRONMENT,
        ) as results:
            yield ((result.key, result.fault or result.value) for result in results)

    def _cells(self, name: str, parameters: dict[str, Any]) -> list[str]:
        """The code that papermill would run."""
        values = parameters | {"output_dir": str(self.staging / name)}
        cells = []
        for cell in self.notebook.cells:
            if catalogue.is_executable(cell):
                cells.append(cell.source)
            if catalogue.has_tag(cell, "parameters"):
                cells.append(
                    "# Parameters\n" + "".join(f"{k} = {v!r}\n" for k, v in values.items())
                )
        return cells

    @contextmanager
    def kernels(self, jobs: Iterable[Job]) -> Iterator[Iterator[Ended]]:
        running: dict[Future[Ended], threading.Event] = {}

        def results() -> Iterator[Ended]:
            waiting = iter(jobs)
            while True:
                for job in islice(waiting, self.count - len(running)):
                    stop = threading.Event()
                    running[threads.submit(self._in_kernel, *job, stop)] = stop
                if not running:
                    return
                # On Windows, Ctrl-C does not end a wait that has no limit.
                for future in wait(running, 1, FIRST_COMPLETED).done:
                    running.pop(future).set()
                    yield future.result()

        with ThreadPoolExecutor(self.count) as threads:
            try:
                yield results()
            finally:
                for event in running.values():
                    event.set()

    def _in_kernel(self, name: str, parameters: dict[str, Any], stop: threading.Event) -> Ended:
        from swablab._execution.papermill_run import Outcome, execute

        outcome = Outcome(self.path, self.staging / name, copy.deepcopy(self.notebook))
        timer = threading.Timer(self.timeout or 0, stop.set)
        if self.timeout:
            timer.start()
        execute(outcome, parameters, self._environment(self.staging / f"{name}~"), stop)
        timer.cancel()
        if self.keep:
            file = outcome.folder / "notebooks" / f"{self.path.stem}.ipynb"
            write_atomic(file, ipynb_text(outcome.notebook))
        if outcome.fault and self.timeout and stop.is_set():
            return name, pool.overdue(self.timeout)
        return name, outcome.fault.removeprefix(self.path.stem).lstrip(",: ")
