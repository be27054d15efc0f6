"""`swabkit reproduce`, from the command line to the files, on the tiny project."""

import gc
import hashlib
import json
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest

from swablab._notebooks import catalogue


def manifest():
    return json.loads(Path("build/manifest.json").read_bytes())


@pytest.mark.filterwarnings("error")
def test_a_run_leaves_no_event_loop_open(project, command):
    assert command("reproduce")[0] == 0
    gc.collect()  # an open loop warns as it is collected


def test_a_default_run_and_then_a_changed_one(project, command, contents, monkeypatch):
    # Neither a user's own kernel nor their plotting backend may get in the way.
    kernel = Path("jupyter/kernels/python3/kernel.json")
    kernel.parent.mkdir(parents=True)
    kernel.write_text('{"argv": ["no-such-python"], "display_name": "x", "language": "python"}')
    monkeypatch.setenv("JUPYTER_PATH", str(Path("jupyter").absolute()))
    monkeypatch.setenv("MPLBACKEND", "Agg")

    status, said = command("reproduce")
    assert status == 0, said
    assert "2 notebooks, 1 table, 1 figure" in said
    assert "2 notebooks agree" in said
    files = contents("build")
    assert files["tables/areas.csv"] == b"shape,area\nsquare,9.0\n"
    assert files["figures/square.pdf"].startswith(b"%PDF")
    assert b"image/png" in files["notebooks/01_square.ipynb"]
    assert b".staging" not in b"".join(files.values())
    first = manifest()
    assert first["format_version"] == 1
    assert first["seeds"] == {"01_square": {"seed": 7}}
    assert first["notebooks"]["02_count"]["sources"]["counts.csv"]["licence"] == "CC0"
    listed = {k: v for entry in first["notebooks"].values() for k, v in entry["files"].items()}
    del files["manifest.json"], files["report.md"]
    assert listed == {name: hashlib.sha256(data).hexdigest() for name, data in files.items()}

    Path("build/tables/mine.csv").write_text("mine")
    (project.public / "counts.csv").unlink()
    status, said = command("reproduce", "-f", "large", "-p", "side", "5", "-p", "draw", "false")
    assert status == 0, said
    assert "Not compared, because parameters were changed: 01_square" in said
    assert "Skipped 02_count: counts.csv is missing. Run `swabkit reproduce --download`" in said
    assert "from an earlier run, and not new: 02_count" in said
    assert Path("build/tables/areas.csv").read_text() == "shape,area\nsquare,25.0\n"
    assert Path("build/tables/mine.csv").read_text() == "mine"
    assert not Path("build/figures/square.png").exists()
    (moved,) = Path("build/earlier").glob("*/figures/square.png")
    assert moved.read_bytes() == files["figures/square.png"]
    second = manifest()
    assert second["parameters"] == {"side": 5.0, "draw": False, "label": "no"}
    assert list(second["skipped"]) == ["02_count"]
    assert second["notebooks"]["02_count"] == first["notebooks"]["02_count"] | {
        "from_this_run": False
    }


def test_results_for_other_parameters_are_kept_and_named(project, command, contents):
    for _ in range(2):
        assert "other parameters" not in command("reproduce", "1", "-p", "side", "2")[1]
    assert not Path("build/earlier").exists()
    first = contents("build")
    del first["manifest.json"], first["report.md"]

    status, said = command("reproduce", "1", "-p", "side", "4", "-p", "side", "5")
    assert status == 0, said
    assert "-p side has several values, and only the last is used, 5." in said
    assert "build held results for other parameters: 01_square" in said
    assert Path("build/tables/areas.csv").read_text() == "shape,area\nsquare,25.0\n"
    (attic,) = Path("build/earlier").iterdir()
    assert contents(attic) == first

    Path("copy.py").write_bytes((project.notebooks / "01_square.py").read_bytes())
    assert "other parameters: 01_square" in command("reproduce", "copy.py")[1]
    areas = {path.read_text() for path in Path("build").rglob("areas.csv")}
    assert areas == {f"shape,area\nsquare,{area}\n" for area in (4.0, 9.0, 25.0)}


def test_a_bad_run_names_each_place_and_keeps_the_last_good_results(project, command, contents):
    assert command("reproduce", "count")[0] == 0
    good = contents("build")
    project.edit("notebooks/01_square.py", "[side**2]", "[side**2 * 1.00001]")
    project.edit("notebooks/02_count.py", "split()[1]", "split()[2]")
    status, said = command("reproduce")
    assert status == 1
    assert "Disagreement in 01_square: areas.csv, row 1, column area is 9.00009" in said
    assert "Failed in 02_count, cell In [3]" in said
    assert "IndexError" in said
    assert contents("build") == good
    (failed,) = Path("build/failed").glob("*/notebooks/02_count.ipynb")
    assert nbformat.read(failed, 4).cells[-1].outputs[0].ename == "IndexError"


