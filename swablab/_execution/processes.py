"""Start, measure and kill processes, in the same way on every system."""

import os
import signal
import subprocess
import sys
from collections.abc import Mapping
from contextlib import suppress
from typing import IO, Any

import psutil


def count_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def start_module(
    name: str, *arguments: str, environment: Mapping[str, str] | None = None, **streams: Any
) -> subprocess.Popen[bytes]:
    """Run a module in a new Python, which Ctrl-C does not reach. Its caller must end it."""
    # With -P, a user's own numpy.py in the working folder cannot take the place of NumPy.
    command = [sys.executable, "-P", "-m", name, *arguments]
    if sys.platform == "win32":
        own_group = subprocess.CREATE_NEW_PROCESS_GROUP
        return subprocess.Popen(command, env=environment, creationflags=own_group, **streams)
    return subprocess.Popen(command, env=environment, start_new_session=True, **streams)


def last_line(error_log: IO[bytes]) -> str:
    """The last line that a process wrote to its standard error, which may say why it died."""
    error_log.seek(0)
    return error_log.read().decode(errors="replace").strip().rpartition("\n")[2]


def is_running(pid: int) -> bool:
    return _status(pid) not in (None, psutil.STATUS_ZOMBIE)


def is_paused(pid: int) -> bool:
    if sys.platform == "win32":  # which has no Ctrl-Z, and is slow to give a process's status
        return False
    return _status(pid) == psutil.STATUS_STOPPED


def memory_used(pid: int) -> int:
    """The bytes that a process and its descendants hold."""
    total = 0
    for process in process_tree(pid):
        with suppress(psutil.Error):
            total += process.memory_info().rss
    return total


def kill_tree(pid: int) -> None:
    """Kill a process, and all that it started."""
    _kill_each(process_tree(pid))
    # A process whose parent has died is no longer in the tree, but it is still in the group.
    if sys.platform != "win32":
        with suppress(PermissionError, ProcessLookupError):
            os.killpg(pid, signal.SIGKILL)


def kill_descendants(pid: int) -> None:
    """Kill all that a process started, and leave the process itself to its owner."""
    _kill_each(process_tree(pid)[1:])


def process_tree(pid: int) -> list[psutil.Process]:
    try:
        root = psutil.Process(pid)
        return [root, *root.children(recursive=True)]
    except psutil.Error:
        return []


def _status(pid: int) -> str | None:
    """psutil's word for a process's state, or None if there is no such process."""
    try:
        return psutil.Process(pid).status()
    except psutil.NoSuchProcess:
        return None


def _kill_each(processes: list[psutil.Process]) -> None:
    for process in processes:
        with suppress(psutil.Error):
            process.kill()
