"""run.py, the one set-up for all systems. Here it installs a stand-in for the project."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
VERSION = f"{sys.version_info.major}.{sys.version_info.minor}"
posix_only = pytest.mark.skipif(os.name != "posix", reason="Windows cannot run a shell script")

# A build backend that needs nothing from an index. Like ours, it links to the full path, in UTF-8.
BACKEND = """
import pathlib, zipfile

def build_editable(wheel_directory, config_settings=None, metadata_directory=None):
    name = "swabkit-1-py3-none-any.whl"
    with zipfile.ZipFile(pathlib.Path(wheel_directory, name), "w") as wheel:
        wheel.writestr("_swabkit.pth", str(pathlib.Path.cwd()))
        about = "Metadata-Version: 2.1\\nName: swabkit\\nVersion: 1\\n"
        wheel.writestr("swabkit-1.dist-info/METADATA", about)
        wheel.writestr("swabkit-1.dist-info/WHEEL", "Wheel-Version: 1.0\\nRoot-Is-Purelib: true\\n")
        wheel.writestr("swabkit-1.dist-info/RECORD", "")
    return name
"""
PYPROJECT = '[build-system]\nrequires = []\nbuild-backend = "backend"\nbackend-path = ["."]\n'


@pytest.fixture
def folder(tmp_path, monkeypatch):
    folder = tmp_path / "mes études"
    (folder / "swabkit").mkdir(parents=True)
    for name in "run.py", "reproduce.sh":
        shutil.copy(ROOT / name, folder)
    (folder / "swabkit/__main__.py").write_text(
        "import sys; print('ran', *sys.argv[1:]); sys.exit(3)"
    )
    (folder / "backend.py").write_text(BACKEND)
    (folder / "pyproject.toml").write_text(PYPROJECT)
    (folder / "requirements.lock").write_text("")
    monkeypatch.setenv("PIP_NO_INDEX", "1")
    monkeypatch.delenv("PYTHON", raising=False)
    monkeypatch.chdir(tmp_path)  # so that swabkit is found only through the install
    return folder


def run(*words):
    done = subprocess.run(words, capture_output=True, text=True, errors="replace")
    return done.returncode, done.stdout + done.stderr


def environments(folder):
    return sorted(path.name for path in folder.glob(".venv*"))


def old_python(path):
    """This Python, but one that calls itself 3.9."""
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f'#!/bin/sh\n[ "$1" = -c ] && echo 3.9 && exit\nexec "{sys.executable}" "$@"\n')
    path.chmod(0o755)
    return path


def test_it_installs_once_and_again_when_the_lock_changes(folder):
    command = sys.executable, folder / "run.py", "reproduce", "4"
    status, said = run(*command)
    assert (status, "Installing into .venv." in said, "ran reproduce 4" in said) == (3, True, True)
    assert run(*command) == (3, "ran reproduce 4\n")
    (folder / "requirements.lock").write_text("numpy==2\n")
    assert "Installing" in run(*command)[1]


def test_an_environment_without_pip_is_left_alone_and_a_move_is_noticed(folder):
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", folder / ".venv"], check=True)
    status, said = run(sys.executable, folder / "run.py", "reproduce")
    assert (status, f"has no pip, so this uses .venv-{VERSION}" in said) == (3, True)
    moved = folder.rename(folder.with_name("moved"))
    status, said = run(sys.executable, moved / "run.py", "reproduce")
    assert (status, "This folder has moved" in said) == (3, True)


def test_a_failed_install_leaves_nothing_behind(folder):
    (folder / "backend.py").write_text("raise SystemExit(1)")
    status, said = run(sys.executable, folder / "run.py", "reproduce")
    assert (status, "pip could not install" in said) == (2, True)
    assert environments(folder) == []


@posix_only
def test_a_python_that_is_too_old_is_named(folder, tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHON", str(old_python(tmp_path / "bin/python3")))
    status, said = run(folder / "reproduce.sh")
    assert (status, "needs Python 3.11 to 3.15" in said, "is Python 3.9" in said) == (2, True, True)
    assert environments(folder) == []


@posix_only
def test_an_old_python_finds_a_newer_one_and_leaves_its_own_environment(
    folder, tmp_path, monkeypatch
):
    old = old_python(tmp_path / "bin/python3")
    monkeypatch.setenv("PATH", str(old.parent))
    script = str(folder / "run.py")
    as_old = (
        f"import runpy, sys; sys.executable = {str(old)!r}; sys.argv = [{script!r}, 'reproduce']; "
        f"runpy.run_path({script!r}, run_name='__main__')"
    )
    status, said = run(sys.executable, "-c", as_old)
    assert (status, "this is Python 3.9, and no other was found" in said) == (2, True)
    assert environments(folder) == []

    (old.parent / f"python{VERSION}").symlink_to(Path(sys.executable).resolve())
    old_python(folder / ".venv/bin/python")
    assert "ran reproduce" in run(sys.executable, "-c", as_old)[1]
    assert environments(folder) == [".venv", f".venv-{VERSION}"]
