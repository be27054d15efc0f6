"""The fast path to the solution of Propositions 3 and 4, and the terms of its cost.

For speed, `policy` restates K term by term and `_newton_step` restates M along R = R*(Q). The
tests hold both to the plain forms in `models`.
"""

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np

from swabkit._inputs.checks import Array
from swabkit._numerics.batches import Batch, ModelBatch
from swabkit._numerics.results import policy_columns
from swabkit._numerics.roots import all_fixed_points, cheapest, iterate
from swabkit.distributions._base import ALMOST_ONE
from swabkit.distributions._closed import Ample, ClosedForm, Normal

_NEWTON_TOLERANCE = 1e-5  # Newton's method leaves an error of about the square of its last step
_MAX_NEWTON_ROUNDS = 40  # an instance that needs more is left to the general search
# The derivative is about 2 where all is well. Below a hundredth of that, Newton's step is too long
# to trust, and Q moves up by at least a small share instead. Neither number is derived.
_MIN_DERIVATIVE = 0.02
_MIN_FLAT_STEP = 1e-3
_BOUND_MARGIN = 1e-9  # keeps rounding error from losing a fixed point that lies on its bound

# Q*(R) or R*(Q), for every instance of a batch
Condition: TypeAlias = Callable[[ModelBatch, Array], Any]


def economic_order_quantity(batch: Batch) -> Array:
    """Proposition 1 for a batch, where the searches start."""
    return np.sqrt(2 * batch.order_cost * batch.demand_rate / batch.holding_cost)


def policy(batch: ModelBatch, q: Any, r: Any) -> Any:
    """The columns of a `Policy` for (Q, R), priced by the paper's K."""
    demand = batch.lead_time_demand
    delivery, square = batch.capacity.limited_moments(q)
    stock = square / (2 * delivery) + (r - demand.mean)
    stockout = demand.sf(r)
    if isinstance(demand, Normal):  # its loss function would work out that probability again
        loss = demand.scale**2 * demand.density(r) + (demand.mean - r) * stockout
    else:
        loss = demand.loss(r)
    short = loss / delivery
    return policy_columns(
        batch, q, r, delivery=delivery, stock=stock, short=short, stockout=stockout
    )


def stockout_probability(batch: Batch, delivery: Any) -> Array:
    """The target stockout probability hE[z] / πλ, for a given E[z]."""
    return batch.holding_cost * delivery / (batch.backorder_cost * batch.demand_rate)


def cheapest_solution(
    batch: ModelBatch, order_quantity: Condition, reorder_point: Condition
) -> tuple[Array, Array]:
    """The cheapest Q and R that meet both first-order conditions; NaN where none do."""
    q = _newton(batch)
    r = reorder_point(batch, q)
    unsure = np.flatnonzero(~np.isfinite(r))
    if unsure.size:
        q[unsure], r[unsure] = _search(batch.take(unsure), order_quantity)
    return q, r


def _newton(batch: Batch) -> Array:
    """Q by Newton's method, where K is sure to have only one local minimum. Elsewhere NaN."""
    if not isinstance(batch.lead_time_demand, ClosedForm):
        return np.full(batch.size, np.nan)
    eoq_squared = 2 * batch.demand_rate * batch.order_cost / batch.holding_cost
    q = iterate(
        _newton_step,
        batch,
        np.sqrt(eoq_squared),
        eoq_squared,
        tolerance=_NEWTON_TOLERANCE,
        rounds=_MAX_NEWTON_ROUNDS,
    )
    # A second local minimum needs R below the mode, and so a stockout probability above a half
    # in every closed-form family. Ample capacity cannot have one at all (docs/models.md).
    if not isinstance(batch.capacity, Ample):
        q[stockout_probability(batch, batch.capacity.loss(0.0)) > 0.5] = np.nan
        return q
    edge = np.flatnonzero(stockout_probability(batch, q) > 0.5)
    if edge.size:
        # Far below the mode, R magnifies what is left of the error in Q.
        q[edge] = _newton_step(batch.take(edge), q[edge], eoq_squared[edge])
    return q


def _newton_step(batch: Batch, q: Array, eoq_squared: Array) -> Array:
    """A step towards the root of M(Q, R*(Q)) / E[z], which is nearly a straight line in Q."""
    assert isinstance(batch.lead_time_demand, ClosedForm)
    delivery, square = batch.capacity.limited_moments(q)
    stockout = stockout_probability(batch, delivery)
    backorders, mills_ratio = batch.lead_time_demand.tail(stockout)
    value = 2 * (q - backorders / stockout) - (square + eoq_squared) / delivery
    derivative = 2 - batch.capacity.sf(q) * (value + 2 * mills_ratio) / delivery
    step = -value / derivative
    # Only a root that the curve crosses upwards is a minimum: keep moving past any other.
    flat = derivative < _MIN_DERIVATIVE
    if flat.any():
        step[flat] = np.maximum(-value / 2, _MIN_FLAT_STEP * q)[flat]
    q = q + step
    q[(stockout >= 1) | (q <= 0)] = np.nan
    return q


def _search(batch: Batch, order_quantity: Condition) -> tuple[Array, Array]:
    """The cheapest of all fixed points of Algorithm 2's round, seen as a map of E[z]."""

    def policy_for(batch: Batch, delivery: Array) -> tuple[Array, Array]:
        r = batch.lead_time_demand.isf(stockout_probability(batch, delivery))
        return order_quantity(batch, r), r

    def one_round(batch: Batch, delivery: Array) -> Array:
        return batch.capacity.limited_moments(policy_for(batch, delivery)[0])[0]

    # No Q*(R) is below the economic order quantity, and no stockout probability reaches 1.
    eoq = economic_order_quantity(batch)
    low = batch.capacity.limited_moments(eoq)[0] * (1 - _BOUND_MARGIN)
    high = ALMOST_ONE / stockout_probability(batch, 1.0)
    owner, delivery = all_fixed_points(one_round, batch, low, high)
    found_q, found_r = policy_for(batch.take(owner), delivery)
    best = cheapest(owner, found_q + found_r)  # where M = 0, K = Th(Q + R − λτ)
    q, r = np.full((2, batch.size), np.nan)
    q[owner[best]], r[owner[best]] = found_q[best], found_r[best]
    return q, r
