"""Links to a heading land on it. tests/browser/test_book_anchors.py follows them in the book."""

import pytest
from pages import PAGES, anchor_of, links, markdown, sections, target


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_each_anchor_names_exactly_one_heading(page):
    broken = []
    for file, anchor in links(markdown(page)):
        if anchor:
            there = target(page, file)
            anchors = [anchor_of(there, section.heading) for section in sections(there)]
            if anchors.count(anchor) != 1:
                broken.append(f"{file}#{anchor}")
    assert broken == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_anchors_in_notebooks_are_ascii(page):
    # The browser percent-encodes "§" or "σ", and JupyterLab then looks for the encoded text.
    for file, anchor in links(markdown(page)):
        if target(page, file).suffix == ".ipynb":
            assert anchor.isascii(), f"reword the heading of {file}#{anchor}"
