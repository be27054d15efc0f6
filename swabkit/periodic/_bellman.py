"""The Bellman equation.

Let V(y) be the least expected cost from period t on, at inventory position y, counting only what
orders from now on can change. Let W(y) be the same just after the supplier has shipped, plus cy::

    W(y) = cy + G(y) + β E V'(y − D)
    V(y) = min{ W(y),  A + min E W(y + min(Q, x)) } − cy
                            Q

V' is next period's V, in next period's regime. G(y) is the expected, discounted cost of the stock
in period t + L, the first that this period's order can reach. Every function is an array with a
row for each regime and a column for each position.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from swabkit._inputs.checks import Array, Index
from swabkit.periodic._grid import ROUNDING, Demand, Grid, convolve
from swabkit.periodic._problem import PeriodicProblem

# From the period, W and A: the cost of each choice that is open, such as to wait and to order.
Choices: TypeAlias = Callable[[int, Array, Array], tuple[Array, ...]]

# Costs within this share of each other are a tie. It is far above the rounding error that builds up
# over the periods, and far below the accuracy that is promised.
_TIE = 1e-11
_TYPICAL_ROUNDING = ROUNDING / 10  # about two machine epsilons; ROUNDING is a bound


@dataclass(frozen=True)
class Induction:
    """What is kept from working back through all the periods."""

    cost: float  # from the initial stock and regime
    slopes: Array  # of V at the bottom of the grid, by period and regime
    rounding: float  # about how much of the cost may be rounding error


def backward_induction(grid: Grid, choices: Choices) -> Induction:
    """Work back from the last period to the first."""
    problem, y = grid.problem, grid.positions
    β, P, L = problem.discount, problem._transition, problem._lag

    def from_next_period(D: Demand, f: Array) -> Array:
        return f if f is nothing else β * D.expect(P @ f if len(P) > 1 else f)

    V = nothing = np.zeros((problem.regimes, grid.size))  # what is paid after the last period
    G = [V] * (L + 1)  # G[k] is the cost of the stock k periods ahead, if no more is ordered
    bottom = np.empty((problem.periods, problem.regimes, 2))  # V at the two lowest positions
    largest = 0.0
    for t in reversed(range(problem.periods)):
        A, c, h, p, π = problem._costs[:, t, :, None]
        D = grid.demand(t)
        now = h * D.on_hand + p * D.backorders + π * D.newly_backordered
        G = [now, *map(partial(from_next_period, D), G[:L])]

        cy = c * y
        W = cy + G[L] + from_next_period(D, V)
        options = choices(t, W, A)
        V = np.minimum(options[0], options[-1]) - cy

        bottom[t] = V[:, :2]
        if L:
            largest = max(largest, G[L][:, 0].max())

    slopes = np.diff(bottom)[..., 0] / grid.step
    rounding = _TYPICAL_ROUNDING * max(largest, bottom.max())
    i, start = problem._first_regime, grid.initial_stock
    before_first_delivery = sum(grid.at(G[k][i], start) for k in range(L))
    from_then_on = min(grid.at(option[i] - c[i] * y, start) for option in options)
    return Induction(max(before_first_delivery + from_then_on, 0.0), slopes, rounding)


def cost_of_holding(problem: PeriodicProblem) -> float:
    """The cost of never ordering, from an initial stock that never runs out."""
    demand = problem._demand
    _, _, h, _, _ = problem._costs
    P = problem._transition
    chance = np.eye(problem.regimes)[problem._first_regime]
    stock = chance * problem.initial_stock  # E[stock, counted only in each regime]
    cost = 0.0
    for t in range(problem.periods):
        stock = stock - chance * demand.mean[demand.row[t]]
        cost += problem.discount**t * float(h[t] @ stock)
        stock, chance = stock @ P, chance @ P
    return cost


def best_orders(W: Array, A: Array, capacities: list[Array | None]) -> tuple[Array, Index, Array]:
    """At each y: the cost of the best order, the level y + Q that it aims at, and what it saves.

    Of levels that cost the same, the lowest is taken, and an order that only ties is not placed.
    """
    size = abs(W)
    rounding = ROUNDING * size.max(axis=1, keepdims=True)
    tie = _TIE * size + rounding

    # With ample capacity, the best level is the cheapest one from y up.
    here = np.arange(W.shape[1])
    after = least_from_here_up(W)
    level = least_from_here_up(np.where(after + tie >= W, here, here.size))

    for i, survival in enumerate(capacities):
        if survival is not None:
            # A capacity never adds to what an order saves, so the ample case bounds the search.
            (worth_it,) = (W[i] - after[i] > A[i] + tie[i]).nonzero()
            highest = level[i, worth_it[-1] + 1 if worth_it.size else 0]
            levels = _local_minima(W[i, : highest + 1], rounding[i])
            after[i], level[i] = _best_of(levels, W[i], survival, tie[i])
    return A + after, level, W - A - after - tie


def _best_of(levels: Index, W: Array, survival: Array, tie: Array) -> tuple[Array, Index]:
    """In one regime: the least E W(min(S, y + x)) among the levels S above each y, and that S.

    Raising S by a step changes the cost only if the capacity x reaches that far, and then by W's
    own change. So a best level is a local minimum of W, whatever the capacity.
    """
    cost = W.copy()  # of aiming at the latest level
    least = W.copy()
    best = np.arange(W.size)
    start = 0
    for S in levels.tolist():
        change, reaches = W[start + 1 : S + 1] - W[start:S], survival[:S]
        near = slice(max(start - reaches.size + 1, 0), S)
        cost[near] += convolve(change, reaches[::-1])[near.start - S :]
        best[near][cost[near] < least[near] - tie[near]] = S
        np.minimum(least[near], cost[near], out=least[near])
        start = S
    return least, best


def _local_minima(values: Array, rounding: Array) -> Index:
    falls = np.zeros(values.size, bool)
    falls[:-1] = values[1:] < values[:-1] - rounding
    return (falls[:-1] > falls[1:]).nonzero()[0] + 1


def least_from_here_up(values: NDArray[Any]) -> NDArray[Any]:
    return np.minimum.accumulate(values[:, ::-1], axis=1)[:, ::-1]
