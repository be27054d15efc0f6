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

# What keeps the steps safe. None of these is derived, and an instance that does not converge with
# them is left to the global search.
_MAX_ROUNDS = 30
_MAX_Q_FACTOR = 1.5  # the largest factor by which Q changes in a round
_SPREAD_FACTOR = 5  # R moves by at most Q and this many b(λτ): two sd of a normal distribution
_SHARE_TO_HIGHEST = 0.9  # of the way from R to the highest demand, in one round
_R_NEARLY_RIGHT = 0.5  # Q waits until the condition for R, a logarithm, is within this of zero
_NARROW_CAPACITY = 1e-3  # its loss at the mean, over the mean; a narrower density keeps few digits
_QUADRATURE_TERMS = 400  # about 4 rows × 10 nodes × 10 panels; it only sizes the chunks

# The checks that a solution is the best one. These are choices too, which the tests hold to the
# global search.
_RESTART_FACTOR = 4  # a second run starts from this many times Q
_SAME_MINIMUM = 0.01  # of Q: well above the error of a rough run
_CHECKED_TAILS = special.expit(np.arange(-12, 13.0, 1.5))  # even in log odds, to 6e-6 at each end
_LOWEST_CHECKED = 0.8  # at a low fill rate, a discrete capacity makes minima that steps pass over


class _Precision(NamedTuple):
    last_step: float  # as a share of Q; it leaves an error of about its square
    rule: tuple[Array, Array]  # Gauss-Legendre nodes and weights on [0, 1]


# The first steps only have to come near, and the quadrature is most of the work.
_ROUGH = _Precision(0.02, special.roots_sh_legendre(4))
_FINE = _Precision(1e-6, special.roots_sh_legendre(10))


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
    i = np.flatnonzero(~sure & (rate < price))
    if batch.capacity.stepped and i.size:
        sure[i] = _rises_on_both_sides(batch.take(i), q[i], r[i])
    return np.where(sure, [q, r, rate], np.nan)


def for_fill_rate(batch: Batch, target: Array) -> Array:
    """Q, R and the implied backorder cost.

    A policy that is the cheapest at some backorder cost is the cheapest with its own fill rate.
    """
    if not _applies(batch):
        return np.full((3, batch.size), np.nan)
    allowed = 1 - target
    eoq = tuned.economic_order_quantity(batch)
    q, r, rate, price = _solve(batch, eoq, batch.lead_time_demand.isf(allowed), allowed)
    sure = _is_only_minimum(batch, rate, price)
    checkable = np.isfinite(q)
    if batch.capacity.stepped:
        checkable &= target >= _LOWEST_CHECKED
    i = np.flatnonzero(~sure & checkable)
    if i.size:
        # No minimum lies below the EOQ, so those steps went downhill to the first one. If steps
        # from far above lead to the same one, they have passed no other.
        far_above = _RESTART_FACTOR * q[i] / target[i]
        again = _iterate(batch.take(i), far_above, r[i], allowed[i], _ROUGH)[0]
        sure[i] = abs(again / q[i] - 1) < _SAME_MINIMUM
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
    levels = batch.lead_time_demand.isf(_CHECKED_TAILS[:, None])
    grid = np.sort(np.minimum(np.vstack([levels, r]), r + q / 2), axis=0)
    each = batch.take(np.tile(np.arange(q.size), len(grid)))
    rates = cost.cost_rate(each, np.ravel(r + q - grid), grid.ravel()).reshape(grid.shape)
    return np.all(np.diff(rates, axis=0) * np.where(grid[1:] > r, 1, -1) >= 0, axis=0)


def _solve(batch: Batch, q: Array, r: Array, allowed: Array | None = None) -> Array:
    """Q, R, the cost rate and πλ: rough steps from a first Q and R, then fine ones."""
    # Constant demand has no density, and that of a nearly constant capacity keeps few digits.
    supply = batch.capacity
    narrow = (supply.scale > 0) & (supply.loss(supply.mean) < _NARROW_CAPACITY * supply.mean)
    unfit = narrow | (batch.lead_time_demand.scale == 0)
    q, r, _, _ = _iterate(batch, np.where(unfit, np.nan, q), r, allowed, _ROUGH)
    return _iterate(batch, q, r, allowed, _FINE)


def _iterate(
    batch: Batch, q: Array, r: Array, allowed: Array | None, precision: _Precision
) -> Array:
    """Step until each instance settles; NaN where it does not."""
    demand = batch.lead_time_demand
    found = np.full((4, batch.size), np.nan)
    spread = _SPREAD_FACTOR * demand.loss(demand.mean)
    highest = demand.support[1]
    active = np.flatnonzero(np.isfinite(q + r))
    q, r = q[active], r[active]
    for _ in range(_MAX_ROUNDS):
        if not active.size:
            break
        share = None if allowed is None else allowed[active]
        for_r, for_q, rate, price = _conditions(batch.take(active), q, r, share, precision)
        dq, dr = _step(for_r, for_q, q, reach=q + spread[active])
        error = np.max(np.abs([for_r.value, dq / q, dr / q]), axis=0)
        # Above all demand, the condition for R has no slope to follow back.
        q = q + dq
        r = r + np.minimum(dr, _SHARE_TO_HIGHEST * (highest[active] - r))
        settled, moving = (
            error <= precision.last_step,
            error > precision.last_step,
        )  # NaN is neither
        found[:, active[settled]] = np.stack([q, r, rate, price])[:, settled]
        active, q, r = active[moving], q[moving], r[moving]
    return found


