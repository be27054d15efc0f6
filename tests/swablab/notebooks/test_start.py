"""swablab.notebook.start and its Run, called as a notebook calls them."""

import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from swablab.notebook import start


def cell(**changes):
    return {"side": 3.0, "seed": 7, "draw": True, "output_dir": ""} | changes


def injected(source):
    return cell(_ih=["", "mine = 1\noutput_dir = ''", f"# Parameters\n{source}\n", "run = start()"])


def test_values_are_coerced_in_place_and_judged_afterwards(project):
    namespace = cell(side="3", draw="true", output_dir="results")
    run = start("01_square", namespace)
    assert run.is_default
    assert run.parameters == namespace == cell(output_dir="results")


def test_an_edit_is_not_the_default_even_once_saved_over_the_shipped_notebook(project):
    assert not start("01_square", cell(side=4)).is_default
    project.edit("notebooks/01_square.py", "side = 3.0", "side = 4")
    assert not start("01_square", cell(side=4)).is_default
    assert start("01_square", cell(side=4.5)).parameters["side"] == 4.5


@pytest.mark.parametrize("name", ["01_square", "my_lecture"])
def test_a_parameters_cell_that_was_never_run_is_named(project, name):
    with pytest.raises(ValueError, match="Run the parameters cell first"):
        start(name, {"seed": 1})


def test_a_copy_with_a_misspelt_name_is_still_judged_by_the_shipped_values(project):
    assert start("01_sqaure", cell()).is_default
    assert not start("01_sqaure", cell(side=4.0)).is_default


def test_a_copy_takes_the_default_of_a_parameter_that_it_lacks(project, capsys):
    namespace = {"side": 3, "output_dir": ""}
    run = start("01_square", namespace)
    assert run.is_default
    assert run.parameters == namespace == cell()
    assert capsys.readouterr().out == ""


def test_a_slip_in_a_copys_cell_does_not_pass_for_a_lacking_parameter(project, capsys):
    with pytest.raises(ValueError, match=r"unknown parameter 'sides'\. Did you mean side\?"):
        start("01_square", {"sides": 4, "output_dir": ""})
    start("01_square", {"length": 4, "seed": 7, "draw": True, "output_dir": ""})
    assert "lacks side, so it takes its default, 3.0" in capsys.readouterr().out


def test_another_notebooks_parameter_passes_only_as_part_of_a_scenario(project, capsys):
    start("01_square", injected("side = 3\nlabel = 'x'"))
    assert capsys.readouterr().out == "Not used by this notebook: label.\n"
    with pytest.raises(ValueError, match="unknown parameter 'label'"):
        start("01_square", injected("label = 'x'"))
    with pytest.raises(ValueError, match="unknown parameter 'lable'"):
        start("01_square", injected("side = 3\nlable = 'x'"))


def test_a_students_own_cells_are_not_taken_for_mistakes(project):
    assert start("01_square", injected("mine = 2")).is_default
    for before in ("", "print(", "x = 1"):
        assert start("01_square", cell(_ih=[before, "# Parameters\nextra = 1"])).is_default


def test_plain_papermill_refuses_a_misspelt_parameter(project):
    words = [project.notebooks / "01_square.ipynb", "out.ipynb", "-p", "sied", "4"]
    done = subprocess.run([sys.executable, "-m", "papermill", *words], capture_output=True)
    assert done.returncode != 0
    assert b"unknown parameter 'sied'. Did you mean side?" in done.stderr


def test_nothing_is_written_without_a_folder(project):
    run = start("01_square", cell())
    run.record(area=9)
    run.save_table(None, "areas")
    assert not list(Path().iterdir())


def test_recorded_numbers_are_strict_json(project):
    run = start("01_square", cell(output_dir="out"))
    run.record(count=np.int64(2), grid=np.array([[0.5, np.nan], [-np.inf, 1]]))
    numbers = json.loads(Path("out/results/01_square.json").read_text())["numbers"]
    assert numbers == {"count": 2, "grid": [[0.5, "nan"], ["-inf", 1.0]]}
    with pytest.raises(ValueError, match="but policy holds"):
        run.record(policy=object())
    with pytest.raises(ValueError, match="no extension"):
        run.save_table(None, "../areas.csv")
