"""Imports point one way. The contracts are in pyproject.toml."""

import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[2]


def lint_imports(folder):
    command = shutil.which("lint-imports", path=Path(sys.executable).parent)
    return subprocess.run([command, "--no-cache"], cwd=folder, capture_output=True)


def test_the_contracts_are_kept():
    done = lint_imports(ROOT)
    assert done.returncode == 0, done.stdout.decode(errors="replace")


def test_an_import_the_wrong_way_is_found(tmp_path):
    shutil.copy(ROOT / "pyproject.toml", tmp_path)
    shutil.copytree(ROOT / "swabkit", tmp_path / "swabkit")
    (tmp_path / "swabkit/planning/_stray.py").write_text("import argparse\nimport swablab.paper\n")
    done = lint_imports(tmp_path)
    assert done.returncode == 1
    assert b"swabplan._stray -> argparse" in done.stdout
    assert b"swabplan._stray -> swablab.paper" in done.stdout