def _step(for_r: _Condition, for_q: _Condition, q: Array, reach: Array) -> tuple[Array, Array]:
    """Newton's step in Q and R, kept short and downhill. Q waits until R is nearly right."""
    dr = np.clip(-for_r.value / np.maximum(for_r.by_r, 0), -reach, reach)
    drift = -for_r.by_q / for_r.by_r  # how the best R moves with Q
    dq = -(for_q.value + for_q.by_r * dr) / np.maximum(for_q.by_q + for_q.by_r * drift, 0)
    dq = np.clip(dq, q / _MAX_Q_FACTOR - q, q * _MAX_Q_FACTOR - q) * (
        abs(for_r.value) < _R_NEARLY_RIGHT
    )
    return dq, dr + np.clip(drift, -1, 0) * dq


def _conditions(
    batch: Batch, q: Array, r: Array, allowed: Array | None, precision: _Precision
) -> tuple[_Condition, _Condition, Array, Array]:
    """The conditions for R and for Q, the cost rate, and πλ."""
    h = batch.holding_cost
    h_plus_p = h + batch.waiting_cost
    delivery, square = batch.capacity.limited_moments(q)
    growth = batch.capacity.sf(q) / delivery  # of log E[z] with Q
    # Averages over the cycle of −d′, of the density d of demand, of P(D > y) and of b(y).
    bend, density, short, backlog = _mean_drops(batch, q, r, precision) / delivery
    top_density, top_short, top_backlog, _ = _demand_tails(batch, r + q)
    price = batch.backorder_cost * batch.demand_rate
    if allowed is not None:
        price = h * (1 - short) / density

    # Both leave out h(R − λτ), which would cost their difference its digits.
    mean_cost = (batch.demand_rate * batch.order_cost + h * square / 2) / delivery
    mean_cost += h_plus_p * backlog + price * short
    top_cost = h * q + h_plus_p * top_backlog + price * top_short
    top_slope = h - h_plus_p * top_short - price * top_density
    # One more unit of R costs h and saves this much, which falls at the rate `curvature`.
    saving = h_plus_p * short + price * density
    curvature = h_plus_p * density + price * bend

    by_r, by_q = top_slope - (h - saving), top_slope
    if allowed is None:
        by_size = growth * (1 - (h - top_slope) / saving)
        for_r = _Condition(np.log(h / saving), curvature / saving, by_size)
    else:
        by_size = growth * (1 - top_short / short)
        for_r = _Condition(np.log(allowed / short), density / short, by_size)
        through_price = (top_short - short) / density
        by_r = by_r + through_price * curvature
        by_q = by_q + through_price * growth * top_slope
    rate = mean_cost + h * (r - batch.lead_time_demand.mean)
    return for_r, _Condition(top_cost - mean_cost, by_r, by_q), rate, price


def _demand_tails(batch: Batch, y: Array) -> Array:
    """The density of demand at y, and its three integrals from there upwards."""
    assert isinstance(batch.lead_time_demand, ClosedForm)
    return np.array([batch.lead_time_demand.density(y), *batch.lead_time_demand.tail_integrals(y)])


def _mean_drops(batch: Batch, q: Array, r: Array, precision: _Precision) -> Array:
    """By how much a delivery lowers each row of `_demand_tails`, on average."""
    if isinstance(batch.capacity, Ample):
        return _demand_tails(batch, r) - _demand_tails(batch, r + q)
    if isinstance(batch.capacity, Table):
        return cost.in_chunks(_sum_over_capacity, 4 * batch.capacity.most_knots, batch, q, r)
    return cost.in_chunks(partial(_quadrature, *precision.rule), _QUADRATURE_TERMS, batch, q, r)


def _sum_over_capacity(batch: Batch, q: Array, r: Array) -> Array:
    assert isinstance(batch.capacity, Table)
    levels = _demand_tails(batch, np.vstack([r, r + np.clip(batch.capacity.knots(), 0, q)]))
    return (batch.capacity.probabilities() * (levels[:, :1] - levels[:, 1:])).sum(axis=1)


def _quadrature(nodes: Array, weights: Array, batch: Batch, q: Array, r: Array) -> Array:
    assert isinstance(batch.capacity, ClosedForm)
    instance, start, width, end = cost.panels(batch, q, r)
    z = start + width * nodes[:, None]
    before = _demand_tails(batch, r)
    each = _demand_tails(batch.take(instance), r[instance] + z)
    weight = weights[:, None] * width * batch.capacity.take(instance).density(z)
    sums = (weight * (before[:, None, instance] - each)).sum(axis=1)
    # Any other delivery is as large as can be, or outlasts all demand just as that one does.
    largest = _demand_tails(batch, r + np.minimum(q, batch.capacity.support[1]))
    rest = batch.capacity.sf(np.nextafter(end, 0)) * (before - largest)
    return rest + np.stack([np.bincount(instance, row, q.size) for row in sums])
