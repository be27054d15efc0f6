"""Sweeps that run: what they write, what they keep apart, and how they carry on."""

import csv
import json
import os
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import nbformat
import psutil
import pytest
from matplotlib.figure import Figure

from swablab._execution import pool
from swablab._notebooks import catalogue
from swablab._sweep import charts, fingerprints

# It leaves its mark wherever it can, and records the marks that it finds.
MINE = """\
# %% tags=["parameters"]
x = 1
label = "plain"
output_dir = ""

# %%
import builtins, os, pathlib, sys, time
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from swablab.notebook import start

run = start("mine", globals())
with open("log", "a") as log:
    log.write(f"{x} ")

# %%
marks = hasattr(np, "mark") + hasattr(builtins, "mark") + ("MARK" in os.environ) + ("y" in dir())
np.mark = builtins.mark = os.environ["MARK"] = y = "left"
# %time root = x**0.5
run.record(marks=marks, root=root, both=[x, -x], text=label, status=-x)
run.save_table(pd.DataFrame({"x": [x, 2 * x], f"only_{x}": label}), "pairs")

# %%
if pathlib.Path("trouble").exists():
    if x == 2:
        raise ValueError("two is too many")
    if x == 3:
        os._exit(1)
    if x == 4:
        pathlib.Path("stuck").touch()
        time.sleep(600)
    if x == 5:
        plt.title(r"$\\nonsense$")
    if x == 6:
        sys.exit(0)

# %% tags=["skip-execution"]
run.record(skipped=1)
"""

both_ways = pytest.mark.parametrize("way", [[], ["--fresh-kernels"]], ids=["forks", "kernels"])


@pytest.fixture
def sweep(project, command):
    Path("mine.py").write_text(MINE)
    return lambda *words, out="out": command("sweep", "mine.py", *words, "--out", out)


def table(file="out/results.csv"):
    with open(file, encoding="utf-8-sig", newline="") as stream:
        return list(csv.DictReader(stream))


def ran():
    """The cases that have run since the last look."""
    log = Path("log")
    log.touch()
    found = sorted(map(int, log.read_text().split()))
    log.unlink()
    return found


def test_each_case_gives_what_papermill_gives_in_any_order_and_either_way(
    sweep, command, monkeypatch
):
    fixed = "-p", "label", "=1+é"
    assert sweep("--grid", "x=9,4,1,4", "--jobs", "1", *fixed)[0] == 0
    assert ran() == [1, 4, 9]
    rows = table()
    assert [list(row.values()) for row in rows[:2]] == [
        ["1", "ok", "9", "3.0", "-9", "0", "'=1+é", ""],
        ["2", "ok", "4", "2.0", "-4", "0", "'=1+é", ""],
    ]
    assert ",".join(rows[0]) == "case,status,x,root,recorded_status,marks,text,reason"
    assert Path("out/results.csv").read_bytes().startswith(b"\xef\xbb\xbf")
    assert Path("out/results.png").read_bytes().startswith(b"\x89PNG")
    assert table("out/tables/pairs.csv")[3] == {
        "case": "2", "x": "4", "table_x": "8", "only_9": "", "only_4": "'=1+é", "only_1": "",
    }  # fmt: skip

    plain = "jupytext -q --to ipynb mine.py", "papermill -k python3 -l python mine.ipynb o.ipynb"
    given = [], ["-p", "x", "9", "-p", "output_dir", "plain", *fixed]
    for line, more in zip(plain, given, strict=True):
        subprocess.run([sys.executable, "-m", *line.split(), *more], check=True)
    folder = json.loads(Path("out/sweep.json").read_bytes())["cases"][0]["folder"]
    for file in "results/mine.json", "tables/pairs.csv":
        assert Path("out/cases", folder, file).read_bytes() == Path("plain", file).read_bytes()

    monkeypatch.setattr(pool, "available", lambda: False)
    assert "fresh kernel" in sweep("--grid", "x=1,4,9", "--jobs", "2", *fixed, out="other")[1]
    status, said = command("compare", "out", "other")
    assert (status, "21 numbers in 3 runs" in said) == (0, True), said


@both_ways
def test_a_failed_case_is_a_row_and_only_it_is_run_again(sweep, way):
    Path("trouble").touch()
    assert sweep("--grid", "x=2,3,5,6", *way)[0] == 1
    assert [row["status"] for row in table()] == ["failed", "failed", "failed", "ok"]
    two, three, five, six = (row["reason"] for row in table())
    assert two.startswith("cell In [5] (if pathlib")
    assert two.endswith("ValueError: two is too many")
    assert ("died" in three, "nonsense" in five, six) == (True, True, "")
    assert table()[0]["root"] == ""
    Path("trouble").unlink()
    ran()
    assert sweep("--grid", "x=2,3,5,6")[0] == 0
    assert ran() == [2, 3, 5]