def test_a_dead_kernel_and_a_forbidden_skip_are_failures(project, command, monkeypatch):
    project.edit(
        "notebooks/01_square.py", "import matplotlib.pyplot as plt", "import os; os._exit(1)"
    )
    (project.public / "counts.csv").unlink()
    monkeypatch.setenv("SWABKIT_NO_SKIP", "1")
    status, said = command("reproduce")
    assert status == 1
    assert "Failed in 01_square: DeadKernelError" in said
    assert "SWABKIT_NO_SKIP forbids skipping 02_count" in said
    assert not Path("build/manifest.json").exists()


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("reproduce 99", "no notebook '99'. Choose from: 01_square, 02_count"),
        ("reproduce -p sied 1", "unknown parameter 'sied'. Did you mean side?"),
        ("reproduce -p side wide", "parameter side must be a finite number"),
        ("reproduce 1 -p label x", "It belongs to 02_count"),
        ("reproduce -p output_dir x", "with --out"),
        ("reproduce -p side", "expected 2 arguments"),
        ("reproduce -f small", "no scenario file 'small'. Give a path, or one of: large"),
        ("reproduce -f typo.yaml", "typo.yaml: unknown parameter 'sede'. Did you mean"),
        ("reproduce typo.ipynb", "typo.ipynb is not a notebook"),
        ("reproduce --out typo.yaml", "is a file"),
        ("reproduce --out typo.yaml/inside", "cannot use"),
        ("reproduce --out ../project", "holds the notebooks' sources"),
        ("reproduce --out mine", "areas.csv was changed, or not written by swabkit"),
        ("notebooks typo.yaml", "is a file"),
        ("notebooks ../project/notebooks --student", "holds the notebooks' sources"),
        ("plan", "required"),
        ("frobnicate", "invalid choice"),
    ],
)
def test_a_mistake_gets_one_line_before_anything_runs(project, command, contents, words, message):
    Path("typo.yaml").write_text("side: 1\nsede: 2\n")
    Path("typo.ipynb").write_text("[]")
    Path("mine/tables").mkdir(parents=True)
    Path("mine/tables/areas.csv").write_text("mine")
    before = contents(".")
    status, said = command(*words.split())
    assert status == 2
    assert message in said
    assert said.count("\n") == 1
    assert contents(".") == before


def test_a_notebook_is_found_by_number_name_or_path(project):
    source = project.notebooks / "01_square.py"
    words = ["1", "01", "square", "01_square", "01_square.ipynb", str(source.with_suffix(".ipynb"))]
    assert catalogue.select(words) == [source]
    Path("01_square.py").write_bytes(source.read_bytes())
    assert catalogue.select(["01_square.py"]) == [Path("01_square.py").resolve()]
    with pytest.raises(ValueError, match="would write the same results"):
        catalogue.select(["1", "01_square.py"])


def test_the_slowest_notebook_starts_first(project, command, monkeypatch):
    monkeypatch.setattr("os.sched_getaffinity", lambda _: {0}, raising=False)  # one core
    for name, seconds in [("01_square", 1), ("02_count", 9)]:
        results = catalogue.expected(name) | {"seconds": seconds}
        (catalogue.expected_dir(name) / "results.json").write_text(json.dumps(results))
    assert "[1/2] 02_count" in command("reproduce")[1]


def test_help_loads_no_heavy_library():
    code = "import sys, swabkit.cli; swabkit.cli.main([]); print(*sys.modules)"
    said = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout
    assert "reproduce" in said
    assert not {"numpy", "pandas", "matplotlib", "papermill", "nbformat"} & set(said.split())


def area(folder):
    return float(Path(folder, "tables/areas.csv").read_text().split(",")[-1])


def test_an_executed_notebook_is_rerun_with_its_own_parameters(project, command):
    assert command("reproduce", "1", "-p", "side", "5", "--out", "a")[0] == 0
    status, said = command("reproduce", "a/notebooks/01_square.ipynb", "-p", "seed", "8")
    assert (status, area("build")) == (0, 25), said
    assert "agree" not in said
    assert manifest()["notebooks"]["01_square"]["parameters"]["seed"] == 8
    assert command("reproduce", "a/notebooks/01_square.ipynb", "-p", "side", "6")[0] == 0
    assert area("build") == 36

    edited = Path("a/notebooks/01_square.ipynb").read_text().replace("side = 5.0", "side = 2 + 3")
    Path("edited.ipynb").write_text(edited)
    status, said = command("reproduce", "edited.ipynb")
    assert (status, "must set plain values" in said) == (2, True)


def test_plain_papermill_leaves_no_manifest_looking_current(project, command):
    assert command("reproduce")[0] == 0
    before = manifest()["notebooks"]
    words = [project.notebooks / "01_square.ipynb", "out.ipynb", "-p", "side", "4"]
    papermill = [sys.executable, "-m", "papermill", *words, "-p", "output_dir", "build"]
    subprocess.run(papermill, check=True, capture_output=True)
    after = manifest()["notebooks"]
    assert after["02_count"] == before["02_count"]
    mark = {"from_this_run": False, "comparison": "not compared", "overwritten": True}
    assert after["01_square"] == before["01_square"] | mark

    # What papermill wrote is the user's, and its notebook runs again to the same result.
    assert "areas.csv" in command("reproduce")[1]
    assert command("reproduce", "out.ipynb", "--out", "again")[0] == 0
    assert area("build") == area("again") == 16


def test_a_users_settings_change_no_result(project, command, contents, monkeypatch):
    assert command("reproduce", "1", "--out", "plain")[0] == 0
    Path("matplotlibrc").write_text("text.usetex: True\naxes.facecolor: red\nfont.family: serif\n")
    Path("ipython/profile_default/startup").mkdir(parents=True)
    Path("ipython/profile_default/startup/mine.py").write_text(
        "import matplotlib.figure as m; m.Figure.savefig = None"
    )
    monkeypatch.setenv("IPYTHONDIR", str(Path("ipython").absolute()))
    status, said = command("reproduce", "1")
    assert status == 0, said
    assert contents("build/figures") == contents("plain/figures")
