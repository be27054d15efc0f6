"""`swabkit assign`, and the notebooks that it writes."""

import json
import re
from pathlib import Path

import nbformat
import openpyxl
import pytest

OWN = """
from swablab.exercises import Choice, Code, Number, Question, steps

QUESTIONS = {
    "cycle": Question(
        "A cycle", r"$\\frac{Q}{h}$ for {{rate}} and {{Q}}?",
        numbers={"rate": steps(0.1, 2, 0.1), "Q": range(1000, 9000)},
        key=lambda rate, Q: Number(Q / rate, [(rate / Q, "A private hint.")]),
    ),
    "way": Question("Which way?", "More?", key=lambda: Choice("more", {"less": "A private hint."})),
    "half": Question(
        "Half", "Halve it.",
        key=lambda: Code(lambda Q: Q / 2, [(4,)]),
        trial=lambda random: (random.randint(10**6, 10**7),),
        solution="def half(Q):\\n    return 0.5 * Q",
    ),
}
"""


@pytest.fixture(autouse=True)
def _class(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("roster.csv").write_text("id\n00417\n00418\n")
    Path("mine.py").write_text(OWN)


@pytest.fixture
def assign(command):
    return lambda *words, roster="roster.csv": command("assign", roster, *words, "--out", "week")


def record():
    return json.loads(Path("week/assignment.json").read_text())


def run(path, capsys):
    """Run a notebook's cells here. Return its names, and what it printed."""
    names = {}
    for cell in nbformat.read(path, as_version=4).cells:
        if cell.cell_type == "code":
            exec(cell.source, names)
    return names, capsys.readouterr().out


def test_the_text_and_the_cell_show_exactly_the_numbers_on_record(assign):
    assert assign("3", "4.1", "mine.py")[0] == 0
    notebook = nbformat.read("week/students/00417.ipynb", as_version=4)
    nbformat.validate(notebook)
    numbers = record()["numbers"]["00417"]
    assert list(numbers) == ["3.1", "3.2", "3.3", "4.1", "cycle", "way", "half"]
    assert numbers != record()["numbers"]["00418"]
    cells = notebook.cells
    for own, text, code in zip(numbers.values(), cells[2::2], cells[3::2], strict=True):
        shown = re.findall(r"\d+(?:\.\d+)?", text.source.replace(",", ""))
        assert set(own.values()) <= set(map(float, shown))
        assert all(f"{name} = {value}\n" in code.source for name, value in own.items())
    assert r"\frac{Q}{h}" in cells[10].source


@pytest.mark.parametrize("flag", ["--hints", "--no-hints"])
def test_what_is_handed_out_holds_no_secret_key_or_unseen_trial(assign, flag):
    assign("3.3", "4.1", "mine.py", flag)
    text, own = Path("week/students/00417.ipynb").read_text(), record()["numbers"]["00417"]["cycle"]
    hidden = [record()["secret"], "private hint", "0.5 * Q", "total_cost", "2 * top", "00418"]
    hidden += [repr(own["Q"] / own["rate"]), *(str(Q) for (Q,) in record()["trials"]["half"])]
    assert [part for part in hidden if part in text] == []


def test_the_check_tells_the_form_alone_until_hints_are_on(assign, capsys):
    assign("3.1", "3.3", "mine.py")
    assert (
        len(re.findall("in place of None|nothing yet", run("week/students/00417.ipynb", capsys)[1]))
        == 5
    )
    names, said = run("week/keys/00417.ipynb", capsys)
    assert said.count("has the form") == 5
    for label, answer, expected in [
        ("3.1", -1, "has the form"),
        ("3.1", [1.5], "has the form"),
        ("3.1", [1, 2], "one number"),
        ("3.1", "1,200", "one number"),
        ("3.1", float("nan"), "one number"),
        ("3.3", lambda *_: 1, "has the form"),
        ("3.3", lambda *_: (1, 2), "should return one number"),
        ("3.3", 4, "the function itself"),
        ("way", "less", "has the form"),
        ("way", "same", "one of 'less', 'more'"),
    ]:
        names["run"].check(label, answer)
        assert expected in capsys.readouterr().out
    assign("3.1", "3.3", "mine.py", "--hints")
    names, said = run("week/keys/00417.ipynb", capsys)
    assert (said.count("correct."), said.count("has the form")) == (2, 3)
    names["run"].check(
        "3.1",
        (
            2
            * names["order_cost"]
            * names["demand_rate"]
            / names["times"]
            / names["holding_cost_per_year"]
        )
        ** 0.5,
    )
    assert "time units" in capsys.readouterr().out


def test_a_number_that_comes_out_as_one_takes_the_singular(assign):
    text = '"{{a}} dollars, 21 days, 0.1 units", numbers={"a": [1.0]}, key=lambda a: Number(a)'
    Path("mine.py").write_text(OWN + f'QUESTIONS = {{"one": Question("One", {text})}}')
    assert assign("mine.py")[0] == 0
    assert "1 dollar, 21 days, 0.1 units" in Path("week/students/00417.ipynb").read_text()


def test_a_late_student_changes_nobody_elses_and_edits_are_kept(assign, contents):
    assign("3", "mine.py")
    Path("week/students/00418.ipynb").write_text("edited")
    before = contents("week")
    Path("week/keys/00417.ipynb").unlink()
    Path("roster.csv").write_text("id\n00001\n00417\n")
    status, said = assign("3", "mine.py")
    after = contents("week")
    assert status == 0
    assert [name for name in before if after[name] != before[name]] == ["assignment.json"]
    assert after.keys() - before.keys() == {"students/00001.ipynb", "keys/00001.ipynb"}
    assert re.search(r"New: 00001.*not on this roster: 00418.*edited: \S+00418", said, re.S)


def test_a_folder_in_use_is_never_given_other_numbers(assign, contents):
    assign("3.1")
    before = contents("week")
    assert "is an assignment of 3.1" in assign("4.1")[1]
    assert contents("week") == before
    Path("week/assignment.json").write_text(json.dumps(record() | {"format_version": 2}))
    assert "later swabkit" in assign("3.1")[1]
    Path("week/assignment.json").unlink()
    assert "Put it back" in assign("3.1")[1]


def test_each_assignment_has_a_secret_of_its_own(assign, command):
    assign("3", "4")
    command("assign", "roster.csv", "3", "4", "--out", "next")
    assert json.loads(Path("next/assignment.json").read_text())["numbers"] != record()["numbers"]


@pytest.mark.parametrize(
    "content",
    [
        "\ufeffGroup;ID\r\nA;00417\r\n\r\nB; 00418 \r\n".encode(),
        "Spring term\n\nnumber\tgroup\n00417\tA\n00418\tB\n".encode("utf-16"),
        b"Student,ID,Section\n    Points Possible,,\nfirst,00417,A\nsecond,00418,A\n",
        None,
    ],
)
def test_rosters_are_read_as_they_are_exported(assign, content):
    name = "class.csv" if content else "class.xlsx"
    book = openpyxl.Workbook()
    for row in ["id"], ["00417"], ["00418"]:
        book.active.append(row)
    Path(name).write_bytes(content) if content else book.save(name)
    assert assign("3.1", roster=name)[0] == 0
    assert list(record()["numbers"]) == ["00417", "00418"]


@pytest.mark.parametrize(
    ("roster", "message"),
    [
        *(
            (f"id\n{bad}\n", "cannot be a file's name")
            for bad in ("../x", "a/b", "a\\b", "=1+1", "NUL")
        ),
        ("id\nab1\nAB1\n", "rows 2 and 3"),
        ("00417\n00418\n", "header|looks like an id"),
        ("s1\ns2\n", "looks like an id"),
        ("id\n", "no student|no table|empty"),
    ],
)
def test_a_bad_roster_is_refused(assign, roster, message):
    Path("roster.csv").write_text(roster)
    status, said = assign("3.1")
    assert status == 2
    assert re.search(message, said)
    assert not Path("week").exists()


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("{{rate}}", "{{speed}}", "not among its numbers"),
        ("{{rate}}", "it", "does not show the number rate"),
        ("range(1000, 9000)", "5", "needs a list or range"),
        ("Number(Q / rate", "Number(Q / 0", "ZeroDivisionError"),
        ("(rate / Q,", "(Q / rate,", "came close to the right answer"),
        ('[(rate / Q, "A private hint.")]', "[rate / Q]", "a list of pairs"),
        ('[(rate / Q, "A private hint.")]', "0.01", "a list of pairs"),
        ('"A private hint.")]', '"A private hint.")], "1%"', "tolerance must be a share"),
        ("range(1000, 9000)", "[1j]", "Use plain numbers"),
        ("0.5 * Q", "2 * Q", "does not pass its key"),
        ("trial=", "# ", "a trial that draws"),
        ('"way"', '"total"', "another column"),
        ('"way"', '"uploader"', "another column"),
        ('"way"', '"3.1"', "two questions have the label 3.1"),
        ("QUESTIONS", "questions", "needs a line such as"),
        ("steps(0.1", "step(0.1", "at line 7: NameError"),
    ],
)
def test_a_slip_in_a_lecturers_question_is_named(assign, old, new, message):
    Path("mine.py").write_text(OWN.replace(old, new))
    status, said = assign("3.1", "mine.py")
    assert (status, message in said) == (2, True), said
    assert not Path("week").exists()


def test_an_exercise_that_cannot_be_set_leads_to_those_that_can(assign):
    status, said = assign("5.3")
    assert status == 2
    assert len(set(re.findall(r"\d+\.\d", said))) > 30
