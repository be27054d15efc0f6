"""The policy with the lowest exact cost.

Newton's method and the table of whole units settle what they can, and this search the rest.

Let C be the best cost rate so far and g the cost rate of a fixed inventory position. Raising the
top of the cycle, R + Q, pays while g there is below C, so the only tops worth trying are where g
rises through C. Each is tried with its best R, which gives a lower C; a few rounds settle it.
Nothing assumes that g is unimodal: with observed demand it has many local minima.
"""

import numpy as np
from scipy import special

from swabkit import models
from swabkit._exact import cost, newton, search, whole
from swabkit._inputs.checks import Array, Index
from swabkit._numerics.batches import Batch, Columns
from swabkit._numerics.results import priced
from swabkit._numerics.roots import cheapest, root

_SETTLED = 1e-10
_MOST_ROUNDS = 60
_MOST_KNOTS = 256
_CHUNK = 512  # instances whose grids are in memory at once


def optimum(batch: Batch) -> Columns:
    batch = cost.prepared(batch)
    q, r, rate = newton.cheapest_policy(batch)
    unsure = np.flatnonzero(~(rate < no_stock_rate(batch) * (1 - 1e-6)))
    for start in range(0, unsure.size, _CHUNK):
        chunk = unsure[start : start + _CHUNK]
        q[chunk], r[chunk], rate[chunk] = _search(batch.take(chunk))
    columns = cost.price(batch, q, r)

    # Without a waiting cost, a standing backlog costs π once for each unit and needs no stock.
    no_stock = rate >= no_stock_rate(batch) * (1 - 1e-9)
    largest, delivery = batch.capacity.support[1], batch.capacity.loss(0.0)
    deepest = batch.lead_time_demand.support[0] - largest
    limit = priced(batch, largest, deepest, delivery=delivery, stock=0.0, short=1.0)
    limit["cycle_service"] = 0.0
    columns = {name: np.where(no_stock, limit[name], columns[name]) for name in columns}
    return columns | {"holds_no_stock": no_stock}


def no_stock_rate(batch: Batch) -> Array:
    per_unit = batch.backorder_cost + batch.order_cost / batch.capacity.loss(0.0)
    return np.where(batch.waiting_cost > 0, np.inf, batch.demand_rate * per_unit)


def _search(batch: Batch) -> Array:
    q = root(models.g_function, batch)
    q = np.ceil(q) if batch.lead_time_demand.lattice else q
    r = cost.rough_reorder_point(batch, q)
    rate = np.minimum(cost.cost_rate(batch, q, r), no_stock_rate(batch))
    live = np.flatnonzero(np.isfinite(rate))
    if batch.lead_time_demand.lattice and batch.lead_time_demand.stepped:
        low, top = _lowest(batch, rate), _highest(batch, rate)
        table = whole.best(batch, low, np.minimum(top, batch.lead_time_demand.isf(0)), top - low)
        q, r, rate = np.where(np.isnan(table), [q, r, rate], table)
        live = live[np.isnan(table[0, live])]
    for done in range(_MOST_ROUNDS):
        if not live.size:
            break
        # The first round only has to find the right region.
        tolerance = search.FINEST if done else 1e-3
        owner, *found = _improve(batch.take(live), q[live], r[live], rate[live], tolerance)
        live = live[owner]
        gain = 1 - found[2] / rate[live]
        keep = gain > -1e-13  # a tie still brings a sharper Q
        q[live[keep]], r[live[keep]], rate[live[keep]] = (values[keep] for values in found)
        live = live[(gain > _SETTLED) | (done == 0)]
    q[live] = rate[live] = np.nan
    return np.stack([q, r, rate])


