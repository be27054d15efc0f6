"""Synthetic histories and costs that the tests of forecasts and plans share."""

import numpy as np
import pandas as pd

COSTS = {"order_cost": 200, "holding_cost": 0.01, "backorder_cost": 5}
TARGET = {"order_cost": 200, "holding_cost": 0.01, "fill_rate": 0.97}


def noisy(days, seed=0):
    return np.random.default_rng(seed).gamma(16, 100 / 16, days)


def dated(values, freq="D"):
    return pd.Series(values, pd.date_range("2021-01-01", periods=len(values), freq=freq))
