"""The cheapest policy that meets a service target.

Stock and service both rise with R, so each Q has one best R: the lowest that meets the target.
What is left is a search over Q, unless Newton's method or the table of whole units settles it.
"""

import numpy as np

from swabkit import models
from swabkit._exact import cost, newton, search, whole_units
from swabkit._inputs.checks import TINY, Array, Index
from swabkit._numerics import tuned
from swabkit._numerics.batches import Batch, Columns
from swabkit._numerics.roots import cheapest, root

_MARGIN = 1e-15  # lets nine observations in ten meet a target of 0.9, whatever the rounding
_MAX_ROUNDS = 100  # only ends a search that would never finish

# Newton's method leaves an error of about the square of its last step.
_Q_TOLERANCE = 1e-6  # of Q
_TARGET_TOLERANCE = 1e-7  # in the log of the share backordered
_BRACKET_TOLERANCE = 1e-7  # of the difference step, which makes 1e-13 of R's scale
_WHOLE_TOLERANCE = 1e-9  # an R this little above a whole number is not rounded up
# Steps of finite differences, as shares of R's scale. The implied cost takes a central difference,
# whose error is the square of its step, so it can afford a longer one.
_DIFFERENCE_STEP = 1e-6
_CENTRAL_DIFFERENCE_STEP = 1e-4
_MIN_SCALE = 1e-3  # of the bracket, for demand that has no tail above R

# The search over Q. These sizes are choices, which the tests hold to brute force.
_SMOOTH_GRID_POINTS = 16
_STEPPED_GRID_POINTS = 64  # observed demand makes many local minima
_NEARBY_WHOLE_ORDERS = 500  # on each side of the best fractional Q
_MAX_ORDER_FACTOR = 4


def for_cycle_service(batch: Batch, target: Array) -> Columns:
    """The target fixes R. The condition g(R + Q) = C is then convex in Q, so Newton is safe."""
    batch = cost.with_matching_units(
        batch._replace(backorder_cost=0 * target, waiting_cost=0 * target)
    )
    demand = batch.lead_time_demand
    q = tuned.economic_order_quantity(batch)
    r = demand.isf(1 - target + _MARGIN)
    for _ in range(_MAX_ROUNDS):
        gap = cost.position_cost(batch, r + q) - cost.cost_rate(batch, q, r)
        step = gap / (batch.holding_cost * (1 - demand.sf(r + q)))
        q = np.maximum(q - step, demand.unit)
        if not np.any(abs(step) > _Q_TOLERANCE * q + demand.unit):
            break
    if demand.lattice:
        instance, q = search.flatten(np.maximum(q.round() + np.arange(-2, 3)[:, None], 1))
        q = q[cheapest(instance, cost.cost_rate(batch.take(instance), q, r[instance]))]
    q = np.minimum(q, batch.capacity.support[1])
    return cost.evaluate_batch(batch, q, r) | {"implied_backorder_cost": _implied_cost(batch, q, r)}


def for_fill_rate(batch: Batch, target: Array) -> Columns:
    batch = cost.with_matching_units(
        batch._replace(backorder_cost=0 * target, waiting_cost=0 * target)
    )
    demand = batch.lead_time_demand
    allowed = 1 - target + _MARGIN
    q, r, implied = newton.for_fill_rate(batch, target)
    if demand.lattice and demand.stepped:
        most = _order_upper_bound(batch, target)
        low = demand.knots()[0] - allowed * (most + 1) - 1
        q, r, _ = whole_units.best_policy(batch, low, demand.isf(allowed), most, allowed)
    i = np.flatnonzero(np.isnan(q))
    if i.size:
        q[i], r[i] = _search(batch.take(i), target[i])
    i = np.flatnonzero(np.isnan(implied))
    if i.size:
        implied[i] = _implied_cost(batch.take(i), q[i], r[i])
    return cost.evaluate_batch(batch, q, r) | {"implied_backorder_cost": implied}


