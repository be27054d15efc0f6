"""Run submissions under limits, and gather their answers. Nothing here knows a key or a student."""

import json
import tempfile
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import psutil

from swablab._course.homework import sessions
from swablab._execution import pool

MEMORY = 2 * 1024**3  # bytes, for a submission and all that it starts
_GRACE_SECONDS = 60  # for starting and restarting, which a submission's clock does not count


@dataclass
class Ran:
    """What a submission's cells did, by their place in the list."""

    answers: dict[int, list[tuple[str, dict[str, Any]]]] = field(default_factory=dict)
    errors: dict[int, str] = field(default_factory=dict)
    stopped: dict[int, str] = field(default_factory=dict)
    fault: str = ""  # why nothing is known of any cell


class _Stopped(Exception):
    """A cell took its process with it, or had to be ended."""


@contextmanager
def running(
    notebooks: Sequence[list[str]],
    trials: Sequence[dict[str, list[Any]]],
    timeout: float,
    kernel: str | None,
) -> Iterator[Iterator[tuple[int, Ran]]]:
    """Run each list of cells with its trials, and give its place and outcome as they come."""
    from swablab._execution.shell import PRELOAD

    workers = max(1, min(pool.cores(), psutil.virtual_memory().total // MEMORY - 1))
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        jobs = [(*job, timeout, scratch) for job in zip(notebooks, trials, strict=True)]
        if kernel is None and pool.available():
            with pool.forked(
                partial(_run, sessions.Fork),
                enumerate(jobs),
                preload=[*PRELOAD, "swablab.assignment"],
                workers=workers,
                timeout=timeout + _GRACE_SECONDS,
                environment=sessions.environment(),
            ) as results:
                yield ((done.key, done.value or Ran(fault=done.fault)) for done in results)
            return
        threads, stop = ThreadPoolExecutor(workers), threading.Event()
        try:
            start = partial(sessions.Kernel, kernel)
            places = {threads.submit(_run, start, *job, stop): n for n, job in enumerate(jobs)}
            yield ((places[future], future.result()) for future in as_completed(places))
        finally:
            stop.set()
            threads.shutdown(cancel_futures=True)


def _run(
    start: Callable[..., Any],
    cells: list[str],
    trials: dict[str, list[Any]],
    timeout: float,
    scratch: str,
    stop: threading.Event | None = None,
) -> Ran:
    """Run the cells in order. If one has to be stopped, start afresh and leave that one out."""
    ran, left, stop = Ran(), timeout, stop or threading.Event()
    while len(ran.answers) < len(cells) and not stop.is_set():
        with (
            tempfile.TemporaryDirectory(dir=scratch, ignore_cleanup_errors=True) as folder,
            closing(start(folder, trials)) as session,
        ):
            for place in (place for place in range(len(cells)) if place not in ran.stopped):
                began = time.monotonic()
                try:
                    # A cell may take half of the time that is left, so the next always has some.
                    answers, ran.errors[place] = _report(session, cells[place], left / 2, stop)
                    ran.answers.setdefault(place, answers)
                except _Stopped as why:
                    ran.stopped[place] = str(why)
                    ran.answers.setdefault(place, [])
                    break
                finally:
                    left -= time.monotonic() - began
        if left < timeout / 1000:
            for place in range(len(ran.answers), len(cells)):
                ran.answers[place], ran.errors[place] = [], "no time was left to run it"
    return ran


def _report(
    session: Any, source: str, seconds: float, stop: threading.Event
) -> tuple[list[tuple[str, dict[str, Any]]], str]:
    deadline = time.monotonic() + seconds
    try:
        session.send(source)
        while (text := session.receive(min(0.05, max(seconds, 0)))) is None:
            if time.monotonic() > deadline or stop.is_set():
                raise _Stopped(f"was stopped at its time limit of {seconds:.2g} s")
            if _memory(session.pid) > MEMORY:
                raise _Stopped(f"was stopped at the memory limit of {MEMORY >> 30} GB")
        report = json.loads(text)
        answers = [(str(label), dict(answer)) for label, answer in report["answers"]]
        return answers, str(report["error"])
    except (EOFError, KeyError, OSError, RecursionError, SyntaxError, TypeError, ValueError):
        raise _Stopped("crashed Python") from None


def _memory(pid: int | None) -> int:
    with suppress(psutil.Error):
        if pid:
            first = psutil.Process(pid)
            return sum(each.memory_info().rss for each in [first, *first.children(recursive=True)])
    return 0
