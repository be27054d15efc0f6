"""Plays the periods forward on random paths. It shares no arithmetic with the solver."""

from dataclasses import dataclass, field

import numpy as np

from swabkit._inputs.checks import Array, Index
from swabkit.periodic._problem import PeriodicProblem
from swabkit.periodic._rules import Rule, tidy

_BATCH, _MOST_PLAYED = 500_000, 2 * 10**7  # paths × periods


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
    rng, paths = np.random.default_rng(0), max(_BATCH // problem.periods, 1000)
    most, totals = _MOST_PLAYED / problem.periods, np.empty(0)
    while True:
        totals = np.append(totals, play(problem, rule, paths, rng).period_cost.sum(axis=1))
        cost, spread = totals.mean(), totals.std()
        needed = (spread / (share * cost)) ** 2 if cost else 0
        if not totals.size < needed <= most:
            return float(cost), float(spread / np.sqrt(totals.size))


def play(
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
        regimes[t], chance = regime, rng.random(paths)
        following = regime.copy()
        for i in np.unique(regime).tolist():
            own = regime == i
            Q[t, own] = rule(t, position[own], i)
            following[own] = np.searchsorted(thresholds[i], chance[own], side="right")
        z[t] = np.minimum(Q[t], problem._capacity.draw(t, regime, rng))
        D[t] = problem._demand.draw(t, regime, rng)
        opening = net + (z[t - L] if t >= L else 0)
        late = np.maximum(D[t] - np.maximum(opening, 0), 0)
        net = stock[t] = tidy(opening - D[t], scale)
        position = tidy(position + z[t] - D[t], scale)

        A, c, h, p, π = problem._costs[:, t, regime]
        paid = A * (Q[t] > 0) + c * z[t] + h * np.maximum(net, 0) + p * np.maximum(-net, 0)
        cost[t] = problem.discount**t * (paid + π * late)
        all_late, regime = all_late + late.sum(), following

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
