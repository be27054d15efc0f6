"""The book's parts and their pages, each as Markdown."""

import base64
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import nbformat

_TOCTREE = re.compile(r"^```\{toctree\}\n(.*?)^```", re.M | re.S)


@dataclass(frozen=True)
class Page:
    """`name` is the path without its suffix. Links are relative to its folder."""

    name: str
    text: str
    solutions: str = ""


def parts(root: Path) -> dict[str, list[Page]]:
    """The notebooks and docs of each part. The pages that only the web book has are left out."""
    found = {}
    for tree in _TOCTREE.findall((root / "tools/book/contents.md").read_text(encoding="utf-8")):
        (caption,) = re.findall(r"^:caption: (.+)", tree, re.M)
        names = re.findall(r"(?:^|<)((?:notebooks|docs|data)/[^>\s]+)", tree, re.M)
        found[caption] = [_page(root, name) for name in names]
    listed = {page.name for pages in found.values() for page in pages}
    for path in sorted([*root.glob("notebooks/*.ipynb"), *root.glob("docs/*.md")]):
        if (name := path.relative_to(root).with_suffix("").as_posix()) not in listed:
            raise ValueError(f"{name} is in no part. List it in tools/book/contents.md.")
    return found


def _page(root: Path, name: str) -> Page:
    if not name.startswith("notebooks/"):
        return Page(name, (root / f"{name}.md").read_text(encoding="utf-8"))
    text: list[str] = []
    solutions: list[str] = []
    heading: list[str] = []
    for cell in nbformat.read(root / f"{name}.ipynb", as_version=4).cells:
        if "solution" in cell.metadata.get("tags", []):
            solutions += [*heading, _cell(cell).removeprefix("**Solution.** ")]
            heading = []
        else:
            text.append(_cell(cell))
            heading = re.findall(r"^### Exercise .*", cell.source, re.M) or heading
    return Page(name, "\n\n".join(text), "\n\n".join(solutions))


def _cell(cell: Any) -> str:
    if cell.cell_type == "markdown":
        return cell.source
    # An exercise's cell only says that it has no answer yet.
    outputs = [] if "exercise" in cell.metadata.get("tags", []) else cell.outputs
    return "\n\n".join([_fenced("python", cell.source), *map(_output, outputs)])


def _output(output: Any) -> str:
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
