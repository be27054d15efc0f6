"""One-dimensional searches for many instances at once, on SciPy's elementwise solvers."""

from collections.abc import Callable

import numpy as np
from scipy.optimize import elementwise

from swabkit._inputs.checks import Array, Index, Mask

# f(instance numbers, points) -> values, all flat and of one length
Objective = Callable[[Index, Array], Array]

FINEST = 2e-7  # of a bracket: a minimum is flat, so rounding hides anything much finer
_MINIMA_REFINED = 4


def flatten(grid: Array) -> tuple[Index, Array]:
    """The distinct points of each column in increasing order, with their column numbers."""
    grid = np.sort(grid, axis=0).T
    owner, place = np.nonzero(np.diff(grid, axis=1, prepend=-np.inf) > 0)
    return owner, grid[owner, place]


def root(f: Objective, owner: Index, low: Array, high: Array, tolerance: float = 1e-13) -> Array:
    """Where f changes sign in each bracket; at a jump, the upper side of it."""
    span = high - low
    result = elementwise.find_root(
        lambda t, i: f(owner[i], low[i] + t * span[i]),
        (0.0, 1.0),
        args=(np.arange(owner.size),),
        tolerances={"xatol": tolerance},
        maxiter=200,
    )
    # Rounding can leave the sign change a hair outside the bracket: take the nearer end.
    nearer = abs(result.f_bracket[1]) <= abs(result.f_bracket[0])
    return low + span * np.where(np.isnan(result.x), nearer, result.x)


def minima(
    f: Objective, owner: Index, x: Array, tolerance: float = FINEST
) -> tuple[Index, Array, Array]:
    """Each instance's lowest few local minima on a `flatten`-ed grid: instance, point, value."""
    # A point just inside each end shows whether a minimum lies between that end and the next.
    first, last = _ends(owner)
    after, before = np.flatnonzero(first & ~last), np.flatnonzero(last & ~first)
    ends, inward = np.append(after, before), np.append(after + 1, before - 1)
    places = np.append(after + 1, before)
    owner = np.insert(owner, places, owner[ends])
    x = np.insert(x, places, x[ends] + 1e-4 * (x[inward] - x[ends]))

    y = np.nan_to_num(f(owner, x), nan=np.inf, posinf=np.inf)
    first, last = _ends(owner)
    lows = np.flatnonzero((first | (y < np.roll(y, 1))) & (last | (y <= np.roll(y, -1))))
    lows = lows[np.lexsort((y[lows], owner[lows]))]
    rank = np.arange(lows.size) - np.searchsorted(owner[lows], owner[lows])
    lows = lows[rank < _MINIMA_REFINED]

    inner = lows[~first[lows] & ~last[lows]]
    if inner.size:
        centre, span = x[inner], x[inner + 1] - x[inner - 1]
        result = elementwise.find_minimum(
            lambda t, i: f(owner[inner[i]], centre[i] + t * span[i]),
            ((x[inner - 1] - centre) / span, 0 * span, (x[inner + 1] - centre) / span),
            args=(np.arange(inner.size),),
            tolerances={"xatol": tolerance, "xrtol": 0, "frtol": 1e-15},
        )
        better = result.f_x < y[inner]
        x[inner[better]], y[inner[better]] = (centre + result.x * span)[better], result.f_x[better]
    return owner[lows], x[lows], y[lows]


def _ends(owner: Index) -> tuple[Mask, Mask]:
    return np.diff(owner, prepend=-1) != 0, np.diff(owner, append=-1) != 0
