"""JSON files and notebooks, as this package writes them."""

import json
from pathlib import Path
from typing import Any

from swabkit.support import write_whole


def write_json(path: Path, value: Any) -> None:
    text = json.dumps(value, indent=1, ensure_ascii=False, allow_nan=False)
    write_whole(path, f"{text}\n")


def ipynb_text(notebook: Any) -> str:
    """A notebook as Jupyter saves it."""
    import nbformat

    return f"{nbformat.writes(notebook)}\n"
