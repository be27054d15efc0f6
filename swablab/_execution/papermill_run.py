"""Run notebooks through papermill, each in a fresh kernel of this environment's Python."""

import logging
import subprocess
import sys
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory, TemporaryFile
from threading import Thread
from typing import IO, Any

import nbformat
import papermill
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from papermill.translators import PythonTranslator

from swablab._execution import kernels
from swablab._execution.environment import kernel_environment
from swablab._execution.failures import Cause, Failure
from swablab._execution.open_files import FILES_FOR_A_KERNEL, jobs_within_file_limit
from swablab._execution.processes import count_cores, kill_descendants, last_line
from swablab._execution.stopwatch import Stopwatch
from swablab._execution.threads import Supervisor, run_in_threads
from swablab._execution.workers import POLL_SECONDS, START_SECONDS
from swablab._notebooks import catalogue
from swablab._notebooks.data_files import MissingDataError

METADATA = {
    "kernelspec": {"display_name": "Python 3 (ipykernel)", "language": "python", "name": "python3"},
    "language_info": {"name": "python"},
}
# A kernel's imports are quicker without the debugger, and with fewer collections of garbage.
_QUICK_KERNEL = (
    "import gc, sys; gc.set_threshold(100_000); sys.modules['debugpy'] = None; "
    "from ipykernel.kernelapp import launch_new_instance; launch_new_instance()"
)

# Failures reach the caller in an ExecutionResult, so the libraries need not print them too.
for _library in ("papermill", "traitlets"):
    logging.getLogger(_library).addHandler(logging.NullHandler())


@dataclass
class ExecutionResult:
    """A notebook with its outputs, and why it stopped if it did."""

    path: Path
    folder: Path  # holds whatever it saved
    notebook: nbformat.NotebookNode
    seconds: float = 0.0
    failure: Failure | None = None

    @property
    def name(self) -> str:
        return self.path.stem

    @property
    def lacks_data(self) -> bool:
        return self.failure is not None and self.failure.exception_name == MissingDataError.__name__


@contextmanager
def execute_notebooks(
    parameters: Mapping[Path, Mapping[str, Any]], parent_folder: Path
) -> Iterator[Iterator[ExecutionResult]]:
    """Run each notebook with its parameters, one to a core, and give the results as they come.

    Each saves into a folder of its own. Leaving the block, as on Ctrl-C, ends the kernels.
    """

    def execute(path: Path, supervisor: Supervisor) -> ExecutionResult:
        return execute_notebook(
            path,
            catalogue.read(path),
            parameters[path],
            folder=parent_folder / path.stem,
            environment=kernel_environment(path, parent_folder),
            supervisor=supervisor,
        )

    def usual_seconds(path: Path) -> float:
        return catalogue.expected(path.stem).get("seconds", 0)

    # The slowest go first, so that no core waits at the end for one long notebook.
    paths = sorted(parameters, key=usual_seconds, reverse=True)
    at_once = jobs_within_file_limit(count_cores(), FILES_FOR_A_KERNEL)
    with run_in_threads(execute, paths, at_once) as results:
        yield (result for _, result in results)


