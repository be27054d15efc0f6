"""`swabkit notebooks`: copy the notebooks out of the package, with or without solutions."""

import os
from dataclasses import dataclass
from pathlib import Path
from typing import Self

import jupytext

from swabkit.support import edits, notebooks_dir, write_atomic
from swablab._files.ipynb import ipynb_text
from swablab._notebooks import catalogue

_PAIRING = "jupytext.toml"


@dataclass(frozen=True)
class _Copy:
    """Where a shipped file goes, and its two editions."""

    path: Path
    with_solutions: bytes
    without_solutions: bytes

    @classmethod
    def of(cls, source: Path, folder: Path) -> Self:
        return cls(folder / source.name, source.read_bytes(), _without_solutions(source))

    def is_edited(self) -> bool:
        editions = self.with_solutions, self.without_solutions
        return edits.is_edited(self.path, [edits.checksum(edition) for edition in editions])

    def lacks_solutions(self) -> bool:
        """Whether the students' edition is there already."""
        has_solutions_to_lack = self.without_solutions != self.with_solutions
        is_there = self.path.exists() and self.path.read_bytes() == self.without_solutions
        return has_solutions_to_lack and is_there


def copy_notebooks(folder: Path, *, student: bool) -> int:
    """Run the command and return its exit status. A mistake raises ValueError or OSError."""
    if folder.exists() and not folder.is_dir():
        raise ValueError(f"{folder} is a file. Give a folder, new or old.")
    if folder.resolve() == notebooks_dir():
        raise ValueError(f"{folder} holds the notebooks' sources. Choose another folder.")
    shipped = catalogue.shipped()
    kept = []
    gained_solutions = False
    for name, source in shipped.items():
        # The .py goes last, because jupytext takes a newer .ipynb for a conflicting edit.
        pair = [_Copy.of(path, folder) for path in (source.with_suffix(".ipynb"), source)]
        # A pair is kept whole: JupyterLab would lay a fresh .py over a changed .ipynb.
        if any(copy.is_edited() for copy in pair):
            kept.append(name)
            continue
        for copy in pair:
            if copy.lacks_solutions() and not student:
                gained_solutions = True
            write_atomic(copy.path, copy.without_solutions if student else copy.with_solutions)
    if not os.path.lexists(folder / _PAIRING):
        write_atomic(folder / _PAIRING, (notebooks_dir() / _PAIRING).read_bytes())

    copied = f"{len(shipped) - len(kept)} of {len(shipped)}"
    print(f"Copied {copied} notebooks to {folder}, {'without' if student else 'with'} solutions.")
    _print_cautions(kept, student=student, gained_solutions=gained_solutions)
    print(f'Open them with: jupyter lab "{folder}"')
    return 0


def _print_cautions(kept: list[str], *, student: bool, gained_solutions: bool) -> None:
    if gained_solutions:
        print("They replaced a copy without solutions. To get that back, add --student.")
    if kept:
        print(f"Left as they are, because they differ from the shipped ones: {', '.join(kept)}.")
        if student:
            print("Those may still hold solutions. For a copy to hand out, use a new folder.")


def _without_solutions(path: Path) -> bytes:
    notebook = catalogue.read(path)
    notebook.cells = [cell for cell in notebook.cells if not catalogue.has_tag(cell, "solution")]
    text = jupytext.writes(notebook, "py:percent") if path.suffix == ".py" else ipynb_text(notebook)
    return text.encode()
