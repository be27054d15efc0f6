"""Whose each file is, by its name, its uploader and the id inside it."""

import json
import zipfile

import pytest
from made_up_class import (
    assign,
    grade,
    hand_in,
    marks,
    solved,
    spoilt,
)

from swablab._course.homework.ownership import match_to_students
from swablab._course.homework.record import AssignmentRecord
from swablab._course.homework.submissions import read_submissions


@pytest.mark.parametrize("site", ["{}_{}_9000_00417", "{}_{}_assignsubmission_file_/00417"])
def test_the_lecturer_settles_an_id_with_two_uploaders(tmp_path, capsys, site):
    assign(tmp_path, ["00417", "00418"])
    hand_in(tmp_path, bobs := site.format("bob", 222), solved(tmp_path, "00417"))
    row = grade(tmp_path)["00417"]
    assert list(row.values()) == ["00417", "bob (222)", "1", "1", "1", "3", ""]
    assert "Compare the column uploader" in capsys.readouterr().out

    hand_in(tmp_path, site.format("ann", 111), spoilt(tmp_path, "00417", "1 / 0"))
    row, said = grade(tmp_path)["00417"], capsys.readouterr().out
    assert (marks(row), row["total"]) == ("", "")
    assert f"{bobs}.ipynb would get 3" in row["notes"]
    assert "Files came from ann (111) and bob (222)" in row["notes"]
    assert "Check 00417: Files came from ann (111) and bob (222)" in said
    assert said.count("Check ") == 1
    page = (tmp_path / "marks-feedback/00417.html").read_text()
    assert not any(text in page for text in ("bob", "Right.", "Total", "set this mark"))

    path = tmp_path / "marks.csv"
    path.write_text(path.read_text().replace("(222),,,,", "(222),0,1,0,"))
    assert grade(tmp_path)["00417"]["total"] == "1"
    (tmp_path / f"in/{bobs}.ipynb").unlink()
    path.write_text(path.read_text().replace("(222),0,1,0,", "(222),,,,"))
    row = grade(tmp_path)["00417"]
    assert (row["uploader"], marks(row)) == ("ann (111)", "011")


def test_an_uploaders_name_is_no_formula(tmp_path):
    assign(tmp_path, ["00417"])
    hand_in(tmp_path, "=A1;=B1_5_assignsubmission_file_/00417", solved(tmp_path, "00417"))
    assert grade(tmp_path)["00417"]["uploader"] == "A1,=B1 (5)"


def owners(folder, files, ids=("1", "12", "s12", "s12-1", "S123", "00417")):
    """Who gets each notebook in a zip, given its name and the id inside it."""
    with zipfile.ZipFile(folder / "all.zip", "w") as archive:
        for name, inside in files.items():
            archive.writestr(
                name, json.dumps({"cells": [], "metadata": {"swabkit": {"student": inside}}})
            )
    record = AssignmentRecord.new({"3.1": None}, {})
    record.numbers = {student: {} for student in ids}
    matched = match_to_students(read_submissions(folder / "all.zip", ["3.1"]), record)
    return {file.name: who for who, own in matched.notebooks.items() for file in own}, matched


@pytest.mark.parametrize(
    ("name", "inside", "owner"),
    [
        ("s123.IPYNB", "", "S123"),
        ("s12-1.ipynb", "", "s12-1"),
        ("s12-1.ipynb", "s12", "s12"),
        ("week 1_s123 final.ipynb", "", "S123"),
        ("homework 1.ipynb", "00417", "00417"),
        ("student_LATE_5501_12_00417-1.ipynb", "", "00417"),
        ("student_5501_88123_homework.ipynb", "s12", "s12"),
        ("student_12_88123_homework.ipynb", "", "12"),
        ("A Student_12_assignsubmission_file_/00417.ipynb", "", "00417"),
        ("A Student_12_assignsubmission_file/work.ipynb", "s12", "s12"),
        ("A Student_12_assignsubmission_file_s12.ipynb", "", "s12"),
        ("all\\00417\\work.ipynb", "", "00417"),
        ("../../00417.ipynb", "", "00417"),
        ("00417.ipynb", "s12", "00417"),
        ("s1234.ipynb", "", None),
    ],
)
def test_a_file_finds_its_student(tmp_path, name, inside, owner):
    found, matched = owners(tmp_path, {name: inside, "__MACOSX/._00417.ipynb": ""})
    assert list(found.values()) == ([owner] if owner else [])
    assert len(matched.unmatched) == (owner is None)
    assert [path.name for path in tmp_path.iterdir()] == ["all.zip"]


def test_a_file_under_anothers_name_does_not_displace_theirs(tmp_path):
    found, matched = owners(tmp_path, {"a/00417.ipynb": "00417", "b/00417.ipynb": "s12"})
    assert found == {"a/00417.ipynb": "00417"}
    assert matched.notes["s12"] == matched.notes["00417"]
    assert "named for 00417, but was made for s12" in matched.notes["s12"][0]


def test_a_file_in_anothers_folder_is_noted_for_both(tmp_path):
    _, matched = owners(tmp_path, {"s12/00417.ipynb": "00417", "S123/S123.ipynb": "S123"})
    assert matched.notes.keys() == {"s12", "00417"}
    assert "taken for 00417's, but its folder names s12" in matched.notes["s12"][0]


@pytest.mark.parametrize(
    ("names", "doubted"),
    [
        (["ann_111_1_00417.ipynb", "ann_LATE_111_2_00417-1.ipynb", "bob_222_3_s12.ipynb"], []),
        (["ann_111_1_00417.ipynb", "00417.ipynb"], []),
        ([f"hw_3_1_{student}.ipynb" for student in ("00417", "s12", "S123", "12")], []),
        (["ann_111_1_00417.ipynb", "ann_112_2_00417.ipynb"], ["00417"]),
        (["ann_111_1_00417.pdf", "bob_222_2_00417.ipynb"], ["00417"]),
        (["w_1_2_all/ann_111_1_00417.ipynb", "w_1_2_all/bob_222_2_00417.ipynb"], ["00417"]),
        (["bob_222_1_00417.ipynb", "bob_222_2_s12.ipynb"], ["00417", "s12"]),
    ],
)
def test_only_uploaders_and_ids_that_do_not_pair_off_are_noted(tmp_path, names, doubted):
    _, matched = owners(tmp_path, dict.fromkeys(names, ""))
    assert [student for student, _ in matched.warnings] == list(matched.notes) == doubted