def execute_notebook(
    path: Path,
    notebook: nbformat.NotebookNode,
    parameters: Mapping[str, Any],
    *,
    folder: Path,
    environment: dict[str, str],
    supervisor: Supervisor,
    timeout: float | None = None,
) -> ExecutionResult:
    """Run the notebook that was read from `path`, with `folder` as its output_dir.

    Its kernel is killed when the supervisor says so, or after `timeout` seconds.
    """
    started = time.monotonic()
    stopwatch = Stopwatch()
    result = ExecutionResult(path, folder, notebook)
    notebook.metadata = nbformat.from_dict(METADATA)

    def is_overdue() -> bool:
        return timeout is not None and stopwatch.read() > timeout

    def kill_when_due(process: subprocess.Popen[bytes]) -> None:
        supervisor.watchdog.watch(process.pid)
        while process.poll() is None:
            if supervisor.stop.is_set() or is_overdue():
                kill_descendants(process.pid)
                process.kill()
            time.sleep(POLL_SECONDS)

    def keep_notebook(notebook: nbformat.NotebookNode) -> None:
        # papermill fills in a copy, which it would not return after a failure.
        result.notebook = notebook

    with TemporaryDirectory() as socket_folder, TemporaryFile() as error_log:
        is_shipped = path in catalogue.shipped().values()
        manager = _kernel_manager(
            environment, socket_folder, error_log, kill_when_due, quick=is_shipped
        )
        result.failure = _run_papermill(
            notebook,
            {**parameters, "output_dir": str(folder)},
            kernel_manager_class=manager,
            on_notebook_start=keep_notebook,
        )
        if (
            result.failure
            and result.failure.cause is Cause.CRASH
            and (said := last_line(error_log))
        ):
            result.failure = Failure(Cause.CRASH, f"{result.failure.message}. It last said: {said}")
    if result.failure and timeout and is_overdue():
        result.failure = Failure(Cause.TIME_LIMIT, limit=timeout)
    result.seconds = time.monotonic() - started
    _forget_output_dir(result.notebook, parameters)
    return result


def _run_papermill(
    notebook: nbformat.NotebookNode, parameters: dict[str, Any], **options: Any
) -> Failure | None:
    try:
        papermill.execute_notebook(
            notebook,
            None,
            parameters,
            progress_bar=False,
            start_timeout=START_SECONDS,
            iopub_timeout=START_SECONDS,  # for a cell's output, which by default gets only 4 s
            shutdown_kernel="immediate",  # its files are written; a tidy exit takes a second
            **options,
        )
    except papermill.PapermillExecutionError as error:
        return Failure(
            Cause.EXCEPTION,
            error.evalue,
            exception_name=error.ename,
            cell_number=error.exec_count,
            cell_source=error.source,
        )
    except (RuntimeError, TimeoutError) as error:  # the kernel died, or stopped answering
        return Failure(Cause.CRASH, f"{type(error).__name__}: {error}")
    finally:
        kernels.close_event_loop()
    return None


def _forget_output_dir(notebook: nbformat.NotebookNode, parameters: Mapping[str, Any]) -> None:
    """That folder is temporary, and will be gone by the time that someone reruns the notebook."""
    notebook.metadata.papermill = {"parameters": dict(parameters)}
    for cell in notebook.cells:
        if catalogue.has_tag(cell, "injected-parameters"):
            cell.source = PythonTranslator.codify(parameters)


def _kernel_manager(
    environment: dict[str, str],
    socket_folder: str,
    error_log: IO[bytes],
    monitor: Callable[[subprocess.Popen[bytes]], None],
    *,
    quick: bool,
) -> type[AsyncKernelManager]:
    """A class for papermill to start the kernel with. `monitor` gets its process, in a thread."""

    class Manager(AsyncKernelManager):
        def format_kernel_cmd(self, extra_arguments: list[str] | None = None) -> list[str]:
            command = super().format_kernel_cmd(extra_arguments)
            program = ["-c", _QUICK_KERNEL] if quick else ["-m", "ipykernel_launcher"]
            # Without -P, a user's own copy.py would be imported as the kernel starts, and break it.
            return [sys.executable, "-P", *program, *command[command.index("-f") :]]

        async def start_kernel(self, **options: Any) -> None:  # type: ignore[override]
            # With no folders to search, "python3" is this interpreter, not a user's own kernel.
            self.kernel_spec_manager = KernelSpecManager(kernel_dirs=[])
            kernels.use_local_sockets(self, socket_folder)
            await super().start_kernel(
                **options, env=environment, stdout=subprocess.DEVNULL, stderr=error_log
            )
            process = self.provisioner.process  # type: ignore[union-attr]
            Thread(target=monitor, args=[process], daemon=True).start()

    return Manager
