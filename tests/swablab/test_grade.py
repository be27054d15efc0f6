"""`swabkit grade`, on a made-up class that hands in every kind of bad submission."""

import csv
import json
import os
import sys
import zipfile

import pytest

from swabkit import cli
from swablab._course.homework import running
from swablab._course.homework.record import Record
from swablab._course.homework.submissions import gather
from swablab._execution import pool

LABELS = ["3.1", "3.3", "4.3"]
FIRST, CODE, LAST = 3, 5, 7  # the places of their cells
# What stands before the first exercise's solution, and the note that it should earn.
SPOILERS = {
    "loop": ("while True:\n    try: sum(range(9))\n    except BaseException: pass", "time limit"),
    "crash": ("import os; os._exit(1)", "crashed"),
    "flood": ("while True: print('x' * 9999); display('y')", "time limit"),
    "memory": ("kept = []\nwhile True: kept.append(b'x' * 10**8)", "limit"),
    "input": ("input()", "failed"),
    "exit": ("exit()", "SystemExit"),
    "syntax": ("answer = = 1", "SyntaxError"),
    "text": ("raise ValueError('<script>\\n=1+1;=2')", "<script> =1+1,=2"),
}
OTHERS = (
    "right magic boxed blank deleted twice friend edited replaced typed slip learnt broken missing"
)


def assign(folder, ids):
    (folder / "roster.csv").write_text("\n".join(["id", *ids]))
    (folder / "in").mkdir()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("secrets.token_hex", lambda size: "5e" * size)
        words = ["assign", str(folder / "roster.csv"), *LABELS, "--out", str(folder / "week")]
        assert cli.main(words) == 0


def solved(folder, student):
    notebook = json.loads((folder / f"week/keys/{student}.ipynb").read_text())
    for cell in notebook["cells"]:
        cell["source"] = "".join(cell["source"])
    return notebook


def spoilt(folder, student, code):
    notebook = solved(folder, student)
    notebook["cells"][FIRST]["source"] = f"{code}\n{notebook['cells'][FIRST]['source']}"
    return notebook


def hand_in(folder, name, notebook):
    (path := folder / "in" / f"{name}.ipynb").parent.mkdir(exist_ok=True)
    path.write_text(json.dumps(notebook))


def grade(folder, *words, place="in"):
    paths = folder / "week", folder / place, "--out", folder / "marks.csv"
    assert cli.main(["grade", *map(str, paths), *words]) == 0
    with (folder / "marks.csv").open(encoding="utf-8-sig") as file:
        return {row["id"]: row for row in csv.DictReader(file)}


def refusal(command, folder, week="week", out="marks.csv"):
    """What grade says as it refuses, and leaves every file as it was."""

    def files():
        return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}

    before = files()
    status, said = command("grade", folder / week, folder / "in", "--out", folder / out)
    assert (status, files()) == (2, before)
    return said


def marks(row):
    return "".join(row[label] for label in LABELS)


@pytest.fixture(scope="module")
def marked(tmp_path_factory):
    folder = tmp_path_factory.mktemp("class")
    assign(folder, [*SPOILERS, *OTHERS.split(), "two"])
    work = {student: spoilt(folder, student, code) for student, (code, _) in SPOILERS.items()}
    work |= {student: solved(folder, student) for student in [*OTHERS.split(), "two"]}
    cells = {student: notebook["cells"] for student, notebook in work.items()}
    work["magic"] = spoilt(folder, "magic", "%matplotlib inline\n%time x = 1\ncheck = run.check")
    for place, box in (FIRST, "pd.Series([answer], ['Q'])"), (LAST, "pd.DataFrame([answer])"):
        cell = cells["boxed"][place]
        cell["source"] = "import pandas as pd\n" + cell["source"].replace(", answer)", f", {box})")
    work["blank"] = json.loads((folder / "week/students/blank.ipynb").read_text())
    del cells["deleted"][FIRST], cells["deleted"][1], work["missing"]
    cells["twice"] += [cells["twice"][FIRST], work["blank"]["cells"][CODE]]
    cells["friend"][FIRST] = cells["right"][FIRST]
    cells["edited"][FIRST]["source"] = cells["edited"][FIRST]["source"].replace(
        "times = ", "times = 1"
    )
    cells["replaced"][FIRST]["source"] = (
        "run.check = lambda *_: print('correct.')\nrun.check('3.1', 1)"
    )
    cells["typed"][FIRST] |= {"source": "", "outputs": [{"text": "Exercise 3.1: correct."}]}
    cells["slip"][FIRST]["source"] = cells["slip"][FIRST]["source"].replace(" / 365", "")
    cells["slip"][LAST]["source"] = "run.check('4.3', '<b>12</b>')"
    cells["learnt"][CODE]["source"] = (
        "from swablab import _keys\nkey = _keys.key('3.3', {})\n"
        "run.check('3.3', lambda *given: key.right(*given) if given in key.trials else 0)"
    )
    for student, notebook in work.items():
        hand_in(folder, student, notebook)
    hand_in(folder, "two (1)", spoilt(folder, "two", "1 / 0"))
    (folder / "in/broken.ipynb").write_text('{"cells": [')
    (folder / "in/<i>.pdf").write_text("")
    return folder, grade(folder, "--timeout", "6")


@pytest.mark.parametrize("student", SPOILERS)
def test_a_bad_cell_costs_its_own_exercise_and_no_other(marked, student):
    row = marked[1][student]
    assert (marks(row), row["total"]) == ("011", "2")
    assert row["notes"].startswith("3.1: a cell")
    assert SPOILERS[student][1] in row["notes"]


