"""Time `swabkit grade` on a made-up class of 100, against papermill on one notebook at a time."""

import csv
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from timing import finish, report

STUDENTS = 100
SAMPLE = 10  # papermill's time for a notebook does not depend on how many follow it
HOMEWORK = ["2.1", "3.1", "3.2", "3.3", "4.1", "4.2", "4.4"]


def timed(folder: str, *words: str) -> float:
    began = time.perf_counter()
    environment = os.environ | {"JUPYTER_PREFER_ENV_PATH": "1"}
    command = [sys.executable, "-m", *words]
    subprocess.run(command, cwd=folder, env=environment, check=True, capture_output=True)
    return time.perf_counter() - began


def main() -> None:
    ids = [f"{number:05}" for number in range(STUDENTS)]
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "roster.csv").write_text("\n".join(["id", *ids]))
        timed(folder, "swabkit", "assign", "roster.csv", *HOMEWORK, "--out", "week")
        # Half of the sample runs on each side of ours, so that a busy spell slows both alike.
        runs = [
            ("papermill", f"week/keys/{student}.ipynb", "run.ipynb") for student in ids[:SAMPLE]
        ]
        sample = sum(timed(folder, *run) for run in runs[::2])
        ours = timed(folder, "swabkit", "grade", "week", "week/keys")
        sample += sum(timed(folder, *run) for run in runs[1::2])
        with Path(folder, "marks.csv").open() as file:
            totals = [row["total"] for row in csv.DictReader(file)]
    if totals != [str(len(HOMEWORK))] * STUDENTS:
        raise SystemExit("A solved notebook did not get full marks.")
    theirs = sample * STUDENTS / SAMPLE
    detail = f"{ours:.1f} s against {theirs:.0f} s, scaled up from {SAMPLE} notebooks"
    report(
        f"Marking {STUDENTS} students, share of papermill's time", ours / theirs, "<= 0.5", detail
    )


if __name__ == "__main__":
    main()
    finish()
