"""Where and under what limits a submission runs."""

import json
import os
import sys

from made_up_class import (
    CODE,
    SPOILERS,
    assign,
    grade,
    hand_in,
    marks,
    spoilt,
)

from swablab._course.homework import running
from swablab._execution.failures import Cause


def test_a_cell_that_takes_too_much_memory_is_stopped(monkeypatch, start_method):
    monkeypatch.setattr(running, "MEMORY_LIMIT", 400_000_000)
    cells = ["kept = b'x' * 500_000_000\nwhile True: pass", "check('a', 2)"]
    with running.run_submissions([running.SubmissionJob(cells, {"a": []})], 60, None) as results:
        ((_, (first, second)),) = results
    assert first.failure.cause is Cause.MEMORY_LIMIT
    assert second.answers == [("a", {"value": 2})]


def test_the_same_cells_get_the_same_marks_however_a_worker_starts(tmp_path, start_method):
    habits = {
        "waits": "import asyncio\nawait asyncio.sleep(0)",
        "plots": "%matplotlib inline\nimport matplotlib\nmatplotlib.pyplot.plot([1, 2])",
        "asks": SPOILERS["input"][0],
        "crashes": SPOILERS["crash"][0],
    }
    assign(tmp_path, habits)
    for student, code in habits.items():
        hand_in(tmp_path, student, spoilt(tmp_path, student, code))
    assert [marks(row) for row in grade(tmp_path).values()] == ["111", "111", "011", "011"]


def test_a_submission_is_handed_no_secret_and_leaves_nothing_behind(
    tmp_path, monkeypatch, start_method
):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PWD", str(tmp_path))
    assign(tmp_path, ["00417"])
    look = (
        "import gc, json, os, sys\n"
        "open('litter', 'w').close()\n"
        "kinds = sorted({type(thing).__name__ for thing in gc.get_objects()})\n"
        "words = sys.argv + sys.orig_argv\n"
        "seen = [os.getcwd(), words, dict(os.environ), list(sys.modules), kinds]\n"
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
        "swablab._course.homework.answer_keys",
        '"Number"',
        '"Code"',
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
    notebook = spoilt(
        tmp_path, "00417", "import asyncio, os; await asyncio.sleep(0); os.environ['BOX']"
    )
    bad = [SPOILERS[name][0] for name in ("input", "exit", "crash", "flood")]
    notebook["cells"][CODE:CODE] = [{"cell_type": "code", "source": code} for code in bad]
    hand_in(tmp_path, "00417", notebook)
    row = grade(tmp_path, "--kernel", "boxed", "--timeout", "8")["00417"]
    assert (marks(row), row["notes"].count("a cell")) == ("111", 4)
    assert "boxed" in command("grade", tmp_path / "week", tmp_path / "in", "--kernel", "no")[1]
