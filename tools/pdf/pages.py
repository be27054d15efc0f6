"""The book's parts and their pages, each as Markdown."""

import base64
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import nbformat

from swablab._notebooks.catalogue import has_tag

_TOCTREE = re.compile(r"^```\{toctree\}\n(.*?)^```", re.M | re.S)


@dataclass(frozen=True)
class Page:
    """`name` is the path without its suffix. Links are relative to its folder."""

    name: str
    text: str
    solutions: str = ""


def read_parts(root: Path) -> dict[str, list[Page]]:
    """The notebooks and docs of each part. The pages that only the web book has are left out."""
    parts = {}
    listed: set[str] = set()
    for tree in _TOCTREE.findall((root / "tools/book/contents.md").read_text(encoding="utf-8")):
        (caption,) = re.findall(r"^:caption: (.+)", tree, re.M)
        names = re.findall(r"(?:^|<)((?:notebooks|docs|data)/[^>\s]+)", tree, re.M)
        parts[caption] = [_read_page(root, name) for name in names]
        listed.update(names)
    for path in sorted([*root.glob("notebooks/*.ipynb"), *root.glob("docs/*.md")]):
        name = path.relative_to(root).with_suffix("").as_posix()
        if name not in listed:
            raise ValueError(f"{name} is in no part. List it in tools/book/contents.md.")
    return parts


def _read_page(root: Path, name: str) -> Page:
    if not name.startswith("notebooks/"):
        return Page(name, (root / f"{name}.md").read_text(encoding="utf-8"))
    text: list[str] = []
    solutions: list[str] = []
    heading: list[str] = []  # of the latest exercise, until its solution has been given it
    for cell in nbformat.read(root / f"{name}.ipynb", as_version=4).cells:
        if has_tag(cell, "bookkeeping"):
            continue
        if has_tag(cell, "solution"):
            solutions += [*heading, _cell_markdown(cell).removeprefix("**Solution.** ")]
            heading = []
        else:
            text.append(_cell_markdown(cell))
            heading = re.findall(r"^### Exercise .*", cell.source, re.M) or heading
    return Page(name, "\n\n".join(text), "\n\n".join(solutions))


def _cell_markdown(cell: Any) -> str:
    if cell.cell_type == "markdown":
        return cell.source
    # An exercise's cell only says that it has no answer yet.
    outputs = [] if has_tag(cell, "exercise") else cell.outputs
    return "\n\n".join([_fenced("python", cell.source), *map(_output_markdown, outputs)])


def _output_markdown(output: Any) -> str:
    data = output.get("data", {})
    if "image/png" in data:
        picture = base64.b64encode(base64.b64decode(data["image/png"])).decode()  # on one line
        return f"![](data:image/png;base64,{picture})"
    if "text/html" in data:
        return _fenced("{=html}", data["text/html"])
    shown = data.get("text/markdown") or data.get("text/latex")
    return shown or _fenced("output", output.get("text") or data.get("text/plain", ""))


def _fenced(kind: str, text: str) -> str:
    return f"`````{kind}\n{text.rstrip()}\n`````"
