"""Any distribution's survival function as polynomial pieces, whose integrals are then exact.

One adaptive fit, made once, replaces a quadrature at every step of every solver. Observations
and discrete distributions are pieces of degree zero, so their integrals are plain sums.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.polynomial import chebyshev

from swabkit._inputs.checks import Array
from swabkit.distributions._base import FAR_TAIL

# Fitting a continuous distribution.
_DEGREE = 8  # a choice: a higher one needs fewer pieces, but its powers keep fewer digits
_NODES = (chebyshev.chebpts2(_DEGREE + 1) + 1) / 2
_TO_POWERS = np.linalg.inv(np.vander(_NODES, increasing=True))
_TO_LAST_TERMS = np.linalg.inv(chebyshev.chebvander(2 * _NODES - 1, _DEGREE))[-2:]
_MAX_OPEN_PIECES = 2000  # a survival function with rounding noise would split for ever
_MAX_HALVINGS = 60  # a float has only 53 bits to halve
_FIT_TOLERANCE = 1e-10  # of a piece's height: the ten digits that the manual promises
_AREA_TOLERANCE = 1e-13  # of the spread: a narrow piece may fit worse, as it adds little area
_HEIGHT_ROUNDING = 2e-15  # about ten machine epsilons, below which no fit can be judged
_NARROWEST_PIECE = 1e-13  # of its position; the nodes of a narrower one would run together

# Following a continuous tail outwards.
_MAX_DOUBLINGS = 400  # to 1e120 spreads, whose square is still a float
_NOISY_TAIL = 1e-8  # a tail that stops falling below this is rounding noise, and no gap
_SPENT_TAIL = 1e-16  # too small to change a sum of probabilities
_MIN_TAIL_POWER = 1.001  # just above 1, so that the area beyond stays finite
_LIGHT_TAIL_SPREADS = 1e9  # a tail that is spent within this has a finite mean

# Tabulating a discrete distribution.
NEGLIGIBLE_ATOM = 1e-20  # even a full table of these adds up to little more than rounding error
_FIRST_TAIL_ATOMS = 16  # past the upper quartile; the table then doubles until the tail is spent
_SPENT_ATOMS = 1e-17  # another table's worth of the last atom would be lost in rounding
_MISSING_MASS = 1e-6  # if more is missing, the table has only reached a gap
_FAR_ATOM = 1e15  # holds a tail that has no mean; floats still count single units there
_MAX_ATOMS = 2**18  # 2 MB an array
_WIDE = 5000  # quartiles this far apart: smoothing a lattice moves its loss by under 1e-6

Function = Callable[[Any], Any]


@dataclass(frozen=True)
class Pieces:
    """P(X > x) from each of ``left`` to the next, in powers of the fraction covered.

    The last piece has no width and a survival of zero.
    """

    left: Array
    powers: Array  # one row a power, one column a piece
    mean: float
    support: tuple[float, float]
    anchor: float  # integrals start here, in the bulk, so that their differences keep digits
    spread: float = 0.0  # distance between the quartiles; zero where every piece is flat
    beyond: float = 0.0  # the integral of a heavy tail past the last piece


def from_atoms(values: Array, weights: Array) -> Pieces:
    """The distribution that gives each value a probability in proportion to its weight."""
    left, slot = np.unique(values[weights > 0], return_inverse=True)
    mass = np.bincount(slot, weights[weights > 0])
    at_least = np.cumsum(mass[::-1])[::-1]
    survival = np.append(at_least[1:], 0) / at_least[0]
    mean = float(left @ mass / at_least[0])
    return Pieces(left, survival[None], mean, (left[0], left[-1]), anchor=left[0])


def from_lattice(
    sf: Function, pmf: Function, ppf: Function, support: tuple[float, float], mean: float
) -> Pieces:
    """A distribution on points one unit apart."""
    start, *quartiles = ppf(np.array([FAR_TAIL, 0.25, 0.5, 0.75]))
    if quartiles[2] - quartiles[0] > _WIDE:

        def smoothed(x: Array) -> Array:
            steps, part = np.divmod(x - 0.5 - quartiles[1], 1)
            point = quartiles[1] + steps
            return (1 - part) * sf(point) + part * sf(point + 1)

        smooth = from_survival(smoothed, ppf, (support[0] - 0.5, support[1] + 0.5), mean)
        return replace(smooth, support=support)

    start = max(start, quartiles[1] - _MAX_ATOMS // 2)
    count = int(quartiles[2] - start) + _FIRST_TAIL_ATOMS
    while True:
        count = min(2 * count, _MAX_ATOMS)
        values = start + np.arange(count, dtype=float)
        weights = np.maximum(pmf(values), 0)
        rest = 1 - weights.sum()
        if weights[-1] * count < _SPENT_ATOMS and rest < _MISSING_MASS:
            weights[weights < NEGLIGIBLE_ATOM] = 0
            break
        if count == _MAX_ATOMS:
            # A heavy tail becomes one far point that keeps the mean.
            far = _FAR_ATOM
            if rest > 0 and np.isfinite(mean):
                far = (mean - values @ weights) / rest
            values = np.append(values, max(np.round(far), values[-1]))
            weights = np.append(weights, max(rest, 0))
            break
    atoms = from_atoms(values, weights)
    return replace(atoms, support=support, mean=atoms.mean if np.isfinite(mean) else np.inf)


def from_survival(sf: Function, ppf: Function, support: tuple[float, float], mean: float) -> Pieces:
    """A continuous distribution to about ten digits: halve each piece until a polynomial fits."""
    low, median, high = ppf(np.array([0.25, 0.5, 0.75]))
    spread = high - low
    below, _ = _tail_distances(lambda d: 1 - sf(median - d), spread, median - support[0])
    above, beyond = _tail_distances(lambda d: sf(median + d), spread, support[1] - median)
    edges = np.clip(np.concatenate([median - below[::-1], [median], median + above]), *support)
    edges = np.unique(edges)

    left, width = edges[:-1], np.diff(edges)
    lefts, fits = [edges[-1:]], [np.zeros((_DEGREE + 1, 1))]
    for depth in range(_MAX_HALVINGS):
        heights = np.clip(np.nan_to_num(sf(left + width * _NODES[:, None])), 0, 1)
        error = np.abs(_TO_LAST_TERMS @ heights).sum(axis=0)
        tolerance = np.maximum(_FIT_TOLERANCE, _AREA_TOLERANCE * spread / width)
        done = error <= heights[0] * tolerance + _HEIGHT_ROUNDING
        done |= width < _NARROWEST_PIECE * abs(left)
        if left.size > _MAX_OPEN_PIECES or depth == _MAX_HALVINGS - 1:
            done[:] = True
        powers = _TO_POWERS @ (heights - heights[0])
        powers[0] = heights[0]
        lefts.append(left[done])
        fits.append(powers[:, done])
        if done.all():
            break
        left, width = left[~done], width[~done] / 2
        left, width = np.concatenate([left, left + width]), np.tile(width, 2)
    left = np.concatenate(lefts)
    order = np.argsort(left)
    anchor = edges[0] if np.isfinite(support[0]) else median
    left, powers = left[order], np.hstack(fits)[:, order]
    has_light_tails = edges[-1] - edges[0] < _LIGHT_TAIL_SPREADS * spread
    if np.isnan(mean) and has_light_tails:  # there is a mean, but SciPy gave up
        areas = np.diff(left) * (powers[:, :-1].T @ (1 / np.arange(1, _DEGREE + 2)))
        mean = left[0] + areas.sum() + beyond
    return Pieces(left, powers, mean, support, anchor, spread, beyond)


def _tail_distances(tail: Function, spread: float, reach: float) -> tuple[Array, float]:
    """Doubling distances from the median until the tail is spent, and the tail's area after."""
    distances, probabilities = [0.0], [0.5]
    for doubling in range(-1, _MAX_DOUBLINGS):
        distances.append(min(spread * 2.0**doubling, reach))
        probabilities.append(float(tail(distances[-1])))
        lost_in_noise = (
            probabilities[-2] < _NOISY_TAIL and not probabilities[-1] < probabilities[-2]
        )
        if lost_in_noise:
            return np.array(distances[1:-1]), 0.0
        if distances[-1] == reach or not probabilities[-1] > 0:
            return np.array(distances[1:]), 0.0
        if probabilities[-1] < _SPENT_TAIL:
            break
    # What is left matters only if it falls like a power of the distance: take it as one.
    power = max(np.log2(probabilities[-2] / probabilities[-1]), _MIN_TAIL_POWER)
    return np.array(distances[1:]), distances[-1] * probabilities[-1] / (power - 1)
