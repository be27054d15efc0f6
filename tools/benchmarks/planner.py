"""How long a planner waits: reading a large file, and making one plan."""

from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd
from scipy import stats
from timing import peak_megabytes, report, seconds, tenfold

from swabplan import example_file, plan, read_demand


def reading() -> None:
    days, works = pd.date_range("2020-01-01", periods=1000), []
    with TemporaryDirectory() as folder:
        for sites in 100, 1000:
            index = pd.MultiIndex.from_product([range(sites), days], names=["site", "date"])
            used = np.random.default_rng(0).poisson(500, len(index))
            pd.Series(used, index, name="used").to_csv(path := Path(folder, f"{sites}.csv"))
            works.append(partial(read_demand, path, demand="used", where={"site": 7}))
        tenfold("rows", *works)
        memory = [peak_megabytes(work) for work in works]
    report("Ten times the rows, memory", memory[1] / memory[0], "<= 12", f"{memory[1]:.0f} MB")


def planning() -> None:
    history = read_demand(example_file("synthetic_demand.csv"))
    one = partial(plan, history, order_cost=500, holding_cost=0.5 / 365)
    for name, capacity in ("ample", None), ("uniform", stats.uniform(0, 80_000)):
        priced, target = seconds(
            partial(one, capacity=capacity, backorder_cost=2),
            partial(one, capacity=capacity, fill_rate=0.99),
            repeats=9,
        )
        print(f"        plan, {name}: {1e3 * priced:.0f} ms; for a target {1e3 * target:.0f} ms")
