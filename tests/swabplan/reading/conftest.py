"""Small synthetic files. `file` takes one line, with " / " between its rows."""

import warnings

import openpyxl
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


@pytest.fixture
def save(tmp_path):
    def write(content, encoding="utf-8"):
        path = tmp_path / "use.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode(encoding))
        return path

    return write


@pytest.fixture
def book(tmp_path):
    def write(merge=None, **sheets):
        workbook = openpyxl.Workbook()  # its first sheet stays empty
        for name, rows in sheets.items():
            sheet = workbook.create_sheet(name)
            for row in rows:
                sheet.append(row)
        if merge:
            sheet.merge_cells(merge)
        workbook.save(tmp_path / "use.xlsx")
        return tmp_path / "use.xlsx"

    return write
