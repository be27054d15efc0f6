"""The paper's cost and its two conditions for an optimum, and how both are met at once.

With z = min(Q, x) the delivery, the paper's integrals are E[z] and E[z²], and

    M(Q, R) = 2Q E[z] − E[z²] − (2λ/h)(A + π b(R)) = 0    fixes Q given R (Eq. 14),
    P(lead-time demand > R) = h E[z] / (πλ)               fixes R given Q (Proposition 4).

Ample capacity is z = Q, and constant demand is b = 0, so these serve all four models.
"""

from typing import Any

import numpy as np
from scipy import special

from swabkit._batch import Batch, Columns, priced
from swabkit._checks import Array
from swabkit._roots import all_fixed_points, cheapest, iterate
from swabkit.distributions._closed import Ample, ClosedForm

_ALMOST_ONE = 1 - 1e-12


def price(batch: Batch, q: Array, r: Array) -> Columns:
    """K(Q, R) of §5.2, term by term."""
    delivery, square = batch.capacity.limited_moments(q)
    stock = square / (2 * delivery) + (r - batch.demand.mean)
    return priced(
        batch, q, r, delivery=delivery, stock=stock, short=batch.demand.loss(r) / delivery
    )


def squared_lot(batch: Batch, backorders: Any = 0.0) -> Array:
    """(2λ/h)(A + π b): the square of the best Q if capacity were ample."""
    per_order = batch.order_cost + batch.backorder_cost * backorders
    return 2 * batch.demand_rate * per_order / batch.holding_cost


def imbalance(batch: Batch, q: Array, backorders: Any = 0.0) -> Array:
    """M(Q, R) given b(R), and G(Q) without it."""
    delivery, square = batch.capacity.limited_moments(q)
    return 2 * q * delivery - square - squared_lot(batch, backorders)


def best_quantity(batch: Batch, backorders: Any = 0.0) -> Array:
    """The root of M, or of G. Both are convex with slope 2 E[z], so Newton's method is safe."""
    target = squared_lot(batch, backorders)
    if isinstance(batch.capacity, Ample):
        return np.sqrt(target)

    def newton(batch: Batch, q: Array, target: Array) -> Array:
        delivery, square = batch.capacity.limited_moments(q)
        return (square + target) / (2 * delivery)

    return iterate(newton, batch, np.sqrt(target), target, tolerance=1e-8, rounds=200)


def stockout_chance(batch: Batch, delivery: Any) -> Array:
    """h E[z] / (πλ)."""
    return batch.holding_cost * delivery / (batch.backorder_cost * batch.demand_rate)


def best_reorder_point(batch: Batch, q: Array) -> Array:
    """R*(Q); NaN where the chance of a stock-out would have to be 1 or more."""
    chance = stockout_chance(batch, batch.capacity.limited_moments(q)[0])
    return np.where(chance < 1, batch.demand.isf(np.fmin(chance, _ALMOST_ONE)), np.nan)


def optimum(batch: Batch) -> Columns:
    """The cheapest policy that meets both conditions; NaN where none does."""
    q = np.full(batch.size, np.nan)
    if isinstance(batch.demand, ClosedForm):
        squared = squared_lot(batch)
        # Newton's method leaves an error of about the square of its last step.
        q = iterate(_newton_step, batch, np.sqrt(squared), squared, tolerance=1e-5, rounds=40)
        # A second local minimum needs R below the mode, and so a stock-out chance above a half
        # in every closed-form family. Ample capacity cannot have one at all (docs/models.md).
        if not isinstance(batch.capacity, Ample):
            q[stockout_chance(batch, batch.capacity.loss(0.0)) > 0.5] = np.nan
        elif (edge := np.flatnonzero(stockout_chance(batch, q) > 0.5)).size:
            # Far below the mode, R magnifies what is left of the error in Q.
            q[edge] = _newton_step(batch.take(edge), q[edge], squared[edge])
    r = best_reorder_point(batch, q)
    if (unsure := np.flatnonzero(np.isnan(r))).size:
        q[unsure], r[unsure] = _search(batch.take(unsure))
    return price(batch, q, r)


