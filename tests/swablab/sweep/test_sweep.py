"""Sweeps that run: what they write, what they keep apart, and how they carry on."""

import json
import os
import subprocess
import sys
from pathlib import Path

import nbformat
from made_up_notebook import both_ways, ran, table

from swablab._execution import fork_server
from swablab._notebooks import catalogue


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

    monkeypatch.setattr(fork_server, "can_fork", lambda: False)
    assert "fresh kernel" not in sweep("--grid", "x=1,4,9", "--jobs", "2", *fixed, out="spawned")[1]
    monkeypatch.setenv("PYTHONSTARTUP", os.devnull)
    assert "fresh kernel" in sweep("--grid", "x=1,4,9", "--jobs", "2", *fixed, out="kernels")[1]
    for other in "spawned", "kernels":
        status, said = command("compare", "out", other)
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


def test_each_shipped_notebook_gives_a_sweep_a_column():
    for name in catalogue.shipped().keys() - {"24_index"}:  # which has no parameter to sweep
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
