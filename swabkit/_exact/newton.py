"""The fast path: Newton's method on the two first-order conditions, for closed-form demand.

With g the cost rate of a fixed inventory position and C that of the policy, the conditions are

    E g(R + z) = g(R)    for R,        g(R + Q) = C    for Q.

A fill-rate target takes the place of the first, which then gives the implied backorder cost.
An instance whose solution may not be the best gets NaN, and is left to the global search.
"""

from functools import partial
from typing import NamedTuple

import numpy as np
from scipy import special

from swabkit._exact import cost
from swabkit._inputs.checks import Array, Mask
from swabkit._numerics import tuned
from swabkit._numerics.batches import Batch
from swabkit.distributions._closed import Ample, ClosedForm
from swabkit.distributions._table import Table

_MOST_ROUNDS = 30
_STRIDE = 1.5  # the largest factor by which Q changes in a round
_LOWEST_CHECKED = 0.8  # at a low fill rate, a discrete capacity makes minima that steps pass over


class _Effort(NamedTuple):
    last_step: float  # as a share of Q; it leaves an error of about its square
    rule: tuple[Array, Array]  # Gauss-Legendre nodes and weights on [0, 1]


_ROUGH = _Effort(0.02, special.roots_sh_legendre(4))
_FINE = _Effort(1e-6, special.roots_sh_legendre(10))


class _Condition(NamedTuple):
    """What is zero at the solution, and its derivatives."""

    value: Array
    by_r: Array
    by_q: Array


def cheapest_policy(batch: Batch) -> Array:
    """Q, R and the cost rate."""
    if not _applies(batch):
        return np.full((3, batch.size), np.nan)
    q = tuned.economic_order_quantity(batch)
    q, r, rate, price = _solve(batch, q, cost.rough_reorder_point(batch, q))
    sure = _is_only_minimum(batch, rate, price)
    # While C < πλ, the best R lies among the quantiles of demand, and not in a deep backlog.
    if batch.capacity.stepped and (i := np.flatnonzero(~sure & (rate < price))).size:
        sure[i] = _rises_on_both_sides(batch.take(i), q[i], r[i])
    return np.where(sure, [q, r, rate], np.nan)


def for_fill_rate(batch: Batch, target: Array) -> Array:
    """Q, R and the implied backorder cost.

    A policy that is the cheapest at some backorder cost is the cheapest with its own fill rate.
    """
    if not _applies(batch):
        return np.full((3, batch.size), np.nan)
    allowed, eoq = 1 - target, tuned.economic_order_quantity(batch)
    q, r, rate, price = _solve(batch, eoq, batch.lead_time_demand.isf(allowed), allowed)
    sure = _is_only_minimum(batch, rate, price)
    checkable = np.isfinite(q) & (target >= _LOWEST_CHECKED * batch.capacity.stepped)
    if (i := np.flatnonzero(~sure & checkable)).size:
        # No minimum lies below the EOQ, so those steps went downhill to the first one. If steps
        # from far above lead to the same one, they have passed no other.
        again = _settle(batch.take(i), 4 * q[i] / target[i], r[i], allowed[i], _ROUGH)[0]
        sure[i] = abs(again / q[i] - 1) < 0.01
    q = np.minimum(q, batch.capacity.support[1])
    return np.where(sure, [q, r, price / batch.demand_rate], np.nan)


def _applies(batch: Batch) -> bool:
    supply_fits = isinstance(batch.capacity, ClosedForm) or batch.capacity.stepped
    return supply_fits and isinstance(batch.lead_time_demand, ClosedForm)


def _is_only_minimum(batch: Batch, rate: Array, price: Array) -> Mask:
    """Capacity has a rising hazard, or g is convex wherever it is below C (docs/models.md)."""
    rising = isinstance(batch.capacity, ClosedForm) and batch.capacity.rising_hazard
    return rising | (price == 0) | (2 * rate <= price)


def _rises_on_both_sides(batch: Batch, q: Array, r: Array) -> Mask:
    """Whether, with R + Q held, the cost rises away from R on the quantiles of demand."""
    levels = batch.lead_time_demand.isf(special.expit(np.arange(-12, 13.0, 1.5))[:, None])
    grid = np.sort(np.minimum(np.vstack([levels, r]), r + q / 2), axis=0)
    each = batch.take(np.tile(np.arange(q.size), len(grid)))
    rates = cost.cost_rate(each, np.ravel(r + q - grid), grid.ravel()).reshape(grid.shape)
    return np.all(np.diff(rates, axis=0) * np.where(grid[1:] > r, 1, -1) >= 0, axis=0)


def _solve(batch: Batch, q: Array, r: Array, allowed: Array | None = None) -> Array:
    """Q, R, the cost rate and πλ: rough steps from a first Q and R, then fine ones."""
    # Constant demand has no density, and that of a nearly constant capacity keeps few digits.
    supply = batch.capacity
    narrow = (supply.scale > 0) & (supply.loss(supply.mean) < 1e-3 * supply.mean)
    unfit = narrow | (batch.lead_time_demand.scale == 0)
    q, r, _, _ = _settle(batch, np.where(unfit, np.nan, q), r, allowed, _ROUGH)
    return _settle(batch, q, r, allowed, _FINE)


