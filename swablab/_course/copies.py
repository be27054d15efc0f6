"""`swabkit notebooks`: copy the notebooks out of the package, with or without solutions."""

import os
from pathlib import Path

import jupytext

from swabkit.support import notebooks_dir, write_atomic
from swablab._files import ipynb_text
from swablab._notebooks import catalogue

_PAIRING = "jupytext.toml"


def copy_notebooks(folder: Path, *, student: bool) -> int:
    """Run the command and return its exit status. A mistake raises ValueError or OSError."""
    if folder.exists() and not folder.is_dir():
        raise ValueError(f"{folder} is a file. Give a folder, new or old.")
    if folder.resolve() == notebooks_dir():
        raise ValueError(f"{folder} holds the notebooks' sources. Choose another folder.")
    shipped, kept, gained_solutions = catalogue.shipped(), [], False
    edition = "without" if student else "with"  # solutions
    for source in shipped.values():
        # The .py goes last, because jupytext takes a newer .ipynb for a conflicting edit.
        pair = {
            folder / path.name: {"with": path.read_bytes(), "without": _without_solutions(path)}
            for path in (source.with_suffix(".ipynb"), source)
        }
        # A pair is kept whole: JupyterLab would lay a fresh .py over a changed .ipynb.
        if any(_is_changed(path, list(editions.values())) for path, editions in pair.items()):
            kept.append(source.stem)
            continue
        for path, editions in pair.items():
            if path.exists() and path.read_bytes() == editions["without"] != editions[edition]:
                gained_solutions = True
            write_atomic(path, editions[edition])
    if not os.path.lexists(folder / _PAIRING):
        write_atomic(folder / _PAIRING, (notebooks_dir() / _PAIRING).read_bytes())

    copied = f"{len(shipped) - len(kept)} of {len(shipped)}"
    print(f"Copied {copied} notebooks to {folder}, {edition} solutions.")
    if gained_solutions:
        print("They replaced a copy without solutions. To get that back, add --student.")
    if kept:
        print(f"Left as they are, because they differ from the shipped ones: {', '.join(kept)}.")
        if student:
            print("Those may still hold solutions. For a copy to hand out, use a new folder.")
    print(f'Open them with: jupyter lab "{folder}"')
    return 0


def _is_changed(path: Path, editions: list[bytes]) -> bool:
    if not os.path.lexists(path):
        return False
    return path.is_symlink() or not path.is_file() or path.read_bytes() not in editions


def _without_solutions(path: Path) -> bytes:
    notebook = catalogue.read(path)
    notebook.cells = [cell for cell in notebook.cells if not catalogue.has_tag(cell, "solution")]
    text = jupytext.writes(notebook, "py:percent") if path.suffix == ".py" else ipynb_text(notebook)
    return text.encode()