def _improve(
    batch: Batch, q: Array, r: Array, rate: Array, tolerance: float
) -> tuple[Index, Array, Array, Array]:
    """One round: for each instance that has a top, the best Q, R and cost rate."""
    delivery = batch.capacity.limited_moments(q)[0]
    near = r + delivery * np.array([-0.5, -0.1, -0.01, 0.01, 0.1, 0.5, 0.9])[:, None]
    # With cheap backorders, g falls below πλ only just above the lowest demand.
    quantiles = batch.lead_time_demand.isf(special.expit(np.arange(-3, 13.0, 1.5))[:, None])
    points = np.vstack([_demand_points(batch, r, r + q), near, quantiles])
    owner, top = _tops(batch, points, rate)
    if not owner.size:
        return owner, top, top, top
    batch, delivery = batch.take(owner), delivery[owner]
    even = np.linspace(np.minimum(r[owner], top) - delivery, top, 8)
    grid = np.vstack([points[:, owner], even, _supply_points(batch, top)])
    grid = np.clip(grid, _lowest(batch, rate[owner]), top - 1e-6 * delivery)

    def rate_at(i: Index, r: Array) -> Array:
        return cost.cost_rate(batch.take(i), top[i] - r, r)

    # The best R has g(R) ≤ C, so price only such points and their neighbours.
    which, r = search.flatten(grid)
    cheap = cost.position_cost(batch.take(which), r) <= rate[owner[which]] * (1 + 1e-9)
    cheap |= np.diff(which, append=-1) != 0  # and the last, so that every top keeps a point
    cheap |= np.roll(cheap, 1) | np.roll(cheap, -1)
    which, r, found = search.minima(rate_at, which[cheap], r[cheap], tolerance)
    if batch.lead_time_demand.lattice:
        r = np.minimum(np.floor(r) + np.arange(-1, 3)[:, None], top[which] - 1).ravel()
        which = np.tile(which, 4)
        found = rate_at(which, r)
    best = cheapest(owner[which], found)
    return owner[which[best]], top[which[best]] - r[best], r[best], found[best]


def _demand_points(batch: Batch, *centres: Array) -> Array:
    """The knots of demand; if there are many, a selection and all those near the centres."""
    knots = batch.lead_time_demand.knots()
    if len(knots) <= _MOST_KNOTS:
        return knots
    rows = [np.linspace(0, len(knots) - 1, _MOST_KNOTS, dtype=int)[:, None].repeat(batch.size, 1)]
    rows += [(knots < centre).sum(axis=0) + np.arange(-48, 48)[:, None] for centre in centres]
    return np.take_along_axis(knots, np.clip(np.vstack(rows), 0, len(knots) - 1), axis=0)


def _supply_points(batch: Batch, top: Array) -> Array:
    """Reorder points from which a delivery just reaches the top, or the lowest demand."""
    probabilities = np.linspace(0.98, 0.02, 33 if batch.capacity.stepped else 5)
    sizes = batch.capacity.isf(np.append(probabilities, [1e-4, 1e-6])[:, None])
    return np.vstack([top - sizes, batch.lead_time_demand.knots()[0] - sizes])


def _lowest(batch: Batch, rate: Array) -> Array:
    """A bound below the best R, where g(R) ≤ C and some delivery must reach the demand."""
    start = batch.lead_time_demand.knots()[0]
    spare = np.maximum(rate - batch.backorder_cost * batch.demand_rate, 0)
    depth = np.fmin(spare / batch.waiting_cost, batch.capacity.isf(1e-9))
    depth = np.where(spare > 0, depth, 0)
    return start - 1.1 * depth - 1e-3 * rate / batch.holding_cost - batch.lead_time_demand.lattice


def _highest(batch: Batch, rate: Array) -> Array:
    """A position from which holding alone costs more than the rate."""
    demand = batch.lead_time_demand
    return demand.mean + 1.01 * rate / batch.holding_cost + demand.lattice


def _tops(batch: Batch, points: Array, rate: Array) -> tuple[Index, Array]:
    """Every position at which g rises through the cost rate, with its instance."""
    beyond = _highest(batch, rate)
    if batch.lead_time_demand.stepped:  # g jumps at each knot, so look at both sides
        points = np.vstack([points, np.nextafter(points, -np.inf)])
    owner, y = search.flatten(np.minimum(np.vstack([points, beyond]), beyond))

    def excess(i: Index, y: Array) -> Array:
        return cost.position_cost(batch.take(i), y) - rate[i]

    above = excess(owner, y) > 0
    rises = np.flatnonzero(~above[:-1] & above[1:] & (owner[:-1] == owner[1:]))
    owner, low, high = owner[rises], y[rises], y[rises + 1]
    if not batch.lead_time_demand.lattice:
        return owner, search.root(excess, owner, low, high)
    top = search.root(excess, owner, low, high, tolerance=1e-9)
    owner, top = np.unique([np.tile(owner, 2), np.append(np.floor(top), np.ceil(top))], axis=1)
    return owner.astype(np.intp), top
