"""A made-up class, and the steps of setting and marking its homework."""

import csv
import json

import pytest

from swabkit import cli

LABELS = ["3.1", "3.3", "4.3"]

FIRST, CODE, LAST = 3, 5, 7  # the places of their cells

# What stands before the first exercise's solution, and the note that it should earn.
SPOILERS = {
    "loop": ("while True:\n    try: sum(range(9))\n    except BaseException: pass", "time limit"),
    "crash": ("import os; os._exit(1)", "crashed"),
    "flood": ("while True: print('x' * 9999); display('y')", "time limit"),
    "memory": ("kept = [b'x' * 10**8 for _ in range(25)]\nwhile True: pass", "limit"),
    "input": ("input()", "failed"),
    "exit": ("exit()", "SystemExit"),
    "syntax": ("answer = = 1", "SyntaxError"),
    "text": ("raise ValueError('<script>\\n=1+1;=2')", "<script> =1+1,=2"),
}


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
