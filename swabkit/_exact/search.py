"""One-dimensional searches for many instances at once, on SciPy's elementwise solvers."""

from collections.abc import Callable

import numpy as np
from scipy.optimize import elementwise

from swabkit._inputs.checks import Array, Index, Mask

# f(instance numbers, points) -> values, all flat and of one length
Objective = Callable[[Index, Array], Array]

FINEST = 2e-7  # of a bracket: a minimum is flat, so rounding hides anything much finer
_ROOT_TOLERANCE = 1e-13  # of a bracket: a root is sharp, so nearly every digit can be had
_VALUE_TOLERANCE = 1e-15  # values this close differ only by rounding
_MAX_ROOT_ROUNDS = 200  # bisection alone would need 44
_MINIMA_REFINED = 4  # a choice: the grid's lowest minimum may not be the lowest once refined
_JUST_INSIDE = 1e-4  # of the gap: near the end, yet far enough for the value to differ


def flatten(grid: Array) -> tuple[Index, Array]:
    """The distinct points of each column in increasing order, with their column numbers."""
    grid = np.sort(grid, axis=0).T
    instance, place = np.nonzero(np.diff(grid, axis=1, prepend=-np.inf) > 0)
    return instance, grid[instance, place]


def root(
    f: Objective, instance: Index, low: Array, high: Array, tolerance: float = _ROOT_TOLERANCE
) -> Array:
    """Where f changes sign in each bracket; at a jump, the upper side of it."""
    span = high - low
    result = elementwise.find_root(
        lambda t, i: f(instance[i], low[i] + t * span[i]),
        (0.0, 1.0),
        args=(np.arange(instance.size),),
        tolerances={"xatol": tolerance},
        maxiter=_MAX_ROOT_ROUNDS,
    )
    # Rounding can leave the sign change a hair outside the bracket: take the nearer end.
    nearer = abs(result.f_bracket[1]) <= abs(result.f_bracket[0])
    return low + span * np.where(np.isnan(result.x), nearer, result.x)


def minima(
    f: Objective, instance: Index, x: Array, tolerance: float = FINEST
) -> tuple[Index, Array, Array]:
    """Each instance's lowest few local minima on a `flatten`-ed grid: instance, point, value."""
    # A point just inside each end shows whether a minimum lies between that end and the next.
    first, last = _ends(instance)
    after, before = np.flatnonzero(first & ~last), np.flatnonzero(last & ~first)
    ends, inward = np.append(after, before), np.append(after + 1, before - 1)
    places = np.append(after + 1, before)
    instance = np.insert(instance, places, instance[ends])
    x = np.insert(x, places, x[ends] + _JUST_INSIDE * (x[inward] - x[ends]))

    y = np.nan_to_num(f(instance, x), nan=np.inf, posinf=np.inf)
    first, last = _ends(instance)
    lows = np.flatnonzero((first | (y < np.roll(y, 1))) & (last | (y <= np.roll(y, -1))))
    lows = lows[np.lexsort((y[lows], instance[lows]))]
    rank = np.arange(lows.size) - np.searchsorted(instance[lows], instance[lows])
    lows = lows[rank < _MINIMA_REFINED]

    inner = lows[~first[lows] & ~last[lows]]
    if inner.size:
        centre, span = x[inner], x[inner + 1] - x[inner - 1]
        result = elementwise.find_minimum(
            lambda t, i: f(instance[inner[i]], centre[i] + t * span[i]),
            ((x[inner - 1] - centre) / span, 0 * span, (x[inner + 1] - centre) / span),
            args=(np.arange(inner.size),),
            tolerances={"xatol": tolerance, "xrtol": 0, "frtol": _VALUE_TOLERANCE},
        )
        better = result.f_x < y[inner]
        x[inner[better]] = (centre + result.x * span)[better]
        y[inner[better]] = result.f_x[better]
    return instance[lows], x[lows], y[lows]


def _ends(instance: Index) -> tuple[Mask, Mask]:
    return np.diff(instance, prepend=-1) != 0, np.diff(instance, append=-1) != 0
