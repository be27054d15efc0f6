"""A small process that looks after the workers and kernels when the command cannot.

If the command is killed, as by `kill -9`, the watchdog kills them. They cannot be trusted to notice
by themselves: one long calculation in C blocks all of a process's threads. If the command is
paused, as by Ctrl-Z, the watchdog pauses them too, since nobody would apply their limits.

The watchdog reads their process ids from a pipe. The operating system closes that pipe when the
command ends, however it ends.
"""

import os
import subprocess
import sys
from contextlib import suppress
from queue import Empty, SimpleQueue
from threading import Thread

import psutil

from swablab._execution.processes import is_paused, kill_tree, process_tree, start_module

_POLL_SECONDS = 0.1


class Watchdog:
    """The command's end of the pipe."""

    def __init__(self) -> None:
        self._process = start_module(
            __name__,
            str(os.getpid()),
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )

    def watch(self, pid: int) -> None:
        assert self._process.stdin is not None
        try:
            self._process.stdin.write(f"{pid}\n".encode())
            self._process.stdin.flush()
        except OSError:
            raise OSError("the process that watches the workers has ended.") from None

    def close(self) -> None:
        self._process.communicate()


def main() -> None:
    command_pid = int(sys.argv[1])
    lines: SimpleQueue[str] = SimpleQueue()
    Thread(target=_read_lines, args=[lines], daemon=True).start()

    watched: list[psutil.Process] = []
    was_paused = False
    while True:
        # psutil's is_running is not fooled if another process has been given the same id since.
        watched = [process for process in watched if process.is_running()]
        with suppress(Empty, psutil.NoSuchProcess):
            line = lines.get(timeout=_POLL_SECONDS)
            if not line:
                break
            watched.append(psutil.Process(int(line)))
        if is_paused(command_pid) != was_paused:
            was_paused = not was_paused
            _set_paused(watched, was_paused)

    for process in watched:
        if process.is_running():
            kill_tree(process.pid)


def _read_lines(lines: SimpleQueue[str]) -> None:
    """Queue each line, and then an empty one to mark the end."""
    for line in sys.stdin:
        lines.put(line)
    lines.put("")


def _set_paused(watched: list[psutil.Process], paused: bool) -> None:
    for root in watched:
        for process in process_tree(root.pid):
            with suppress(psutil.Error):
                if paused:
                    process.suspend()
                else:
                    process.resume()


if __name__ == "__main__":
    main()