@both_ways
def test_a_case_ends_at_the_time_limit(sweep, way):
    Path("trouble").touch()
    assert sweep("--grid", "x=4", "--timeout", "2", *way)[0] == 1
    assert table()[0]["reason"] == "it passed the time limit of 2 s"


@pytest.mark.skipif(os.name != "posix", reason="it sends signals")
@pytest.mark.parametrize("name", ["SIGINT", "SIGKILL"])
@both_ways
def test_the_same_command_carries_on_after_a_stop(sweep, way, name):
    Path("trouble").touch()
    words = "--grid", "x=1,4,9", "--jobs", "1"
    line = [sys.executable, "-m", "swabkit", "sweep", "mine.py", *words, *way, "--out", "out"]
    with psutil.Popen(line, preexec_fn=lambda: signal.signal(2, signal.SIG_DFL)) as process:
        while process.poll() is None and not Path("stuck").exists():
            time.sleep(0.05)
        family, (status, said) = process.children(recursive=True), sweep(*words)
        process.send_signal(getattr(signal, name))
    assert (status, "another sweep" in said) == (2, True)
    assert process.returncode == {"SIGINT": 130, "SIGKILL": -9}[name]
    _, left = psutil.wait_procs(family, timeout=10)
    assert family
    assert all(member.status() == psutil.STATUS_ZOMBIE for member in left)
    Path("trouble").unlink()
    assert ran() == [1, 4]
    assert sweep(*words)[0] == 0
    assert ran() == [4, 9]
    assert [row["root"] for row in table()] == ["1.0", "2.0", "3.0"]
    assert not list(Path("out").glob(".staging-*"))


def test_cases_are_never_mixed_and_nothing_is_lost(sweep):
    Path("helper.py").write_text("")
    Path("mine.py").write_text(MINE.replace("import builtins", "import helper, builtins"))
    sweep("--grid", "x=1")
    Path("out/results.csv").write_text("my notes")
    Path("out/report.md").write_text("my report")
    assert "You had changed results.csv" in sweep("--grid", "x=1")[1]
    assert [path.read_text() for path in Path("out").glob("earlier/*/*.csv")] == ["my notes"]
    assert Path("out/report.md").read_text() == "my report"
    sweep("--grid", "x=1,4")
    assert ran() == [1, 4]
    for file, text in ("helper.py", "z = 1"), ("mine.py", MINE.replace("0.5", "2")):
        Path(file).write_text(text)
        assert "another version" in sweep("--grid", "x=4")[1]
        assert ran() == [4]
    assert "other fixed parameters" in sweep("--grid", "x=4", "-p", "label", "new")[1]
    assert [(row["root"], row["text"]) for row in table()] == [("16", "new")]
    Path("theirs").mkdir()
    Path("theirs/results.csv").write_text("theirs")
    assert sweep("--grid", "x=1", out="theirs")[0] == 2


OWN_FILES = """\
# %% tags=["parameters"]
x = 1
file = "one.txt"
output_dir = ""

# %%
import pathlib, sys
import pandas as pd
sys.path.insert(0, "src")
import helper, far
from lib import part
from swablab.notebook import start

run = start("mine", globals())
run.record(total=helper.inner.k + part.k + far.k + int(pathlib.Path(file).read_text()))
run.record(columns=pd.get_option("display.max_columns"))
if x == 2:
    pathlib.Path("inner.py").write_text("k = 500")
"""


@pytest.fixture
def own_files(sweep):
    files = {"mine.py": OWN_FILES, "helper.py": "import inner", "one.txt": "0", "two.txt": "0"}
    for file, text in (
        files | dict.fromkeys(["inner.py", "lib/part.py", "src/far.py"], "k = 0")
    ).items():
        Path(file).parent.mkdir(exist_ok=True)
        Path(file).write_text(text)


def test_an_edited_module_counts_however_it_is_imported(own_files):
    notebook = catalogue.read(Path("mine.py"))
    hashes = [fingerprints.Code(notebook).hash]
    for file in "unrelated.py", "inner.py", "lib/part.py", "src/far.py":
        Path(file).write_text("k = 1")
        hashes.append(fingerprints.Code(notebook).hash)
    assert (hashes[0] == hashes[1], len(set(hashes))) == (True, 4)


