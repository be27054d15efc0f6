"""The working folders that a command makes inside a folder of results."""

import secrets
import signal
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from swabkit.support import on_stop

STAGING_PREFIX = ".staging-"


@contextmanager
def staging_folder(out: Path) -> Iterator[Path]:
    """A temporary folder inside `out`, and so on the same disk, where a move is a rename."""
    staging = tempfile.TemporaryDirectory(prefix=STAGING_PREFIX, dir=out.absolute())
    try:
        yield Path(staging.name)
    finally:
        with on_stop(signal.SIG_IGN):  # a closing terminal may send its signal twice
            staging.cleanup()


def dated_name() -> str:
    """A name for a new file or folder, from the time and a few random letters."""
    return f"{time.strftime('%Y%m%d-%H%M%S')}-{secrets.token_hex(4)}"


def archive_folder(out: Path) -> Path:
    """A path for a new folder, to hold results that would otherwise be lost."""
    return out / "earlier" / dated_name()
