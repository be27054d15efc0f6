"""The headings and links of the notebooks and docs, as a Markdown parser finds them."""

import re
from functools import cache
from pathlib import Path
from typing import NamedTuple
from urllib.parse import unquote, urlsplit

import nbformat
from markdown_it import MarkdownIt

ROOT = Path(__file__).parents[1]
NOTEBOOKS = sorted(ROOT.glob("notebooks/*.ipynb"))
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")), *NOTEBOOKS]
PARSER = MarkdownIt().enable("table")


class Section(NamedTuple):
    """A heading, and the text from there to the next heading of any level."""

    heading: str
    text: str


@cache
def markdown(page):
    if page.suffix == ".md":
        return page.read_text(encoding="utf-8")
    cells = nbformat.read(page, as_version=4).cells
    return "\n\n".join(cell.source for cell in cells if cell.cell_type == "markdown")


@cache
def sections(page):
    lines, tokens = markdown(page).splitlines(), PARSER.parse(markdown(page))
    titles = [tokens[i + 1] for i, token in enumerate(tokens) if token.type == "heading_open"]
    ends = [title.map[0] for title in titles[1:]] + [len(lines)]
    found = []
    for title, end in zip(titles, ends, strict=True):
        heading = "".join(child.content for child in title.children)
        found.append(Section(heading, "\n".join(lines[title.map[0] : end])))
    return found


def links(text):
    """The file and the anchor of each link within the project. Either may be empty."""
    found = []
    for token in PARSER.parse(text):
        for child in token.children or []:
            address = urlsplit(child.attrs.get("href", ""))
            if child.type == "link_open" and not address.scheme:
                file, _, anchor = child.attrs["href"].partition("#")
                found.append((file, unquote(anchor)))
    return found


def target(page, file):
    return (page.parent / file).resolve() if file else page


def anchor_of(page, heading):
    """A heading's anchor: JupyterLab's in a notebook, and GitHub's in a Markdown file."""
    anchor = heading.replace(" ", "-")
    if page.suffix == ".ipynb":
        return anchor
    return re.sub(r"[^\w-]", "", anchor.lower())


def section_at(page, anchor):
    """The one section that an anchor names. Without an anchor, a link leads to the title."""
    if not anchor:
        return sections(page)[0]
    found = [section for section in sections(page) if anchor_of(page, section.heading) == anchor]
    assert len(found) == 1, f"{page.name} has {len(found)} headings for #{anchor}"
    return found[0]
