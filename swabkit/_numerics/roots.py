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

# Newton's method leaves about the square of its last step, which here is rounding error.
_NEWTON_TOLERANCE = 1e-8
_MAX_NEWTON_ROUNDS = 200  # only ends a search that would never finish

# The search for all fixed points. Its tolerances are shares of the point, and each is a hundred
# times the one before, so that no test is upset by what the previous one lets through.
_OVERLAP_TOLERANCE = 1e-12  # an interval that is empty by less is kept, as rounding may explain it
_INTERVAL_TOLERANCE = 1e-10  # an interval this narrow is a point
_FIXED_POINT_TOLERANCE = 1e-8  # and it is a fixed one if the map moves it by less
_MAX_HALVINGS = 100  # about 45 bring the whole range of floats down to a point
_MAX_INTERVALS = 20_000  # for one instance; reached only where a map grazes the diagonal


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

    return iterate(
        newton, batch, guess, *arrays, tolerance=_NEWTON_TOLERANCE, rounds=_MAX_NEWTON_ROUNDS
    )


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
    x = start
    active = np.arange(start.size)  # the instances that are still in the batch
    settled = np.zeros(start.size, bool)
    for _ in range(rounds):
        before = x
        x = step(batch, x, *arrays)
        moving = abs(x - before) > tolerance * abs(x)
        settled = ~moving
        if not moving.any():
            break
        # Dropping instances copies every array, so wait until it saves half the work.
        if 2 * np.count_nonzero(moving) <= x.size:
            result[active[settled]] = x[settled]
            keep = np.flatnonzero(moving)
            batch, arrays = batch.take(keep), tuple(a[keep] for a in arrays)
            x, active, settled = x[keep], active[keep], settled[keep]
    result[active[settled]] = x[settled]
    return result


def all_fixed_points(
    increasing: Callable[[Batch, Array], Array], batch: Batch, low: Array, high: Array
) -> tuple[Index, Array]:
    """Every fixed point in [low, high] of a positive, increasing map, with its instance.

    The fixed points in [a, b] lie in [T(a), T(b)] as well. So shrink each interval to that
    overlap, drop it if nothing is left, halve it and repeat. No fixed point can be missed, even
    if the map jumps.
    """
    instance = np.flatnonzero(low <= high)
    low, high = low[instance], high[instance]
    instances, points = [instance[:0]], [low[:0]]
    for _ in range(_MAX_HALVINGS):
        if not instance.size:
            break
        images = increasing(batch.take(np.tile(instance, 2)), np.concatenate([low, high]))
        low = np.maximum(low, images[: instance.size])
        high = np.minimum(high, images[instance.size :])
        alive = low <= high * (1 + _OVERLAP_TOLERANCE)
        too_many = np.bincount(instance)[instance] > _MAX_INTERVALS
        done = (high - low <= _INTERVAL_TOLERANCE * high) | too_many
        instances.append(instance[alive & done])
        points.append(high[alive & done])
        wide = alive & ~done
        instance, low, high = instance[wide], low[wide], high[wide]
        middle = np.sqrt(low * high)
        instance = np.tile(instance, 2)
        low, high = np.append(low, middle), np.append(middle, high)
    instance, point = np.concatenate(instances), np.concatenate(points)
    # An interval also closes in on a jump across the diagonal, which is no fixed point.
    fixed = abs(increasing(batch.take(instance), point) - point) <= _FIXED_POINT_TOLERANCE * point
    return instance[fixed], point[fixed]


def cheapest(instance: Index, cost: Array) -> Index:
    """The position of the lowest cost among each instance's candidates."""
    order = np.lexsort((cost, instance))
    return order[np.diff(instance[order], prepend=-1) != 0]
