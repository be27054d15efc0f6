"""Run notebooks through papermill, side by side, in this environment's Python."""

import logging
import subprocess
import sys
import threading
import time
from collections.abc import Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import nbformat
import papermill
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from papermill.translators import PythonTranslator

from swablab._execution import kernels, pool
from swablab._execution.environment import kernel_environment
from swablab._notebooks import catalogue
from swablab._notebooks.data_files import MissingDataError

METADATA = {
    "kernelspec": {"display_name": "Python 3 (ipykernel)", "language": "python", "name": "python3"},
    "language_info": {"name": "python"},
}
# A kernel's imports are quicker without the debugger, and with fewer collections of garbage.
_LEAN_KERNEL = (
    "import gc, sys; gc.set_threshold(100_000); sys.modules['debugpy'] = None; "
    "from ipykernel.kernelapp import launch_new_instance; launch_new_instance()"
)

# Failures reach the caller in an Outcome, so the libraries need not print them too.
for _library in ("papermill", "traitlets"):
    logging.getLogger(_library).addHandler(logging.NullHandler())


@dataclass
class Outcome:
    """A notebook with its outputs. If it stopped, `fault` says where, and `reason` why."""

    path: Path
    folder: Path  # holds whatever it saved
    notebook: nbformat.NotebookNode
    seconds: float = 0.0
    fault: str = ""
    reason: str = ""
    lacks_data: bool = False

    @property
    def name(self) -> str:
        return self.path.stem


@contextmanager
def running(jobs: Mapping[Path, Mapping[str, Any]], folders: Path) -> Iterator[Iterator[Outcome]]:
    """Run each notebook with its parameters, one to a core, and give the outcomes as they come.

    Each saves into a folder of its own under `folders`. Leaving the block, as on Ctrl-C, ends the
    kernels and the queue.
    """

    def run(path: Path) -> Outcome:
        outcome = Outcome(path, folders / path.stem, catalogue.read(path))
        return execute(outcome, jobs[path], kernel_environment(path, folders), stop)

    threads, stop = ThreadPoolExecutor(pool.cores()), threading.Event()
    # The slowest go first, so that no core waits at the end for one long notebook.
    queue = sorted(jobs, key=lambda path: -catalogue.expected(path.stem).get("seconds", 0))
    try:
        futures = [threads.submit(run, path) for path in queue]
        yield (future.result() for future in as_completed(futures))
    finally:
        threads.shutdown(wait=False, cancel_futures=True)
        stop.set()
        threads.shutdown()


def execute(
    outcome: Outcome,
    parameters: Mapping[str, Any],
    environment: dict[str, str],
    stop: threading.Event,
) -> Outcome:
    """Run the outcome's notebook in a fresh kernel, which `stop` kills, and fill in the rest."""
    path, began = outcome.path, time.perf_counter()
    outcome.notebook.metadata = nbformat.from_dict(METADATA)
    sockets, lean = TemporaryDirectory(), path in catalogue.shipped().values()
    try:
        papermill.execute_notebook(
            outcome.notebook,
            None,
            {**parameters, "output_dir": str(outcome.folder)},
            progress_bar=False,
            shutdown_kernel="immediate",  # its files are written; a tidy exit takes a second
            kernel_manager_class=_kernel_manager(stop, environment, sockets.name, lean=lean),
            # papermill fills in a copy, which it would not return after a failure.
            on_notebook_start=lambda notebook: setattr(outcome, "notebook", notebook),
        )
    except papermill.PapermillExecutionError as error:
        first_line = error.source.strip().partition("\n")[0]
        place = f"{path.stem}, cell In [{error.exec_count}] ({first_line})"
        outcome.fault, outcome.reason = f"{place}: {error.ename}: {error.evalue}", error.evalue
        outcome.lacks_data = error.ename == MissingDataError.__name__
    except RuntimeError as error:  # the kernel died, or never started
        outcome.fault, outcome.reason = f"{path.stem}: {type(error).__name__}: {error}", str(error)
    finally:
        kernels.close_event_loop()
        sockets.cleanup()
    outcome.seconds = time.perf_counter() - began

    # The folder will be gone by the time that someone reruns the notebook.
    outcome.notebook.metadata.papermill = {"parameters": dict(parameters)}
    for cell in outcome.notebook.cells:
        if catalogue.has_tag(cell, "injected-parameters"):
            cell.source = PythonTranslator.codify(parameters)
    return outcome


def _kernel_manager(
    stop: threading.Event, environment: dict[str, str], sockets: str, *, lean: bool
) -> type[AsyncKernelManager]:
    def kill_on_stop(process: subprocess.Popen[bytes]) -> None:
        stop.wait()
        if process.poll() is None:
            pool.kill_descendants(process.pid)
            process.kill()

    class Manager(AsyncKernelManager):
        def format_kernel_cmd(self, extra_arguments: list[str] | None = None) -> list[str]:
            words = super().format_kernel_cmd(extra_arguments)
            if lean:
                return [sys.executable, "-P", "-c", _LEAN_KERNEL, *words[words.index("-f") :]]
            return words

        async def start_kernel(self, **options: Any) -> None:  # type: ignore[override]
            # With no folders to search, "python3" is this interpreter, not a user's own kernel.
            self.kernel_spec_manager = KernelSpecManager(kernel_dirs=[])
            kernels.use_local_sockets(self, sockets)
            quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
            await super().start_kernel(**options, **quiet, env=environment)
            process = self.provisioner.process  # type: ignore[union-attr]
            threading.Thread(target=kill_on_stop, args=[process], daemon=True).start()

    return Manager
