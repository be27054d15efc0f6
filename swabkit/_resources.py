"""Where the shipped notebooks and data are, in a checkout and in an installed wheel."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent


def _shipped(name: str) -> Path:
    # A wheel carries these folders inside the package; a checkout has them beside it.
    packaged = _PACKAGE / "_shipped" / name
    return packaged if packaged.is_dir() else _PACKAGE.parent / name


def data_dir() -> Path:
    """The folder of printed tables, scenarios, examples and expected results."""
    return _shipped("data")


def notebooks_dir() -> Path:
    """The folder of paired notebooks."""
    return _shipped("notebooks")
