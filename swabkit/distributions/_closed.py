"""The families with closed forms: uniform, normal, gamma (so exponential) and lognormal."""

from abc import abstractmethod
from typing import Any

import numpy as np
from scipy import special

from swabkit._inputs.checks import TINY, Array, Mask
from swabkit.distributions._base import FAR, JUST_BELOW_ZERO, Distribution, moments_above_floor

# Knots stand at these normal scores, close enough for one quadrature rule between each two.
_LAST_SCORE = 8.5  # leaves a tail of 1e-17, which is lost in rounding
_SCORES = np.array([-_LAST_SCORE, -6, -4, -2, 0, 2, 4, 6, _LAST_SCORE])[:, None]
_LOWEST_GAMMA_SCORE = -8  # further down, P(X > x) rounds to 1
# Near zero a gamma distribution grows as t^shape, which no polynomial follows for a small shape.
# It then gets knots in steps of a factor of four, down to a probability too small to matter.
_SMALL_SHAPE = 6
_KNOTS_NEAR_ZERO = np.append(0, 4.0 ** np.arange(-14, 3))[:, None]
_NEGLIGIBLE_NEAR_ZERO = 1e-8
# For each unit of a lognormal's σ: 17 / log 4, rounded up, so no knot is over four times the last.
_KNOTS_PER_SIGMA = 13
_LARGE_SHAPE = 1e4  # beyond it, the gamma density keeps fewer than ten digits


def _normal_density(t: Array) -> Array:
    return np.exp(-0.5 * t * t) * (2 * np.pi) ** -0.5


class ClosedForm(Distribution):
    """A unimodal distribution, worked out from the partial moments of its standard form Y."""

    _bounds = (0.0, np.inf)

    @abstractmethod
    def _partial(self, t: Array, power: int, *, above: bool) -> Array:
        """E[Y^power; Y > t] or E[Y^power; Y ≤ t], for a power of 0, 1 or 2."""

    @abstractmethod
    def _isf(self, p: Any) -> Array: ...

    @abstractmethod
    def _density(self, t: Array) -> Array: ...

    def _above(self, t: Array) -> list[Array]:
        """All three partial moments above t."""
        return [self._partial(t, k, above=True) for k in range(3)]

    def _tail(self, p: Array) -> tuple[Array, Array]:
        """The loss and the density of Y where P(Y > t) = p."""
        t = self._isf(p)
        return self._partial(t, 1, above=True) - t * p, self._density(t)

    @property
    def rising_hazard(self) -> Mask:
        """Whether log P(X > x) is concave."""
        return np.ones(self.shape, bool)

    @property
    def mean(self) -> Array:
        return self.loc + self.scale * self._partial(np.array(-FAR), 1, above=True)

    @property
    def support(self) -> tuple[Array, Array]:
        return self._unstandardise(self._bounds[0]), self._unstandardise(self._bounds[1])

    def sf(self, x: Any) -> Array:
        return self._partial(self._standardise(x), 0, above=True)

    def isf(self, p: Any) -> Array:
        return self.loc + self.scale * self._isf(p)

    def tail(self, p: Array) -> tuple[Array, Array]:
        """The loss, and p over the density, at ``isf(p)``: all that a Newton step needs."""
        loss, density = self._tail(p)
        return self.scale * loss, self.scale * p / density

    def loss(self, x: Any) -> Array:
        t = self._standardise(x)
        probability, first = (self._partial(t, k, above=True) for k in range(2))
        return self.scale * first - (x - self.loc) * probability

    def losses(self, x: Any) -> tuple[Array, Array]:
        return self.loss(x), self.tail_integrals(x)[2]

    def tail_integrals(self, x: Any) -> tuple[Array, Array, Array]:
        """``sf`` and both ``losses``, for the work of one."""
        gap, scale = x - self.loc, self.scale
        probability, first, second = self._above(self._standardise(x))
        square = scale * (scale * second - 2 * gap * first) + gap**2 * probability
        return probability, scale * first - gap * probability, square / 2

    def density(self, x: Any) -> Array:
        """Zero for a constant."""
        return self._density(self._standardise(x)) / np.maximum(self.scale, TINY)

    def limited_moments(self, q: Any) -> tuple[Array, Array]:
        low, high = self._standardise(0.0), self._standardise(q)
        loc, scale = self.loc, self.scale
        probability, first, second = (
            self._partial(high, k, above=False) - self._partial(low, k, above=False)
            for k in range(3)
        )
        full = q * self._partial(high, 0, above=True)
        moments = (
            full + loc * probability + scale * first,
            q * full + loc * (loc * probability + 2 * scale * first) + scale**2 * second,
        )
        return self._integrate_small_orders(q, moments, scale)


