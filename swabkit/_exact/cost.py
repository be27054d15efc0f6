"""The exact long-run cost.

The inventory position is R + U, where U has density P(z > u) / E[z], and net stock a lead time
later is R + U − D. Every cost term follows from two averages over U: the probability P(D > R + U)
that a unit is backordered, and the mean backlog E(D − R − U)⁺.

With demand in whole units, U is a whole number. Spreading each position evenly over the unit
below it gives the continuous formulas back, apart from corrections of half a unit.
"""

from collections.abc import Callable

import numpy as np

from swabkit._inputs.checks import Array, Index
from swabkit._numerics.batches import Batch, Columns
from swabkit._numerics.results import policy_columns
from swabkit.distributions._base import NODES, WEIGHTS, Distribution
from swabkit.distributions._closed import Ample
from swabkit.distributions._convert import floor_to_whole_units
from swabkit.distributions._table import Table

_MAX_TERMS = 100_000  # in memory at once: 800 kB an array, which stays near the processor's cache
# Rough figures for the size of a quadrature. They decide only how many instances go in a chunk.
_CLOSED_FORM_KNOTS = 12
_KNOTS_PER_PANEL = 4  # many knots lie outside the cycle, and add no panel

# (batch, Q, R) -> one row for each integral
Integrator = Callable[[Batch, Array, Array], Array]


def with_matching_units(batch: Batch) -> Batch:
    """Demand in whole units is met by deliveries in whole units."""
    if not batch.lead_time_demand.lattice:
        return batch
    return batch._replace(capacity=floor_to_whole_units(batch.capacity))


def evaluate(batch: Batch, q: Array, r: Array) -> Columns:
    if batch.lead_time_demand.lattice:
        q, r = np.maximum(np.round(q), 1), np.floor(r)
    return evaluate_batch(with_matching_units(batch), q, r)


def evaluate_batch(batch: Batch, q: Array, r: Array) -> Columns:
    delivery, stock, short, backlog = long_run_averages(batch, q, r)
    return policy_columns(batch, q, r, delivery=delivery, stock=stock, short=short, backlog=backlog)


def cost_rate(batch: Batch, q: Array, r: Array) -> Array:
    delivery, *state = long_run_averages(batch, q, r)
    return batch.demand_rate * batch.order_cost / delivery + _running_cost(batch, *state)


def position_cost(batch: Batch, y: Array) -> Array:
    """g(y): the cost rate, apart from ordering, of an inventory position held at y."""
    demand = batch.lead_time_demand
    return _running_cost(batch, *_stock_and_shortage(batch, y, demand.sf(y), demand.loss(y)))


def rough_reorder_point(batch: Batch, q: Array) -> Array:
    """The paper's R*(Q), with a waiting cost, and a stockout probability that stays below 1."""
    delivery = batch.capacity.limited_moments(q)[0]
    per_unit = batch.backorder_cost * batch.demand_rate / delivery + batch.waiting_cost
    return batch.lead_time_demand.isf(batch.holding_cost / (batch.holding_cost + per_unit))


def long_run_averages(batch: Batch, q: Array, r: Array) -> tuple[Array, Array, Array, Array]:
    """Mean delivery, mean stock on hand, the share of demand backordered, and mean backlog."""
    delivery, square = batch.capacity.limited_moments(q)
    short, backlog = np.maximum(_integrals(batch, q, r), 0) / delivery
    return delivery, *_stock_and_shortage(batch, r + square / (2 * delivery), short, backlog)


def _stock_and_shortage(
    batch: Batch, position: Array, short: Array, backlog: Array
) -> tuple[Array, Array, Array]:
    if batch.lead_time_demand.lattice:
        position, backlog = position + 0.5, backlog - short / 2
    return np.maximum(position - batch.lead_time_demand.mean + backlog, 0), short, backlog


def _running_cost(batch: Batch, stock: Array, short: Array, backlog: Array) -> Array:
    backordering = batch.backorder_cost * batch.demand_rate * short
    return batch.holding_cost * stock + backordering + batch.waiting_cost * backlog


