"""A synthetic history of three items, and flags to plan it with."""

import json

import numpy as np
import pandas as pd

DAYS = pd.date_range("2024-01-01", periods=140)
USED = {
    name: np.random.default_rng(rate).poisson(rate, DAYS.size)
    for name, rate in (("007", 40), ("=1+1", 90), ("Gloves, large", 15))
}
FLAGS = "use.csv --by sku --lead-time 7 --order-cost 50 --holding-cost 0.01 --fill-rate 95%"
TERMS = {"lead_time": 7, "order_cost": 50, "holding_cost": 0.01, "fill_rate": 0.95}


def write_history(used):
    frames = (pd.DataFrame({"date": DAYS, "sku": name, "qty": used[name]}) for name in used)
    pd.concat(frames).to_csv("use.csv", index=False)


def entries(outcome):
    return {entry["item"]: entry for entry in json.loads(outcome[1])["plans"]}
