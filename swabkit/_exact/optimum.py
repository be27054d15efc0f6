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
from swabkit._exact import cost, newton, search, whole_units
from swabkit._inputs.checks import Array, Index
from swabkit._numerics.batches import Batch, Columns
from swabkit._numerics.results import policy_columns
from swabkit._numerics.roots import cheapest, root

# Shares of the cost rate.
_SETTLED = 1e-10  # a smaller gain is below the accuracy of the quadrature, and ends the search
_ROUNDING = 1e-13  # a round that loses less is a tie
_TIE = 1e-9  # rates this close count as equal, with room for the quadrature's error
_NEAR_NO_STOCK = 1e-6  # Newton's method cannot tell such a rate from that of holding no stock

_FIRST_TOLERANCE = 1e-3  # the first round only has to find the right region
_WHOLE_TOP_TOLERANCE = 1e-9  # a top is rounded to whole units, so it needs fewer digits
_MAX_ROUNDS = 60  # only ends a search that would never finish
_CHUNK = 512  # instances whose grids are in memory at once

# The grid of reorder points. No proof says that it is fine enough: its sizes are choices, which the
# tests hold to brute force and to a general minimiser.
_NEAR_R = np.array([-0.5, -0.1, -0.01, 0.01, 0.1, 0.5, 0.9])  # in mean deliveries from the best R
_DEMAND_TAILS = special.expit(np.arange(-3, 13.0, 1.5))  # even in log odds, from 5% to nearly 1
_EVEN_POINTS = 8  # across the cycle
_MAX_KNOTS = 256  # of demand. Past this many, they are thinned,
_NEARBY_KNOTS = 48  # save for this many on each side of the cycle's two ends.
_SMOOTH_SUPPLY_TAILS = np.append(np.linspace(0.98, 0.02, 5), [1e-4, 1e-6])
_STEPPED_SUPPLY_TAILS = np.append(np.linspace(0.98, 0.02, 33), [1e-4, 1e-6])  # each jump matters
_SMALLEST_ORDER = 1e-6  # in mean deliveries, which keeps Q above zero

# Margins that keep the best policy strictly inside the bounds on R and on the top.
_RARE_CAPACITY = 1e-9  # the probability of a delivery too large to consider
_DEPTH_MARGIN = 1.1
_LOW_MARGIN = 1e-3
_HIGH_MARGIN = 1.01


def optimum(batch: Batch) -> Columns:
    batch = cost.with_matching_units(batch)
    q, r, rate = newton.cheapest_policy(batch)
    unsure = np.flatnonzero(~(rate < no_stock_rate(batch) * (1 - _NEAR_NO_STOCK)))
    for start in range(0, unsure.size, _CHUNK):
        chunk = unsure[start : start + _CHUNK]
        q[chunk], r[chunk], rate[chunk] = _search(batch.take(chunk))
    columns = cost.evaluate_batch(batch, q, r)

    # Without a waiting cost, a standing backlog costs π once for each unit and needs no stock.
    no_stock = rate >= no_stock_rate(batch) * (1 - _TIE)
    largest, delivery = batch.capacity.support[1], batch.capacity.loss(0.0)
    deepest = batch.lead_time_demand.support[0] - largest
    limit = policy_columns(batch, largest, deepest, delivery=delivery, stock=0.0, short=1.0)
    limit["cycle_service"] = 0.0
    columns = {name: np.where(no_stock, limit[name], columns[name]) for name in columns}
    return columns | {"holds_no_stock": no_stock}


def no_stock_rate(batch: Batch) -> Array:
    per_unit = batch.backorder_cost + batch.order_cost / batch.capacity.loss(0.0)
    return np.where(batch.waiting_cost > 0, np.inf, batch.demand_rate * per_unit)


def _search(batch: Batch) -> Array:
    q = root(models.g_function, batch)
    if batch.lead_time_demand.lattice:
        q = np.ceil(q)
    r = cost.rough_reorder_point(batch, q)
    rate = np.minimum(cost.cost_rate(batch, q, r), no_stock_rate(batch))
    active = np.flatnonzero(np.isfinite(rate))
    if batch.lead_time_demand.lattice and batch.lead_time_demand.stepped:
        low, top = _lower_bound(batch, rate), _upper_bound(batch, rate)
        table = whole_units.best_policy(
            batch, low, np.minimum(top, batch.lead_time_demand.isf(0)), top - low
        )
        q, r, rate = np.where(np.isnan(table), [q, r, rate], table)
        active = active[np.isnan(table[0, active])]
    for done in range(_MAX_ROUNDS):
        if not active.size:
            break
        tolerance = search.FINEST if done else _FIRST_TOLERANCE
        instance, new_q, new_r, new_rate = _improve(
            batch.take(active), q[active], r[active], rate[active], tolerance
        )
        active = active[instance]
        gain = 1 - new_rate / rate[active]
        keep = gain > -_ROUNDING  # a tie still brings a sharper Q
        q[active[keep]] = new_q[keep]
        r[active[keep]] = new_r[keep]
        rate[active[keep]] = new_rate[keep]
        if done:  # the first round was rough, so it settles nothing
            active = active[gain > _SETTLED]
    q[active] = rate[active] = np.nan
    return np.stack([q, r, rate])


