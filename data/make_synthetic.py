"""Write the synthetic examples for `swabkit plan`. No number in them was ever observed.

Run it as `python data/make_synthetic.py FOLDER`.
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

DAYS = pd.date_range("2024-01-01", periods=364, name="date")
WEEKDAY = np.array([1.15, 1.2, 1.15, 1.1, 1.05, 0.75, 0.6])[DAYS.day_of_week]


def demand(rng, base, waves):
    """A base that wanders, waves of (peak day, width, height), quiet weekends and noise."""
    day = np.arange(DAYS.size)
    level = 1 + sum(
        height * np.exp(-(((day - peak) / width) ** 2)) for peak, width, height in waves
    )
    wander = np.exp(rng.normal(0, 0.015, day.size).cumsum())
    return rng.poisson(base * level * wander * WEEKDAY * rng.gamma(100, 0.01, day.size))


def write(folder):
    # NumPy promises never to change this generator's numbers.
    rng = np.random.RandomState(2024)
    swabs = demand(rng, 400, [(130, 35, 1.5), (300, 45, 3.0)])
    items = {
        "swabs": swabs,
        "transport tubes": demand(rng, 150, [(310, 60, 1.0)]),
        "reagent kits": demand(rng, 6, []),
    }
    ordered = rng.choice([10_000, 20_000, 30_000, 40_000], 60)
    capacity = rng.gamma(4, 7_000, ordered.size).round(-2).astype(int)
    tables = {
        "demand": pd.DataFrame({"date": DAYS, "swabs": swabs}),
        "items": pd.DataFrame(items, DAYS)
        .melt(var_name="item", value_name="used", ignore_index=False)
        .reset_index(),
        "deliveries": pd.DataFrame({"ordered": ordered, "received": np.minimum(ordered, capacity)}),
    }
    for name, table in tables.items():
        table.to_csv(folder / f"synthetic_{name}.csv", index=False, lineterminator="\n")


if __name__ == "__main__":
    write(Path(sys.argv[1]))
