"""Turn a name that a user gave into a path."""

import os
import sys
from pathlib import Path


def expand_home(name: str | os.PathLike[str]) -> Path:
    """The path, in which a leading ~ stands for the home folder."""
    path = Path(name)
    # Windows would take any ~NAME for a user's folder, even Excel's lock file ~$book.xlsx.
    if sys.platform == "win32" and path.parts[:1] != ("~",):
        return path
    return Path(os.path.expanduser(path))
