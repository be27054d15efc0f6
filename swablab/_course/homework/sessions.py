"""The two places where a submission's cells can run: a fork of this process, or a fresh kernel.

Each takes one cell at a time, and gives back the collector's report as JSON.
"""

import ast
import inspect
import os
import subprocess
import tempfile
from multiprocessing.connection import Connection, Pipe
from queue import Empty
from typing import Any

from swablab._course.homework import collector
from swablab._execution import kernels, pool

_LONGEST_REPORT = 5_000_000  # bytes
_START_SECONDS = 120


def environment() -> dict[str, str]:
    """This process's, without the names of the lecturer's folders, and with one thread."""
    from swablab._execution.shell import ENVIRONMENT

    kept = {name: value for name, value in os.environ.items() if name not in ("PWD", "OLDPWD")}
    return kept | ENVIRONMENT


class Fork:
    """For use in a job of `pool`, whose server has the imports loaded and knows no key."""

    def __init__(self, folder: str, trials: dict[str, list[Any]]) -> None:
        self._line, far_end = Pipe()
        self.pid = os.fork()
        if not self.pid:
            try:
                _serve(far_end, folder, trials)
            finally:
                os._exit(0)
        far_end.close()
        self._line.recv_bytes()

    def send(self, source: str) -> None:
        self._line.send_bytes(source.encode(errors="replace"))

    def receive(self, seconds: float) -> str | None:
        """The report, or None if it is not ready. EOFError or OSError means a crash."""
        if self._line.poll(seconds):
            return self._line.recv_bytes(_LONGEST_REPORT).decode()
        return None

    def close(self) -> None:
        pool.end(self.pid)
        self._line.close()


def _serve(line: Connection, folder: str, trials: dict[str, list[Any]]) -> None:
    from swablab._execution.shell import Shell

    os.setpgid(0, 0)
    # The job's own result is pickled, so the student's code gets no file but this line.
    os.closerange(3, line.fileno())
    os.closerange(line.fileno() + 1, 1024)
    os.chdir(folder)
    os.environ["TMPDIR"] = tempfile.tempdir = folder
    Shell(folder)
    cells, pid = collector.Collector(trials), os.getpid()
    line.send_bytes(b"ready")
    while True:
        report = cells.run(line.recv_bytes().decode())
        if os.getpid() != pid:  # the cell made a fork of its own
            return
        line.send_bytes(report.encode())


class Kernel:
    """The named Jupyter kernel, or else this Python. All its files are in the one folder."""

    def __init__(self, name: str | None, folder: str, trials: dict[str, list[Any]]) -> None:
        from jupyter_client.kernelspec import KernelSpecManager
        from jupyter_client.manager import KernelManager

        # With no folders to search, "python3" is this interpreter, not a user's own kernel.
        self._manager = KernelManager(
            kernel_name=name or "python3",
            kernel_spec_manager=KernelSpecManager() if name else KernelSpecManager(kernel_dirs=[]),
            connection_file=os.path.join(folder, ".kernel.json"),
        )
        kernels.use_local_sockets(self._manager, folder)
        self._manager.start_kernel(
            cwd=folder,
            env=environment() | {"IPYTHONDIR": folder},
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )
        self.pid = getattr(self._manager.provisioner, "pid", None)
        self._client = self._manager.blocking_client()
        try:
            self._client.start_channels(stdin=False, hb=False)
            self._client.wait_for_ready(_START_SECONDS)
            self._client.iopub_channel.stop()  # nobody reads the output, so none may pile up
            reply = self._client.execute(
                _prelude(trials), silent=True, reply=True, timeout=_START_SECONDS
            )
            if reply["content"]["status"] != "ok":
                raise RuntimeError(reply["content"].get("evalue"))
        except (RuntimeError, TimeoutError) as error:
            self.close()
            raise ValueError(
                f"the kernel {name or 'python3'} did not start ({error}). It must be an IPython "
                "kernel with NumPy and SciPy, which can reach its working folder."
            ) from None

    def send(self, source: str) -> None:
        asked = {"report": f"_swabkit_collector.run({source!a})"}
        self._client.execute("", silent=True, user_expressions=asked, allow_stdin=False)

    def receive(self, seconds: float) -> str | None:
        try:
            reply = self._client.get_shell_msg(timeout=seconds)
        except Empty:
            if self._manager.is_alive():
                return None
            raise EOFError from None
        if reply["msg_type"] != "execute_reply":
            return None
        shown = reply["content"]["user_expressions"]["report"]["data"]["text/plain"]
        return ast.literal_eval(shown[:_LONGEST_REPORT])

    def close(self) -> None:
        self._client.stop_channels()
        if self.pid:
            pool.kill_descendants(self.pid)
        self._manager.shutdown_kernel(now=True)
        kernels.close_event_loop()


def _prelude(trials: dict[str, list[Any]]) -> str:
    """Code that installs a collector, and does the slow imports before the clock starts."""
    setup = "import scipy.stats\nbuiltins._swabkit_collector = Collector(trials)"
    source = f"{inspect.getsource(collector)}\n{setup}"
    return f"exec({source!r}, {{'trials': {trials!r}}})"
