"""Brownian motion as Markov regimes."""

from dataclasses import dataclass
from math import ceil

import numpy as np

from swabkit._inputs.checks import (
    Array,
    Numbers,
    Rule,
    checked,
    checked_count,
    checked_number,
    common_shape,
    warn,
)
from swabkit._inputs.labels import Labels
from swabkit.periodic._problem import MAX_REGIMES

# By the number of walks. The regimes are the square of the points for two, so those get fewer.
_DEFAULT_POINTS = {1: 25, 2: 9}
_REACH = 3  # standard deviations to either side, which hold 99.7% of a normal distribution
_MUCH_BELOW_ZERO = 0.05  # the probability at which `Problem` warns of negative demand, too


@dataclass(frozen=True, kw_only=True, eq=False)
class BrownianLattice:
    """A moving mean, in the form that `PeriodicProblem` takes.

    Attributes
    ----------
    mean
        An array (periods, regimes), or two of them for two means.
    transition, initial_regime
        The arguments of the same names.
    """

    mean: Array
    transition: Array
    initial_regime: int


def brownian_lattice(
    *,
    start: Numbers,
    drift: Numbers = 0.0,
    volatility: Numbers,
    periods: int,
    points: int | None = None,
    correlation: float = 0.0,
    geometric: bool = False,
) -> BrownianLattice:
    """Regimes for a mean that follows Brownian motion, or for two: demand's and capacity's.

    The regime is a random walk on evenly spaced points. They reach three standard deviations of the
    last period's mean to either side, and move with the drift. A mean below zero is set to zero.

    Parameters
    ----------
    start, drift, volatility
        The mean in period 0, and the mean and standard deviation of its change in one period. Give
        pairs for two means. Series are matched by label, in the order of the first.
    periods
        How many periods there are.
    points
        An odd number of points for each walk: by default 25 for one mean, and 9 for each of two,
        which makes 81 regimes.
    correlation
        Between the changes in two means. At 1 or −1 one walk drives both.
    geometric
        The mean's logarithm follows Brownian motion, so the mean stays positive. ``drift`` is then
        the growth rate of its expected value and ``volatility`` is a share, such as 0.1.

    Returns
    -------
    BrownianLattice
        Build a distribution from its ``mean``, and give `PeriodicProblem` that distribution
        with its ``transition`` and ``initial_regime``.

    Examples
    --------
    >>> lattice = brownian_lattice(start=100, drift=2, volatility=5, periods=17, points=7)
    >>> lattice.mean[[0, 16]]
    array([[ 40.,  60.,  80., 100., 120., 140., 160.],
           [ 72.,  92., 112., 132., 152., 172., 192.]])
    >>> lattice.initial_regime
    3
    """
    align = Labels().align
    start_rule: Rule = "positive" if geometric else "not negative"
    given = {
        "start": checked("start", align("start", start), start_rule),
        "drift": checked("drift", align("drift", drift), "finite"),
        "volatility": checked("volatility", align("volatility", volatility), "not negative"),
    }
    shape = common_shape({name: value.shape for name, value in given.items()})
    if shape not in ((), (2,)):
        raise ValueError(
            f"start, drift and volatility have shape {shape}; give one number for each, or a pair "
            "for demand and capacity."
        )
    ρ = checked_number("correlation", correlation, "finite")
    if abs(ρ) > 1 or (ρ and not shape):
        raise ValueError(f"correlation is {ρ:g}; it lies between -1 and 1, and needs two means.")
    walks = 2 if shape and abs(ρ) < 1 else 1
    periods = checked_count("periods", periods)
    points = _DEFAULT_POINTS[walks] if points is None else checked_count("points", points)
    if points % 2 == 0 or points < 3 or points**walks > MAX_REGIMES:
        raise ValueError(
            f"points is {points}; give an odd number from 3 up, for at most {MAX_REGIMES:,} "
            "regimes. Two means take its square."
        )

    walk, transition = _random_walk(periods, points)
    if walks == 2:
        first, second = np.repeat(walk, points), np.tile(walk, points)
        walk = np.stack([first, ρ * first + np.sqrt(1 - ρ**2) * second])[:, None]
        transition = np.kron(transition, transition).astype(np.float64)
    elif shape:
        walk = np.stack([walk, ρ * walk])[:, None]
    m, μ, σ = (np.broadcast_to(value, shape)[..., None, None] for value in given.values())
    t = np.arange(periods)[:, None]
    middle = len(transition) // 2
    chances = np.zeros((periods, len(transition)))
    chances[0, middle] = 1
    for period in range(1, periods):
        chances[period] = chances[period - 1] @ transition

    if geometric:
        if (σ > 1).any():
            raise ValueError(
                f"volatility is {σ.max():g}; with geometric=True, give a share, as 0.1."
            )
        factor = np.exp(σ * walk)
        mean = m * np.exp(μ * t) * factor / (chances * factor).sum(axis=-1, keepdims=True)
    else:
        mean = m + μ * t + σ * walk
        negative = np.where(mean < 0, chances, 0).sum(axis=-1).max()
        if negative > _MUCH_BELOW_ZERO:
            warn(
                f"With this drift and volatility a mean is below zero with a probability of up to "
                f"{negative:.0%}, and is then set to zero. geometric=True would keep it positive."
            )
    return BrownianLattice(mean=np.maximum(mean, 0), transition=transition, initial_regime=middle)


def _random_walk(periods: int, points: int) -> tuple[Array, Array]:
    """The points and the transition matrix of a walk whose steps have mean 0 and variance 1."""
    side = points // 2
    spacing = _REACH * np.sqrt(max(periods - 1, 1)) / side
    # Moves of probability 1/6 each way also match the normal distribution's fourth moment.
    moves = ceil(3 / spacing**2)
    move = (np.eye(points, k=1) + np.eye(points, k=-1)) / (2 * moves * spacing**2)
    move += np.diag(1 - move.sum(axis=1))
    return spacing * np.arange(-side, side + 1), np.linalg.matrix_power(move, moves)
