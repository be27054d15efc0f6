"""A Sphinx extension that adapts text written for Jupyter and the repository as it is read.

The files themselves stay as they are, so a downloaded notebook is the committed one.
"""

import re
from itertools import groupby
from typing import Any

import nbformat
from docutils import nodes
from nbformat.v4 import new_markdown_cell
from sphinx.application import Sphinx

from swablab._notebooks.catalogue import has_tag

PAGES = {"README.md": "index.md", "LICENSE": "citing.md"}
# Jupyter's anchors keep a heading's parentheses, as in #Equal-orders-are-best-(Lemma-1).
ANCHOR = r"#(?:[^()\s]|\([^()\s]*\))*"
LINK = re.compile(rf"\]\(((?:\.\./)*)([\w./-]*)({ANCHOR})?\)")
TAG = re.compile(r"\\tag\s*{(\w+)}")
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


def slug(anchor: str) -> str:
    return re.sub(r"[^#\w-]", "", anchor.lower().replace(" ", "-"))


def relink(text: str) -> str:
    """Follow files to their pages, and turn Jupyter's anchors into Sphinx's plainer ones."""

    def link(match: re.Match[str]) -> str:
        up, file, anchor = match.groups("")
        return f"]({up}{PAGES.get(file, file)}{slug(anchor)})"

    return LINK.sub(link, text)


def prints_sentences(cell: Any) -> bool:
    """Whether the cell prints lines that may wrap, because spaces do not set them in columns."""
    printed = "".join(output.get("text", "") for output in cell.get("outputs", []))
    return bool(printed) and not re.search(r"\S {2,}\S", printed)


def adapt_cell(cell: Any) -> list[Any]:
    """The cell or cells that stand for this one in the book."""
    if cell.cell_type == "markdown":
        cell.source = relink(cell.source)
    elif has_tag(cell, "nbval-ignore-output") and "ipywidgets" in cell.source:
        cell.outputs = []
        return [cell, new_markdown_cell(NO_WIDGETS)]
    elif prints_sentences(cell):
        cell.metadata.setdefault("tags", []).append("prints-sentences")  # for the style sheet
    return [cell]


def under_title(text: str, addition: str) -> str:
    title, _, rest = text.partition("\n")
    return "\n\n".join([title, addition, rest])


def adapt_notebook(text: str, name: str) -> str:
    """Offer the downloads, leave out the bookkeeping, and fold each solution into a box."""
    notebook = nbformat.reads(text, as_version=4)
    lesson = [cell for cell in notebook.cells if not has_tag(cell, "bookkeeping")]
    cells = []
    for is_solution, group in groupby(lesson, lambda cell: has_tag(cell, "solution")):
        if is_solution:
            cells.append(new_markdown_cell(FOLD))
        for cell in group:
            cells += adapt_cell(cell)
        if is_solution:
            cells.append(new_markdown_cell("</details>"))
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


def number_tagged_equations(app: Sphinx, doctree: nodes.document, docname: str) -> None:
    """Let Sphinx show an equation's tag, as it would an equation number of its own.

    MathJax refuses a tag in the `split` that Sphinx puts around an equation of several lines. Nor
    would it shrink a tagged equation to fit a phone.
    """
    for equation in doctree.findall(nodes.math_block):
        tags = TAG.findall(equation.astext())
        if len(tags) == 1:
            equation["number"] = tags[0]
            equation["ids"].append(f"equation-{tags[0]}")
            equation[:] = [nodes.Text(TAG.sub("", equation.astext()))]


def hide_private_arguments(app: Sphinx, *details: Any) -> tuple[str, str] | None:
    *_, signature, returns = details
    if not signature:
        return None
    return re.sub(r", _\w[^,)]*", "", signature), returns


def setup(app: Sphinx) -> None:
    app.connect("source-read", adapt_page)
    app.connect("doctree-resolved", number_tagged_equations)
    app.connect("autodoc-process-signature", hide_private_arguments)
