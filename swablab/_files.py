"""Small file operations that the runs share."""

import hashlib
import json
from pathlib import Path
from typing import Any

from swabkit.support import write_atomic


def file_hash(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()


def write_json(path: Path, value: Any) -> None:
    text = json.dumps(value, indent=1, ensure_ascii=False, allow_nan=False)
    write_atomic(path, f"{text}\n")


def ipynb_text(notebook: Any) -> str:
    """A notebook as Jupyter saves it."""
    import nbformat

    return f"{nbformat.writes(notebook)}\n"
