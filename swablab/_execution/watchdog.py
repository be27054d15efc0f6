"""A small process that kills the workers if the command itself is killed, as by `kill -9`.

A worker cannot be trusted to notice that by itself: one long calculation in C blocks all of its
threads. The watchdog reads the workers' process ids from a pipe. The operating system closes that
pipe when the command ends, however it ends.
"""

import subprocess
import sys
from contextlib import suppress

import psutil

from swablab._execution.processes import kill_tree, start_module


class Watchdog:
    """The command's end of the pipe."""

    def __init__(self) -> None:
        self._process = start_module(
            __name__, stdin=subprocess.PIPE, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
        )

    def watch(self, pid: int) -> None:
        assert self._process.stdin is not None
        self._process.stdin.write(f"{pid}\n".encode())
        self._process.stdin.flush()

    def close(self) -> None:
        self._process.communicate()


def main() -> None:
    watched: list[psutil.Process] = []
    for line in sys.stdin:
        # psutil's is_running is not fooled if another process has been given the same id since.
        watched = [process for process in watched if process.is_running()]
        with suppress(psutil.NoSuchProcess):
            watched.append(psutil.Process(int(line)))
    for process in watched:
        if process.is_running():
            kill_tree(process.pid)


if __name__ == "__main__":
    main()
