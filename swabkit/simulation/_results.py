"""What a simulation returns."""

from dataclasses import dataclass, field

import numpy as np
from scipy import special

from swabkit._inputs.checks import TINY, Array, Index
from swabkit.problem import CostBreakdown

_ROUNDING = 1e-9  # of the mean. Identical paths give an interval of no width, which this widens.


@dataclass(frozen=True, kw_only=True, eq=False)
class Estimate:
    """A mean over the paths of a simulation, with its confidence interval.

    ``x in estimate`` asks whether x lies in the interval, and ``f"{estimate:.1f}"`` shows both.

    Attributes
    ----------
    mean
        The mean over the paths.
    low, high
        The ends of the interval. One path bounds nothing, so its interval is as wide as can be.
    values
        Each path's own value.
    """

    mean: float
    low: float
    high: float
    values: Array = field(repr=False)

    def __contains__(self, value: float) -> bool:
        rounding = _ROUNDING * abs(self.mean)
        return bool(self.low - rounding <= value <= self.high + rounding)

    def __format__(self, spec: str) -> str:
        return f"{self.mean:{spec}} ({self.low:{spec}} to {self.high:{spec}})"


@dataclass(frozen=True, kw_only=True, eq=False)
class Orders:
    """The orders placed in the horizon. Each array lists them by path and then by time.

    Attributes
    ----------
    path
        The number of the order's path, from 0.
    placed, arrives
        When it was placed and when it arrives, in the problem's unit of time.
    ordered, received
        The quantity asked for, and what the supplier delivers.
    """

    path: Index
    placed: Array
    arrives: Array
    ordered: Array
    received: Array


@dataclass(frozen=True, kw_only=True, eq=False)
class Simulation:
    """Totals over the horizon, each an `Estimate`.

    Attributes
    ----------
    cost, breakdown
        Cost without purchases, and its parts.
    fill_rate
        Units served at once over units demanded, all paths pooled.
    cycles, demand, delivered
        Orders placed, units demanded and units that arrived.
    opening_stock, closing_stock
        Stock on hand less backlog. Opening plus delivered less demand is closing, on every path.
    time, stock, orders
        With ``keep_paths``: the times between steps, net stock then (one row a path; deliveries
        due at that very time included), and the `Orders`. Otherwise None.
    """

    cost: Estimate
    fill_rate: Estimate
    breakdown: CostBreakdown = field(repr=False)
    cycles: Estimate = field(repr=False)
    demand: Estimate = field(repr=False)
    delivered: Estimate = field(repr=False)
    opening_stock: Estimate = field(repr=False)
    closing_stock: Estimate = field(repr=False)
    time: Array | None = field(repr=False)
    stock: Array | None = field(repr=False)
    orders: Orders | None = field(repr=False)


def estimate(values: Array, confidence: float) -> Estimate:
    mean, margin = float(values.mean()), _margin(values, confidence)
    return Estimate(mean=mean, low=mean - margin, high=mean + margin, values=values)


def served_share(late: Array, demand: Array, confidence: float) -> Estimate:
    """A ratio of totals, since a mean of each path's ratio would favour the quiet paths."""
    usual = max(float(demand.mean()), TINY)
    share = float(late.mean()) / usual
    margin = _margin((late - share * demand) / usual, confidence)
    low, high = max(1 - share - margin, 0.0), min(1 - share + margin, 1.0)
    return Estimate(mean=1 - share, low=low, high=high, values=1 - late / np.fmax(demand, TINY))


def _margin(values: Array, confidence: float) -> float:
    if values.size == 1:
        return np.inf
    quantile = special.stdtrit(values.size - 1, (1 + confidence) / 2)
    return float(quantile * values.std(ddof=1) / np.sqrt(values.size))
