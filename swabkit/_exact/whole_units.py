"""The best policy in whole units, by branch and bound on a table with a row for each R.

A row holds every Q, as running sums over the positions R + 1, R + 2 and so on. Ordering and
holding cost rise with R, and backorders fall. So no row between two others costs less than the
first part at the lower one plus the second at the higher, which rules out most rows unseen.
"""

import numpy as np

from swabkit._inputs.checks import Array
from swabkit._numerics.batches import Batch

# Beyond about these sizes, the general search is quicker.
_MAX_POSITIONS = 50_000
_MAX_CELLS = 1_000_000
# The rows that are priced in the first pass, and their growth in each later one. Any values give
# the same policy; these keep the passes few and the first one small.
_FIRST_ROWS = 6
_ROW_GROWTH = 4
_TIE = 1e-9  # keeps rounding error from ruling out the best row


def best_policy(
    batch: Batch, low: Array, high: Array, most: Array, allowed: Array | None = None
) -> Array:
    """The best Q up to ``most``, R from ``low`` to ``high``, and cost rate; NaN if too many.

    ``allowed`` is the share of demand that may be backordered, in place of a price.
    """
    demand = batch.lead_time_demand
    found = np.full((3, batch.size), np.nan)
    low, high, most = np.floor(low), np.ceil(high), np.ceil(most)
    lowest_stock = low - demand.mean + demand.loss(low)
    for i in np.flatnonzero(high - low + most < _MAX_POSITIONS):
        one = batch.take(i)
        y = np.arange(low[i], high[i] + most[i]) + 1
        short = one.lead_time_demand.sf(y - 0.5)
        stock = lowest_stock[i] + np.cumsum(1 - short)
        weights = one.capacity.sf(np.arange(most[i]) + 0.5) * np.ones(int(most[i]))
        backlog = np.maximum(stock - y + one.lead_time_demand.mean, 0)
        if allowed is None:
            falling = one.backorder_cost * one.demand_rate * short + one.waiting_cost * backlog
            limit = None
        else:
            falling = short
            limit = allowed[i]
        parts = np.stack([one.holding_cost * stock, falling])
        ordering = one.demand_rate * one.order_cost
        q, row, rate = _branch_and_bound(
            parts, weights[weights > 0], ordering, limit, int(high[i] - low[i])
        )
        if allowed is None and q > 0:  # past all capacity, Q still goes on to where g reaches C
            q += np.argmax(np.append(parts.sum(axis=0)[int(row + q) :] > rate, True))
        found[:, i] = q, low[i] + row, rate
    return found


def _branch_and_bound(
    parts: Array, weights: Array, ordering: Array, limit: float | None, last: int
) -> Array:
    """Q, the row and the cost rate, from the rising and the falling part at each position."""
    windows = np.lib.stride_tricks.sliding_window_view(parts, weights.size, axis=1)
    delivery = np.cumsum(weights)  # E[z] for each Q that is still in question
    first = 0
    count = _FIRST_ROWS
    while True:
        count = min(count, last - first + 1)
        width = delivery.size
        if count * width >= _MAX_CELLS:
            return np.full(3, np.nan)
        rows = first + np.arange(count) * (last - first) // max(count - 1, 1)
        rising, falling = np.cumsum(windows[:, rows, :width] * weights[:width], axis=2) / delivery
        rising += ordering / delivery
        if limit is not None:
            falling = np.where(falling <= limit, 0, np.inf)
        rates = rising + falling
        row, column = divmod(rates.argmin(), width)
        if count > last - first:
            return np.array([column + 1, rows[row], rates[row, column]])
        may_be_best = rising[:-1] + falling[1:] <= rates[row, column] * (1 + _TIE)
        gaps = np.flatnonzero(may_be_best.any(axis=1))
        columns = np.flatnonzero(may_be_best.any(axis=0))
        first, last = rows[gaps[0]], rows[gaps[-1] + 1]
        count *= _ROW_GROWTH
        delivery = delivery[: columns[-1] + 1]
