"""The cheapest policy that meets a service target.

Stock and service both rise with R, so each Q has one best R: the lowest that meets the target.
What is left is a search over Q, unless Newton's method or the table of whole units settles it.
"""

import numpy as np

from swabkit import models
from swabkit._exact import cost, newton, search, whole
from swabkit._inputs.checks import Array, Index
from swabkit._numerics import tuned
from swabkit._numerics.batches import Batch, Columns
from swabkit._numerics.roots import cheapest, root

_MARGIN = 1e-15  # lets nine observations in ten meet a target of 0.9, whatever the rounding


def for_cycle_service(batch: Batch, target: Array) -> Columns:
    """The target fixes R. The condition g(R + Q) = C is then convex in Q, so Newton is safe."""
    batch = cost.prepared(batch._replace(backorder_cost=0 * target, waiting_cost=0 * target))
    demand, q = batch.lead_time_demand, tuned.economic_order_quantity(batch)
    r = demand.isf(1 - target + _MARGIN)
    for _ in range(100):
        gap = cost.position_cost(batch, r + q) - cost.cost_rate(batch, q, r)
        step = gap / (batch.holding_cost * (1 - demand.sf(r + q)))
        q = np.maximum(q - step, demand.lattice)
        if not np.any(abs(step) > 1e-6 * q + demand.lattice):
            break
    if demand.lattice:
        owner, q = search.flatten(np.maximum(q.round() + np.arange(-2, 3)[:, None], 1))
        q = q[cheapest(owner, cost.cost_rate(batch.take(owner), q, r[owner]))]
    q = np.minimum(q, batch.capacity.support[1])
    return cost.price(batch, q, r) | {"implied_backorder_cost": _implied_cost(batch, q, r)}


def for_fill_rate(batch: Batch, target: Array) -> Columns:
    batch = cost.prepared(batch._replace(backorder_cost=0 * target, waiting_cost=0 * target))
    demand, allowed = batch.lead_time_demand, 1 - target + _MARGIN
    q, r, implied = newton.for_fill_rate(batch, target)
    if demand.lattice and demand.stepped:
        most = _most_ordered(batch, target)
        low = demand.knots()[0] - allowed * (most + 1) - 1
        q, r, _ = whole.best(batch, low, demand.isf(allowed), most, allowed)
    if (i := np.flatnonzero(np.isnan(q))).size:
        q[i], r[i] = _search(batch.take(i), target[i])
    if (i := np.flatnonzero(np.isnan(implied))).size:
        implied[i] = _implied_cost(batch.take(i), q[i], r[i])
    return cost.price(batch, q, r) | {"implied_backorder_cost": implied}


def _reorder_point(batch: Batch, q: Array, allowed: Array, guess: Array) -> Array:
    """Newton's method on the log of the share backordered, halving a bracket where that fails.

    This runs at every step of the search over Q, and SciPy's bracketing solver, which cannot start
    from the last answer, takes four times as long.
    """
    demand, high = batch.lead_time_demand, batch.lead_time_demand.isf(allowed)
    low = high - np.minimum(q, batch.capacity.support[1]) - demand.lattice
    scale = np.minimum(high - low, np.fmax(demand.loss(high) / allowed, 1e-3 * (high - low)))
    r = np.clip(np.where(np.isnan(guess), high - scale, guess), low, high)
    live = np.arange(q.size)
    for _ in range(100):
        both, nudge = np.tile(live, 2), 1e-6 * scale[live]
        short = cost.averages(batch.take(both), q[both], np.append(r[live], r[live] - nudge))[2]
        here, lower = np.log(short / allowed[both]).reshape(2, -1)
        low[live], high[live] = np.where(here > 0, [r[live], high[live]], [low[live], r[live]])
        newton = r[live] + nudge * here / (lower - here)
        trusted = (low[live] <= newton) & (newton <= high[live])
        r[live] = np.where(trusted, newton, (low[live] + high[live]) / 2)
        live = live[~(trusted & (abs(here) < 1e-7)) & (high[live] - low[live] > 1e-7 * nudge)]
        if not live.size:
            break
    r[live] = np.nan
    return np.ceil(r - 1e-9) if demand.lattice else r


def _search(batch: Batch, target: Array) -> tuple[Array, Array]:
    allowed, latest = 1 - target + _MARGIN, np.full(batch.size, np.nan)

    def rate_at(i: Index, q: Array) -> Array:
        part = batch.take(i)
        latest[i] = r = _reorder_point(part, q, allowed[i], latest[i])
        return cost.cost_rate(part, q, r)

    eoq, most = tuned.economic_order_quantity(batch), _most_ordered(batch, target)
    grid = np.geomspace(np.fmin(eoq, most) / 2, most, 64 if batch.lead_time_demand.stepped else 16)
    owner, q, rate = search.minima(rate_at, *search.flatten(grid))
    q = q[cheapest(owner, rate)]
    if batch.lead_time_demand.lattice:
        # Rounding R up costs at most one unit of stock, which a Q a little further off can save.
        nearby = q.round() + np.arange(-500, 501)[:, None]
        owner, q = search.flatten(np.clip(nearby, 1, batch.capacity.support[1]))
        q = q[cheapest(owner, rate_at(owner, q))]
    return q, _reorder_point(batch, q, allowed, latest)


def _most_ordered(batch: Batch, target: Array) -> Array:
    """A Q well past any that the spread of demand could justify, or else the largest capacity."""
    low = batch.lead_time_demand.isf(1 - target / 2)
    tail = batch.lead_time_demand.loss(batch.lead_time_demand.isf(1 - target)) / (1 - target)
    high = 4 * (root(models.g_function, batch) + batch.lead_time_demand.loss(low) + tail) / target
    return np.minimum(high, batch.capacity.support[1])


def _implied_cost(batch: Batch, q: Array, r: Array) -> Array:
    """What one more unit of R adds in holding cost, over the backorders that it saves."""
    spread = batch.lead_time_demand.loss(r) / np.maximum(batch.lead_time_demand.sf(r), 1e-300)
    delivery = batch.capacity.limited_moments(q)[0]
    step = 1e-4 * np.where(spread > 0, np.minimum(spread, delivery), delivery)
    step = np.ones_like(r) if batch.lead_time_demand.lattice else step
    lower, upper = cost.averages(batch, q, r - step), cost.averages(batch, q, r + step)
    saved = batch.demand_rate * (lower[2] - upper[2])
    return batch.holding_cost * (upper[1] - lower[1]) / saved
