"""What a case's results depend on, as hashes, so that a sweep never keeps an outdated case."""

import hashlib
import json
import os
import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from swabkit.support import data_dir, notebooks_dir
from swablab._files import file_hash
from swablab._notebooks import catalogue

_PACKAGES = "swabkit", "swablab", "swabplan"


def digest(value: Any) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()


class Code:
    """The cells that run, the user's modules that they import, and swabkit, as they are now."""

    def __init__(self, notebook: Any) -> None:
        cells = [cell.source for cell in notebook.cells if catalogue.is_executable(cell)]
        files = _own_modules("\n".join(cells))
        packages = [Path(__file__).parents[2] / name for name in _PACKAGES]
        for folder in *packages, notebooks_dir() / "keys":
            files += sorted(folder.rglob("*.py"))
        files += sorted(data_dir().glob("*.*"))
        self._hashes = {file: file_hash(file) for file in files}
        self.hash = digest([cells, list(self._hashes.values())])

    def check_unchanged(self) -> None:
        """Each case imports afresh, so an edit would reach the later cases only."""
        for file, before in self._hashes.items():
            if not file.is_file() or file_hash(file) != before:
                raise ValueError(f"{file} changed during the sweep. Run the same command again.")


def _own_modules(source: str) -> list[Path]:
    """The modules that the source imports, and those that they do, outside installed libraries.

    Any word of an import counts as a name, since a file too many does little harm.
    """
    listed = os.environ.get("PYTHONPATH", "").split(os.pathsep)
    roots = [".", *(root for root in listed if root and not root.endswith("-packages"))]
    found: set[Path] = set()
    unread = [source]
    while unread:
        text = unread.pop()
        for line in re.findall(r"sys\.path\b.*", text):
            roots += re.findall(r"""["']([^"']+)["']""", line)
        lines = re.findall(r"^\s*(?:from|import|%run) [^#\n]*", text, re.M)
        names = set(re.findall(r"\w+", " ".join(lines))) - set(_PACKAGES)
        for place in (Path(root, name) for root in roots for name in names):
            files = [
                place.with_suffix(".py"),
                *(place.rglob("*.py") if os.path.isdir(place) else []),
            ]
            for file in set(filter(os.path.isfile, files)) - found:
                found.add(file)
                unread.append(file.read_text(encoding="utf-8", errors="replace"))
    return sorted(found)


def named_files(values: Iterable[Any]) -> dict[str, str]:
    """The hash of each file that one of these parameter values names, by that value."""
    texts = {text for value in values for text in _texts(value)}
    paths = {text: Path(os.path.expanduser(text)) for text in texts if "\0" not in text}
    return {text: file_hash(path) for text, path in paths.items() if os.path.isfile(path)}


def case_name(made_by: list[Any], parameters: dict[str, Any], files: dict[str, str]) -> str:
    """A name for a case's folder, from all that made it. `files` is from `named_files`."""
    own = [files.get(text) for name in sorted(parameters) for text in _texts(parameters[name])]
    return digest([*made_by, parameters, own])[:16]


def _texts(value: Any) -> list[str]:
    return [item for item in (value if isinstance(value, list) else [value]) if type(item) is str]