def _settle(batch: Batch, q: Array, r: Array, allowed: Array | None, effort: _Effort) -> Array:
    """Step until each instance settles; NaN where it does not."""
    demand, found = batch.lead_time_demand, np.full((4, batch.size), np.nan)
    spread, highest = 5 * demand.loss(demand.mean), demand.support[1]
    live = np.flatnonzero(np.isfinite(q + r))
    q, r = q[live], r[live]
    for _ in range(_MOST_ROUNDS):
        if not live.size:
            break
        share = None if allowed is None else allowed[live]
        for_r, for_q, rate, price = _conditions(batch.take(live), q, r, share, effort)
        dq, dr = _step(for_r, for_q, q, reach=q + spread[live])
        error = np.max(np.abs([for_r.value, dq / q, dr / q]), axis=0)
        # Above all demand, the condition for R has no slope to follow back.
        q, r = q + dq, r + np.minimum(dr, 0.9 * (highest[live] - r))
        settled, moving = error <= effort.last_step, error > effort.last_step  # NaN is neither
        found[:, live[settled]] = np.stack([q, r, rate, price])[:, settled]
        live, q, r = live[moving], q[moving], r[moving]
    return found


def _step(for_r: _Condition, for_q: _Condition, q: Array, reach: Array) -> tuple[Array, Array]:
    """Newton's step in Q and R, kept short and downhill. Q waits until R is nearly right."""
    dr = np.clip(-for_r.value / np.maximum(for_r.by_r, 0), -reach, reach)
    drift = -for_r.by_q / for_r.by_r  # how the best R moves with Q
    dq = -(for_q.value + for_q.by_r * dr) / np.maximum(for_q.by_q + for_q.by_r * drift, 0)
    dq = np.clip(dq, q / _STRIDE - q, q * _STRIDE - q) * (abs(for_r.value) < 0.5)
    return dq, dr + np.clip(drift, -1, 0) * dq


def _conditions(
    batch: Batch, q: Array, r: Array, allowed: Array | None, effort: _Effort
) -> tuple[_Condition, _Condition, Array, Array]:
    """The conditions for R and for Q, the cost rate, and πλ."""
    h, both = batch.holding_cost, batch.holding_cost + batch.waiting_cost
    delivery, square = batch.capacity.limited_moments(q)
    growth = batch.capacity.sf(q) / delivery  # of log E[z] with Q
    # Averages over the cycle of −d′, of the density d of demand, of P(D > y) and of b(y).
    bend, density, short, backlog = _falls(batch, q, r, effort) / delivery
    top_density, top_short, top_backlog, _ = _profile(batch, r + q)
    price = batch.backorder_cost * batch.demand_rate
    if allowed is not None:
        price = h * (1 - short) / density

    # Both leave out h(R − λτ), which would cost their difference its digits.
    mean_cost = (batch.demand_rate * batch.order_cost + h * square / 2) / delivery
    mean_cost += both * backlog + price * short
    top_cost = h * q + both * top_backlog + price * top_short
    top_slope = h - both * top_short - price * top_density
    # One more unit of R costs h and saves this much, which falls at the rate `curvature`.
    saving, curvature = both * short + price * density, both * density + price * bend

    by_r, by_q = top_slope - (h - saving), top_slope
    if allowed is None:
        by_size = growth * (1 - (h - top_slope) / saving)
        for_r = _Condition(np.log(h / saving), curvature / saving, by_size)
    else:
        by_size = growth * (1 - top_short / short)
        for_r = _Condition(np.log(allowed / short), density / short, by_size)
        through_price = (top_short - short) / density
        by_r, by_q = by_r + through_price * curvature, by_q + through_price * growth * top_slope
    rate = mean_cost + h * (r - batch.lead_time_demand.mean)
    return for_r, _Condition(top_cost - mean_cost, by_r, by_q), rate, price


def _profile(batch: Batch, y: Array) -> Array:
    """The density of demand at y, and its three integrals from there upwards."""
    assert isinstance(batch.lead_time_demand, ClosedForm)
    return np.array([batch.lead_time_demand.density(y), *batch.lead_time_demand.tail_integrals(y)])


def _falls(batch: Batch, q: Array, r: Array, effort: _Effort) -> Array:
    """By how much a delivery lowers each row of `_profile`, on average."""
    if isinstance(batch.capacity, Ample):
        return _profile(batch, r) - _profile(batch, r + q)
    if isinstance(batch.capacity, Table):
        return cost.in_parts(_sum_over_capacity, 4 * batch.capacity.most_knots, batch, q, r)
    return cost.in_parts(partial(_quadrature, *effort.rule), 400, batch, q, r)


def _sum_over_capacity(batch: Batch, q: Array, r: Array) -> Array:
    assert isinstance(batch.capacity, Table)
    levels = _profile(batch, np.vstack([r, r + np.clip(batch.capacity.knots(), 0, q)]))
    return (batch.capacity.probabilities() * (levels[:, :1] - levels[:, 1:])).sum(axis=1)


def _quadrature(nodes: Array, weights: Array, batch: Batch, q: Array, r: Array) -> Array:
    assert isinstance(batch.capacity, ClosedForm)
    owner, start, width, end = cost.panels(batch, q, r)
    z = start + width * nodes[:, None]
    before, each = _profile(batch, r), _profile(batch.take(owner), r[owner] + z)
    weight = weights[:, None] * width * batch.capacity.take(owner).density(z)
    sums = (weight * (before[:, None, owner] - each)).sum(axis=1)
    # Any other delivery is as large as can be, or outlasts all demand just as that one does.
    largest = _profile(batch, r + np.minimum(q, batch.capacity.support[1]))
    rest = batch.capacity.sf(np.nextafter(end, 0)) * (before - largest)
    return rest + np.stack([np.bincount(owner, row, q.size) for row in sums])