def _reorder_point(batch: Batch, q: Array, allowed: Array, guess: Array) -> Array:
    """Newton's method on the log of the share backordered, halving a bracket where that fails.

    This runs at every step of the search over Q, and SciPy's bracketing solver, which cannot start
    from the last answer, takes four times as long.
    """
    demand = batch.lead_time_demand
    high = demand.isf(allowed)
    low = high - np.minimum(q, batch.capacity.support[1]) - demand.unit
    scale = np.minimum(high - low, np.fmax(demand.loss(high) / allowed, _MIN_SCALE * (high - low)))
    r = np.clip(np.where(np.isnan(guess), high - scale, guess), low, high)
    active = np.arange(q.size)
    for _ in range(_MAX_ROUNDS):
        # Each instance is priced twice in one call: at R, and a little below it.
        both = np.tile(active, 2)
        delta = _DIFFERENCE_STEP * scale[active]
        short = cost.long_run_averages(
            batch.take(both), q[both], np.append(r[active], r[active] - delta)
        )[2]
        here, lower = np.log(short / allowed[both]).reshape(2, -1)
        misses_target = here > 0
        low[active] = np.where(misses_target, r[active], low[active])
        high[active] = np.where(misses_target, high[active], r[active])
        proposed = r[active] + delta * here / (lower - here)
        trusted = (low[active] <= proposed) & (proposed <= high[active])
        r[active] = np.where(trusted, proposed, (low[active] + high[active]) / 2)
        converged = trusted & (abs(here) < _TARGET_TOLERANCE)
        bracket_is_open = high[active] - low[active] > _BRACKET_TOLERANCE * delta
        active = active[~converged & bracket_is_open]
        if not active.size:
            break
    r[active] = np.nan
    return np.ceil(r - _WHOLE_TOLERANCE) if demand.lattice else r


def _search(batch: Batch, target: Array) -> tuple[Array, Array]:
    allowed = 1 - target + _MARGIN
    latest = np.full(batch.size, np.nan)  # each instance's last R, from which the next is sought

    def rate_at(i: Index, q: Array) -> Array:
        part = batch.take(i)
        latest[i] = r = _reorder_point(part, q, allowed[i], latest[i])
        return cost.cost_rate(part, q, r)

    eoq, most = tuned.economic_order_quantity(batch), _order_upper_bound(batch, target)
    points = _STEPPED_GRID_POINTS if batch.lead_time_demand.stepped else _SMOOTH_GRID_POINTS
    grid = np.geomspace(np.fmin(eoq, most) / 2, most, points)
    instance, q, rate = search.minima(rate_at, *search.flatten(grid))
    q = q[cheapest(instance, rate)]
    if batch.lead_time_demand.lattice:
        # Rounding R up costs at most one unit of stock, which a Q a little further off can save.
        nearby = q.round() + np.arange(-_NEARBY_WHOLE_ORDERS, _NEARBY_WHOLE_ORDERS + 1)[:, None]
        instance, q = search.flatten(np.clip(nearby, 1, batch.capacity.support[1]))
        q = q[cheapest(instance, rate_at(instance, q))]
    return q, _reorder_point(batch, q, allowed, latest)


def _order_upper_bound(batch: Batch, target: Array) -> Array:
    """A Q well past any that the spread of demand could justify, or else the largest capacity."""
    low = batch.lead_time_demand.isf(1 - target / 2)
    tail = batch.lead_time_demand.loss(batch.lead_time_demand.isf(1 - target)) / (1 - target)
    generous = root(models.g_function, batch) + batch.lead_time_demand.loss(low) + tail
    high = _MAX_ORDER_FACTOR * generous / target
    return np.minimum(high, batch.capacity.support[1])


def _implied_cost(batch: Batch, q: Array, r: Array) -> Array:
    """What one more unit of R adds in holding cost, over the backorders that it saves."""
    spread = batch.lead_time_demand.loss(r) / np.maximum(batch.lead_time_demand.sf(r), TINY)
    delivery = batch.capacity.limited_moments(q)[0]
    step = _CENTRAL_DIFFERENCE_STEP * np.where(spread > 0, np.minimum(spread, delivery), delivery)
    if batch.lead_time_demand.lattice:
        step = np.ones_like(r)
    _, stock_below, short_below, _ = cost.long_run_averages(batch, q, r - step)
    _, stock_above, short_above, _ = cost.long_run_averages(batch, q, r + step)
    saved = batch.demand_rate * (short_below - short_above)
    return batch.holding_cost * (stock_above - stock_below) / saved
