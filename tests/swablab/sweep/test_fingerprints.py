"""A case is run again when anything that it depends on has changed."""

from pathlib import Path

import pytest
from made_up_notebook import table

from swablab._notebooks import catalogue
from swablab._sweep import fingerprints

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
    hashes = [fingerprints.CodeFingerprint(notebook).checksum]
    for file in "unrelated.py", "inner.py", "lib/part.py", "src/far.py":
        Path(file).write_text("k = 1")
        hashes.append(fingerprints.CodeFingerprint(notebook).checksum)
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
