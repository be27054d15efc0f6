"""The synthetic files that ship with the package."""

import runpy

from swabkit._shipped import data_dir


def test_the_synthetic_examples_come_from_their_script(tmp_path):
    runpy.run_path(data_dir() / "make_synthetic.py")["write"](tmp_path)
    made = {path.name: path.read_text() for path in tmp_path.iterdir()}
    assert made == {path.name: path.read_text() for path in data_dir().glob("synthetic_*.csv")}
