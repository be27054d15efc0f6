"""Set up a virtual environment in this folder, if need be, and run something in it.

    python run.py reproduce [OPTIONS]    run the notebooks, and write the results to build/
    python run.py test [OPTIONS]         run the tests
    python run.py lab                    open the notebooks in JupyterLab
    python run.py swabkit COMMAND ...    run any other swabkit command

On Windows, write `py` for `python`. The variable PYTHON names the interpreter to use.
"""

# This is the one set-up for all systems: the Makefile and reproduce.sh call it too. It must run
# on a Python that swabkit does not support, such as Apple's 3.9, to find a better one or say so.
from __future__ import annotations

import hashlib
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
# Those of requires-python in pyproject.toml, in the order in which they are looked for.
VERSIONS = ["3.14", "3.13", "3.12", "3.11", "3.15"]
# For each task, the extras in pyproject.toml that it needs, and the arguments for Python.
TASKS = {
    "reproduce": ([], ["-m", "swabkit", "reproduce"]),
    "test": (["dev"], ["-m", "pytest", "-n", "logical", "--maxprocesses", "8"]),
    "lab": ([], ["-m", "jupyterlab", "--LabApp.default_url=/lab/tree/notebooks/00_start.ipynb"]),
    "swabkit": (["slides"], ["-m", "swabkit"]),
}
_PRINT_VERSION = "import sys; print('%d.%d' % sys.version_info[:2])"


class SetupError(Exception):
    """The message tells the user what to do."""


def main(arguments: list[str]) -> int:
    task = arguments[0] if arguments else ""
    options = arguments[1:]
    if task in TASKS:
        extras, command = TASKS[task]
        return run(set_up(extras), [*command, *options])
    # The Makefile has two more: `with dev,book ARGUMENTS...` and `venv FOLDER`.
    if task == "with" and options:
        extras = [extra for extra in options[0].split(",") if extra]
        return run(set_up(extras), options[1:])
    if task == "venv" and options:
        create_environment(Path(options[0]), find_interpreter())
        return 0
    print(__doc__)
    return 0 if task in ("", "-h", "--help") else 2


def run(python: Path, arguments: list[str]) -> int:
    # The environment's own kernel must win over a user's, and draw its figures inline.
    environment = dict(os.environ, JUPYTER_PREFER_ENV_PATH="1")
    environment.pop("MPLBACKEND", None)
    command = [str(python), *arguments]
    sys.stdout.flush()
    if sys.platform != "win32":
        os.execve(python, command, environment)  # so that signals reach the command itself
    with subprocess.Popen(command, env=environment) as process:
        while True:
            try:
                return process.wait()
            except KeyboardInterrupt:  # the command got Ctrl-C too, and is tidying up
                continue


def set_up(extras: list[str]) -> Path:
    """The Python of an environment that has swabkit with these extras, at the locked versions."""
    folder = choose_environment()
    is_new = not folder.exists()
    # Closing the terminal must not leave half an environment either. Under nohup, it is ignored.
    if sys.platform != "win32" and signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:
        signal.signal(signal.SIGHUP, signal.default_int_handler)
    try:
        if is_new:
            create_environment(folder, find_interpreter())
        install(folder, extras)
    except BaseException:  # Ctrl-C included
        if is_new:
            shutil.rmtree(folder, ignore_errors=True)
        raise
    warn_if_moved(folder)
    return python_in(folder)


def choose_environment() -> Path:
    """`.venv`, unless that is broken or has another Python. It is then left as it is."""
    usual = ROOT / ".venv"
    if not usual.exists():
        return usual
    present = environment_version(usual)
    if present in VERSIONS and not os.environ.get("PYTHON"):
        return usual
    wanted = version_of(find_interpreter())
    if present == wanted:
        return usual
    beside = ROOT / f".venv-{wanted}"
    if beside.exists() and environment_version(beside) != wanted:
        raise SetupError(f"{beside} no longer works. Delete it, and try again.")
    problem = f"has Python {present}" if present else "is broken, or has no pip"
    print(f"{usual.name} {problem}, so this uses {beside.name}.", file=sys.stderr)
    return beside


