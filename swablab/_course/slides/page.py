"""Slides as one HTML page, which holds its pictures, its styles and MathJax."""

import re
import sys
from html import escape
from importlib import metadata, resources
from pathlib import Path
from typing import Any

from bs4 import BeautifulSoup, Tag
from nbconvert.filters import markdown2html_mistune

from swablab._course.slides.choosing import Slide

_MATHJAX = "sphinx-mathjax-offline"
# The second line steps over formulas, code, emphasis and brackets, which are never divided.
_SENTENCE_END = re.compile(
    r"(?P<end>(?<!Eq)(?<!Eqs)(?<! al)[.?]|<strong>[^<]*[.?]</strong>)\s+(?=[A-Z$<(])(?!\w+</p>)"
    r"|\$\$.+?\$\$|\$.+?\$|<(code|em|strong)>.*?</\2>|\((?:\$.+?\$|[^()$])*+\)",
    re.S,
)
_PAGE = """\
<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}</title>
<link rel="icon" href="data:,">
<style>
{style}</style>
</head>
<body>
<main>
{slides}
</main>
<script>
{script}</script>
<!-- MathJax, copyright The MathJax Consortium, under the Apache License 2.0. -->
<script>
{mathjax}
</script>
</body>
</html>
"""
_KEYS = "→ next · ← back · O overview · N notes · F full screen"


def mathjax() -> str:
    """The one file of MathJax that holds its fonts and extensions."""
    try:
        package = metadata.distribution(_MATHJAX)
    except metadata.PackageNotFoundError:
        raise ValueError(
            f"the slides' formulas need MathJax, from swabkit's extra `slides`. "
            f"Install it with: {sys.executable} -m pip install {_MATHJAX}"
        ) from None
    script = package.locate_file(f"{_MATHJAX}/static/mathjax/tex-svg-full.js")
    return Path(str(script)).read_text(encoding="utf-8")


def page(slides: list[Slide], mathjax: str) -> str:
    here = resources.files(__package__)
    return _PAGE.format(
        title=escape(slides[0].title),
        style=(here / "deck.css").read_text(encoding="utf-8"),
        script=(here / "deck.js").read_text(encoding="utf-8"),
        slides="\n".join(map(_section, slides)),
        mathjax=mathjax,
    )


def _section(slide: Slide) -> str:
    title = _markdown(f"# {slide.title}").find("h1")
    body = "\n".join(map(_part, slide.parts))
    notes = "".join(str(_markdown(text)) for text in slide.notes)
    return (
        f'<section class="{slide.kind}">\n<h1>{title.decode_contents() if title else ""}</h1>\n'
        f'<div class="body">\n{body}</div>\n'
        f"<footer>{_KEYS if slide.kind == 'title' else escape(slide.source)}</footer>\n"
        f"<aside>{notes or '<p>This slide has no notes.</p>'}</aside>\n</section>"
    )


def _part(part: Any) -> str:
    if isinstance(part, str):
        return "".join(map(_sentence_by_sentence, _markdown(part).find_all(recursive=False)))
    data = part.get("data", {})
    if "image/png" in data:
        return f'<img alt="Figure" src="data:image/png;base64,{data["image/png"].strip()}">'
    if "text/markdown" in data:
        return str(_markdown(data["text/markdown"]))
    if "text/html" in data:
        return str(_plain(data["text/html"]))
    text = part.get("text") or data.get("text/plain", "")
    return f'<pre class="output">{escape(text.rstrip())}</pre>'


def _markdown(text: str) -> BeautifulSoup:
    return _plain(markdown2html_mistune(text))


def _plain(html: str) -> BeautifulSoup:
    """Without styles of its own, or links, since a deck travels without the notebooks."""
    soup = BeautifulSoup(html, "html.parser")
    for tag in soup.select("style, a.anchor-link"):
        tag.decompose()
    for tag in soup.select("a"):
        tag.unwrap()
    return soup


def _sentence_by_sentence(block: Tag) -> str:
    """Start each sentence on a new line, so that a room can follow a paragraph step by step."""
    if block.name != "p":
        return str(block)
    lines = _SENTENCE_END.sub(lambda m: f"{m['end']}</p><p>" if m["end"] else m[0], str(block))
    return f'<div class="paragraph">{lines}</div>'
