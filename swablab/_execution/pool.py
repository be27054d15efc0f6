"""Run jobs side by side, each in a fresh fork of a server that has the slow imports loaded.

A job can change nothing in the server, so nothing passes from one job to the next. The server ends
its jobs when its line to the caller closes, and so also when the caller is killed outright. This is
no sandbox: a job has the user's rights.
"""

import gc
import importlib
import os
import pickle
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from itertools import islice
from multiprocessing.connection import Connection, Pipe
from typing import IO, Any, NamedTuple, NoReturn

import psutil


class Result(NamedTuple):
    """What a job returned; or else `fault`, which says in a phrase why it did not."""

    key: Any
    value: Any
    fault: str
    timed_out: bool
    seconds: float


def available() -> bool:
    """Whether forking is safe here. Windows cannot, and macOS's system libraries may crash."""
    return sys.platform == "linux"


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def overdue(timeout: float) -> str:
    return f"it passed the time limit of {timeout:g} s"


@contextmanager
def forked(
    function: Callable[..., Any],
    jobs: Iterable[tuple[Any, Sequence[Any]]],
    *,
    preload: Sequence[str] = (),
    workers: int | None = None,
    timeout: float | None = None,
    environment: Mapping[str, str] | None = None,
) -> Iterator[Iterator[Result]]:
    """Call `function(*arguments)` for each `(key, arguments)`, and give the results as they come.

    The function, keys, arguments and values must pickle. Jobs are drawn only as workers fall free.
    The server imports the modules in `preload`. Leaving the block ends whatever still runs.
    """
    line, far_end = Pipe()
    with line, far_end, tempfile.TemporaryFile() as errors:
        server = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__, str(far_end.fileno())],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=errors,
            pass_fds=[far_end.fileno()],
            env=environment,
            start_new_session=True,  # Ctrl-C is for the caller, who then closes the line
        )
        far_end.close()

        def results() -> Iterator[Result]:
            waiting, busy = iter(jobs), 0
            _talk(line.send, errors, (function, preload, timeout))
            while True:
                for job in islice(waiting, (workers or cores()) - busy):
                    _talk(line.send, errors, job)
                    busy += 1
                if not busy:
                    return
                busy -= 1
                yield Result(*_talk(line.recv, errors))

        try:
            yield results()
        finally:
            line.close()
            server.terminate()
            server.wait()


def _talk(action: Callable[..., Any], errors: IO[bytes], *message: Any) -> Any:
    try:
        return action(*message)
    except (ConnectionError, EOFError):
        errors.seek(0)
        last = errors.read().decode(errors="replace").strip().rpartition("\n")[2]
        raise OSError(f"the process that starts the jobs has ended. {last}".strip()) from None


def _serve(line: Connection) -> None:
    gc.disable()
    function, preload, timeout = line.recv()
    for module in preload:
        importlib.import_module(module)
    gc.freeze()  # a collection in a job would otherwise touch, and so copy, every page
    gc.enable()
    signal.signal(signal.SIGTERM, lambda *_: None)  # from here on, the closed line stops it tidily
    lifeline, held = os.pipe()
    running: dict[int, tuple[Any, IO[bytes], float]] = {}
    try:
        while True:
            if line.poll(0.01 if running else None):
                key, arguments = line.recv()
                answer: IO[bytes] = tempfile.TemporaryFile()  # noqa: SIM115
                if not (pid := os.fork()):
                    line.close()
                    for _, other, _ in running.values():
                        other.close()
                    os.close(held)
                    _work(function, arguments, answer, lifeline)
                running[pid] = key, answer, time.monotonic()
            for pid, (key, answer, began) in list(running.items()):
                seconds = time.monotonic() - began
                ended = os.waitid(os.P_PID, pid, os.WEXITED | os.WNOHANG | os.WNOWAIT)
                if ended or (timeout and seconds > timeout):
                    del running[pid]
                    status = end(pid)
                    with answer:
                        outcome = _answer(answer, status) if ended else (None, overdue(timeout))
                    line.send((key, *outcome, not ended, seconds))
    finally:
        for pid in running:
            end(pid)


def _work(
    function: Callable[..., Any], arguments: Sequence[Any], answer: IO[bytes], lifeline: int
) -> NoReturn:
    def follow_server() -> None:
        os.read(lifeline, 1)
        kill_descendants(pid)
        os.killpg(pid, signal.SIGKILL)

    pid = os.getpid()
    try:
        os.setsid()
        os.dup2(1, 2)
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
        threading.Thread(target=follow_server, daemon=True).start()
        if "numpy.random" in sys.modules:  # or every job would draw the same "unseeded" numbers
            sys.modules["numpy.random"].seed()
        try:
            content = pickle.dumps((function(*arguments), ""))
        except BaseException as error:
            content = pickle.dumps((None, f"{type(error).__name__}: {error}"))
        if os.getpid() == pid:  # and not a fork that the job made
            answer.write(content)
            answer.flush()
            kill_descendants(pid)
    finally:
        os._exit(0)


def _answer(file: IO[bytes], status: int) -> tuple[Any, str]:
    file.seek(0)
    with suppress(EOFError, pickle.UnpicklingError):
        return pickle.load(file)
    how = signal.strsignal(-status) if status < 0 else f"exit status {status}"
    return None, f"its process died ({how})"


def end(pid: int) -> int:
    """Kill a job and all that it started, and return its exit status."""
    kill_descendants(pid)
    for kill in os.kill, os.killpg:
        with suppress(ProcessLookupError):
            kill(pid, signal.SIGKILL)
    return os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1])


def kill_descendants(pid: int) -> None:
    with suppress(psutil.Error):
        for process in psutil.Process(pid).children(recursive=True):
            with suppress(psutil.Error):
                process.kill()


if __name__ == "__main__":
    with suppress(ConnectionError, EOFError):
        _serve(Connection(int(sys.argv[1])))
    os._exit(0)  # unloading the libraries would only keep the caller waiting
