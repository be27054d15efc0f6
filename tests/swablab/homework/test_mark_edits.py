"""Marking again keeps what the lecturer has edited, and another assignment's files."""

import pytest
from made_up_class import (
    assign,
    grade,
    hand_in,
    refusal,
    solved,
    spoilt,
)


def test_edited_marks_outlast_a_spreadsheet_and_late_work(tmp_path, command):
    assign(tmp_path, ["00417", "00418"])
    hand_in(tmp_path, "00417", spoilt(tmp_path, "00417", "1 / 0"))
    grade(tmp_path)
    (tmp_path / "marks.csv").write_text(
        "id;3.1;3.3;4.3;total;notes;seen\n418;0;0;0;0;No submission was found.;\n"
        "417;0,5;1;1;2;Spoke to them.;yes\nmean;;;;1;;\n"
    )
    hand_in(tmp_path, "00418", solved(tmp_path, "00418"))
    for _ in range(2):
        rows = grade(tmp_path)
        assert [list(row.values()) for row in rows.values()] == [
            ["00417", "0,5", "1", "1", "2.5", "Spoke to them.", "yes"],
            ["00418", "1", "1", "1", "3", "", ""],
            ["mean", "", "", "", "1", "", ""],
        ]
    assert "Total: 2.5" in (tmp_path / "marks-feedback/00417.html").read_text()

    before = (tmp_path / "marks.csv").read_bytes()
    words = "grade", tmp_path / "week", tmp_path / "in", "--out", tmp_path / "marks.csv"
    (tmp_path / "in/00417.ipynb").unlink()
    assert "Put all the submissions together" in command(*words)[1]
    (tmp_path / "marks.csv.json").unlink()
    assert "left as it is" in command(*words)[1]
    assert (tmp_path / "marks.csv").read_bytes() == before
    assert "would be taken for submissions" in command("grade", tmp_path / "week", tmp_path)[1]


def test_an_edit_that_may_not_count_as_meant_is_pointed_out(tmp_path, capsys, command):
    assign(tmp_path, ["00417", "00418"])
    hand_in(tmp_path, "00417", solved(tmp_path, "00417"))
    grade(tmp_path)
    assert "Check " not in capsys.readouterr().out
    edited = "id,3.1,3.3,4.3,total,notes\n00417,1/2,10,1,3,\n00418,0,0,0,2,Ill.\n"
    (tmp_path / "marks.csv").write_text(edited)
    grade(tmp_path)
    said = capsys.readouterr().out
    assert "00417: the mark '1/2' for 3.1 is no number" in said
    assert "00417: the mark 10 for 3.3 counts, but" in said
    assert "00418: your total is 2, but the marks add up to 0" in said
    assert "00418: your note stands in place of ours" in said

    (tmp_path / "marks.csv").write_text(dated := edited.replace("3.1", "03. Jan"))
    words = "grade", tmp_path / "week", tmp_path / "in", "--out", tmp_path / "marks.csv"
    assert "lost the heading 3.1" in command(*words)[1]
    assert (tmp_path / "marks.csv").read_text() == dated


def test_another_assignments_files_are_never_replaced(tmp_path, command):
    assign(tmp_path, ["00417"])
    command("assign", tmp_path / "roster.csv", "3.1", "--out", tmp_path / "next")
    hand_in(tmp_path, "00417", solved(tmp_path, "00417"))
    grade(tmp_path)
    assert "another assignment. Give another name" in refusal(command, tmp_path, "next")
    (tmp_path / "marks.csv").rename(tmp_path / "old.csv")
    assert "marks.csv.json belongs to another" in refusal(command, tmp_path, "next")
    assert "rename their .json file" in refusal(command, tmp_path, out="old.csv")
    (tmp_path / "marks.csv.json").rename(tmp_path / "old.csv.json")
    assert "marks-summary.html belongs to another" in refusal(command, tmp_path, "next")
    (tmp_path / "marks-summary.html").unlink()
    assert "00417.html belongs to another" in refusal(command, tmp_path, "next")
    for week, out in ("week", "old.csv"), ("next", "new.csv"):
        assert command("grade", tmp_path / week, tmp_path / "in", "--out", tmp_path / out)[0] == 0


def test_an_edited_page_is_kept_and_the_others_follow_the_marks(tmp_path, capsys):
    assign(tmp_path, ["00417", "00418"])
    hand_in(tmp_path, "00417", solved(tmp_path, "00417"))
    grade(tmp_path)
    edited = [tmp_path / "marks-feedback/00417.html", tmp_path / "marks-summary.html"]
    for path in edited:
        path.write_bytes(path.read_bytes().replace(b"</h1>", b"</h1>Well done."))
    hand_in(tmp_path, "00418", solved(tmp_path, "00418"))
    grade(tmp_path)
    said = capsys.readouterr().out
    for path in edited:
        assert b"Well done." in path.read_bytes()
        assert f"Left the edited {path}" in said
    assert "Total: 3" in (tmp_path / "marks-feedback/00418.html").read_text()
    edited[0].unlink()
    grade(tmp_path)
    assert "Total: 3" in edited[0].read_text()


@pytest.mark.parametrize("changed", ["2.024E+11", "202400012354", ""])
def test_a_changed_id_is_refused_until_it_is_put_back(tmp_path, command, changed):
    assign(tmp_path, [student := "202400012345", "202400012399"])
    hand_in(tmp_path, student, solved(tmp_path, student))
    grade(tmp_path)
    edited = (path := tmp_path / "marks.csv").read_text().replace(",1,1,1,", ",0.5,1,1,")
    path.write_text(edited.replace(student, changed))
    said = refusal(command, tmp_path)
    assert f"lost the row for '{student}', and gained one for '{changed}'" in said
    assert "a spreadsheet shortened it" in said
    path.write_text(edited)
    assert grade(tmp_path)[student]["total"] == "2.5"


def test_deleting_a_row_withdraws_its_marks(tmp_path, command, capsys):
    assign(tmp_path, ["00417", "00418"])
    for student in "00417", "00418":
        hand_in(tmp_path, student, solved(tmp_path, student))
    grade(tmp_path)
    (path := tmp_path / "marks.csv").write_text(path.read_text() + "mean,,,,3,\n")
    grade(tmp_path)
    (tmp_path / "in/00417.ipynb").unlink()
    assert "delete their row" in refusal(command, tmp_path)
    path.write_text(path.read_text().replace("00417,1,1,1,3,\n", ""))
    assert [row["total"] for row in grade(tmp_path).values()] == ["0", "3", "3"]
    assert "their rows had gone: 00417." in capsys.readouterr().out
