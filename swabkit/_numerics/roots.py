"""Roots and fixed points for a whole batch at once.

SciPy's ``newton`` keeps evaluating instances that have converged, and none of its solvers lists
all the fixed points of a map, so these two loops are our own.
"""

from collections.abc import Callable
from types import SimpleNamespace
from typing import Any

import numpy as np

from swabkit._inputs.checks import Array, Index
from swabkit._numerics.batches import Batch, ModelBatch, with_ample_capacity
from swabkit.distributions._closed import Ample

_MOST_INTERVALS = 20_000  # for one instance; reached only where a map grazes the diagonal


def root(function: Callable[..., Any], batch: ModelBatch, *arrays: Any) -> Array:
    """The Q at which ``function(batch, Q, *arrays)`` is zero, where the function is G or M.

    Both are convex in Q, with derivative 2E[z], so Newton's method is safe. With ample capacity
    both are Q² less a constant, and that root is the first guess.
    """
    guess = np.sqrt(-function(with_ample_capacity(batch), 0.0, *arrays))
    if isinstance(batch.capacity, Ample):
        return guess

    def newton(batch: Batch, q: Array, *arrays: Array) -> Array:
        # The moments are most of the work, so the function is handed those that the step needs.
        moments = batch.capacity.limited_moments(q)
        known: Any = SimpleNamespace(limited_moments=lambda _: moments)
        return q - function(batch._replace(capacity=known), q, *arrays) / (2 * moments[0])

    return iterate(newton, batch, guess, *arrays, tolerance=1e-8, rounds=200)


def iterate(
    step: Callable[..., Array],
    batch: Batch,
    start: Array,
    *arrays: Array,
    tolerance: float,
    rounds: int,
) -> Array:
    """Repeat ``x = step(batch, x, *arrays)`` until x settles; NaN where it does not."""
    result = np.full(start.size, np.nan)
    x, live, settled = start, np.arange(start.size), np.zeros(start.size, bool)
    for _ in range(rounds):
        x, before = step(batch, x, *arrays), x
        moving = abs(x - before) > tolerance * abs(x)
        settled = ~moving
        if not moving.any():
            break
        # Dropping instances copies every array, so wait until it saves half the work.
        if 2 * np.count_nonzero(moving) <= x.size:
            result[live[settled]] = x[settled]
            keep = np.flatnonzero(moving)
            batch, arrays = batch.take(keep), tuple(a[keep] for a in arrays)
            x, live, settled = x[keep], live[keep], settled[keep]
    result[live[settled]] = x[settled]
    return result


def all_fixed_points(
    increasing: Callable[[Batch, Array], Array], batch: Batch, low: Array, high: Array
) -> tuple[Index, Array]:
    """Every fixed point in [low, high] of a positive, increasing map, with its instance.

    The fixed points in [a, b] lie in [T(a), T(b)] as well. So shrink each interval to that
    overlap, drop it if nothing is left, halve it and repeat. No fixed point can be missed, even
    if the map jumps.
    """
    owner = np.flatnonzero(low <= high)
    low, high = low[owner], high[owner]
    owners, points = [owner[:0]], [low[:0]]
    for _ in range(100):
        if not owner.size:
            break
        images = increasing(batch.take(np.tile(owner, 2)), np.concatenate([low, high]))
        low, high = np.maximum(low, images[: owner.size]), np.minimum(high, images[owner.size :])
        alive = low <= high * (1 + 1e-12)
        done = (high - low <= 1e-10 * high) | (np.bincount(owner)[owner] > _MOST_INTERVALS)
        owners.append(owner[alive & done])
        points.append(high[alive & done])
        wide = alive & ~done
        owner, low, high = owner[wide], low[wide], high[wide]
        middle = np.sqrt(low * high)
        owner, low, high = np.tile(owner, 2), np.append(low, middle), np.append(middle, high)
    owner, point = np.concatenate(owners), np.concatenate(points)
    # An interval also closes in on a jump across the diagonal, which is no fixed point.
    fixed = abs(increasing(batch.take(owner), point) - point) <= 1e-8 * point
    return owner[fixed], point[fixed]


def cheapest(owner: Index, cost: Array) -> Index:
    """The position of the lowest cost among each instance's candidates."""
    order = np.lexsort((cost, owner))
    return order[np.diff(owner[order], prepend=-1) != 0]
