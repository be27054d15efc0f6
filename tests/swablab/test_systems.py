"""The limits and habits of Windows and macOS, as far as this system can show them."""

import asyncio
import os
import stat
import subprocess
import sys
from pathlib import Path

import nbclient
import pytest

from swablab._results.folders import staging_folder

OWN_QUESTION = """
from swablab.exercises import Number, Question
QUESTIONS = {"one": Question("One", "What is 2 - 1?", key=lambda: Number(1))}
"""
TWELVE_CORES = """
import os, resource, sys
from swabkit.cli import main
os.sched_getaffinity = lambda _: range(12)
resource.setrlimit(resource.RLIMIT_NOFILE, (256, int(sys.argv[1])))
sys.exit(main(sys.argv[2:]))
"""


@pytest.mark.skipif(os.name != "posix", reason="Windows has no such limit")
@pytest.mark.parametrize("hard_limit", [256, 1024])
def test_twelve_cores_need_no_more_files_than_a_mac_allows(project, hard_limit):
    source = (project.notebooks / "02_count.py").read_text()
    names = [f"copy_{number}.py" for number in range(12)]
    for name in names:
        Path(name).write_text(source.replace("02_count", name[:-3]))
    words = [sys.executable, "-c", TWELVE_CORES, str(hard_limit), "reproduce", *names]
    done = subprocess.run(words, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    assert len(list(Path("build/results").iterdir())) == 12


def test_a_stall_between_a_cells_end_and_its_output_is_waited_out(project, command, monkeypatch):
    read_output = nbclient.NotebookClient._async_poll_output_msg
    stalls = [5]

    async def stalled(*arguments):
        await asyncio.sleep(stalls.pop() if stalls else 0)
        await read_output(*arguments)

    monkeypatch.setattr(nbclient.NotebookClient, "_async_poll_output_msg", stalled)
    status, said = command("reproduce", "2")
    assert (status, stalls) == (0, []), said


def test_the_finders_files_change_nothing(project, command):
    words = "sweep", "1", "--grid", "side=1,2", "--out", "out"
    command(*words)
    assert command("reproduce", "1")[0] == 0
    for folder in project.root, Path("out"), Path("build"):
        for path in [folder, *folder.rglob("*")]:
            litter = path / ".DS_Store" if path.is_dir() else path.with_name(f"._{path.name}")
            litter.write_bytes(b"\0\5\26\7")
    assert "Running 0 cases of 01_square. 2 already done." in command(*words)[1]
    assert command("reproduce", "1")[0] == 0
    assert command("compare", "out", "out")[0] == 0
    assert "one of: large." in command("reproduce", "-f", "none")[1]

    Path("week/students").mkdir(parents=True)
    Path("week/students/.DS_Store").touch()
    Path("roster.csv").write_text("id\n00417\n")
    Path("own.py").write_text(OWN_QUESTION)
    assert command("assign", "roster.csv", "own.py", "--out", "week")[0] == 0


@pytest.fixture
def hold_open(monkeypatch):
    """Keep a file open as Excel does. Elsewhere than on Windows, imitate what that does."""
    streams = []
    replace = os.replace

    def refusing(source, target):
        if any(os.path.abspath(target) == stream.name for stream in streams):
            raise PermissionError(13, "Access is denied")
        replace(source, target)

    if os.name != "nt":
        monkeypatch.setattr(os, "replace", refusing)
    yield lambda file: streams.append(open(os.path.abspath(file), "rb"))  # noqa: SIM115
    for stream in streams:
        stream.close()


@pytest.mark.parametrize(
    ("line", "file"),
    [
        ("reproduce 1", "build/tables/areas.csv"),
        ("sweep 1 --grid side=1 --out out", "out/results.csv"),
        ("grade week week/keys", "marks.csv"),
    ],
)
def test_a_file_that_is_open_in_excel_is_named_before_any_work(
    project, command, contents, hold_open, line, file
):
    Path("roster.csv").write_text("id\n00417\n")
    Path("own.py").write_text(OWN_QUESTION)
    command("assign", "roster.csv", "own.py", "--out", "week")
    assert command(*line.split())[0] == 0
    before = contents(".")
    hold_open(file)
    status, said = command(*line.split())
    assert (status, said.count("\n")) == (2, 1)
    assert f"{Path(file)} cannot be replaced. If it is open in Excel" in said
    assert contents(".") == before


def test_results_are_staged_in_a_folder_with_the_usual_rights(tmp_path):
    (tmp_path / "usual").mkdir()
    with staging_folder(tmp_path) as staging:
        modes = [stat.S_IMODE(path.stat().st_mode) for path in (staging, tmp_path / "usual")]
    assert modes[0] == modes[1]
