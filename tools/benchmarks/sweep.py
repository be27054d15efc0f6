"""Time `swabkit sweep` against a loop of plain papermill runs, and watch its memory."""

import json
import os
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd
import psutil
from timing import finish, report

NOTEBOOK = Path(__file__).parents[2] / "notebooks/04_random_capacity.ipynb"
CASES = 40
EVERY = 5  # a loop's rate does not depend on its length, so papermill gets every fifth case


def run(*words: object) -> tuple[float, float, float]:
    """A module's wall seconds and CPU seconds, and the peak MB of its processes together."""
    began, before, peak = time.perf_counter(), sum(os.times()[2:4]), 0
    command = [sys.executable, "-m", *map(str, words)]
    environment = os.environ | {"OMP_NUM_THREADS": "1", "JUPYTER_PREFER_ENV_PATH": "1"}
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    with psutil.Popen(command, env=environment, **quiet) as process:
        while process.poll() is None:
            with suppress(psutil.Error):
                family = [process, *process.children(recursive=True)]
                peak = max(peak, sum(member.memory_info().rss for member in family))
            time.sleep(0.05)
    if process.returncode:
        raise SystemExit(f"This failed: {' '.join(command)}")
    return time.perf_counter() - began, sum(os.times()[2:4]) - before, peak / 1e6


def sweep(notebook: str, cases: int, out: Path) -> tuple[float, float, float]:
    grid = f"order_cost={','.join(str(10_000 + 1000 * case) for case in range(cases))}"
    return run("swabkit", "sweep", notebook, "--grid", grid, "--jobs", 1, "--out", out)


def speed(folder: Path) -> None:
    wall, cpu, _ = sweep("4", CASES, folder / "sweep")
    table, loop = pd.read_csv(folder / "sweep/results.csv", dtype=str), []
    for row in table[::EVERY].to_dict("records"):
        given = "-p", "order_cost", row["order_cost"], "-p", "output_dir", folder
        loop.append(run("papermill", NOTEBOOK, folder / "out.ipynb", *given))
        numbers = json.loads((folder / f"results/{NOTEBOOK.stem}.json").read_bytes())["numbers"]
        if any(row[name] != str(x) for name, x in numbers.items() if not isinstance(x, list)):
            raise SystemExit(f"Case {row['case']} of the sweep differs from plain papermill.")
    print(f"agree   the sweep and plain papermill: {len(loop)} cases, to the last digit")
    plain_wall, plain_cpu, _ = pd.DataFrame(loop).mean()
    for kind, ours, theirs in ("wall", wall / CASES, plain_wall), ("CPU", cpu / CASES, plain_cpu):
        if ours:  # Windows does not count the CPU time of children
            what = f"A sweep of {CASES} cases, times papermill's rate, in {kind} time"
            report(what, theirs / ours, ">= 5", f"{ours:.2f} s a case against {theirs:.1f} s")


def memory(folder: Path) -> None:
    few, many = (sweep("3", cases, folder / str(cases))[2] for cases in (CASES, 10 * CASES))
    report("Ten times the cases, memory", many / few, "<= 1.1", f"{many:.0f} MB")


if __name__ == "__main__":
    with TemporaryDirectory() as scratch:
        speed(Path(scratch))
        memory(Path(scratch))
    finish()
