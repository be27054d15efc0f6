"""Where this copy of swabkit comes from: its repository, and the commit within it."""

import json
import subprocess
from functools import cache
from importlib import metadata
from pathlib import Path

# The address that `git clone` takes. The repository has no public one yet, so this is empty. Set it
# here, and nowhere else: the book's instructions for Colab then use it in place of the wheel.
REPOSITORY_URL = ""

_INSTALLED_IN = Path(__file__).resolve().parents[1]
# As many digits as tell the commits of a large project apart.
_COMMIT_LENGTH = 12


@cache
def commit() -> str | None:
    """The commit of a checkout, or of what pip installed from git. A wheel has none."""
    if (_INSTALLED_IN / "pyproject.toml").is_file():
        return _commit_of_checkout()
    for distribution in metadata.distributions(name="swabkit", path=[str(_INSTALLED_IN)]):
        source = json.loads(distribution.read_text("direct_url.json") or "{}")
        if "vcs_info" in source:
            return source["vcs_info"]["commit_id"][:_COMMIT_LENGTH]
    return None


def describe_release(version: str, commit: str | None) -> str:
    """As in "swabkit 1.0.0 (commit 5b14df6a1c2e)"."""
    return f"swabkit {version} (commit {commit})" if commit else f"swabkit {version}"


def _commit_of_checkout() -> str | None:
    # An unpacked archive may lie within some other repository, whose commit git would give.
    if not (_INSTALLED_IN / ".git").exists():
        return None
    command = ["git", "describe", "--always", "--exclude=*", f"--abbrev={_COMMIT_LENGTH}"]
    command.append("--dirty=, with changes")
    try:
        done = subprocess.run(command, cwd=_INSTALLED_IN, capture_output=True, check=True)
    except (OSError, subprocess.CalledProcessError):
        return None
    return done.stdout.decode().strip()