def _integrals(batch: Batch, q: Array, r: Array) -> Array:
    """The integrals over u from 0 to Q of P(x > u) times P(D > R + u) and times b(R + u)."""
    if isinstance(batch.capacity, Ample):
        return _after_delivery(batch.lead_time_demand, r, q)
    capacity_terms = _knot_count(batch.capacity)
    demand_terms = _knot_count(batch.lead_time_demand)
    demand_is_shorter = batch.lead_time_demand.stepped and demand_terms < capacity_terms
    if batch.capacity.stepped and not demand_is_shorter:
        return in_chunks(_sum_over_capacity, capacity_terms, batch, q, r)
    if batch.lead_time_demand.stepped:
        return in_chunks(_sum_over_demand, demand_terms, batch, q, r)
    terms = (capacity_terms + demand_terms) * NODES.size // _KNOTS_PER_PANEL
    return in_chunks(_quadrature, terms, batch, q, r)


def _knot_count(distribution: Distribution) -> int:
    return distribution.most_knots if isinstance(distribution, Table) else _CLOSED_FORM_KNOTS


def in_chunks(method: Integrator, width: int, batch: Batch, q: Array, r: Array) -> Array:
    """Run a method that sums ``width`` terms an instance, a few instances at a time."""
    size = max(_MAX_TERMS // width, 1)
    if q.size <= size:
        return method(batch, q, r)
    parts = (slice(i, i + size) for i in range(0, q.size, size))
    return np.hstack([method(batch.take(part), q[part], r[part]) for part in parts])


def _after_delivery(demand: Distribution, r: Array, z: Array) -> Array:
    start, end = demand.losses(r), demand.losses(r + z)
    return np.stack([start[0] - end[0], start[1] - end[1]])


def _sum_over_capacity(batch: Batch, q: Array, r: Array) -> Array:
    assert isinstance(batch.capacity, Table)
    each = _after_delivery(batch.lead_time_demand, r, np.clip(batch.capacity.knots(), 0, q))
    return (batch.capacity.probabilities() * each).sum(axis=1)


def _sum_over_demand(batch: Batch, q: Array, r: Array) -> Array:
    assert isinstance(batch.lead_time_demand, Table)
    excess = batch.lead_time_demand.knots() - r
    above = slice(int(np.argmax((excess > 0).any(axis=1))), None)  # the rest cause no backorder
    excess, probabilities = excess[above], batch.lead_time_demand.probabilities()[above]
    first, second = batch.capacity.limited_moments(np.clip(excess, 0, q))
    return (probabilities * np.stack([first, excess * first - second / 2])).sum(axis=1)


def panels(batch: Batch, q: Array, r: Array) -> tuple[Index, Array, Array, Array]:
    """The stretches between both distributions' knots, on which a fixed rule is smooth in Q and R.

    Gives the instance, start and width of each, and where each instance's last one ends.
    """
    supply, need = batch.capacity.knots(), batch.lead_time_demand.knots() - r
    end = np.maximum(np.minimum(q, np.minimum(supply[-1], need[-1])), 0)
    edges = np.sort(np.clip(np.vstack([0 * q, supply, need]), 0, end), axis=0)
    widths = np.diff(edges, axis=0)
    panel, instance = np.nonzero(widths)
    return instance, edges[panel, instance], widths[panel, instance], end


def _quadrature(batch: Batch, q: Array, r: Array) -> Array:
    instance, start, width, _ = panels(batch, q, r)
    u = start + width * NODES[:, None]
    weight = WEIGHTS[:, None] * width * batch.capacity.take(instance).sf(u)
    demand = batch.lead_time_demand.take(instance)
    y = r[instance] + u
    parts = (weight * demand.sf(y), weight * demand.loss(y))
    return np.stack([np.bincount(instance, part.sum(axis=0), q.size) for part in parts])
