"""The best policy in whole units, by branch and bound on a table with a row for each R.

A row holds every Q, as running sums over the positions R + 1, R + 2 and so on. Ordering and
holding cost rise with R, and backorders fall. So no row between two others costs less than the
first part at the lower one plus the second at the higher, which rules out most rows unseen.
"""

import numpy as np

from swabkit._inputs.checks import Array
from swabkit._numerics.batches import Batch

_MOST_POSITIONS, _MOST_CELLS = 50_000, 1_000_000  # beyond these, a general search is quicker


def best(batch: Batch, low: Array, high: Array, most: Array, allowed: Array | None = None) -> Array:
    """The best Q up to ``most``, R from ``low`` to ``high``, and cost rate; NaN if too many.

    ``allowed`` is the share of demand that may be backordered, in place of a price.
    """
    demand, found = batch.lead_time_demand, np.full((3, batch.size), np.nan)
    low, high, most = np.floor(low), np.ceil(high), np.ceil(most)
    lowest_stock = low - demand.mean + demand.loss(low)
    for i in np.flatnonzero(high - low + most < _MOST_POSITIONS):
        one, y = batch.take(i), np.arange(low[i], high[i] + most[i]) + 1
        short = one.lead_time_demand.sf(y - 0.5)
        stock = lowest_stock[i] + np.cumsum(1 - short)
        weights = one.capacity.sf(np.arange(most[i]) + 0.5) * np.ones(int(most[i]))
        backlog = np.maximum(stock - y + one.lead_time_demand.mean, 0)
        priced = one.backorder_cost * one.demand_rate * short + one.waiting_cost * backlog
        parts = np.stack([one.holding_cost * stock, priced if allowed is None else short])
        ordering, limit = one.demand_rate * one.order_cost, None if allowed is None else allowed[i]
        q, row, rate = _narrow(parts, weights[weights > 0], ordering, limit, int(high[i] - low[i]))
        if allowed is None and q > 0:  # past all capacity, Q still goes on to where g reaches C
            q += np.argmax(np.append(parts.sum(axis=0)[int(row + q) :] > rate, True))
        found[:, i] = q, low[i] + row, rate
    return found


def _narrow(parts: Array, weights: Array, ordering: float, limit: float | None, last: int) -> Array:
    """Q, the row and the cost rate, from the rising and the falling part at each position."""
    windows = np.lib.stride_tricks.sliding_window_view(parts, weights.size, axis=1)
    first, count, delivery = 0, 6, np.cumsum(weights)
    while (count := min(count, last - first + 1)) * (width := delivery.size) < _MOST_CELLS:
        rows = first + np.arange(count) * (last - first) // max(count - 1, 1)
        rising, falling = np.cumsum(windows[:, rows, :width] * weights[:width], axis=2) / delivery
        rising += ordering / delivery
        falling = falling if limit is None else np.where(falling <= limit, 0, np.inf)
        rates = rising + falling
        row, column = divmod(rates.argmin(), width)
        if count > last - first:
            return np.array([column + 1, rows[row], rates[row, column]])
        hopeful = rising[:-1] + falling[1:] <= rates[row, column] * (1 + 1e-9)
        gaps, columns = np.flatnonzero(hopeful.any(axis=1)), np.flatnonzero(hopeful.any(axis=0))
        first, last, count = rows[gaps[0]], rows[gaps[-1] + 1], 4 * count
        delivery = delivery[: columns[-1] + 1]
    return np.full(3, np.nan)
