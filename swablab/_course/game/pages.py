"""Build a self-contained page, and write it over nothing but an earlier page of its kind."""

import base64
import hashlib
from importlib import resources
from pathlib import Path
from string import Template

from swabkit.support import edits, write_atomic


def web_file(name: str) -> str:
    return (resources.files(__package__) / "web" / name).read_text(encoding="utf-8")


def page(title: str, body: str, script: str = "") -> str:
    """The page's policy lets it use its own style and script, and load nothing."""
    style = web_file("style.css")
    policy = "default-src 'none'; base-uri 'none'; form-action 'none'; img-src data:; "
    policy += f"style-src {_hash_source(style)}"
    if script:
        policy += f"; script-src {_hash_source(script)}"
        body += f"<script>{script}</script>"
    return Template(web_file("page.html")).substitute(
        title=title, policy=policy, style=style, body=body
    )


def check_target(path: Path, command: str) -> None:
    """Raise ValueError unless the path is free, or holds the command's own page, unedited."""
    if path.is_dir():
        raise ValueError(f"{path} is a folder. Give a file, such as {path / command}.html.")
    if path.suffix.lower() not in (".html", ".htm"):
        raise ValueError(f"{path} does not end in .html, so a browser would not open it as a page.")
    target = path.resolve() if path.is_symlink() else path
    advice = "It is left as it is. Choose another name, or remove it."
    edits.refuse_if_edited({target: []}, advice, author=command)


def write_page(path: Path, command: str, text: str) -> None:
    check_target(path, command)
    write_atomic(path.resolve(), edits.add_footer(text.encode(), command))


def _hash_source(text: str) -> str:
    """How a Content-Security-Policy names an inline style or script."""
    digest = hashlib.sha256(text.encode()).digest()
    return f"'sha256-{base64.b64encode(digest).decode()}'"
