"""The book rewrites each anchor. It must still name the heading that it named in the source."""

import pytest
from myst_parser.mdit_to_docutils.base import default_slugify
from pages import PAGES, links, markdown, section_at, sections, target

from tools.book.adapt import relink


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_each_anchor_names_the_same_heading_in_the_book(page):
    before, after = links(markdown(page)), links(relink(markdown(page)))
    for (file, anchor), (_, rewritten) in zip(before, after, strict=True):
        if anchor:
            there = target(page, file)
            named = [s for s in sections(there) if default_slugify(s.heading) == rewritten]
            assert named[:1] == [section_at(there, anchor)], f"{file}#{anchor}"


def test_the_parentheses_of_a_heading_do_not_end_its_link():
    text = "(See [it](a.ipynb#The-best-order-(Lemma-1)) and [this](#The-literature-(§2)).)"
    assert (
        relink(text) == "(See [it](a.ipynb#the-best-order-lemma-1) and [this](#the-literature-2).)"
    )
