"""The working folders that a command makes inside a folder of results."""

import secrets
import shutil
import signal
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from swabkit.support import on_stop

STAGING_PREFIX = ".staging-"


@contextmanager
def staging_folder(out: Path) -> Iterator[Path]:
    """A temporary folder inside `out`, and so on the same disk, where a move is a rename."""
    # Not tempfile's folder, which is for its owner alone. On Windows, the files made in it
    # would keep those rights, and colleagues could not read the results on a shared drive.
    staging = out.absolute() / f"{STAGING_PREFIX}{secrets.token_hex(4)}"
    staging.mkdir()
    try:
        yield staging
    finally:
        with on_stop(signal.SIG_IGN):  # a closing terminal may send its signal twice
            shutil.rmtree(staging, ignore_errors=True)


def dated_name() -> str:
    """A name for a new file or folder, from the time and a few random letters."""
    return f"{time.strftime('%Y%m%d-%H%M%S')}-{secrets.token_hex(4)}"


def archive_folder(out: Path) -> Path:
    """A path for a new folder, to hold results that would otherwise be lost."""
    return out / "earlier" / dated_name()
