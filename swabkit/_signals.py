"""Handle the signals that ask a command to stop."""

import signal
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

# These come from Ctrl-C, `kill`, and the closing of the command's terminal.
_STOP_SIGNALS = [
    number for number in signal.Signals if number.name in ("SIGINT", "SIGTERM", "SIGHUP")
]


@contextmanager
def on_stop(handler: Any) -> Iterator[None]:
    """Give the stop signals to `handler` for a while. One that nohup ignores stays ignored."""
    previous_handlers = {}
    for number in _STOP_SIGNALS:
        if signal.getsignal(number) != signal.SIG_IGN:
            previous_handlers[number] = signal.signal(number, handler)
    try:
        yield
    finally:
        for number, previous in previous_handlers.items():
            signal.signal(number, previous)
