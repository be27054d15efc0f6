"""A user's own notebook to sweep, and ways to see what it did."""

import csv
from pathlib import Path

import pytest

# It leaves its mark wherever it can, and records the marks that it finds.
MINE = """\
# %% tags=["parameters"]
x = 1
label = "plain"
output_dir = ""

# %%
import builtins, os, pathlib, sys, time
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from swablab.notebook import start

run = start("mine", globals())
with open("log", "a") as log:
    log.write(f"{x} ")

# %%
marks = hasattr(np, "mark") + hasattr(builtins, "mark") + ("MARK" in os.environ) + ("y" in dir())
np.mark = builtins.mark = os.environ["MARK"] = y = "left"
# %time root = x**0.5
run.record(marks=marks, root=root, both=[x, -x], text=label, status=-x)
run.save_table(pd.DataFrame({"x": [x, 2 * x], f"only_{x}": label}), "pairs")

# %%
if pathlib.Path("trouble").exists():
    if x == 2:
        raise ValueError("two is too many")
    if x == 3:
        os._exit(1)
    if x == 4:
        pathlib.Path("stuck").touch()
        time.sleep(600)
    if x == 5:
        plt.title(r"$\\nonsense$")
    if x == 6:
        sys.exit(0)

# %% tags=["skip-execution"]
run.record(skipped=1)
"""


def table(file="out/results.csv"):
    with open(file, encoding="utf-8-sig", newline="") as stream:
        return list(csv.DictReader(stream))


def ran():
    """The cases that have run since the last look."""
    log = Path("log")
    log.touch()
    found = sorted(map(int, log.read_text().split()))
    log.unlink()
    return found


both_ways = pytest.mark.parametrize("way", [[], ["--fresh-kernels"]], ids=["workers", "kernels"])
