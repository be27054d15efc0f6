"""A worker runs a notebook's cells one at a time, and is stopped if one passes a limit."""

import json
import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from threading import Event
from typing import Any

from swablab._execution.failures import Cause, Failure
from swablab._execution.processes import memory_used
from swablab._execution.stopwatch import Stopwatch

# How often a running cell is checked. A cell can take about 100 MB more in that time.
POLL_SECONDS = 0.05
# How long to wait for a process to start. A machine that is busy or swapping can stall for minutes.
START_SECONDS = 600
# A reply holds a cell's error and its answers. One that is longer has been tampered with.
LONGEST_REPLY = 5_000_000


class Cancelled(Exception):
    """The command is ending, so nobody wants this job's result."""


@dataclass(frozen=True)
class CellResult:
    """After a failure of any cause but an exception, the worker can run no more cells."""

    failure: Failure | None = None
    reply: dict[str, Any] = field(default_factory=dict)  # all that the `CellRunner` returned


class Worker(ABC):
    """The command's handle on a process that runs cells. Close it when you are done."""

    pid: int | None  # None if the process is out of sight, as a remote kernel is

    def __init__(self, stop: Event) -> None:
        self._stop = stop
        self.stopwatch = Stopwatch()

    def run_cell(
        self, source: str, *, seconds: float = math.inf, memory: float = math.inf
    ) -> CellResult:
        """Run a cell, for at most so many seconds, in at most so many bytes."""
        try:
            self._send(source)
            reply = self._wait_for_reply(seconds, memory)
            return CellResult(reply) if isinstance(reply, Failure) else _parse_reply(reply)
        except (EOFError, KeyError, OSError, RecursionError, SyntaxError, TypeError, ValueError):
            # The process has died, or the cell has garbled its reply.
            return CellResult(self._crash())

    def _wait_for_reply(self, seconds: float, memory: float) -> str | Failure:
        deadline = self.stopwatch.read() + seconds
        while not self._stop.is_set():
            reply = self._receive(min(POLL_SECONDS, max(seconds, 0)))
            if reply is not None:
                return reply
            if self.stopwatch.read() > deadline:
                return Failure(Cause.TIME_LIMIT, limit=seconds)
            if self.pid and memory < math.inf and memory_used(self.pid) > memory:
                return Failure(Cause.MEMORY_LIMIT, limit=memory)
        raise Cancelled

    @abstractmethod
    def _send(self, source: str) -> None:
        """Start a cell."""

    @abstractmethod
    def _receive(self, seconds: float) -> str | None:
        """The reply as JSON, or None if it is not ready in time. EOFError means a crash."""

    @abstractmethod
    def _crash(self) -> Failure:
        """What is known of why no proper reply came."""

    @abstractmethod
    def close(self) -> None:
        """Kill the process, and all that it started."""


def _parse_reply(text: str) -> CellResult:
    reply = json.loads(text)
    if reply["error"] is None:
        return CellResult(None, reply)
    name, message = reply["error"]
    return CellResult(Failure(Cause.EXCEPTION, str(message), exception_name=str(name)), reply)
