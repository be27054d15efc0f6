"""JupyterLab opens every copied pair, whichever of its two files is the newer."""

import os

import jupytext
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
        assert any(cell.get("outputs") for cell in cells), name
