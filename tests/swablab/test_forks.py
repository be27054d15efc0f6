import os
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest

from swablab._execution import pool, shell

pytestmark = pytest.mark.skipif(not pool.available(), reason="this platform does not fork")

# A job that starts a child outside its own process group, and writes down both ids.
LINGER = """
import os, pathlib, subprocess, sys, time
child = subprocess.Popen(["sleep", "60"], start_new_session=True)
pathlib.Path({0!r} + "~").write_text(f"{{os.getppid()}} {{os.getpid()}} {{child.pid}}")
os.rename({0!r} + "~", {0!r})
time.sleep(60)
"""


def run(function, sources, **options):
    with pool.forked(function, enumerate((source, {}) for source in sources), **options) as results:
        return sorted(results)


def soon(condition):
    deadline = time.monotonic() + 30
    while not condition() and time.monotonic() < deadline:
        time.sleep(0.02)
    return condition()


def all_gone(file):
    def alive(pid):
        try:
            return psutil.Process(pid).status() != psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return False

    return soon(lambda: not any(alive(int(pid)) for pid in Path(file).read_text().split()))


def test_a_fault_is_that_jobs_result_and_the_others_go_on():
    sources = [
        "1 / 0",
        "__import__('os')._exit(3)",
        "__import__('signal').raise_signal(9)",
        "6 * 7",
    ]
    assert [(result.value, result.fault) for result in run(eval, sources)] == [
        (None, "ZeroDivisionError: division by zero"),
        (None, "its process died (exit status 3)"),
        (None, "its process died (Killed)"),
        (42, ""),
    ]


def test_nothing_passes_from_one_job_to_the_next():
    mark = "vars(__import__('sys')).setdefault('mark', __import__('numpy').random.rand())"
    results = run(eval, [mark] * 3, workers=1, preload=["numpy.random"])
    assert len({result.value for result in results}) == 3


def test_the_time_limit_ends_a_job_and_its_children(tmp_path):
    slow, quick = run(exec, [LINGER.format(str(tmp_path / "ids")), "pass"], timeout=1.5)
    assert (slow.timed_out, quick.fault) == (True, "")
    assert all_gone(tmp_path / "ids")


@pytest.mark.parametrize(("victim", "number"), [("caller", 2), ("caller", 9), ("server", 9)])
def test_no_process_outlives_the_caller(tmp_path, victim, number):
    ids = tmp_path / "ids"
    program = (
        "import signal, sys; from swablab._execution.pool import forked\n"
        "signal.signal(2, signal.default_int_handler)\n"
        "with forked(exec, [(0, [sys.argv[1], {}])]) as results: list(results)"
    )
    words = [sys.executable, "-c", program, LINGER.format(str(ids))]
    with subprocess.Popen(words, stderr=subprocess.DEVNULL) as caller:
        assert soon(ids.exists)
        os.kill(caller.pid if victim == "caller" else int(ids.read_text().split()[0]), number)
    assert all_gone(ids)


def test_the_shell_runs_magics_and_reports_errors(tmp_path):
    cells = ["%matplotlib inline", "%time x = 2", "y = !echo hi", "z = (", "1 / 0"]
    job = (
        f"(lambda shell: ([shell.run(cell) for cell in {cells}], shell.namespace['x'], "
        "list(shell.namespace['y'])))"
        f"(__import__('sys').modules['swablab._execution.shell'].Shell({str(tmp_path)!r}))"
    )
    environment = os.environ | shell.ENVIRONMENT
    (result,) = run(eval, [job], preload=shell.PRELOAD, environment=environment)
    failures, x, y = result.value
    names = [failure and failure.name for failure in failures]
    assert (names, x, y) == ([None, None, None, "SyntaxError", "ZeroDivisionError"], 2, ["hi"])