def _improve(
    batch: Batch, q: Array, r: Array, rate: Array, tolerance: float
) -> tuple[Index, Array, Array, Array]:
    """One round: for each instance that has a top, the best Q, R and cost rate."""
    delivery = batch.capacity.limited_moments(q)[0]
    near = r + delivery * _NEAR_R[:, None]
    # With cheap backorders, g falls below πλ only just above the lowest demand.
    quantiles = batch.lead_time_demand.isf(_DEMAND_TAILS[:, None])
    points = np.vstack([_demand_points(batch, r, r + q), near, quantiles])
    instance, top = _upward_crossings(batch, points, rate)
    if not instance.size:
        return instance, top, top, top
    batch, delivery = batch.take(instance), delivery[instance]
    even = np.linspace(np.minimum(r[instance], top) - delivery, top, _EVEN_POINTS)
    grid = np.vstack([points[:, instance], even, _supply_points(batch, top)])
    grid = np.clip(grid, _lower_bound(batch, rate[instance]), top - _SMALLEST_ORDER * delivery)

    def rate_at(i: Index, r: Array) -> Array:
        return cost.cost_rate(batch.take(i), top[i] - r, r)

    # The best R has g(R) ≤ C, so price only such points and their neighbours.
    which, r = search.flatten(grid)
    cheap = cost.position_cost(batch.take(which), r) <= rate[instance[which]] * (1 + _TIE)
    cheap |= np.diff(which, append=-1) != 0  # and the last, so that every top keeps a point
    cheap |= np.roll(cheap, 1) | np.roll(cheap, -1)
    which, r, found = search.minima(rate_at, which[cheap], r[cheap], tolerance)
    if batch.lead_time_demand.lattice:
        r = np.minimum(np.floor(r) + np.arange(-1, 3)[:, None], top[which] - 1).ravel()
        which = np.tile(which, 4)
        found = rate_at(which, r)
    best = cheapest(instance[which], found)
    return instance[which[best]], top[which[best]] - r[best], r[best], found[best]


def _demand_points(batch: Batch, *centres: Array) -> Array:
    """The knots of demand; if there are many, a selection and all those near the centres."""
    knots = batch.lead_time_demand.knots()
    if len(knots) <= _MAX_KNOTS:
        return knots
    selection = np.linspace(0, len(knots) - 1, _MAX_KNOTS, dtype=int)
    rows = [selection[:, None].repeat(batch.size, 1)]
    offsets = np.arange(-_NEARBY_KNOTS, _NEARBY_KNOTS)[:, None]
    for centre in centres:
        rows.append((knots < centre).sum(axis=0) + offsets)
    return np.take_along_axis(knots, np.clip(np.vstack(rows), 0, len(knots) - 1), axis=0)


def _supply_points(batch: Batch, top: Array) -> Array:
    """Reorder points from which a delivery just reaches the top, or the lowest demand."""
    tails = _STEPPED_SUPPLY_TAILS if batch.capacity.stepped else _SMOOTH_SUPPLY_TAILS
    sizes = batch.capacity.isf(tails[:, None])
    return np.vstack([top - sizes, batch.lead_time_demand.knots()[0] - sizes])


def _lower_bound(batch: Batch, rate: Array) -> Array:
    """A bound below the best R, where g(R) ≤ C and some delivery must reach the demand."""
    start = batch.lead_time_demand.knots()[0]
    spare = np.maximum(rate - batch.backorder_cost * batch.demand_rate, 0)
    depth = np.fmin(spare / batch.waiting_cost, batch.capacity.isf(_RARE_CAPACITY))
    depth = np.where(spare > 0, depth, 0)
    lowest = start - _DEPTH_MARGIN * depth - _LOW_MARGIN * rate / batch.holding_cost
    return lowest - batch.lead_time_demand.unit


def _upper_bound(batch: Batch, rate: Array) -> Array:
    """A position from which holding alone costs more than the rate."""
    demand = batch.lead_time_demand
    return demand.mean + _HIGH_MARGIN * rate / batch.holding_cost + demand.unit


def _upward_crossings(batch: Batch, points: Array, rate: Array) -> tuple[Index, Array]:
    """Every position at which g rises through the cost rate, with its instance."""
    beyond = _upper_bound(batch, rate)
    if batch.lead_time_demand.stepped:  # g jumps at each knot, so look at both sides
        points = np.vstack([points, np.nextafter(points, -np.inf)])
    instance, y = search.flatten(np.minimum(np.vstack([points, beyond]), beyond))

    def excess(i: Index, y: Array) -> Array:
        return cost.position_cost(batch.take(i), y) - rate[i]

    above = excess(instance, y) > 0
    rises = np.flatnonzero(~above[:-1] & above[1:] & (instance[:-1] == instance[1:]))
    instance, low, high = instance[rises], y[rises], y[rises + 1]
    if not batch.lead_time_demand.lattice:
        return instance, search.root(excess, instance, low, high)
    top = search.root(excess, instance, low, high, tolerance=_WHOLE_TOP_TOLERANCE)
    instance, top = np.unique(
        [np.tile(instance, 2), np.append(np.floor(top), np.ceil(top))], axis=1
    )
    return instance.astype(np.intp), top
