"""Plays the periods forward on random paths. It shares no arithmetic with the solver."""

from dataclasses import dataclass, field

import numpy as np

from swabkit._inputs.checks import Array, Index
from swabkit.periodic._problem import PeriodicProblem
from swabkit.periodic._rules import Rule, snap_to_decimal

# For `mean_cost`. The first two count paths × periods.
_BATCH = 500_000  # 24 MB of results at a time
_MAX_SIMULATED = 2 * 10**7  # some seconds of work
_MIN_PATHS = 1000  # in a batch, so that the first one gives a usable standard deviation


@dataclass(frozen=True, kw_only=True, eq=False)
class PeriodicSimulation:
    """What happened on each path. The arrays have a row for each path and a column for each period.

    Attributes
    ----------
    cost, standard_error
        The mean of the paths' total discounted costs, and its standard error.
    fill_rate
        The share of all demand that was met in its own period.
    period_cost
        Each period's cost, discounted to period 0.
    regime, demand, ordered, shipped
        ``shipped`` is z = min(Q, x), in the period of the order.
    stock
        Net stock at the period's end. Below zero, it is backorders.
    """

    cost: float
    standard_error: float
    fill_rate: float
    period_cost: Array = field(repr=False)
    regime: Index = field(repr=False)
    demand: Array = field(repr=False)
    ordered: Array = field(repr=False)
    shipped: Array = field(repr=False)
    stock: Array = field(repr=False)


def mean_cost(problem: PeriodicProblem, rule: Rule, share: float) -> tuple[float, float]:
    """A rule's cost and its standard error, which is at most this share of it if time allows."""
    rng = np.random.default_rng(0)
    paths = max(_BATCH // problem.periods, _MIN_PATHS)
    most = _MAX_SIMULATED / problem.periods
    totals = np.empty(0)
    while True:
        totals = np.append(
            totals, simulate_paths(problem, rule, paths, rng).period_cost.sum(axis=1)
        )
        cost, spread = totals.mean(), totals.std()
        needed = (spread / (share * cost)) ** 2 if cost else 0
        if not totals.size < needed <= most:
            return float(cost), float(spread / np.sqrt(totals.size))


def simulate_paths(
    problem: PeriodicProblem, rule: Rule, paths: int, rng: np.random.Generator
) -> PeriodicSimulation:
    shape, L = (problem.periods, paths), problem.lead_time
    cost, D, Q, z, stock = (np.zeros(shape) for _ in range(5))
    regimes = np.zeros(shape, np.intp)
    thresholds = np.cumsum(problem._transition, axis=1)[:, :-1]
    scale = problem._demand.mean.max() or 1.0

    regime = np.full(paths, problem._first_regime)
    net = position = np.full(paths, problem.initial_stock)
    all_late = 0.0
    for t in range(problem.periods):
        regimes[t] = regime
        chance = rng.random(paths)
        following = regime.copy()
        for i in np.unique(regime).tolist():
            own = regime == i
            Q[t, own] = rule(t, position[own], i)
            following[own] = np.searchsorted(thresholds[i], chance[own], side="right")
        z[t] = np.minimum(Q[t], problem._capacity.draw(t, regime, rng))
        D[t] = problem._demand.draw(t, regime, rng)
        opening = net + (z[t - L] if t >= L else 0)
        late = np.maximum(D[t] - np.maximum(opening, 0), 0)
        net = stock[t] = snap_to_decimal(opening - D[t], scale)
        position = snap_to_decimal(position + z[t] - D[t], scale)

        A, c, h, p, π = problem._costs[:, t, regime]
        paid = A * (Q[t] > 0) + c * z[t] + h * np.maximum(net, 0) + p * np.maximum(-net, 0)
        cost[t] = problem.discount**t * (paid + π * late)
        all_late += late.sum()
        regime = following

    totals = cost.sum(axis=0)
    return PeriodicSimulation(
        cost=float(totals.mean()),
        standard_error=float(totals.std(ddof=1) / np.sqrt(paths)) if paths > 1 else np.inf,
        fill_rate=float(1 - all_late / D.sum()) if D.any() else 1.0,
        period_cost=cost.T,
        regime=regimes.T,
        demand=D.T,
        ordered=Q.T,
        shipped=z.T,
        stock=stock.T,
    )
