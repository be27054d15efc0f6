"""End a page with its maker and its hash, by which a later run tells that it was edited."""

import hashlib
import os
import re
from pathlib import Path


def sealed(content: bytes, maker: str) -> bytes:
    return content + f"<!-- swabkit {maker} {hashlib.sha256(content).hexdigest()} -->\n".encode()


def is_replaceable(path: Path, maker: str) -> bool:
    """Whether the path is free, or holds that maker's page, unedited."""
    # Git on Windows may have changed the line ends.
    page = _content(path).replace(b"\r\n", b"\n")
    return not os.path.lexists(path) or page == sealed(page.rpartition(b"<!--")[0], maker)


def maker_of(path: Path) -> str:
    """The maker that a page's seal names, whether or not it was edited; or ""."""
    found = re.search(rb"<!-- swabkit ([\w ]+) [0-9a-f]{64} -->", _content(path))
    return found[1].decode() if found else ""


def _content(path: Path) -> bytes:
    return path.read_bytes() if path.is_file() else b""
