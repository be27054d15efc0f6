"""A worker in a Jupyter kernel that the user has named, such as one in a container."""

import ast
import os
import subprocess
from collections.abc import Mapping
from queue import Empty

from jupyter_client.manager import KernelManager

from swablab._execution import kernels
from swablab._execution.failures import Cause, Failure
from swablab._execution.processes import kill_descendants
from swablab._execution.threads import Supervisor
from swablab._execution.workers import LONGEST_REPLY, START_SECONDS, Worker

# The set-up code must give this name to a `CellRunner`, among the builtins.
RUNNER_NAME = "_swabkit_runner"


class KernelWorker(Worker):
    """All the kernel's files are in its working folder, so a container needs only that one."""

    def __init__(
        self,
        kernel_name: str,
        folder: str,
        environment: Mapping[str, str],
        setup_code: str,
        supervisor: Supervisor,
    ) -> None:
        super().__init__(supervisor.stop)
        self._manager = KernelManager(
            kernel_name=kernel_name, connection_file=os.path.join(folder, ".kernel.json")
        )
        kernels.use_local_sockets(self._manager, folder)
        self._manager.start_kernel(
            cwd=folder,
            env={**environment, "IPYTHONDIR": folder},
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )
        self.pid = getattr(self._manager.provisioner, "pid", None)
        if self.pid:
            supervisor.watchdog.watch(self.pid)
        self._client = self._manager.blocking_client()
        try:
            self._set_up(setup_code)
        except (RuntimeError, TimeoutError) as error:
            self.close()
            raise ValueError(
                f"the kernel {kernel_name} did not start ({error}). It must be an IPython "
                "kernel with NumPy and SciPy, which can reach its working folder."
            ) from None

    def close(self) -> None:
        self._client.stop_channels()
        if self.pid:
            kill_descendants(self.pid)
        self._manager.shutdown_kernel(now=True)
        kernels.close_event_loop()

    def _set_up(self, code: str) -> None:
        self._client.start_channels(stdin=False, hb=False)
        self._client.wait_for_ready(START_SECONDS)
        self._client.iopub_channel.stop()  # nobody reads the output, so none may pile up
        reply = self._client.execute(code, silent=True, reply=True, timeout=START_SECONDS)
        if reply["content"]["status"] != "ok":
            raise RuntimeError(reply["content"].get("evalue"))

    def _send(self, source: str) -> None:
        expression = f"__import__('json').dumps({RUNNER_NAME}.run({source!a}))"
        self._client.execute(
            "", silent=True, user_expressions={"reply": expression}, allow_stdin=False
        )

    def _receive(self, seconds: float) -> str | None:
        try:
            message = self._client.get_shell_msg(timeout=seconds)
        except Empty:
            if self._manager.is_alive():
                return None
            raise EOFError from None
        if message["msg_type"] != "execute_reply":
            return None
        quoted = message["content"]["user_expressions"]["reply"]["data"]["text/plain"]
        return ast.literal_eval(quoted[:LONGEST_REPLY])

    def _crash(self) -> Failure:
        return Failure(Cause.CRASH, "its kernel died")
