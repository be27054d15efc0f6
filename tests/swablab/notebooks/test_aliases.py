"""A number is recorded once, and written to the results under its aliases too."""

import json
from pathlib import Path

import numpy as np
import pytest

from swablab._notebooks.aliases import alias_names
from swablab.notebook import start


def write_aliases(project, text):
    (project.root / "data/aliases").mkdir()
    (project.root / "data/aliases/01_square.toml").write_text(text)


@pytest.fixture
def run(project):
    write_aliases(project, 'size = "area"\nsquare = ["area", "sides"]\n')
    return start("01_square", {"output_dir": "out"})


def written():
    return json.loads(Path("out/results/01_square.json").read_text())["numbers"]


def test_an_alias_is_written_as_soon_as_its_sources_are_recorded(run):
    run.record(area=9)
    assert written() == {"area": 9, "size": 9}
    run.record(sides=[3, np.inf])
    assert written()["square"] == [9, 3, "inf"]


def test_an_alias_follows_what_was_last_recorded(run):
    sides = np.array([3, 6])
    run.record(area=9, sides=sides)
    sides[:] = 0
    run.record(area=16)
    assert written() == {"area": 16, "size": 16, "sides": [3, 6], "square": [16, 3, 6]}


def test_a_name_that_the_notebook_records_wins_over_an_alias_in_either_order(run):
    run.record(size=1)
    run.record(area=9, sides=[3])
    run.record(square=2)
    run.record(area=16)
    assert written() == {"area": 16, "size": 1, "sides": [3], "square": 2}


def test_only_a_notebook_with_a_file_has_aliases(run):
    assert alias_names("01_square") == {"size", "square"}
    assert alias_names("02_count") == alias_names("mine") == set()


def test_a_copy_from_before_the_aliases_agrees_with_the_results(project, command):
    old = (project.notebooks / "01_square.py").read_text()
    Path("old.py").write_text(old)
    project.edit("notebooks/01_square.py", "sides=[side, 2 * side]", "short=side, long=2 * side")
    write_aliases(project, 'sides = ["short", "long"]\n')
    assert project.refresh("01") == 0
    assert command("reproduce", "old.py")[0] == 0
    Path("old.py").write_text(old.replace("2 * side]", "3 * side]"))
    assert command("reproduce", "old.py")[0] == 1


def test_a_refresh_refuses_an_alias_of_something_that_is_not_recorded(project, capsys):
    write_aliases(project, 'size = "area"\n')
    assert project.refresh("01") == 1
    assert "its alias size needs area" in capsys.readouterr().err