def _newton_step(batch: Batch, q: Array, eoq_squared: Array) -> Array:
    """A step towards the root of M(Q, R*(Q)) / E[z], which is nearly a straight line in Q."""
    assert isinstance(batch.demand, ClosedForm)
    delivery, square = batch.capacity.limited_moments(q)
    chance = stockout_chance(batch, delivery)
    backorders, mills_ratio = batch.demand.tail(chance)
    value = 2 * (q - backorders / chance) - (square + eoq_squared) / delivery
    slope = 2 - batch.capacity.sf(q) * (value + 2 * mills_ratio) / delivery
    step = -value / slope
    # Only a root that the curve crosses upwards is a minimum: keep moving past any other.
    if (flat := slope < 0.02).any():
        step[flat] = np.maximum(-value / 2, 1e-3 * q)[flat]
    q = q + step
    q[(chance >= 1) | (q <= 0)] = np.nan
    return q


def _search(batch: Batch) -> tuple[Array, Array]:
    """The cheapest of all fixed points of Algorithm 2's round, seen as a map of E[z]."""

    def policy_for(batch: Batch, delivery: Array) -> tuple[Array, Array]:
        r = batch.demand.isf(stockout_chance(batch, delivery))
        return best_quantity(batch, batch.demand.loss(r)), r

    def one_round(batch: Batch, delivery: Array) -> Array:
        return batch.capacity.limited_moments(policy_for(batch, delivery)[0])[0]

    low = batch.capacity.limited_moments(best_quantity(batch))[0] * (1 - 1e-9)
    high = _ALMOST_ONE / stockout_chance(batch, 1.0)
    owner, delivery = all_fixed_points(one_round, batch, low, high)
    found_q, found_r = policy_for(batch.take(owner), delivery)
    best = cheapest(owner, found_q + found_r)  # where M = 0, K = Th(Q + R − λτ)
    q, r = np.full((2, batch.size), np.nan)
    q[owner[best]], r[owner[best]] = found_q[best], found_r[best]
    return q, r


def lowest_backorder_cost(one: Batch) -> float:
    """The π above which one instance has a solution, found for each stock-out chance in turn."""

    def balance(batch: Batch, cost: Array, chance: Array, backorders: Array) -> Array:
        q = best_quantity(batch._replace(backorder_cost=cost), backorders)
        delivery = batch.capacity.limited_moments(q)[0]
        return batch.holding_cost * delivery / (batch.demand_rate * chance)

    odds = np.linspace(-12, 27, 800)
    batch = one.take(np.zeros(odds.size, int))
    for _ in range(3):
        chance = special.expit(odds)
        backorders = batch.demand.loss(batch.demand.isf(chance))
        costs = iterate(
            balance, batch, batch.backorder_cost, chance, backorders, tolerance=1e-9, rounds=500
        )
        best = int(np.argmin(np.nan_to_num(costs, nan=np.inf)))
        odds = np.linspace(odds[max(best - 1, 0)], odds[min(best + 1, odds.size - 1)], odds.size)
    return float(costs[best])


def explain_low_cost(one: Batch) -> str:
    lowest = lowest_backorder_cost(one) * (1 + 1e-7)
    if not 0 < lowest < np.inf or lowest < one.backorder_cost[0]:
        return "the numbers are too large or too small to work with; change the units."
    unit = 10 ** (np.floor(np.log10(lowest)) - 3)
    return (
        f"backorder_cost is {one.backorder_cost[0]:g}, too low for the paper's method to have a "
        f"solution: it must be at least {np.ceil(lowest / unit) * unit:.4g}. Raise it, or use "
        "method='exact'."
    )
