"""JupyterLab opens every copied pair, whichever of its two files is the newer."""

import os
from pathlib import Path

import jupytext
import nbformat
import pytest

from swablab._notebooks import catalogue


@pytest.mark.parametrize("newer", [".ipynb", ".py"])
@pytest.mark.parametrize("flags", [[], ["--student"]], ids=["lecturer", "student"])
def test_every_pair_opens_with_its_outputs(command, tmp_path, flags, newer):
    assert command("notebooks", tmp_path, *flags)[0] == 0
    manager = jupytext.TextFileContentsManager
    for name in catalogue.shipped():
        path = tmp_path / f"{name}{newer}"
        os.utime(path, (path.stat().st_mtime + 3600,) * 2)
        cells = manager(root_dir=str(tmp_path)).get(f"{name}.ipynb")["content"].cells
        committed = nbformat.read(catalogue.shipped()[name].with_suffix(".ipynb"), 4).cells
        has_outputs = any(cell.get("outputs") for cell in committed)  # the index has none
        assert any(cell.get("outputs") for cell in cells) == has_outputs, name


@pytest.mark.parametrize("flags", [[], ["--student"]], ids=["lecturer", "student"])
def test_bookkeeping_stays_folded_when_a_pair_is_opened_edited_and_saved(project, command, flags):
    project.edit("notebooks/01_square.py", "# %%\nif draw", '# %% tags=["bookkeeping"]\nif draw')
    assert project.refresh("1") == 0
    assert command("notebooks", ".", *flags)[0] == 0
    source = Path("01_square.py").read_text()
    manager = jupytext.TextFileContentsManager(root_dir=str(Path.cwd()))

    model = manager.get("01_square.ipynb")
    model["content"].cells[1].source = model["content"].cells[1].source.replace("3.0", "4.0")
    manager.save(model, "01_square.ipynb")

    for notebook in nbformat.read("01_square.ipynb", 4), manager.get("01_square.ipynb")["content"]:
        (cell,) = (cell for cell in notebook.cells if catalogue.has_tag(cell, "bookkeeping"))
        assert cell.metadata.jupyter == {"source_hidden": True}
    assert Path("01_square.py").read_text() == source.replace("3.0", "4.0")
