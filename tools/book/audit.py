"""Check the finished pages, since Sphinx does not look into raw HTML, outputs or templates."""

from pathlib import Path
from urllib.parse import unquote, urlsplit

from bs4 import BeautifulSoup


def find_errors(site: Path) -> list[str]:
    """Each link that leads nowhere within `site`, and each file loaded from outside it."""
    site = site.resolve()
    paths = set(site.rglob("*.html")) - set(site.glob("_static/*.html"))  # the theme's templates
    pages = {path: BeautifulSoup(path.read_bytes(), "html.parser") for path in paths}
    anchors = {path: _anchors(page) for path, page in pages.items()}
    errors = set()
    for path, page in pages.items():
        for tag in page.select("[href], [src]"):
            address = str(tag.get("src", tag.get("href")))
            parts = urlsplit(address)
            target = (path.parent / unquote(parts.path)).resolve() if parts.path else path
            if parts.scheme or parts.netloc:
                if tag.name == "a" or parts.scheme == "data":
                    continue
                error = "is loaded from outside the book"
            elif not (target.is_relative_to(site) and target.is_file()):
                error = "is not a file of the book"
            elif parts.fragment and unquote(parts.fragment) not in anchors.get(target, ()):
                error = "names no place on that page"
            else:
                continue
            errors.add(f"{path.relative_to(site).as_posix()}: {address} {error}.")
    return sorted(errors)


def _anchors(page: BeautifulSoup) -> set[str]:
    return {str(tag["id"]) for tag in page.select("[id]")}
