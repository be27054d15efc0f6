"""Rebuilding the committed notebooks and results, on the tiny project."""

import nbformat
import pytest


def test_refreshing_again_gives_the_same_bytes(project, contents):
    before = [contents(project.root / folder) for folder in ("notebooks", "figures")]
    assert project.refresh("1") == 0
    assert [contents(project.root / folder) for folder in ("notebooks", "figures")] == before


def test_a_refresh_adopts_new_defaults_and_drops_old_results(project, contents):
    other = contents(project.root / "data/expected/02_count")
    project.edit("notebooks/01_square.py", "side = 3.0", "side = 4.0")
    project.edit("notebooks/01_square.py", "draw = True", "draw = False")
    project.edit("notebooks/01_square.py", '"areas"', '"sizes"')
    project.edit(
        "notebooks/01_square.py",
        "if draw:",
        "import ipywidgets\ndisplay(ipywidgets.IntSlider())\nif draw:",
    )
    assert project.refresh("square") == 0
    expected = contents(project.root / "data/expected/01_square")
    assert expected.keys() == {"results.json", "sizes.csv"}
    assert expected["sizes.csv"] == b"shape,area\nsquare,16.0\n"
    assert contents(project.root / "figures") == {}
    assert contents(project.root / "data/expected/02_count") == other
    cells = nbformat.read(project.notebooks / "01_square.ipynb", 4).cells
    assert [output.text for output in cells[3].outputs] == ["area 16.0\ndefault True\n"]
    assert cells[4].outputs == []


def test_a_warning_stops_a_refresh(project, contents, capsys):
    project.edit(
        "notebooks/02_count.py", "run.record", "import warnings; warnings.warn('oh')\nrun.record"
    )
    before = contents(project.notebooks)
    assert project.refresh("2") == 1
    assert "UserWarning: oh" in capsys.readouterr().err
    assert contents(project.notebooks) == before


@pytest.mark.parametrize("line", ["area = side**2", "limit = None", "pair = (1, 2)"])
def test_a_shipped_parameters_cell_holds_only_plain_values(project, capsys, line):
    project.edit("notebooks/01_square.py", "seed = 7", f"seed = 7\n{line}")
    with pytest.raises(SystemExit):
        project.refresh("1")
    assert f"parameter {line.split()[0]} of 01_square.py is not a plain" in capsys.readouterr().err


def test_only_a_bookkeeping_cell_is_folded(project):
    project.edit("notebooks/01_square.py", "# %%\nif draw", '# %% tags=["bookkeeping"]\nif draw')
    assert project.refresh("1") == 0
    cells = nbformat.read(project.notebooks / "01_square.ipynb", 4).cells
    (folded,) = (cell for cell in cells if "jupyter" in cell.metadata)
    assert folded.metadata == {"tags": ["bookkeeping"], "jupyter": {"source_hidden": True}}
