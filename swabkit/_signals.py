"""The signals that ask a command to stop: Ctrl-C, `kill`, and the closing of its terminal."""

import signal
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

_STOP = [number for number in signal.Signals if number.name in ("SIGINT", "SIGTERM", "SIGHUP")]


@contextmanager
def on_stop(handler: Any) -> Iterator[None]:
    """Give them to `handler` for a while. One that is ignored, as under nohup, stays so."""
    heeded = [number for number in _STOP if signal.getsignal(number) != signal.SIG_IGN]
    before = {number: signal.signal(number, handler) for number in heeded}
    try:
        yield
    finally:
        for number, earlier in before.items():
            signal.signal(number, earlier)
