"""The pool of workers, with each way of starting one that this system has."""

import os
import signal
import subprocess
import sys
import time
from contextlib import closing
from functools import partial
from pathlib import Path

import psutil
import pytest

from swablab._execution.environment import PRELOADED_MODULES, WORKER_VARIABLES
from swablab._execution.failures import Cause
from swablab._execution.pool import WorkerPool
from swablab._execution.threads import run_in_threads
from swablab._execution.worker_main import start_shell

# A cell that starts a child outside its own process group, and writes down the ids of its parent,
# itself and that child. Then it computes in C, so that no other thread of its process can run.
LINGER = """
import os, pathlib, subprocess, sys
sleeper = [sys.executable, "-c", "import time; time.sleep(120)"]
child = subprocess.Popen(sleeper, start_new_session=True)
pathlib.Path({0!r} + "~").write_text(f"{{os.getppid()}} {{os.getpid()}} {{child.pid}}")
os.rename({0!r} + "~", {0!r})
sum(range(10**10))
"""
CALLER = """
import os, signal, sys
from contextlib import closing
from functools import partial
from swablab._execution import fork_server, pool, threads, worker_main

def run(cell, supervisor):
    with workers.worker(partial(worker_main.start_shell, folder), supervisor) as worker:
        worker.run_cell(cell)

_, method, folder, cell = sys.argv
signal.signal(signal.SIGINT, signal.default_int_handler)
fork_server.can_fork = lambda: method == "fork"
with closing(pool.WorkerPool([], os.environ)) as workers:
    with threads.run_in_threads(run, [cell], 1) as results:
        list(results)
"""


@pytest.fixture
def run(start_method, tmp_path):
    """Run each list of cells in a worker of its own. Gives the failure of each cell."""

    def run_jobs(*jobs, preload=(), **limits):
        def run_job(position, supervisor):
            with pool.worker(
                partial(start_shell, str(tmp_path / str(position))), supervisor
            ) as worker:
                return [worker.run_cell(cell, **limits).failure for cell in jobs[position]]

        with (
            closing(WorkerPool(preload, os.environ | WORKER_VARIABLES)) as pool,
            run_in_threads(run_job, range(len(jobs)), at_once=2) as results,
        ):
            return [failures for _, failures in sorted(results)]

    return run_jobs


def soon(condition):
    deadline = time.monotonic() + 30
    while not condition() and time.monotonic() < deadline:
        time.sleep(0.02)
    return condition()


def all_gone(pids):
    def alive(pid):
        try:
            return psutil.Process(pid).status() != psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return False

    return soon(lambda: not any(map(alive, pids)))


def read_ids(file):
    return [int(pid) for pid in Path(file).read_text().split()]


def test_a_failure_is_that_jobs_result_and_the_others_go_on(run):
    results = run(["1 / 0"], ["import os; os._exit(3)"], ["6 * 7"])
    assert [failure and failure.describe() for (failure,) in results] == [
        "ZeroDivisionError: division by zero",
        "its process died (exit status 3)",
        None,
    ]


@pytest.mark.skipif(os.name != "posix", reason="Windows has no SIGKILL")
def test_a_signal_that_kills_a_worker_is_named(run):
    [[failure]] = run(["import signal; signal.raise_signal(9)"])
    assert failure.describe().startswith("its process died (Killed")


@pytest.mark.skipif(os.name != "posix", reason="Windows cannot fork")
def test_a_crash_is_seen_and_tidied_though_the_cells_own_fork_holds_the_pipe(run, tmp_path):
    cell = (
        "import os, time\n"
        "if not (child := os.fork()): time.sleep(120)\n"
        f"with open({str(tmp_path / 'ids')!r}, 'w') as file: file.write(str(child))\n"
        "os._exit(4)"
    )
    [[failure]] = run([cell], seconds=60)
    assert failure.describe() == "its process died (exit status 4)"
    assert all_gone(read_ids(tmp_path / "ids"))


def test_nothing_passes_from_one_job_to_the_next(run):
    mark = "import numpy, sys; raise ValueError(vars(sys).setdefault('mark', numpy.random.rand()))"
    results = run([mark], [mark], [mark], preload=["numpy.random"])
    assert len({float(failure.message) for (failure,) in results}) == 3


