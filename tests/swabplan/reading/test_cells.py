"""From a text file or a workbook to cells. All data here is synthetic."""

import datetime as dt
import struct
import zipfile

import openpyxl
import pytest
from samples import DAYS, USED, assert_clean

from swabplan.reading import _cells, read_demand

ROWS = [("day", "used"), ("2023-05-01", 7), ("2023-05-02", 2.125)]


def ods(path, rows, repeat=1):
    def cell(value):
        kind = "string" if isinstance(value, str) else f'float" office:value="{value}'
        kind += '" office:string-value="" calcext:value-type="error' * (value == "#REF!")
        text = f"<text:p>{value}</text:p>"
        return f'<table:table-cell office:value-type="{kind}">{text}</table:table-cell>'

    start = f'<table:table-row table:number-rows-repeated="{repeat}">'
    padding = '<table:table-cell table:number-columns-repeated="1000"/></table:table-row>'
    body = "".join(start + "".join(map(cell, row)) + padding for row in rows)
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        archive.writestr(
            "content.xml",
            f'<office:spreadsheet><table:table table:name="S">{body}</table:table>'
            "</office:spreadsheet>",
        )
    return path


def xls(path, rows):
    """The least that is an Excel 97 file: BIFF8 records in a compound file of one stream."""

    def record(kind, data=b""):
        return struct.pack("<HH", kind, len(data)) + data

    def cell(row, column, value):
        place = struct.pack("<HHH", row, column, 0)
        if value == "#REF!":
            return record(0x205, place + b"\x17\1")
        if value == "=1/0":
            return record(6, place + b"\2\0\7\0\0\0\xff\xff" + bytes(6) + b"\2\0\x1c\7")
        if isinstance(value, str):
            return record(0x204, place + struct.pack("<HB", len(value), 0) + value.encode())
        return record(0x203, place + struct.pack("<d", value))

    def entry(name, kind, child, first, size):
        label = (name + "\0").encode("utf-16-le")
        return struct.pack(
            "<64sHBBiii36xiQ", label, len(label), kind, 1, -1, -1, child, first, size
        )

    begin = [record(0x809, struct.pack("<HH12x", 0x600, kind)) for kind in (5, 16)]
    book = begin[0] + record(0x85, struct.pack("<IHBB1s", 37, 0, 1, 0, b"S")) + record(10)
    cells = (cell(i, j, value) for i, row in enumerate(rows) for j, value in enumerate(row))
    stream = (book + begin[1] + b"".join(cells) + record(10)).ljust(4096, b"\0")
    header = struct.pack(
        "<8s16x5H6x9i109i",
        *(b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", 62, 3, 0xFFFE, 9, 6),
        *(0, 1, 1, 0, 4096, -2, 0, -2, 0, 0, *[-1] * 108),
    )
    sectors = struct.pack("<128i", -3, -2, *range(3, 10), -2, *[-1] * 118)
    folder = entry("Root Entry", 5, 1, -2, 0) + entry("Workbook", 2, -1, 2, 4096)
    path.write_bytes(header + sectors + folder.ljust(512, b"\0") + stream)
    return path


def xlsx(path, rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    book.save(path)
    return path


def text(path, rows):
    path.write_text("".join(f"{day},{used}\n" for day, used in rows))
    return path


@pytest.mark.parametrize(
    ("write", "cell", "shown"),
    [
        *[(write, "#REF!", "#REF!") for write in (text, xlsx, ods)],
        *[(text, cell, cell) for cell in ("#DIV/0!", "#NV", "#¡VALOR!", "Err:502", "####")],
        *[(xls, cell, "#ERROR!") for cell in ("#REF!", "=1/0")],
        (xlsx, "=1/0", "#UNCALCULATED!"),
    ],
)
def test_an_error_cell_is_named(tmp_path, notes, write, cell, shown):
    rows = [*ROWS, ("2023-05-03", cell), ("2023-05-04", 1)]
    history = read_demand(write(tmp_path / "use", rows), decimal=".")
    assert history.fillna(-1).tolist() == [7, 2.125, -1, 1]
    assert f"{shown!r} in row 4 of column 'used'" in notes(history)


def test_an_error_is_named_wherever_it_could_change_the_result(file, notes):
    path = file("day,site,used,x / 2023-05-01,A,7,#N/A / 2023-05-02,#REF!,5, / 2023-05-03,A,6,")
    said = notes(read_demand(path, where={"site": "A"}))
    assert "'#REF!' in row 3" in said
    assert "#N/A" not in said
    path = file("day,used,left / 2023-05-01,#REF!,7 / 2023-05-02,#REF!,5")
    assert "row 2 of column 'used'" in notes(read_demand(path))


def test_a_sheet_by_its_position_as_a_flag_gives_it(tmp_path, notes):
    book = openpyxl.load_workbook(path := xlsx(tmp_path / "use.xlsx", ROWS))
    for name, used in ("Next", 8), ("0", 9):
        book.copy_worksheet(book.active).title = name
        book[name]["B2"] = used
    book.save(path)
    assert "'Next', as sheets are counted from 0" in notes(read_demand(path, sheet="1"))
    assert [read_demand(path, sheet=sheet).iloc[0] for sheet in ("1", "0")] == [8, 9]


def test_the_only_sheet_is_the_first_however_it_is_counted(tmp_path):
    path = xlsx(tmp_path / "use.xlsx", ROWS)
    assert read_demand(path, sheet="1").equals(read_demand(path, sheet="0"))
    with pytest.raises(ValueError, match="no sheet '2'"):
        read_demand(path, sheet="2")


@pytest.mark.parametrize("write", [xls, ods])
def test_old_and_open_workbooks(tmp_path, write):
    path = write(tmp_path / "use", ROWS)
    assert read_demand(path).tolist() == [7, 2.125]
    path.write_bytes(path.read_bytes()[:600])
    with pytest.raises(ValueError, match="damaged"):
        read_demand(path)


def test_repeated_rows_of_an_ods_count_towards_the_limit(tmp_path):
    with pytest.raises(ValueError, match="over the limit"):
        read_demand(ods(tmp_path / "use.ods", ROWS, repeat=9_000_000))


@pytest.mark.parametrize("cells", [200_000, 3_000_000])
def test_one_vast_row(file, cells):
    with pytest.raises(ValueError, match="over the limit"):
        read_demand(file("1," * cells))


def test_a_lack_of_memory_is_an_ordinary_refusal(file, monkeypatch):
    monkeypatch.setattr(_cells, "_grid", lambda *_: bytes(2**60))
    with pytest.raises(ValueError, match="does not fit in memory"):
        read_demand(file("day,used / 2023-05-01,7"))


def test_a_web_page_saved_as_xls(file):
    with pytest.raises(ValueError, match="web page"):
        read_demand(file("<html><table><tr><td>2023-05-01</td><td>7</td></tr></table>"))


def test_columns_parted_by_spaces(file):
    assert read_demand(file(" 20230501   7 /  20230502  12")).tolist() == [7, 12]


def test_workbook(book):
    rows = [["Title"], [], [None, "date", "used", "ok"]]
    rows += [[None, day, used, True] for day, used in zip(DAYS, USED, strict=True)]
    assert_clean(read_demand(book(Notes=[["Made", dt.date(2021, 4, 1)]], Data=rows)))
    other = [["date", "used"], [dt.date(2021, 3, 1), 2.418], [dt.date(2021, 3, 2), 1]]
    path = book(Data=rows, Other=other)
    with pytest.raises(ValueError, match=r"'Data' and 'Other'.*sheet="):
        read_demand(path)
    assert read_demand(path, sheet="other").tolist() == [2.418, 1]
    assert_clean(read_demand(path, sheet=1))


def test_a_merged_date_belongs_to_each_of_its_rows(book):
    rows = [["date", "used"], [dt.date(2021, 3, 1), 4], [None, 5], [dt.date(2021, 3, 2), 6]]
    assert read_demand(book(Data=rows, merge="A2:A3"), sum_rows=True).tolist() == [9, 6]


def test_size_limits(tmp_path, book):
    with (tmp_path / "big.csv").open("wb") as file:
        file.truncate(200_000_001)
    with pytest.raises(ValueError, match="limit of 200 MB"):
        read_demand(tmp_path / "big.csv")
    path = book(Data=[["date", "used"]])
    with (
        zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("xl/padding.xml", "w") as part,
    ):
        part.writelines([b" " * 1_000_000] * 201)
    with pytest.raises(ValueError, match="unpacks to 201"):
        read_demand(path)
    workbook = openpyxl.Workbook()
    workbook.active["A1"] = workbook.active["AZ1000000"] = 1
    workbook.save(path)
    with pytest.raises(ValueError, match="1,000,000 rows and 52 columns"):
        read_demand(path)
