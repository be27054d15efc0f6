"""What every command needs of the operating system: files written whole, and signals to stop."""

import shutil
import signal
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

# Ctrl-C, `kill`, and the closing of the command's terminal
_STOP = [number for number in signal.Signals if number.name in ("SIGINT", "SIGTERM", "SIGHUP")]


def write_atomic(path: Path, content: bytes | str) -> None:
    """Write a file so that a reader sees the old content or the new, never a part.

    A file keeps its mode. A link is replaced: to write to its target, resolve the path first.
    """
    if isinstance(content, str):
        # A file's name need not be valid UTF-8. Its escapes suit JSON, and are legible in HTML.
        content = content.encode(errors="backslashreplace")
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{path.name}.{uuid.uuid4().hex}")
    try:
        draft.touch(0o600 if (replacing := path.is_file()) else 0o666)  # it may be private
        draft.write_bytes(content)
        if replacing:
            shutil.copymode(path, draft)
        draft.replace(path)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from error
    finally:
        with suppress(OSError):
            draft.unlink()


@contextmanager
def on_stop(handler: Any) -> Iterator[None]:
    """Give the signals to stop to `handler` for a while. One that nohup ignores stays ignored."""
    heeded = [number for number in _STOP if signal.getsignal(number) != signal.SIG_IGN]
    before = {number: signal.signal(number, handler) for number in heeded}
    try:
        yield
    finally:
        for number, earlier in before.items():
            signal.signal(number, earlier)
