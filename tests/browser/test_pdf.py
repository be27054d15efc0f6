"""The book for print: `make test-print`."""

import re
import sys
from pathlib import Path

import nbformat
import pypdfium2
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from swablab._notebooks.catalogue import has_tag
from tools.pdf.typeset import typeset

ROOT = Path(__file__).parents[2]
MARGIN = 2.3 / 2.54 * 72 - 6  # in points, less a little for punctuation that hangs


def squeezed(text):
    return "".join(text.split())


def body(document):
    """The text that lies between the margins, without the running heads and page numbers."""
    box = MARGIN, MARGIN, document[0].get_width() - MARGIN, document[0].get_height() - MARGIN
    return squeezed("".join(page.get_textpage().get_text_bounded(*box) for page in document))


@pytest.fixture(scope="module")
def book():
    assert (ROOT / "build/swabkit.pdf").is_file(), "run: make pdf"
    return pypdfium2.PdfDocument(ROOT / "build/swabkit.pdf")


def small_book(root, *cells):
    (root / "tools/book").mkdir(parents=True)
    (root / "tools/book/contents.md").write_text(
        "```{toctree}\n:caption: A new part\n\nnotebooks/30_new\napi/index\n```\n"
    )
    (root / "notebooks").mkdir()
    notebook = new_notebook(cells=[new_markdown_cell("# 30. New"), *cells])
    nbformat.write(notebook, root / "notebooks/30_new.ipynb")
    return root


def test_every_notebook_is_a_chapter_in_numeric_order(book):
    titles = [mark.get_title() for mark in book.get_toc() if mark.level == 1]
    numbers = [int(found[1]) for title in titles if (found := re.match(r"(\d+)\. ", title))]
    assert numbers == sorted(int(path.name[:2]) for path in ROOT.glob("notebooks/*.ipynb"))[1:]


def test_every_line_of_code_is_printed_whole(book):
    printed = body(book)
    cells = [c for path in ROOT.glob("notebooks/*.ipynb") for c in nbformat.read(path, 4).cells]
    code = [c for c in cells if c.cell_type == "code" and not has_tag(c, "bookkeeping")]
    lines = [line for cell in code for line in cell.source.splitlines()]
    assert [line for line in lines if line.isascii() and squeezed(line) not in printed] == []


def test_nothing_enters_the_side_margins(book):
    def in_margins(page):
        text, (width, height) = page.get_textpage(), page.get_size()
        left = text.get_text_bounded(0, 0, MARGIN, height)
        return squeezed(left + text.get_text_bounded(width - MARGIN, 0, width, height))

    assert {n: text for n, page in enumerate(book, 1) if (text := in_margins(page))} == {}


def test_a_new_notebook_comes_in_with_long_lines_wrapped_and_solutions_at_the_back(tmp_path):
    long = "total = " + " + ".join(f"term_{n}" for n in range(40))
    cells = [
        new_markdown_cell("### Exercise 30.1: why?", metadata={"tags": ["exercise"]}),
        new_markdown_cell("**Solution.** Because.", metadata={"tags": ["solution"]}),
        new_code_cell(long),
    ]
    printed = body(pypdfium2.PdfDocument(typeset(small_book(tmp_path, *cells))))
    assert "Anewpart30.NewExercise30.1:why?" + squeezed(long) in printed
    assert printed.endswith("Exercise30.1:why?Because.")


def test_bookkeeping_is_left_out(tmp_path):
    cells = [
        new_code_cell("before = 1"),
        new_code_cell("run.record(before=before)", metadata={"tags": ["bookkeeping"]}),
        new_code_cell("after = 2"),
    ]
    assert "before=1after=2" in body(pypdfium2.PdfDocument(typeset(small_book(tmp_path, *cells))))


def test_an_equation_shows_its_tag(tmp_path):
    wide = " + ".join(["x^2"] * 40)
    formulas = [
        r"Then $$x = 1. \tag{5}$$ (so it is).",
        r"$$\tag{A} x = 2$$",
        r"$$\begin{aligned} x &= 3 \\ &= y \end{aligned} \tag{14}$$",
        r"$$\begin{align} x &= 4 \tag{B} \\ y &= 5 \tag{C} \end{align}$$",
        rf"$${wide} \tag{{D}}$$",
    ]
    document = pypdfium2.PdfDocument(
        typeset(small_book(tmp_path, *map(new_markdown_cell, formulas)))
    )
    assert re.findall(r"\((\w+)\)", body(document)) == ["5", "soitis", "A", "14", "B", "C", "D"]


def test_a_long_number_has_no_spaces_around_its_commas(tmp_path):
    cell = new_markdown_cell(r"$x = 19{,}200.5 + \frac{1{,}000{,}000}{2}$")
    document = pypdfium2.PdfDocument(typeset(small_book(tmp_path, cell)))
    printed = "".join(page.get_textpage().get_text_bounded() for page in document)
    assert re.findall(r"\d+,[\d,.]+", printed) == ["19,200.5", "1,000,000"]


def test_a_short_table_stays_on_one_page_and_a_long_one_is_printed_whole(tmp_path):
    lengths = [14] * 6 + [90]
    rows = [[f"t{t}r{r}." for r in range(length)] for t, length in enumerate(lengths)]
    cells = [new_markdown_cell("| Row |\n|---|\n| " + " |\n| ".join(r) + " |") for r in rows]
    document = pypdfium2.PdfDocument(typeset(small_book(tmp_path, *cells)))
    pages = [page.get_textpage().get_text_bounded() for page in document]
    assert all(any(r[0] in page and r[-1] in page for page in pages) for r in rows[:-1])
    printed = body(document)
    assert [row for row in rows[-1] if row not in printed] == []


@pytest.mark.parametrize(("text", "said"), [(r"$\nosuch{x}$", "30_new"), ("[a](#Gone)", "gone")])
def test_a_fault_stops_it(tmp_path, text, said):
    with pytest.raises(ValueError, match=said):
        typeset(small_book(tmp_path, new_markdown_cell(text)))


def test_a_notebook_in_no_part_stops_it(tmp_path):
    (small_book(tmp_path) / "notebooks/31_lost.ipynb").touch()
    with pytest.raises(ValueError, match="31_lost is in no part"):
        typeset(tmp_path)


def test_a_missing_tool_is_named(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(ValueError, match=r"needs pandoc .* none on the PATH"):
        typeset(ROOT)
    (tmp_path / "pandoc").write_text("#!/bin/sh\necho pandoc 2.17.1\n")
    (tmp_path / "pandoc").chmod(0o755)
    with pytest.raises(ValueError, match=r"The one on the PATH is 2\.17"):
        typeset(ROOT)
    monkeypatch.setitem(sys.modules, "typst", None)
    with pytest.raises(ValueError, match="pip install typst"):
        typeset(ROOT)
