"""`swabkit grade`, on a made-up class that hands in every kind of bad submission."""

import json
import zipfile

import pytest
from made_up_class import (
    CODE,
    FIRST,
    LAST,
    SPOILERS,
    assign,
    grade,
    hand_in,
    marks,
    solved,
    spoilt,
)

OTHERS = (
    "right magic boxed blank deleted twice friend edited replaced typed slip learnt broken missing"
)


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
    with zipfile.ZipFile(folder / "in/more.zip", "w") as archive:
        archive.writestr("<i>.pdf", "")  # which no file on Windows can be called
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
    assert "Not marked: more.zip/&lt;i&gt;.pdf" in pages["marks-summary"]
    assert f"{len(SPOILERS)} × A cell failed or was stopped" in pages["marks-summary"]
    assert "No answer was handed in" not in pages["crash"]
    assert "numbers of" not in pages["friend"]
    assert not any(tag in page for page in pages.values() for tag in ("<script>", "<b>", "<i>"))
