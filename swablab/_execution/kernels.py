"""What is needed wherever a Jupyter kernel is started."""

import asyncio
import os
from contextlib import suppress
from typing import Any

_LONGEST_SOCKET_FOLDER = 95  # a socket's path may have about 100 bytes


def use_local_sockets(manager: Any, folder: str) -> None:
    """Kernels that start together may pick the same TCP port, and one then hangs."""
    if os.name == "posix" and len(os.fsencode(folder)) < _LONGEST_SOCKET_FOLDER:
        manager.transport = "ipc"
        manager.ip = os.path.join(folder, ".k")


def close_event_loop() -> None:
    """Close the loop that a kernel's client makes for this thread and leaves open."""
    with suppress(RuntimeError):  # it may have failed before it made one
        asyncio.get_event_loop().close()
    asyncio.set_event_loop(None)
