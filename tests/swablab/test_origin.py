"""A run says which release made it, and which commit where that is known."""

import json
import shutil
import subprocess
from pathlib import Path

import pytest

import swabkit
from swablab import _origin

COMMIT = "0123456789abcdef0123456789abcdef01234567"


@pytest.fixture
def installed_in(tmp_path, monkeypatch):
    (tmp_path / "site").mkdir()
    monkeypatch.setattr(_origin, "_INSTALLED_IN", tmp_path / "site")
    _origin.commit.cache_clear()
    yield tmp_path / "site"
    _origin.commit.cache_clear()


def test_what_pip_installed_from_git_names_its_commit(installed_in, project, command):
    about = installed_in / "swabkit-1.0.0.dist-info"
    about.mkdir()
    assert _origin.commit.__wrapped__() is None
    (about / "direct_url.json").write_text(json.dumps({"vcs_info": {"commit_id": COMMIT}}))
    release = f"swabkit {swabkit.__version__} (commit 0123456789ab)"

    command("reproduce", "1", "--out", "run")
    command("sweep", "1", "--grid", "seed=7", "--out", "sweep")
    for folder in "run", "sweep":
        assert release in Path(folder, "report.md").read_text(encoding="utf-8")
    said = command("compare", "run", "sweep")[1]
    assert f"A was made by {release}.\nB was made by {release}." in said


@pytest.mark.skipif(not shutil.which("git"), reason="Wine has no git for Windows")
def test_a_checkout_names_its_commit_and_says_if_it_has_changes(installed_in):
    def git(*words):
        identity = "-c", "user.name=Test", "-c", "user.email=test@example.invalid"
        return subprocess.check_output(["git", *identity, *words], cwd=installed_in, text=True)

    (installed_in / "pyproject.toml").write_text("")
    assert _origin.commit.__wrapped__() is None
    git("init", "--quiet")
    git("add", ".")
    git("commit", "--quiet", "--no-gpg-sign", "--message=First")
    head = git("rev-parse", "HEAD")[:12]
    assert _origin.commit.__wrapped__() == head
    (installed_in / "pyproject.toml").write_text("# edited")
    assert _origin.commit.__wrapped__() == f"{head}, with changes"
