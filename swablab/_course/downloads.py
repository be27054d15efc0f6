"""Read the files in a folder or zip that a class handed in. Nothing is unpacked to disk."""

import io
import os
import zipfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import IO

_LARGEST = 200_000_000  # bytes
_LITTER = {"__MACOSX", ".DS_Store", ".ipynb_checkpoints", "Thumbs.db", "desktop.ini"}


def files_in(place: Path) -> Iterator[tuple[str, bytes | str]]:
    """Each file's name within the place, and its content, or else a phrase that says why not."""
    if place.is_dir():
        yield from _in_folder(place)
    elif not place.exists():
        raise ValueError(f"there is no folder or zip file called {place}.")
    elif not zipfile.is_zipfile(place):
        raise ValueError(f"{place} is neither a folder nor a whole zip file.")
    else:
        try:
            yield from _in_zip(place, "")
        except zipfile.BadZipFile as error:
            raise ValueError(f"{place} is damaged ({error}). Download it again.") from None


def _in_folder(folder: Path, inside: str = "") -> Iterator[tuple[str, bytes | str]]:
    for path in sorted(folder.iterdir()):
        name = f"{inside}{path.name}"
        if _is_litter(name):
            continue
        if path.is_symlink():  # which could lead to a key
            yield name, "is a link, and links are not followed"
        elif path.is_dir() and os.access(path, os.R_OK | os.X_OK):
            yield from _in_folder(path, f"{name}/")
        elif path.is_file():
            yield from _opened(name, partial(_open, path), unzip=True)
        else:
            yield name, "cannot be opened"


def _in_zip(file: Path | IO[bytes], inside: str) -> Iterator[tuple[str, bytes | str]]:
    with zipfile.ZipFile(file) as archive:
        for entry in sorted(archive.infolist(), key=lambda entry: entry.filename):
            name = inside + entry.filename.replace("\\", "/")
            if not name.endswith("/") and not _is_litter(name):
                yield from _opened(name, partial(archive.open, entry), unzip=not inside)


def _opened(
    name: str, opener: Callable[[], IO[bytes]], *, unzip: bool
) -> Iterator[tuple[str, bytes | str]]:
    try:
        with opener() as file:
            content = file.read(_LARGEST + 1)
        if len(content) > _LARGEST:
            yield name, f"is larger than {_LARGEST // 10**6} MB"
        elif unzip and name.lower().endswith(".zip"):  # a student's own
            yield from _in_zip(io.BytesIO(content), f"{name}/")
        else:
            yield name, content
    except Exception as error:  # each kind of compression has errors of its own
        yield name, f"cannot be opened ({error})"


def _open(path: Path) -> IO[bytes]:
    return path.open("rb")


def _is_litter(name: str) -> bool:
    return any(part in _LITTER or part.startswith("._") for part in name.split("/"))
