"""The files that the Finder, Windows Explorer, Office and Jupyter leave in a user's folders."""

from pathlib import Path

_NAMES = {"__MACOSX", ".DS_Store", ".ipynb_checkpoints", "Thumbs.db", "desktop.ini"}
# macOS keeps a file's attributes in ._NAME on some drives. The others mark an open document.
_PREFIXES = ("._", "~$", ".~lock.")


def is_system_name(name: str) -> bool:
    return name in _NAMES or name.startswith(_PREFIXES)


def find_files(folder: Path, pattern: str) -> list[Path]:
    """The files in a folder that match a glob pattern, in order, without the system's own."""
    return sorted(
        path
        for path in folder.glob(pattern)
        if path.is_file() and not any(map(is_system_name, path.relative_to(folder).parts))
    )
