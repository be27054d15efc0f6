"""A tiny project with notebooks of its own, on which the runner is tested cheaply."""

import hashlib
import os
import runpy
import shutil
import sys
from pathlib import Path

import pytest

from swabkit import _shipped, cli

ROOT = Path(__file__).parents[1]
COUNTS = b"synthetic\n3\n"

SQUARE = """\
# %% [markdown]
# # Squares

# %% tags=["parameters"]
side = 3.0  # metres; a comment may hold = signs
seed = 7
draw = True
output_dir = ""

# %%
import matplotlib.pyplot as plt
import pandas as pd

from swablab.notebook import start

run = start("01_square", globals())

# %%
run.save_table(pd.DataFrame({"shape": ["square"], "area": [side**2]}), "areas")
run.record(sides=[side, 2 * side])
print("area", side**2, flush=True)
print("default", run.is_default)

# %%
if draw:
    figure, axes = plt.subplots()
    assert figure.dpi == 80 and plt.rcParams["font.size"] == 13, "the style was undone"
    run.save_figure(figure, "square")

# %% [markdown] tags=["exercise"]
# What is the perimeter?

# %% tags=["solution"]
print("the perimeter is", 4 * side)
"""

COUNT = """\
# %% tags=["parameters"]
label = "swabs"
output_dir = ""

# %%
from swablab.notebook import start

run = start("02_count", globals())
run.record(count=int(run.data_file("counts.csv").read_text().split()[1]))
"""


class Project:
    """A copy of the package beside two small notebooks, in use here and in every kernel."""

    def __init__(self, root, patch):
        self.root = root
        self.notebooks = root / "notebooks"
        self.public = root / "public"
        patch.setattr(_shipped, "_HERE", root / "swabkit/_shipped")
        patch.setenv("PYTHONPATH", str(root))
        patch.setenv("SWABKIT_DATA", str(self.public))
        patch.setenv("XDG_CACHE_HOME", str(root / "cache"))
        patch.setattr("platformdirs.user_cache_path", lambda name: root / "cache" / name)
        patch.delenv("SWABKIT_NO_SKIP", raising=False)

    def list_counts_at(self, url):
        (self.root / "data" / "sources.toml").write_text(
            f'["counts.csv"]\npublisher = "Synthetic"\nlicence = "CC0"\nurl = "{url}"\n'
            f'sha256 = "{hashlib.sha256(COUNTS).hexdigest()}"\n'
        )

    def edit(self, file, old, new):
        text = (self.root / file).read_text(encoding="utf-8")
        assert old in text
        (self.root / file).write_text(text.replace(old, new), encoding="utf-8", newline="\n")

    def refresh(self, *words):
        main = runpy.run_path(str(ROOT / "tools/refresh.py"))["main"]
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(sys, "argv", ["refresh", *words])
            patch.setenv("_SWABKIT_REFRESHING", "")  # so that leaving undoes what main() sets
            return main()


@pytest.fixture(scope="session")
def refreshed_project(tmp_path_factory):
    import matplotlib

    root = tmp_path_factory.mktemp("template").resolve()
    shutil.copytree(ROOT / "swabkit", root / "swabkit")  # it finds the notebooks beside itself
    for folder in ("notebooks", "data/scenarios", "public"):
        (root / folder).mkdir(parents=True)
    shutil.copy(_shipped.notebooks_dir() / "jupytext.toml", root / "notebooks")
    shutil.copy(_shipped.data_dir() / "swabkit.mplstyle", root / "data")
    (root / "notebooks/01_square.py").write_bytes(SQUARE.encode())
    (root / "notebooks/02_count.py").write_bytes(COUNT.encode())
    (root / "public/counts.csv").write_bytes(COUNTS)
    (root / "data/scenarios/large.yaml").write_text("side: 1e3\nlabel: no\n")
    with pytest.MonkeyPatch.context() as patch:
        # The projects have a cache folder of their own, but need not search for fonts again.
        os.environ.setdefault("MPLCONFIGDIR", matplotlib.get_cachedir())
        patch.chdir(root)
        project = Project(root, patch)
        project.list_counts_at("http://127.0.0.1/unused")
        assert project.refresh() == 0
    return root


@pytest.fixture
def project(refreshed_project, tmp_path, monkeypatch):
    """A fresh tiny project. The test runs in an empty folder beside it."""
    root = shutil.copytree(refreshed_project, tmp_path.resolve() / "project")
    (tmp_path / "work {é}").mkdir()
    monkeypatch.chdir(tmp_path / "work {é}")
    return Project(root, monkeypatch)


@pytest.fixture
def command(capsys):
    """Run a swabkit command here, and return its exit status and all that it printed."""

    def run(*words):
        capsys.readouterr()
        try:
            status = cli.main([str(word) for word in words])
        except SystemExit as stop:
            status = stop.code
        return status, "".join(capsys.readouterr())

    return run


@pytest.fixture
def contents():
    """Read every file under a folder, less the leavings of failed runs."""

    def read(folder):
        files = (path.relative_to(folder) for path in Path(folder).rglob("*") if path.is_file())
        return {
            file.as_posix(): Path(folder, file).read_bytes()
            for file in files
            if file.parts[0] != "failed"
        }

    return read