def test_the_time_limit_ends_a_job_and_its_children(run, tmp_path):
    [slow], [quick] = run([LINGER.format(str(tmp_path / "ids"))], ["pass"], seconds=3)
    assert (slow.cause, quick) == (Cause.TIME_LIMIT, None)
    assert all_gone(read_ids(tmp_path / "ids")[1:])


def test_what_a_cell_writes_to_its_streams_is_no_reply(run):
    cells = ["import os; os.write(1, b'{}\\n'); os.write(2, b'x')", "assert os.read(0, 1) == b''"]
    assert run(cells, seconds=60) == [[None, None]]


@pytest.mark.parametrize("how", ["Ctrl-C", "kill -9"])
def test_no_process_outlives_the_caller(start_method, tmp_path, how):
    if how == "Ctrl-C" and os.name != "posix":
        pytest.skip("Windows cannot send Ctrl-C to just one process")
    ids = tmp_path / "ids"
    words = [sys.executable, "-c", CALLER, start_method, tmp_path, LINGER.format(str(ids))]
    with psutil.Popen(words, stderr=subprocess.DEVNULL) as caller:
        assert soon(ids.exists)
        family = [process.pid for process in caller.children(recursive=True)]
        caller.kill() if how == "kill -9" else caller.send_signal(signal.SIGINT)
    assert set(read_ids(ids)[1:]) <= set(family)
    assert all_gone(family)


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux has the fork server")
def test_no_process_outlives_the_fork_server(tmp_path):
    ids = tmp_path / "ids"
    words = [sys.executable, "-c", CALLER, "fork", tmp_path, LINGER.format(str(ids))]
    with subprocess.Popen(words, stderr=subprocess.PIPE, text=True) as caller:
        assert soon(ids.exists)
        os.kill(read_ids(ids)[0], signal.SIGKILL)
        assert "the process that starts the workers has ended" in caller.communicate()[1]
    assert all_gone(read_ids(ids))


def test_a_worker_that_cannot_start_says_why(run):
    with pytest.raises(OSError, match=r"did not start\. .*No module named 'no_such_module'"):
        run(["pass"], preload=["no_such_module"])


@pytest.mark.skipif(os.name != "posix", reason="Windows has no Ctrl-Z")
def test_a_pause_holds_the_worker_and_costs_it_no_time(start_method, tmp_path):
    ids, go_on = tmp_path / "ids", tmp_path / "go on"
    cell = (
        "import os, pathlib, time\n"
        f"pathlib.Path({str(ids)!r}).write_text(str(os.getpid()))\n"
        f"while not os.path.exists({str(go_on)!r}): time.sleep(0.05)\n"
        "time.sleep(0.3)"
    )
    caller = CALLER.replace(
        "worker.run_cell(cell)", "print(worker.run_cell(cell, seconds=4).failure)"
    )
    words = [sys.executable, "-c", caller, start_method, tmp_path, cell]
    with psutil.Popen(words, stdout=subprocess.PIPE, text=True) as process:
        assert soon(lambda: ids.exists() and read_ids(ids))
        process.suspend()
        worker = psutil.Process(*read_ids(ids))
        was_held = soon(lambda: worker.status() == psutil.STATUS_STOPPED)
        time.sleep(5)
        go_on.touch()
        process.resume()
        assert (was_held, process.communicate()[0]) == (True, "None\n")


def test_no_kernel_outlives_a_command_that_is_killed(project, tmp_path):
    with (project.notebooks / "02_count.py").open("a", encoding="utf-8") as notebook:
        notebook.write(LINGER.format(str(tmp_path / "ids")))
    with psutil.Popen([sys.executable, "-m", "swabkit", "reproduce", "2"]) as process:
        while process.poll() is None and not (tmp_path / "ids").exists():
            time.sleep(0.05)
        process.kill()
    assert all_gone(read_ids(tmp_path / "ids"))


def test_the_shell_runs_magics_and_reports_errors(run):
    cells = ["%matplotlib inline", "%time x = 2", "y = !echo hi", "z = (", "1 / 0"]
    cells.append("assert (x, list(y)) == (2, ['hi'])")
    (failures,) = run(cells, preload=PRELOADED_MODULES)
    names = [failure and failure.exception_name for failure in failures]
    assert names == [None, None, None, "SyntaxError", "ZeroDivisionError", None]
