"""Checksums of all that a case's results depend on, so that no outdated case is kept."""

import json
import os
import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from swabkit.support import data_dir, edits, notebooks_dir
from swablab._files.system_files import find_files
from swablab._notebooks import catalogue
from swablab._results.sweep_records import SweepIndex

_PACKAGES = "swabkit", "swablab", "swabplan"


class CodeFingerprint:
    """The cells that run, the user's modules that they import, and swabkit, as they are now."""

    def __init__(self, notebook: Any) -> None:
        cells = [cell.source for cell in notebook.cells if catalogue.is_executable(cell)]
        files = [*_user_modules("\n".join(cells)), *_swabkit_files()]
        self._file_checksums = {file: edits.file_checksum(file) for file in files}
        self.checksum = _checksum_of([cells, list(self._file_checksums.values())])

    def check_unchanged(self) -> None:
        """Each case imports afresh, so an edit would reach the later cases only."""
        for file, before in self._file_checksums.items():
            if not file.is_file() or edits.file_checksum(file) != before:
                raise ValueError(f"{file} changed during the sweep. Run the same command again.")


def named_file_checksums(parameter_sets: Iterable[dict[str, Any]]) -> dict[str, str]:
    """The checksum of each file that a parameter's value names, by that value."""
    checksums = {}
    for parameters in parameter_sets:
        for text in _text_values(parameters):
            if text in checksums or "\0" in text:  # no path can hold that character
                continue
            path = os.path.expanduser(text)
            if os.path.isfile(path):
                checksums[text] = edits.file_checksum(Path(path))
    return checksums


def case_folder_name(
    index: SweepIndex, parameters: dict[str, Any], file_checksums: dict[str, str]
) -> str:
    """A name that depends on all that makes a case. Its files are in `named_file_checksums`."""
    named_files = [file_checksums.get(text) for text in _text_values(parameters)]
    checksum = _checksum_of([index.code, index.versions, parameters, named_files])
    return checksum[: edits.SHORT_CHECKSUM_LENGTH]


def _checksum_of(value: Any) -> str:
    return edits.checksum(json.dumps(value, sort_keys=True).encode())


def _text_values(parameters: dict[str, Any]) -> Iterator[str]:
    for name in sorted(parameters):
        value = parameters[name]
        for item in value if isinstance(value, list) else [value]:
            if isinstance(item, str):
                yield item


def _swabkit_files() -> list[Path]:
    installed_in = Path(__file__).parents[2]
    files = []
    for package in _PACKAGES:
        files += find_files(installed_in / package, "**/*.py")
    files += find_files(notebooks_dir(), "keys/*.py")
    files += find_files(data_dir(), "*")
    files += find_files(data_dir(), "aliases/*.toml")
    return files


def _user_modules(source: str) -> list[Path]:
    """The modules that the source imports, and those that they do, outside installed libraries."""
    search_path = ["."]
    for folder in os.environ.get("PYTHONPATH", "").split(os.pathsep):
        if folder and not folder.endswith("-packages"):
            search_path.append(folder)

    found: set[Path] = set()
    unread = [source]
    while unread:
        text = unread.pop()
        search_path += _folders_added_to_path(text)
        for file in _imported_files(text, search_path) - found:
            found.add(file)
            unread.append(file.read_text(encoding="utf-8", errors="replace"))
    return sorted(found)


def _folders_added_to_path(source: str) -> list[str]:
    """Whatever stands in quotes on a line that mentions sys.path."""
    folders = []
    for line in re.findall(r"sys\.path\b.*", source):
        folders += re.findall(r"""["']([^"']+)["']""", line)
    return folders


def _imported_files(source: str, search_path: list[str]) -> set[Path]:
    """Any word of an import counts as a module's name, since a file too many does little harm."""
    import_lines = re.findall(r"^\s*(?:from|import|%run) [^#\n]*", source, re.MULTILINE)
    names = set(re.findall(r"\w+", " ".join(import_lines))) - set(_PACKAGES)
    candidates = []
    for folder in search_path:
        for name in names:
            candidates.append(Path(folder, f"{name}.py"))
            if os.path.isdir(Path(folder, name)):
                candidates += find_files(Path(folder, name), "**/*.py")
    return {file for file in candidates if os.path.isfile(file)}
