"""Small file operations that the plumbing shares."""

import json
import uuid
from pathlib import Path
from typing import Any


def write_whole(path: Path, content: bytes | str) -> None:
    """Write a file so that a reader sees the old content or the new, never a part."""
    if isinstance(content, str):
        # A file's name need not be valid UTF-8. Its escapes suit JSON, and are legible in HTML.
        content = content.encode(errors="backslashreplace")
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{path.name}.{uuid.uuid4().hex}")
    try:
        draft.write_bytes(content)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def write_json(path: Path, value: Any) -> None:
    text = json.dumps(value, indent=1, ensure_ascii=False, allow_nan=False)
    write_whole(path, f"{text}\n")


def ipynb_text(notebook: Any) -> str:
    """A notebook as Jupyter saves it."""
    import nbformat

    return f"{nbformat.writes(notebook)}\n"
