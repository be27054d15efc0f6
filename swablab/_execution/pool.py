"""The pool of workers in which `sweep` and `grade` run cells.

Every worker is a new process, so nothing passes from one job to the next. All run the same program
in the same shell, on every system. Only their start differs: as a fork where that is safe, and as a
new Python elsewhere. This is no sandbox: a cell has the user's rights.
"""

import math
import pickle
import subprocess
import tempfile
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, closing, contextmanager, suppress
from queue import Empty, SimpleQueue
from threading import Event, Thread
from typing import IO

from swablab._execution import fork_server, worker_main
from swablab._execution.failures import Failure, crash
from swablab._execution.fork_server import ForkedProcess, ForkServer
from swablab._execution.processes import kill_tree, last_line, start_module
from swablab._execution.threads import Supervisor
from swablab._execution.worker_main import CellRunner
from swablab._execution.workers import LONGEST_REPLY, START_SECONDS, Worker

_Process = subprocess.Popen[bytes] | ForkedProcess


class WorkerPool:
    """Starts workers for the jobs of `run_in_threads`, which may share it."""

    def __init__(self, preload: Sequence[str], environment: Mapping[str, str]) -> None:
        """Each worker has imported the modules in `preload` before its first cell is timed."""
        self._preload = preload
        self._environment = environment
        self._server: ForkServer | None = None
        self._error_log = tempfile.TemporaryFile()  # noqa: SIM115
        if fork_server.can_fork():
            self._server = ForkServer(preload, environment, self._error_log)

    @contextmanager
    def worker(
        self, make_runner: Callable[[], CellRunner], supervisor: Supervisor
    ) -> Iterator[Worker]:
        """A new worker, in which `make_runner` has been called. That function must pickle.

        Once the job is told to stop, the worker's methods raise `Cancelled`.
        """
        with ExitStack() as cleanup:
            try:
                process = self._start_process()
                worker = cleanup.enter_context(closing(_ProcessWorker(process, supervisor.stop)))
                supervisor.watchdog.watch(process.pid)
                worker.set_up(make_runner)
            except (ConnectionError, EOFError, TimeoutError):
                reason = last_line(self._error_log)
                raise OSError(f"a worker did not start. {reason}".strip()) from None
            yield worker

    def close(self) -> None:
        if self._server:
            self._server.close()
        self._error_log.close()

    def _start_process(self) -> _Process:
        if self._server:
            return ForkedProcess(self._server)
        return start_module(
            worker_main.__name__,
            *self._preload,
            environment=self._environment,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._error_log,
        )


class _ProcessWorker(Worker):
    """Talks to `worker_main` through two pipes."""

    def __init__(self, process: _Process, stop: Event) -> None:
        super().__init__(stop)
        assert process.stdin is not None
        self.pid = process.pid
        self._process = process
        self._requests: IO[bytes] = process.stdin
        self._exit_status: int | None = None
        # Windows cannot wait on a pipe with a time limit, but it can on a queue.
        self._replies: SimpleQueue[bytes] = SimpleQueue()
        Thread(target=self._read_replies, args=[process.stdout], daemon=True).start()

    def set_up(self, make_runner: Callable[[], CellRunner]) -> None:
        self._send(make_runner)
        if isinstance(self._wait_for_reply(START_SECONDS, memory=math.inf), Failure):
            raise TimeoutError

    def close(self) -> None:
        # The worker dies first. If it left by itself, its children could no longer be found.
        try:
            self._kill()
        finally:
            with suppress(OSError):
                self._requests.close()

    def _read_replies(self, pipe: IO[bytes]) -> None:
        """Queue each line, and then an empty one to mark the end."""
        with pipe:
            while (line := pipe.readline(LONGEST_REPLY)).endswith(b"\n"):
                self._replies.put(line)
        self._replies.put(b"")

    def _send(self, request: object) -> None:
        pickle.dump(request, self._requests)
        self._requests.flush()

    def _receive(self, seconds: float) -> str | None:
        try:
            line = self._replies.get(timeout=seconds)
        except Empty:
            # A process that the cell started may hold the pipe open after the worker has died.
            if self._process.poll() is None:
                return None
            raise EOFError from None
        if not line:
            raise EOFError
        return line.decode()

    def _crash(self) -> Failure:
        return crash(self._kill())

    def _kill(self) -> int:
        if self._exit_status is None:
            kill_tree(self._process.pid)
            self._exit_status = self._process.wait()
        return self._exit_status
