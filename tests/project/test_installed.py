"""A lecturer's path, end to end: the wheel, an empty folder, the student copy, every notebook."""

import json
import os
import re
import subprocess
import sys
import zipfile
from pathlib import Path

import jupytext
import matplotlib

import swabkit
from swablab._notebooks import catalogue

ROOT = Path(__file__).parents[2]


def python(*words, **options):
    done = subprocess.run(
        [sys.executable, *words], capture_output=True, text=True, errors="replace", **options
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def test_the_student_copy_from_a_wheel_runs_and_agrees(tmp_path):
    # The wheel is built from the source archive, so this tries both.
    python("-m", "build", "--no-isolation", "--outdir", tmp_path, ROOT)
    site, empty = tmp_path / "site", tmp_path / "empty"
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(site)
    packages = {path.name for path in site.iterdir() if path.suffix != ".dist-info"}
    assert packages == {"swabkit", "swablab", "swabplan"}
    assert all((site / package / "py.typed").is_file() for package in packages)
    empty.mkdir()
    # No public data is at hand, so the notebooks must make do with what the wheel carries.
    bare = {"PYTHONPATH": str(site), "SWABKIT_DATA": "", "XDG_CACHE_HOME": str(tmp_path / "cache")}
    there = {"cwd": empty, "env": os.environ | bare | {"MPLCONFIGDIR": matplotlib.get_cachedir()}}
    where = python("-c", "from swabkit._shipped import *; print(data_dir())", **there)
    assert site.resolve() in Path(where.strip()).parents

    python("-m", "swabkit", "game", "game.html", **there)
    python("-m", "swabkit", "notebooks", "class", "--student", **there)
    for path in (empty / "class").glob("[0-9]*"):
        cells = jupytext.read(path).cells
        assert not any("solution" in cell.metadata.get("tags", []) for cell in cells), path.name
    python("-m", "swabkit", "reproduce", *(empty / "class").glob("*.ipynb"), **there)

    manifest = json.loads((empty / "build/manifest.json").read_bytes())
    compared = {name: entry["comparison"] for name, entry in manifest["notebooks"].items()}
    assert compared == dict.fromkeys(catalogue.shipped(), "agrees")
    wanted = [f"figures/figure_{n}.png" for n in range(1, 6)]
    wanted += [f"tables/table_{n}.csv" for n in range(1, 7)]
    assert [file for file in wanted if not (empty / "build" / file).is_file()] == []

    # Nothing that it wrote may send the user to a file of the repository.
    for path in [empty / "build/report.md", *(empty / "class").glob("*.py")]:
        text = path.read_text(encoding="utf-8")
        assert re.findall(r"(?<![\w/])(?:\.\./|docs/|tools/|tests/)[\w./-]+", text) == [], path.name
    report = (empty / "build/report.md").read_text(encoding="utf-8")
    assert f"swabkit {swabkit.__version__}, with python" in report