class Uniform(ClosedForm):
    _bounds = (0.0, 1.0)

    def _partial(self, t: Array, power: int, *, above: bool) -> Array:
        below = np.clip(t, 0, 1) ** (power + 1)
        return (1 - below if above else below) / (power + 1)

    def _isf(self, p: Any) -> Array:
        return 1 - p

    def _density(self, t: Array) -> Array:
        return np.where((t >= 0) & (t < 1), 1.0, 0.0)

    def _tail(self, p: Array) -> tuple[Array, Array]:
        return p * p / 2, np.ones_like(p)

    def loss(self, x: Any) -> Array:
        return self.scale * self.sf(x) ** 2 / 2 + np.maximum(self.loc - x, 0)

    def limited_moments(self, q: Any) -> tuple[Array, Array]:
        floor = np.maximum(self.loc, 0)
        room = np.maximum(self.scale + np.minimum(self.loc, 0), 0)
        used = np.minimum(np.maximum(q - floor, 0), room)
        share = used / np.maximum(self.scale, TINY)
        first = share * (room - used / 2)
        second = share * used * (room - used * (2 / 3))
        return moments_above_floor(q, floor, first, second)

    def knots(self) -> Array:
        return np.stack(self.support)


class Normal(ClosedForm):
    _bounds = (-np.inf, np.inf)

    @property
    def mean(self) -> Array:
        return self.loc

    def most_below_zero(self) -> float:
        scores = self._standardise(JUST_BELOW_ZERO)
        return float(special.ndtr(np.max(scores, where=self.loc >= 0, initial=-np.inf)))

    def _partial(self, t: Array, power: int, *, above: bool) -> Array:
        sign = 1 if above else -1
        if power == 1:
            return sign * _normal_density(t)
        probability = special.ndtr(-sign * t)
        return probability + sign * t * _normal_density(t) if power else probability

    def _isf(self, p: Any) -> Array:
        return -special.ndtri(p)

    def _density(self, t: Array) -> Array:
        return _normal_density(t)

    def _tail(self, p: Array) -> tuple[Array, Array]:
        minus_t = special.ndtri(p)
        density = _normal_density(minus_t)
        return density + minus_t * p, density

    def knots(self) -> Array:
        return self._unstandardise(_SCORES)

    def sample(self, rng: np.random.Generator, size: int) -> Array:
        draws = rng.standard_normal(size)
        draws *= self.scale
        draws += self.loc
        return draws


class Gamma(ClosedForm):
    """``form`` is the shape; 1 is the exponential."""

    def _partial(self, t: Array, power: int, *, above: bool) -> Array:
        share = special.gammaincc if above else special.gammainc
        return special.poch(self.form, power) * share(self.form + power, np.maximum(t, 0))

    def _isf(self, p: Any) -> Array:
        return special.gammainccinv(self.form, p)

    def _density(self, t: Array) -> Array:
        log = (self.form - 1) * np.log(np.maximum(t, TINY)) - t - special.gammaln(self.form)
        return np.exp(np.where(t > 0, log, -np.inf))

    def _above(self, t: Array) -> list[Array]:
        if (self.form > _LARGE_SHAPE).any():
            return super()._above(t)
        # By parts, since the incomplete gamma function is most of the work.
        probability, edge = self._partial(t, 0, above=True), t * self._density(t)
        first = self.form * probability + edge
        return [probability, first, (self.form + 1) * first + t * edge]

    @property
    def rising_hazard(self) -> Mask:
        return self.form >= 1

    def knots(self) -> Array:
        points = [self._isf(special.ndtr(-np.maximum(_SCORES, _LOWEST_GAMMA_SCORE)))]
        bends = (self.form < _SMALL_SHAPE) & (self.form != 1)
        if bends.any():
            needed = bends & (_NEGLIGIBLE_NEAR_ZERO ** (1 / self.form) < _KNOTS_NEAR_ZERO)
            points.append(np.where(needed, _KNOTS_NEAR_ZERO, 0))
        return self._unstandardise(np.sort(np.concatenate(points), axis=0))

    def sample(self, rng: np.random.Generator, size: int) -> Array:
        return self.loc + self.scale * rng.standard_gamma(self.form.item(), size)


class Lognormal(ClosedForm):
    """``form`` is the standard deviation of log Y."""

    def _partial(self, t: Array, power: int, *, above: bool) -> Array:
        score = np.log(np.maximum(t, TINY)) / self.form - power * self.form
        return np.exp((power * self.form) ** 2 / 2) * special.ndtr(-score if above else score)

    def _above(self, t: Array) -> list[Array]:
        score = np.log(np.maximum(t, TINY)) / self.form
        shifts = (0, self.form, 2 * self.form)
        return [np.exp(shift**2 / 2) * special.ndtr(shift - score) for shift in shifts]

    def _isf(self, p: Any) -> Array:
        return np.exp(-self.form * special.ndtri(p))

    def _density(self, t: Array) -> Array:
        t = np.maximum(t, TINY)
        return _normal_density(np.log(t) / self.form) / (self.form * t)

    @property
    def rising_hazard(self) -> Mask:
        return self.scale == 0

    def knots(self) -> Array:
        count = max(len(_SCORES), int(_KNOTS_PER_SIGMA * self.form.max()) + 2)
        scores = np.linspace(-_LAST_SCORE, _LAST_SCORE, count)[:, None]
        return self._unstandardise(np.exp(self.form * scores))


class Ample(Uniform):
    """The capacity of a supplier who always delivers in full: a constant at infinity."""

    def __init__(self) -> None:
        super().__init__(np.inf, 0.0)

    @property
    def support(self) -> tuple[Array, Array]:
        return self.loc, self.loc

    def sf(self, x: Any) -> Array:
        return np.ones(())

    def limited_moments(self, q: Any) -> tuple[Array, Array]:
        return q, q * q
