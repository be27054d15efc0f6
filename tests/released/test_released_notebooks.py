"""The copies of notebooks that students hold still run: `make test-released`."""

import io
import re
import subprocess
import sys
import zipfile
from pathlib import Path

import nbformat
import pytest

ROOT = Path(__file__).parents[2]
RELEASES = ["dec7449", "38ec015", "5b14df6"]


def released_notebooks(commit):
    words = ["git", "archive", "--format=zip", commit, "notebooks/[0-9]*.ipynb"]
    try:
        archive = subprocess.run(words, cwd=ROOT, capture_output=True, check=True).stdout
    except (OSError, subprocess.CalledProcessError):
        archive = None
    if archive is None:
        pytest.fail(
            f"This test takes the notebooks of commit {commit} from git, which does not have it "
            "here. In a shallow clone, run `git fetch --unshallow`. A source archive has no "
            "history, so clone the repository.",
            pytrace=False,
        )
    with zipfile.ZipFile(io.BytesIO(archive)) as files:
        return {
            Path(name).stem: nbformat.reads(files.read(name).decode(), as_version=4)
            for name in files.namelist()
            if name.endswith(".ipynb")
        }


def verdicts(notebook):
    outputs = (output for cell in notebook.cells for output in cell.get("outputs", []))
    text = "".join(output.get("text", "") for output in outputs)
    return re.findall(r"^Exercise ([\d.]+): (correct|not yet)", text, re.M)


@pytest.mark.parametrize("edition", ["student", "lecturer"])
@pytest.mark.parametrize("commit", RELEASES)
def test_they_run_and_their_solutions_are_still_correct(commit, edition, tmp_path):
    notebooks = released_notebooks(commit)
    assert any(verdicts(notebook) for notebook in notebooks.values())
    left_out = "solution" if edition == "student" else None
    for name, notebook in notebooks.items():
        notebook.cells = [c for c in notebook.cells if left_out not in c.metadata.get("tags", [])]
        nbformat.write(notebook, tmp_path / f"{name}.ipynb")

    words = [sys.executable, "-m", "swabkit", "reproduce", *tmp_path.glob("*.ipynb")]
    done = subprocess.run(words, cwd=tmp_path, capture_output=True, text=True, errors="replace")
    # If a number disagrees because its name now means something else, give the new one a new name.
    assert done.returncode == 0, done.stdout + done.stderr

    for name, notebook in notebooks.items():
        rerun = nbformat.read(tmp_path / f"build/notebooks/{name}.ipynb", as_version=4)
        assert verdicts(rerun) == verdicts(notebook), name
        said = (
            output.get("text", "") for cell in rerun.cells for output in cell.get("outputs", [])
        )
        # Some copies solve a case on which the paper's policy is dear, and are rightly told so.
        assert not re.findall(r"Warning: (?!The paper's policy costs).*", "".join(said)), name
