"""What users stored with a release still opens, and they can carry on with it.

Each folder here holds files that the release of that commit wrote, for a made-up class and a
made-up notebook. They stand for the files that users hold, so never write them again.
"""

import csv
import json
import shutil
from pathlib import Path

import nbformat
import pytest

from swabkit.support import data_dir

SAMPLES = Path(__file__).with_name("5b14df6")
EXERCISES = "3.1", "3.3", "mine.py"


@pytest.fixture
def enter(tmp_path, monkeypatch):
    """Work in a copy of one folder of samples."""
    return lambda name: monkeypatch.chdir(shutil.copytree(SAMPLES / name, tmp_path / name))


def read_json(file):
    return json.loads(Path(file).read_bytes())


def read_rows(file):
    with open(file, encoding="utf-8-sig", newline="") as stream:
        return list(csv.DictReader(stream))


def run_sheet(file, capsys):
    names = {}
    for cell in nbformat.read(file, as_version=4).cells:
        if cell.cell_type == "code":
            exec(cell.source, names)
    return capsys.readouterr().out


def test_a_students_sheet_still_runs(enter, capsys):
    enter("homework")
    assert run_sheet("week1/students/00417.ipynb", capsys).count("run this cell again") == 4
    assert run_sheet("week1/keys/00417.ipynb", capsys).count("has the form that is asked") == 4
    assert run_sheet("hinted/keys/00417.ipynb", capsys) == "Exercise 3.1: correct.\n"


def test_a_late_student_joins_and_the_others_keep_their_numbers(enter, command):
    enter("homework")
    before = read_json("week1/assignment.json")
    Path("week1/students/00419.ipynb").write_text("edited")
    Path("roster.csv").write_text("id\n00417\n00418\n00419\n00420\n")

    status, said = command("assign", "roster.csv", *EXERCISES, "--out", "week1")
    assert (status, "New: 00420." in said) == (0, True), said
    assert f"because they were edited: {Path('week1/students/00419.ipynb')}." in said
    after = read_json("week1/assignment.json")
    del after["numbers"]["00420"]
    for key in "name", "secret", "numbers", "trials":
        assert after[key] == before[key]

    shutil.copy("week1/keys/00420.ipynb", "submissions")
    assert command("grade", "week1", "submissions", "--out", "marks.csv")[0] == 0
    assert [row["total"] for row in read_rows("marks.csv")] == ["4", "0.5", "0", "4"]


def test_the_secret_draws_the_numbers_that_it_drew(enter, command):
    enter("homework")
    record = read_json("week1/assignment.json")
    drawn = record["numbers"].pop("00419")
    Path("week1/assignment.json").write_text(json.dumps(record))
    assert command("assign", "roster.csv", *EXERCISES, "--out", "week1")[0] == 0
    assert read_json("week1/assignment.json")["numbers"]["00419"] == drawn


def test_a_second_marking_keeps_old_and_new_edits_and_rewrites_the_pages(enter, command):
    enter("homework")
    marks = Path("marks.csv")
    marks.write_text(marks.read_text().replace("00417,1,1,1,1,4,,", "00417,1,0,1,1,4,,yes"))
    shutil.copy(SAMPLES / "homework/week1/keys/00419.ipynb", "submissions")

    status, said = command("grade", "week1", "submissions", "--out", "marks.csv")
    assert (status, "Left the edited" in said) == (0, False), said
    columns = "id", "3.1", "3.3", "cycle", "way", "total", "seen"
    assert [[row[column] for column in columns] for row in read_rows(marks)] == [
        ["00417", "1", "0", "1", "1", "3", "yes"],
        ["00418", "0.5", "0", "0", "0", "0.5", ""],
        ["00419", "1", "1", "1", "1", "4", ""],
    ]
    assert "Total: 4" in Path("marks-feedback/00419.html").read_text(encoding="utf-8")


def test_an_old_run_is_compared_with_a_new_one(enter, command):
    enter("runs")
    assert command("reproduce", "cycles.py", "--out", "same")[0] == 0
    assert command("reproduce", "cycles.py", "-p", "demand_rate", "6", "--out", "other")[0] == 0
    status, said = command("compare", "run", "same")
    assert (status, "7 numbers in 1 run" in said) == (0, True), said
    assert "A was made by swabkit 0.1.0.\nB was made by swabkit 1." in said
    status, said = command("compare", "run", "other")
    assert (status, "days is 10.0 in A, and 20.0 in B" in said) == (1, True), said


def test_a_run_goes_into_its_old_folder(enter, command, contents):
    enter("runs")
    before = contents("run")
    del before["manifest.json"], before["report.md"]
    status, said = command("reproduce", "cycles.py", "-p", "demand_rate", "6", "--out", "run")
    assert status == 0, said
    (earlier,) = Path("run/earlier").iterdir()
    assert contents(earlier) == before
    assert [path.name for path in Path("run").glob("report*")] == ["report.md"]
    assert "demand_rate = 6" in Path("run/report.md").read_text(encoding="utf-8")


def test_an_old_sweep_is_compared_with_a_new_one(enter, command):
    enter("runs")
    command("sweep", "cycles.py", "--grid", "order_quantity=120,0,60", "--out", "new")
    status, said = command("compare", "sweep", "new")
    assert (status, "14 numbers in 2 of 3 runs" in said) == (0, True), said


@pytest.mark.parametrize(
    ("folder", "notebook", "grid", "cases"),
    [
        ("sweep", "cycles.py", "order_quantity=0,60,120", 3),
        ("shipped_sweep", "3", "order_cost=2e4,5e4", 2),
    ],
)
def test_a_sweep_into_its_old_folder_runs_afresh_and_loses_nothing(
    enter, command, contents, folder, notebook, grid, cases
):
    enter("runs")
    before, old_rows = contents(folder), read_rows(f"{folder}/results.csv")
    _, said = command("sweep", notebook, "--grid", grid, "--out", folder)
    assert f"Running {cases} cases" in said

    (earlier,) = Path(folder, "earlier").iterdir()
    del before[".lock"]
    assert contents(earlier) == before
    for old, new in zip(old_rows, read_rows(f"{folder}/results.csv"), strict=True):
        assert (new["status"], new["reason"]) == (old.pop("status"), old.pop("reason"))
        for name, value in old.items():
            assert float(new[name] or 0) == pytest.approx(float(value or 0), rel=1e-9)


@pytest.mark.parametrize("edited", [False, True])
def test_an_old_order_list_is_kept_only_if_it_was_edited(enter, command, edited):
    enter("orders")
    if edited:
        with open("orders.csv", "a") as stream:
            stream.write("gloves,100\n")
    costs = "--lead-time=7", "--order-cost=500", "--holding-cost=0.001", "--fill-rate=99%"
    assert command("plan", data_dir() / "synthetic_demand.csv", *costs, "--out=orders.csv")[0] == 0
    assert Path("orders.kept-1.csv").exists() == edited
