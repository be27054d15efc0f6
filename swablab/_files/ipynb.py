"""Write a notebook as text."""

from typing import Any


def ipynb_text(notebook: Any) -> str:
    """A notebook as Jupyter saves it."""
    import nbformat  # which is too slow to load at the start of every notebook

    return f"{nbformat.writes(notebook)}\n"