def environment_version(folder: Path) -> str | None:
    """The version of an environment's Python, or None if nothing can be installed in it."""
    if not find_installed(folder, "pip"):
        return None
    return version_of([str(python_in(folder))])


def warn_if_moved(folder: Path) -> None:
    """An environment's commands hold its full path. This script does not use them, but users do."""
    note = folder / ".made-in"
    if not note.exists():
        note.write_bytes(os.fsencode(ROOT))
    elif note.read_bytes() != os.fsencode(ROOT):
        print(
            f"This folder has moved, so `activate` and the commands in {folder.name} no longer "
            f"work. To mend them, delete {folder.name} and run this again.",
            file=sys.stderr,
        )


def find_interpreter() -> list[str]:
    """The command that starts a supported Python."""
    needed = f"swabkit needs Python {min(VERSIONS)} to {max(VERSIONS)}"
    named = os.environ.get("PYTHON")
    if named:
        version = version_of([named])
        if version in VERSIONS:
            return [named]
        problem = f"is Python {version}" if version else "does not start"
        raise SetupError(f"{needed}, but PYTHON={named} {problem}.")

    candidates = [[sys.executable]]
    for version in VERSIONS:
        candidates.append(["py", f"-{version}"] if os.name == "nt" else [f"python{version}"])
    for candidate in candidates:
        if version_of(candidate) in VERSIONS:
            return candidate
    raise SetupError(
        f"{needed}, but this is Python {version_of([sys.executable])}, and no other was found. "
        "Install one from python.org, and try again."
    )


def version_of(python: list[str]) -> str | None:
    """A version such as "3.13", or None if the command does not start Python."""
    try:
        done = subprocess.run([*python, "-c", _PRINT_VERSION], capture_output=True, check=True)
    except (OSError, subprocess.CalledProcessError):
        return None
    return done.stdout.decode(errors="replace").strip()


def python_in(folder: Path) -> Path:
    return folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def find_installed(folder: Path, pattern: str) -> list[Path]:
    """What matches a glob pattern among an environment's libraries."""
    libraries = "Lib/site-packages" if os.name == "nt" else "lib/python*/site-packages"
    return list(folder.glob(f"{libraries}/{pattern}"))


def create_environment(folder: Path, interpreter: list[str]) -> None:
    if subprocess.call([*interpreter, "-m", "venv", str(folder)]):
        raise SetupError(f"could not create {folder}. The reason is above.")


def install(folder: Path, extras: list[str]) -> None:
    """Install what is missing. A stamp file for each extra holds the checksum that it was for."""
    checksum = hashlib.sha256()
    for name in "pyproject.toml", "requirements.lock":
        checksum.update((ROOT / name).read_bytes())
    stamps = [folder / f".installed-{name}" for name in ["swabkit", *extras]]
    if all(stamp.is_file() and stamp.read_text() == checksum.hexdigest() for stamp in stamps):
        return

    print(f"Installing into {folder.name}. The first time takes a few minutes.", flush=True)
    target = f".[{','.join(extras)}]" if extras else "."
    pip = [str(python_in(folder)), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    if subprocess.call([*pip, "--constraint", "requirements.lock", "--editable", target], cwd=ROOT):
        raise SetupError("pip could not install the libraries. The reason is above.")
    make_link_relative(folder)
    for stamp in stamps:
        stamp.write_text(checksum.hexdigest())


def make_link_relative(folder: Path) -> None:
    """An editable install links to this folder by its full path, in UTF-8.

    On Windows, older versions of Python read that link in the system's code page, and so lose a
    folder that has an accent in its name. A relative path holds nothing but dots and slashes.
    """
    for link in find_installed(folder, "*swabkit.pth"):
        link.unlink()
        link.write_text(os.path.relpath(ROOT, link.parent) + "\n")


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except SetupError as error:
        print(f"run.py: {error}", file=sys.stderr)
        sys.exit(2)
    except KeyboardInterrupt:
        sys.exit(130)
