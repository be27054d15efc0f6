"""Start workers quickly on Linux, as forks of a server that has the slow imports loaded.

The server runs no cell itself, so every worker starts from the same clean state.
docs/architecture.md says why this is not the fork server of `multiprocessing`.
"""

import os
import socket
import struct
import subprocess
import sys
import traceback
from collections.abc import Mapping, Sequence
from contextlib import suppress
from threading import Lock
from typing import IO, NoReturn

from swablab._execution import worker_main
from swablab._execution.processes import is_running, start_module
from swablab._execution.workers import START_SECONDS

# Each request and each reply is one whole number. The request _FORK comes with a worker's two
# pipes, and gets its process id. Any other request is a process id, and gets the exit status.
_NUMBER = struct.Struct("q")
_FORK = 0
_SERVER_ENDED = "the process that starts the workers has ended."


def can_fork() -> bool:
    """Whether forking is safe here. Windows cannot, and macOS's system libraries may crash."""
    return sys.platform == "linux"


class ForkServer:
    """The command's end of the connection to the server. Several threads may use it."""

    def __init__(
        self, preload: Sequence[str], environment: Mapping[str, str], error_log: IO[bytes]
    ) -> None:
        self._lock = Lock()
        self._socket, server_socket = socket.socketpair()
        self._socket.settimeout(START_SECONDS)
        with server_socket:
            self.process = start_module(
                __name__,
                str(server_socket.fileno()),
                *preload,
                environment=environment,
                pass_fds=[server_socket.fileno()],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=error_log,
            )

    def request(self, number: int, descriptors: Sequence[int] = ()) -> int:
        reply = b""
        with self._lock, suppress(ConnectionError):
            socket.send_fds(self._socket, [_NUMBER.pack(number)], descriptors)
            reply = self._socket.recv(_NUMBER.size)
        if not reply:
            raise ConnectionError(_SERVER_ENDED)
        return _NUMBER.unpack(reply)[0]

    def close(self) -> None:
        self._socket.close()
        self.process.kill()
        self.process.wait()


class ForkedProcess:
    """A new fork of the server, with as much of `subprocess.Popen` as a worker needs."""

    def __init__(self, server: ForkServer) -> None:
        self._server = server
        self._exit_status: int | None = None
        read_requests, write_requests = os.pipe()
        read_replies, write_replies = os.pipe()
        try:
            self.pid = server.request(_FORK, [read_requests, write_replies])
        except OSError:
            os.close(write_requests)
            os.close(read_replies)
            raise
        finally:
            os.close(read_requests)
            os.close(write_replies)
        self.stdin = os.fdopen(write_requests, "wb")
        self.stdout = os.fdopen(read_replies, "rb")

    def poll(self) -> int | None:
        if not is_running(self._server.process.pid):
            raise ConnectionError(_SERVER_ENDED)
        return None if is_running(self.pid) else self.wait()

    def wait(self) -> int:
        if self._exit_status is None:
            self._exit_status = self._server.request(self.pid)
        return self._exit_status


def main() -> None:
    connection = socket.socket(fileno=int(sys.argv[1]))
    worker_main.preload(sys.argv[2:])
    while True:
        message, pipes, _, _ = socket.recv_fds(connection, _NUMBER.size, 2)
        if not message:
            return
        (request,) = _NUMBER.unpack(message)
        if request == _FORK:
            reply = os.fork()
            if reply == 0:
                connection.close()
                _become_worker(*pipes)
            for pipe in pipes:
                os.close(pipe)
        else:
            _, status = os.waitpid(request, 0)
            reply = os.waitstatus_to_exitcode(status)
        connection.sendall(_NUMBER.pack(reply))


def _become_worker(request_pipe: int, reply_pipe: int) -> NoReturn:
    try:
        os.setsid()
        for pipe in request_pipe, reply_pipe:
            os.set_inheritable(pipe, False)
        if "numpy.random" in sys.modules:  # or every worker would draw the same "unseeded" numbers
            sys.modules["numpy.random"].seed()
        worker_main.serve(request_pipe, reply_pipe)
    except Exception:
        traceback.print_exc()
    finally:
        os._exit(0)  # the fork must never return into the server's loop


if __name__ == "__main__":
    main()