def test_a_case_is_run_again_if_the_file_that_it_names_has_changed(sweep, own_files):
    sweep("--grid", "file=one.txt,two.txt")
    Path("two.txt").write_text("7")
    assert "1 already done" in sweep("--grid", "file=one.txt,two.txt")[1]
    # pandas shows 20 columns in a kernel, and a fork must print a table as a kernel would.
    assert [(row["total"], row["columns"]) for row in table()] == [("0", "20"), ("7", "20")]


def test_an_edit_during_a_sweep_stops_it(sweep, own_files):
    status, said = sweep("--grid", "x=1,2,3", "--jobs", "1")
    assert (status, "inner.py changed during the sweep" in said) == (2, True)
    assert len(list(Path("out/cases").iterdir())) == 1


def test_many_lines_can_be_told_apart():
    points = [({"a": a, "b": b}, {"y": a * b}) for a in (1, 2) for b in (9, 10, *range(1, 9))]
    axes = Figure().subplots()
    charts._panel(axes, points, "y", "a", ["a", "b"], legend=True)
    assert len({line.get_color() for line in axes.lines}) == 10
    assert [text.get_text() for text in axes.get_legend().texts] == ["1", "3", "5", "6", "8", "10"]


def test_each_shipped_notebook_gives_a_sweep_a_column():
    for name in catalogue.shipped():
        numbers = catalogue.expected(name)["numbers"]
        assert any(not isinstance(value, list) for value in numbers.values()), name


def test_notebooks_and_figures_are_kept_on_request(project, command):
    words = "sweep", "square", "--grid", "side=2", "--out", "out"
    assert command(*words)[0] == 0
    assert not list(Path("out").glob("cases/*/figures"))
    assert command(*words, "--keep-notebooks")[0] == 0
    folder = Path("out", table()[0]["folder"])
    assert (folder / "figures/square.png").is_file()
    assert "area 4.0" in str(nbformat.read(folder / "notebooks/01_square.ipynb", 4))


def test_compare_says_what_differs_and_by_how_much(project, command):
    def differs(other, *phrases):
        status, said = command("compare", "a", other)
        assert (status, [phrase for phrase in phrases if phrase not in said]) == (1, []), said

    command("reproduce", "1", "--out", "a")
    assert "committed results, within 1e-06" in Path("a/report.md").read_text()
    command("sweep", "1", "--grid", "seed=7", "--out", "b")
    assert command("compare", "a", "b")[0] == 0
    project.edit(Path("b/sweep.json").absolute(), '"python": "3', '"python": "4')
    assert "The version of python is 3" in command("compare", "a", "b")[1]
    Path("b/tables/areas.csv").write_text("area\n1\n")
    differs("b", "tables/areas.csv in B has been changed")
    command("sweep", "1", "--grid", "seed=7,8", "-p", "side", "4", "--out", "c")
    differs(
        "c",
        "Parameter side is 3.0 in A, and 4.0 in B",
        "column area is 9.0 in A, and 16.0 in B (they differ by 7, or 43.8% of the larger)",
        "seed=8: it is only in B",
    )
    shutil.copytree("a", "d")
    Path("d/tables/areas.csv").unlink()
    differs("d", "areas.csv is missing")
    assert command("compare", "a", "nowhere")[0] == 2


def test_two_sweeps_that_failed_alike_do_not_agree(sweep, command):
    Path("trouble").touch()
    sweep("--grid", "x=2")
    status, said = command("compare", "out", shutil.copytree("out", "copy"))
    assert (status, "Nothing was compared" in said, "agree" in said) == (1, True, False)


def test_agreement_does_not_count_cases_that_gave_nothing(sweep, command):
    Path("trouble").touch()
    sweep("--grid", "x=1,2")
    status, said = command("compare", "out", shutil.copytree("out", "refused"))
    assert (status, "in 1 of 2 runs" in said) == (0, True)
    sweep("--grid", "x=1,3")
    status, said = command("compare", "out", shutil.copytree("out", "crashed"))
    assert (status, "its process died" in said) == (1, True)


def test_old_results_do_not_pass_for_those_of_a_run_that_disagreed(project, command):
    command("reproduce", "1", "--out", "a")
    shutil.copytree("a", "b")
    project.edit(Path("b/manifest.json").absolute(), '"finished": "2', '"finished": "1')
    project.edit("notebooks/01_square.py", "[side**2]", "[side**2 + 7]")
    assert command("reproduce", "1", "--out", "b")[0] == 1
    status, said = command("compare", "a", "b")
    assert (status, "The latest run in B failed" in said) == (1, True)
    assert "9.0 in A, and 16.0 in B" in command("compare", "a", *Path("b/failed").iterdir())[1]
