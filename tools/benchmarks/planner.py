"""How long a planner waits: reading a large file, making one plan, and planning many items."""

import io
from contextlib import redirect_stderr, redirect_stdout
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd
from scipy import stats
from timing import LINEAR_GROWTH, peak_megabytes, report, seconds, tenfold

from swabkit.cli import main
from swabplan import example_file, plan, read_demand


def reading() -> None:
    days = pd.date_range("2020-01-01", periods=1000)
    works = []
    with TemporaryDirectory() as folder:
        for sites in 100, 1000:
            index = pd.MultiIndex.from_product([range(sites), days], names=["site", "date"])
            used = np.random.default_rng(0).poisson(500, len(index))
            path = Path(folder, f"{sites}.csv")
            pd.Series(used, index, name="used").to_csv(path)
            works.append(partial(read_demand, path, demand="used", where={"site": 7}))
        tenfold("rows", *works)
        memory = [peak_megabytes(work) for work in works]
    report(
        "Ten times the rows, memory", memory[1] / memory[0], LINEAR_GROWTH, f"{memory[1]:.0f} MB"
    )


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
    many_items()


def many_items(items: int = 1000) -> None:
    """The whole command on a year of weeks, without and with 40 orders for each item."""
    rng = np.random.default_rng(0)
    names = [f"P{i:04}" for i in range(items)]
    rates = rng.uniform(50, 500, (items, 1))
    weeks = pd.date_range("2024", periods=52, freq="7D")
    index = pd.MultiIndex.from_product([names, weeks], names=["item", "date"])
    used = pd.Series(rng.poisson(rates, (items, 52)).ravel(), index, name="used")
    ordered = (rates * rng.uniform(1, 6, (items, 40))).round()
    received = np.minimum(ordered, (rates * rng.gamma(4, 1.2, ordered.shape)).round())
    index = pd.MultiIndex.from_product([names, weeks[:40]], names=["item", "date"])
    orders = pd.DataFrame({"ordered": ordered.ravel(), "received": received.ravel()}, index)
    terms = "--by item --lead-time 14 --order-cost 50 --holding-cost 2/year --fill-rate 95%"

    def command(*words: str) -> None:
        errors = io.StringIO()
        with redirect_stdout(io.StringIO()), redirect_stderr(errors):
            if main(["plan", *words, *terms.split()]):
                raise SystemExit(errors.getvalue())

    with TemporaryDirectory() as folder:
        history, record = f"{folder}/use.csv", f"{folder}/orders.csv"
        used.to_csv(history)
        orders.to_csv(record)
        works = partial(command, history), partial(command, history, "--deliveries", record)
        without, own = seconds(*works)
    detail = f"{own:.1f} s against {without:.1f} s"
    report(f"{items:,} items, time with their own deliveries", own / without, "<= 2", detail)
