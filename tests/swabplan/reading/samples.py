"""One small synthetic table, and ways to write and check it."""

import numpy as np
import pandas as pd

DAYS = pd.date_range("2021-02-24", periods=9)
USED = [950, 1204, 0, 2418, 873, 1100, 12_030, 640, 1999]


def body(form="{d:%Y-%m-%d},{n}"):
    return "".join(form.format(d=d, n=n) + "\n" for d, n in zip(DAYS, USED, strict=True))


def daily(values):
    days = pd.date_range("2021-03-01", periods=len(values))
    return "date,used\n" + "".join(f"{d:%Y-%m-%d},{v}\n" for d, v in zip(days, values, strict=True))


def dated(dates, name="date"):
    return f"{name};used\n" + "".join(f"{d};{5 + i % 2}\n" for i, d in enumerate(dates))


def assert_clean(series):
    assert series.dtype == float
    assert series.to_dict() == dict(zip(DAYS, USED, strict=True))
    assert series.index.is_monotonic_increasing
    assert series.attrs["period"] == "day"


def said(result):
    return " ".join(result.attrs["repairs"])


CLEAN = "date,used\n" + body()


def long_table(**sites):
    rows = (
        f"2021-03-{day:02},{code:02},{site},{value}\n"
        for code, (site, values) in enumerate(sites.items())
        for day, value in enumerate(values, 1)
    )
    return "date,code,site,used\n" + "".join(rows)


WARDS = dict(zip("ABCDEF", np.random.default_rng(1).integers(20, 90, (6, 28)), strict=True))
NORTH, SOUTH = (sum(WARDS[ward] for ward in wards) for wards in ("ABC", "DEF"))
