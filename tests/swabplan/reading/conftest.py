"""Small synthetic files, written on one line with " / " between their rows."""

import warnings

import pytest

from swabplan.reading import RepairWarning


@pytest.fixture(autouse=True)
def _repairs_are_read_from_attrs():
    with warnings.catch_warnings(action="error"):
        warnings.simplefilter("ignore", RepairWarning)
        yield


@pytest.fixture
def file(tmp_path):
    def write(rows, encoding="utf-8"):
        (path := tmp_path / "rows.csv").write_text(rows.replace(" / ", "\n"), encoding)
        return path

    return write


@pytest.fixture
def notes():
    return lambda result: " ".join(result.attrs["repairs"])