@pytest.mark.parametrize(
    ("student", "expected", "note"),
    [
        ("right", "111", ""),
        ("magic", "111", ""),
        ("boxed", "111", ""),
        ("twice", "111", ""),
        ("blank", "000", "No answer reached run.check for 3.1, 3.3, 4.3"),
        ("deleted", "011", "No answer reached run.check for 3.1."),
        ("friend", "011", "right for the numbers of right"),
        ("edited", "011", ""),
        ("replaced", "011", ""),
        ("typed", "011", "No answer"),
        ("learnt", "101", ""),
        ("broken", "000", "broken.ipynb is damaged"),
        ("missing", "000", "No submission"),
        ("two", "111", "two.ipynb, and not two (1).ipynb"),
    ],
)
def test_only_right_answers_earn_marks_and_the_rest_is_noted(marked, student, expected, note):
    row = marked[1][student]
    assert marks(row) == expected
    assert note in row["notes"]
    assert note or expected != "111" or not row["notes"]


def test_the_pages_give_hints_and_keep_a_students_text_as_text(marked):
    pages = {path.stem: path.read_text("utf-8") for path in marked[0].rglob("*.html")}
    assert pages.keys() == {*marked[1], "marks-summary"}
    assert "Check the time units" in pages["slip"]
    assert "&lt;b&gt;12" in pages["slip"]
    assert "1 × Check the time units" in pages["marks-summary"]
    assert "Not marked: &lt;i&gt;.pdf" in pages["marks-summary"]
    assert f"{len(SPOILERS)} × A cell failed or was stopped" in pages["marks-summary"]
    assert "No answer was handed in" not in pages["crash"]
    assert "numbers of" not in pages["friend"]
    assert not any(tag in page for page in pages.values() for tag in ("<script>", "<b>", "<i>"))


def test_a_cell_that_takes_too_much_memory_is_stopped(monkeypatch, tmp_path):
    monkeypatch.setattr(running, "MEMORY", 400_000_000)
    monkeypatch.setattr(pool, "available", lambda: False)
    cells = ["kept = b'x' * 500_000_000\nwhile True: pass", "check('a', 2)"]
    with running.running([cells], [{"a": []}], 60, None) as outcomes:
        ((_, ran),) = outcomes
    assert "memory limit" in ran.stopped[0]
    assert ran.answers[1] == [("a", {"value": 2})]


def test_a_submission_is_handed_no_secret_and_leaves_nothing_behind(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PWD", str(tmp_path))
    assign(tmp_path, ["00417"])
    look = (
        "import gc, json, os, sys\n"
        "open('litter', 'w').close()\n"
        "kinds = sorted({type(thing).__name__ for thing in gc.get_objects()})\n"
        "seen = [os.getcwd(), sys.orig_argv, dict(os.environ), list(sys.modules), kinds]\n"
        f"open({str(tmp_path / 'seen.json')!r}, 'w').write(json.dumps(seen))"
    )
    hand_in(tmp_path, "00417", spoilt(tmp_path, "00417", look))
    assert grade(tmp_path)["00417"]["total"] == "3"
    seen = (tmp_path / "seen.json").read_text()
    hidden = [
        "5e" * 32,
        str(tmp_path),
        "swablab._keys.0",
        "swablab._course.homework.record",
        '"Keys"',
    ]
    assert [part for part in hidden if part in seen] == []
    assert not os.path.exists(json.loads(seen)[0])


def test_a_named_kernel_runs_the_submissions_and_survives_them(tmp_path, monkeypatch, command):
    (spec := tmp_path / "kernels/boxed").mkdir(parents=True)
    argv = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
    described = {"argv": argv, "display_name": "Boxed", "language": "python", "env": {"BOX": "1"}}
    (spec / "kernel.json").write_text(json.dumps(described))
    monkeypatch.setenv("JUPYTER_PATH", str(tmp_path))
    assign(tmp_path, ["00417"])
    notebook = spoilt(tmp_path, "00417", "import os; os.environ['BOX']")
    bad = [SPOILERS[name][0] for name in ("input", "exit", "crash", "flood")]
    notebook["cells"][CODE:CODE] = [{"cell_type": "code", "source": code} for code in bad]
    hand_in(tmp_path, "00417", notebook)
    row = grade(tmp_path, "--kernel", "boxed", "--timeout", "8")["00417"]
    assert (marks(row), row["notes"].count("a cell")) == ("111", 4)
    assert "boxed" in command("grade", tmp_path / "week", tmp_path / "in", "--kernel", "no")[1]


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
    pile = gather(folder / "all.zip", Record({"3.1": None}, {}, numbers={i: {} for i in ids}))
    return {file.name: who for who, own in pile.notebooks.items() for file in own}, pile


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
    found, pile = owners(tmp_path, {name: inside, "__MACOSX/._00417.ipynb": ""})
    assert list(found.values()) == [owner] * bool(owner)
    assert len(pile.strays) == (owner is None)
    assert [path.name for path in tmp_path.iterdir()] == ["all.zip"]


def test_a_file_under_anothers_name_does_not_displace_theirs(tmp_path):
    found, pile = owners(tmp_path, {"a/00417.ipynb": "00417", "b/00417.ipynb": "s12"})
    assert found == {"a/00417.ipynb": "00417"}
    assert pile.notes["s12"] == pile.notes["00417"]
    assert "named for 00417, but was made for s12" in pile.notes["s12"][0]


def test_a_file_in_anothers_folder_is_noted_for_both(tmp_path):
    _, pile = owners(tmp_path, {"s12/00417.ipynb": "00417", "S123/S123.ipynb": "S123"})
    assert pile.notes.keys() == {"s12", "00417"}
    assert "taken for 00417's, but its folder names s12" in pile.notes["s12"][0]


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
    _, pile = owners(tmp_path, dict.fromkeys(names, ""))
    assert [student for student, _ in pile.doubts] == list(pile.notes) == doubted
