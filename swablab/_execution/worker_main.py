"""The program of a worker process: read a cell, run it, and reply.

The first request is a function that makes a `CellRunner`, and each later one is a cell's source.
Requests are pickled. Replies are lines of JSON, because the code in a cell may have tampered with
them, and unpickling them could then run that code in the command's own process.
"""

import gc
import importlib
import json
import os
import pickle
import sys
from collections.abc import Iterable
from typing import Any, Protocol


class CellRunner(Protocol):
    def run(self, source: str) -> dict[str, Any]:
        """Run a cell. Under "error", give its exception's name and message, or None."""


def start_shell(ipython_dir: str, *, draw: bool = False) -> CellRunner:
    """The plain `CellRunner`. The command can name this function without loading IPython."""
    from swablab._execution.shell import Shell

    return Shell(ipython_dir, draw=draw)


def preload(modules: Iterable[str]) -> None:
    """Import the modules, as fast as can be."""
    gc.disable()
    for module in modules:
        importlib.import_module(module)
    gc.freeze()  # a collection in a fork would otherwise touch, and so copy, every page of memory
    gc.enable()


def serve(request_descriptor: int, reply_descriptor: int) -> None:
    """Answer requests until their pipe closes."""
    own_pid = os.getpid()
    with open(request_descriptor, "rb") as requests, open(reply_descriptor, "wb") as replies:
        make_runner = pickle.load(requests)
        runner: CellRunner = make_runner()
        _discard(sys.stderr.fileno())  # until now, it could say why the worker did not start
        reply: dict[str, Any] = {"error": None}
        # A cell may fork this process, and then only the original must go on.
        while os.getpid() == own_pid:
            replies.write(f"{json.dumps(reply)}\n".encode())
            replies.flush()
            try:
                source = pickle.load(requests)
            except EOFError:
                return
            reply = runner.run(source)


def _discard(descriptor: int) -> None:
    """Connect a standard stream to the null device."""
    null_device = os.open(os.devnull, os.O_RDWR)
    os.dup2(null_device, descriptor)
    os.close(null_device)


def main() -> None:
    """Start a worker without a fork. Its pipes are its standard input and output."""
    pipes = []
    for stream in sys.stdin, sys.stdout:
        pipes.append(os.dup(stream.fileno()))
        _discard(stream.fileno())  # or a cell's input() and print() would use the pipes
    preload(sys.argv[1:])
    serve(*pipes)
    os._exit(0)  # a thread that a cell started must not keep the process alive


if __name__ == "__main__":
    main()
