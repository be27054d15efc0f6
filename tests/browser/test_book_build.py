"""The build, on a book of a few pages: what it accepts, and each kind of fault that stops it."""

import nbformat
import pytest
from bs4 import BeautifulSoup

from tools.book.render import render

# The theme and the Markdown parser use parts of Sphinx that are on their way out.
pytestmark = pytest.mark.filterwarnings("ignore::PendingDeprecationWarning")

FRONT = "# Front\n\n[Fine](docs/page.md#a-heading)\n\n```{toctree}\ndocs/page\nrunning\n```\n"
PAGE = "# Page\n\n## A heading\n\n[Fine](../README.md) and [fine](#A-heading)\n\n"
NOTEBOOK = nbformat.writes(
    nbformat.v4.new_notebook(cells=[nbformat.v4.new_markdown_cell("# A new notebook")])
)


def build(folder, files):
    sound = {"index.md": FRONT, "docs/page.md": PAGE, "running.md": "# Running"}
    for name, text in (sound | files).items():
        (folder / "source" / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / "source" / name).write_text(text)
    return render(folder / "source", folder / "site")


def test_a_sound_book_is_built(tmp_path):
    assert build(tmp_path, {})
    assert (tmp_path / "site/.nojekyll").is_file()


def page_of(folder, *cells):
    """Build a book with one notebook, of these cells, and return its page."""
    notebook = nbformat.reads(NOTEBOOK, as_version=4)
    notebook.cells += cells
    notebook.metadata.language_info = {"name": "python"}
    files = dict.fromkeys(["notebooks/new.ipynb", "student/new.ipynb"], nbformat.writes(notebook))
    files["index.md"] = FRONT.replace("docs/page\n", "docs/page\nnotebooks/new\n")
    assert build(folder, files)
    return BeautifulSoup((folder / "site/notebooks/new.html").read_bytes(), "html.parser")


def test_bookkeeping_is_left_off_the_page_and_kept_in_the_downloads(tmp_path):
    bookkeeping = nbformat.v4.new_code_cell("run.record(x=x)", metadata={"tags": ["bookkeeping"]})
    html = page_of(tmp_path, nbformat.v4.new_code_cell("x = 1"), bookkeeping)
    assert [cell.text.strip() for cell in html.select("div.cell")] == ["x = 1"]
    downloads = [tmp_path / "site/notebooks" / link["href"] for link in html.select("a.download")]
    assert ["run.record(x=x)" in path.read_text() for path in downloads] == [True, True]


def test_a_tag_becomes_the_equations_number(tmp_path):
    text = r"$$x = 1 \tag{5}$$" + "\n\n" + r"$$\begin{aligned} x \\ y \end{aligned} \tag{A}$$"
    html = page_of(tmp_path, nbformat.v4.new_markdown_cell(text))
    assert [number.contents[0] for number in html.select("div.math .eqno")] == ["(5)", "(A)"]
    assert r"\tag" not in html.text


def test_formulas_in_a_cells_output_are_marked_for_typesetting(tmp_path):
    shown = [{"text/markdown": "| a |\n|---|\n| $Q^*$ |"}, {"text/latex": "$$R^*$$"}]
    outputs = [nbformat.v4.new_output("display_data", data) for data in shown]
    html = page_of(tmp_path, nbformat.v4.new_code_cell("show()", outputs=outputs))
    assert [tag.text.strip() for tag in html.select(".cell_output .math")] == [
        r"\(Q^*\)",
        r"\[R^*\]",
    ]
    assert html.select('script[src*="tex-svg"]')


@pytest.mark.parametrize(
    ("name", "text", "said"),
    [
        ("docs/new.md", "# New", "toc.not_included"),
        ("notebooks/20_new.ipynb", NOTEBOOK, "toc.not_included"),
        ("docs/page.md", PAGE + "#### Too deep", "myst.header"),
        ("docs/page.md", PAGE + "[a](gone.md)", "gone"),
        ("docs/page.md", PAGE + "[a](../index.md#gone)", "gone"),
        ("docs/page.md", PAGE + '<a href="gone.html">a</a>', "not a file of the book"),
        ("docs/page.md", PAGE + '<a href="/index.html">a</a>', "not a file of the book"),
        ("docs/page.md", PAGE + '<a href="../index.html#gone">a</a>', "names no place"),
        ("docs/page.md", PAGE + '<script src="//127.0.0.1/a.js"></script>', "from outside"),
    ],
    ids=["page", "notebook", "warning", "link", "anchor", "raw", "root", "raw-anchor", "outside"],
)
def test_a_fault_stops_the_build(tmp_path, capsys, name, text, said):
    assert not build(tmp_path, {name: text})
    assert said in capsys.readouterr().err
