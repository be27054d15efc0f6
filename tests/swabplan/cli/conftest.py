"""`swabkit plan` in a folder that holds a history, and any item list that is given."""

import shlex
from pathlib import Path

import pytest
from item_files import USED, write_history

from swabkit.cli import main


@pytest.fixture
def plan_items(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    write_history(USED)

    def run(line, items=None):
        arguments = shlex.split(line)
        if items:
            arguments += ["--items", "items.csv"]
            Path("items.csv").write_text(items.replace(" / ", "\n"), encoding="utf-8")
        status = main(["plan", *arguments])
        return status, *capsys.readouterr()

    return run
