import openpyxl
import pytest

from swabplan.reading import read_table


def read(tmp_path, text, code="utf-8", **options):
    (tmp_path / "t.csv").write_text(text, encoding=code)
    return read_table(tmp_path / "t.csv", **options)


@pytest.mark.parametrize("expected", [[], ["ID"]])
@pytest.mark.parametrize("code", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("title", ["", "Spring term\n\n", "The class of 2021\n"])
@pytest.mark.parametrize(
    ("text", "columns"),
    [
        ("id,group\n00417,A\n\n00418,B\n", {"id": ["00417", "00418"], "group": ["A", "B"]}),
        ('"id","group"\n"x y","A"\n"z","B"\n', {"id": ["x y", "z"], "group": ["A", "B"]}),
        ("id;group\nx, y;A\n;\nz, w;\n", {"id": ["x, y", "z, w"], "group": ["A", ""]}),
        ("id\tshare\n1\t0,5\n2\t0,25\n", {"id": ["1", "2"], "share": ["0,5", "0,25"]}),
        ("id\n0,5\n1\n0,25\n", {"id": ["0,5", "1", "0,25"]}),
        ("id\nx y\nz\n", {"id": ["x y", "z"]}),
        ("id\n007\n", {"id": ["007"]}),
    ],
)
def test_cells_come_as_typed(tmp_path, text, columns, title, code, expected):
    frame = read(tmp_path, title + text, code, expected=expected)
    assert frame.to_dict("list") == columns
    assert frame.index[0] == title.count("\n") + 2
    assert bool(frame.attrs["repairs"]) == bool(title)


def test_numbers_are_respelt_only_where_asked(tmp_path):
    text = "a;b;c\n1.200,5;0,5;12345678901234567891\nmany;1,5;\n"
    assert read(tmp_path, text, numbers=["a", "c"]).to_dict("list") == {
        "a": ["1200.5", "many"],
        "b": ["0,5", "1,5"],
        "c": ["12345678901234567891", ""],
    }


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "empty"),
        ("1,2\n3,4\n", "no header"),
        ("a,A\n1,2\n", "Two columns"),
        ("a,b\n1,2\n0,5,3\n", "Row 3 has more cells"),
        ("a\n1,500\n", "ambiguous"),
    ],
)
def test_what_is_doubtful_is_refused(tmp_path, text, message):
    with pytest.raises(ValueError, match=message):
        read(tmp_path, text, expected=["a"], numbers=["a"])


def test_a_workbook_is_read_from_the_sheet_with_an_expected_column(tmp_path):
    book = openpyxl.Workbook()
    for row in ["Notes"], ["None yet"]:
        book.active.append(row)
    sheet = book.create_sheet("Class")
    for row in ["Spring"], [], ["id", "share"], ["007", 1.125], [8, 0]:
        sheet.append(row)
    book.save(path := tmp_path / "t.xlsx")
    frame = read_table(path, expected=["id"], numbers=["share"])
    assert frame.to_dict("index") == {
        4: {"id": "007", "share": "1.125"},
        5: {"id": "8", "share": "0"},
    }
    with pytest.raises(ValueError, match="each hold a table"):
        read_table(path)
