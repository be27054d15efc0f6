"""A sweep carries on in its folder, and loses nothing that was there."""

import os
import signal
import sys
import time
from pathlib import Path

import psutil
import pytest
from made_up_notebook import MINE, both_ways, ran, table


@pytest.mark.skipif(os.name != "posix", reason="it sends signals")
@pytest.mark.parametrize("name", ["SIGINT", "SIGKILL"])
@both_ways
def test_the_same_command_carries_on_after_a_stop(sweep, way, name):
    Path("trouble").touch()
    words = "--grid", "x=1,4,9", "--jobs", "1"
    line = [sys.executable, "-m", "swabkit", "sweep", "mine.py", *words, *way, "--out", "out"]
    with psutil.Popen(line, preexec_fn=lambda: signal.signal(2, signal.SIG_DFL)) as process:
        while process.poll() is None and not Path("stuck").exists():
            time.sleep(0.05)
        family, (status, said) = process.children(recursive=True), sweep(*words)
        process.send_signal(getattr(signal, name))
    assert (status, "another sweep" in said) == (2, True)
    assert process.returncode == {"SIGINT": 130, "SIGKILL": -9}[name]
    _, left = psutil.wait_procs(family, timeout=10)
    assert family
    assert all(member.status() == psutil.STATUS_ZOMBIE for member in left)
    Path("trouble").unlink()
    assert ran() == [1, 4]
    assert sweep(*words)[0] == 0
    assert ran() == [4, 9]
    assert [row["root"] for row in table()] == ["1.0", "2.0", "3.0"]
    assert not list(Path("out").glob(".staging-*"))


def test_cases_are_never_mixed_and_nothing_is_lost(sweep):
    Path("helper.py").write_text("")
    Path("mine.py").write_text(MINE.replace("import builtins", "import helper, builtins"))
    sweep("--grid", "x=1")
    Path("out/results.csv").write_text("my notes")
    Path("out/report.md").write_text("my report")
    assert "You had changed results.csv" in sweep("--grid", "x=1")[1]
    assert [path.read_text() for path in Path("out").glob("earlier/*/*.csv")] == ["my notes"]
    assert Path("out/report.md").read_text() == "my report"
    sweep("--grid", "x=1,4")
    assert ran() == [1, 4]
    for file, text in ("helper.py", "z = 1"), ("mine.py", MINE.replace("0.5", "2")):
        Path(file).write_text(text)
        assert "another version" in sweep("--grid", "x=4")[1]
        assert ran() == [4]
    assert "other fixed parameters" in sweep("--grid", "x=4", "-p", "label", "new")[1]
    assert [(row["root"], row["text"]) for row in table()] == [("16", "new")]
    Path("theirs").mkdir()
    Path("theirs/results.csv").write_text("theirs")
    assert sweep("--grid", "x=1", out="theirs")[0] == 2
