"""The suite's own rules bite: nbval is strict, Markdown examples run, and skips can be banned."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[2]


def test_a_wrong_formula_a_wrong_example_and_a_forbidden_skip_each_fail(project, monkeypatch):
    (project.root / "tests").mkdir()
    for file in ("conftest.py", "pyproject.toml", "tests/nbval.cfg"):
        shutil.copy(ROOT / file, project.root / file)
    project.edit("notebooks/01_square.ipynb", "4 * side", "4.001 * side")
    (project.root / "test_idle.py").write_text("import pytest\ndef test(): pytest.skip('idle')\n")
    (project.root / "right.md").write_text("```pycon\n>>> 1 + 1\n2\n```\n")
    (project.root / "wrong.md").write_text("```pycon\n>>> 1 + 1\n3\n```\n")
    monkeypatch.setenv("SWABKIT_NO_SKIP", "1")
    words = [sys.executable, "-m", "pytest", "notebooks", "right.md", "wrong.md", "test_idle.py"]
    said = subprocess.run(words, cwd=project.root, capture_output=True, text=True).stdout
    assert set(re.findall(r"^(?:FAILED|ERROR) (\S+(?: \d+)?)", said, re.M)) == {
        "notebooks/01_square.ipynb::Cell 4",
        "test_idle.py::test",
        "wrong.md::wrong.md",
    }, said
    assert "forbids this skip. Skipped: idle" in said
