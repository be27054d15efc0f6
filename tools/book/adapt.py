"""A Sphinx extension that adapts text written for Jupyter and the repository as it is read.

The files themselves stay as they are, so a downloaded notebook is the committed one.
"""

import re
from itertools import groupby
from typing import Any

import nbformat
from nbformat.v4 import new_markdown_cell
from sphinx.application import Sphinx

PAGES = {"README.md": "index.md", "LICENSE": "citing.md"}
LINK = re.compile(r"\]\(((?:\.\./)*)([\w./-]*)(#[^)\s]*)?\)")
DOWNLOAD = """\
{{.notebook-links}}
[Download this notebook](path:{name}.ipynb)
[Download it without solutions](path:../student/{name}.ipynb)
[How to run it](/running.md)"""
NO_REPOSITORY = """\
{.notebook-links}
[Run the notebooks without a copy of the repository](/running.md)"""
PLAY = """\
<p class="notebook-links"><a href="../clinic-game.html">Play the game</a>
<a href="../clinic-game.html" download>Download it</a></p>"""
FOLD = '<details class="solution"><summary>Show the solution</summary>'
NO_WIDGETS = """\
```{note}
These controls appear only in Jupyter. To use them, [run this notebook](/running.md).
```"""


def relink(text: str) -> str:
    """Follow files to their pages, and turn Jupyter's anchors into Sphinx's lower-case ones."""

    def link(match: re.Match[str]) -> str:
        up, file, anchor = match.groups("")
        return f"]({up}{PAGES.get(file, file)}{anchor.lower()})"

    return LINK.sub(link, text)


def prints_sentences(cell: Any) -> bool:
    """Whether the cell prints lines that may wrap, because spaces do not set them in columns."""
    printed = "".join(output.get("text", "") for output in cell.get("outputs", []))
    return bool(printed) and not re.search(r"\S {2,}\S", printed)


def adapt_cell(cell: Any) -> list[Any]:
    if cell.cell_type == "markdown":
        cell.source = relink(cell.source)
    elif "nbval-ignore-output" in cell.metadata.get("tags", []) and "ipywidgets" in cell.source:
        cell.outputs = []
        return [cell, new_markdown_cell(NO_WIDGETS)]
    elif prints_sentences(cell):
        cell.metadata.setdefault("tags", []).append("prints-sentences")  # for the style sheet
    return [cell]


def under_title(text: str, addition: str) -> str:
    title, _, rest = text.partition("\n")
    return "\n\n".join([title, addition, rest])


def adapt_notebook(text: str, name: str) -> str:
    """Offer the downloads under the title, and fold each run of solution cells into one box."""
    notebook = nbformat.reads(text, as_version=4)
    cells = []
    for folded, run in groupby(notebook.cells, lambda c: "solution" in c.metadata.get("tags", [])):
        shown = [new for cell in run for new in adapt_cell(cell)]
        cells += (
            [new_markdown_cell(FOLD), *shown, new_markdown_cell("</details>")] if folded else shown
        )
    cells[0].source = under_title(cells[0].source, DOWNLOAD.format(name=name))
    notebook.cells = cells
    return nbformat.writes(notebook)


def adapt_page(app: Sphinx, docname: str, source: list[str]) -> None:
    path = app.env.doc2path(docname)
    if path.suffix == ".ipynb":
        source[0] = adapt_notebook(source[0], path.stem)
    elif path.suffix == ".md":
        source[0] = relink(source[0])
        if docname in ("index", "docs/reproducing"):  # their set-up starts from the repository
            source[0] = under_title(source[0], NO_REPOSITORY)
        elif docname == "docs/game":
            source[0] = under_title(source[0], PLAY)


def hide_private_arguments(app: Sphinx, *details: Any) -> tuple[str, str] | None:
    *_, signature, returns = details
    return (re.sub(r", _\w[^,)]*", "", signature), returns) if signature else None


def setup(app: Sphinx) -> None:
    app.connect("source-read", adapt_page)
    app.connect("autodoc-process-signature", hide_private_arguments)
