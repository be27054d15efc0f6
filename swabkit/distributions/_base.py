"""What the models need of a distribution."""

from abc import ABC, abstractmethod
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from swabkit._inputs.checks import Array

# Gauss-Legendre on [0, 1]: to about 1e-10 on any stretch between two knots of a distribution.
NODES, WEIGHTS = np.polynomial.legendre.leggauss(10)
NODES, WEIGHTS = (NODES + 1) / 2, WEIGHTS / 2
JUST_BELOW_ZERO = -1e-200  # still below zero after it is divided by any likely scale
ALMOST_ONE = 1 - 1e-12  # keeps four digits of the distance from 1
FAR_TAIL = 1e-15  # about the least probability that can be subtracted from 1
FAR = 1e100  # stands in for infinity where it may be squared, or multiplied by zero
# Of the distance over which a distribution changes shape. A smaller order would lose over four
# digits of E[z²] in a difference, and is smooth enough for one quadrature rule.
_SMALL_ORDER = 0.01


class Distribution(ABC):
    """One distribution for each instance of a batch: X = loc + scale · Y, where ``form`` picks Y.

    Methods take arrays whose last axis runs over the instances. An instance with invalid
    parameters has a ``loc`` of NaN.
    """

    stepped = False  # all the probability lies on the knots
    lattice = False  # whole units: a discrete SciPy distribution on the integers
    counts = False  # observations that are all whole numbers, though not taken as whole units

    def __init__(self, loc: Any = 0.0, scale: Any = 1.0, form: Any = 0.0) -> None:
        self.loc, self.scale, self.form = np.broadcast_arrays(loc, scale, form)

    @property
    def shape(self) -> tuple[int, ...]:
        return self.loc.shape

    @property
    def unit(self) -> int:
        """The gap between whole units, or 0 for a distribution that is not counted in them."""
        return 1 if self.lattice else 0

    def _with(self, loc: Array, scale: Array, form: Array) -> Self:
        clone = object.__new__(type(self))  # copy.copy is slow for an inner loop
        vars(clone).update(vars(self), loc=loc, scale=scale, form=form)
        return clone

    def flat(self, shape: tuple[int, ...]) -> Self:
        """The distribution broadcast to ``shape`` and laid out in one row."""
        return self._with(*(flat(a, shape) for a in (self.loc, self.scale, self.form)))

    def take(self, index: Any) -> Self:
        return self._with(self.loc[index], self.scale[index], self.form[index])

    def _standardise(self, x: Any) -> Array:
        """(x − loc) / scale. A scale of zero is a constant: x is far above or far below it."""
        if self.scale.all():
            return (x - self.loc) / self.scale
        far = np.where(x >= self.loc, FAR, -FAR)
        return np.divide(x - self.loc, self.scale, out=far, where=self.scale != 0)

    def _unstandardise(self, y: Any) -> Array:
        """loc + scale · y, for a y that may be infinite."""
        return self.loc + self.scale * np.where(self.scale == 0, 0, y)

    @property
    @abstractmethod
    def mean(self) -> Array: ...

    @property
    @abstractmethod
    def support(self) -> tuple[Array, Array]: ...

    @abstractmethod
    def sf(self, x: Any) -> Array:
        """P(X > x)."""

    @abstractmethod
    def isf(self, p: Any) -> Array:
        """The smallest x with P(X > x) ≤ p."""

    @abstractmethod
    def loss(self, x: Any) -> Array:
        """The loss function, E(X − x)⁺: the paper's b."""

    @abstractmethod
    def losses(self, x: Any) -> tuple[Array, Array]:
        """``loss``, and its integral from x upwards. Use only differences of the integral."""

    @abstractmethod
    def limited_moments(self, q: Any) -> tuple[Array, Array]:
        """E[z] and E[z²] for z = min(q, max(X, 0))."""

    @abstractmethod
    def knots(self) -> Array:
        """Sorted points, one column an instance, between which ``sf`` is close to a polynomial."""

    def upper_quantile(self, p: Any) -> Array:
        """`isf` for any p above zero: from 1 upwards every level will do, so minus infinity."""
        return np.where(p < 1, self.isf(np.fmin(p, ALMOST_ONE)), -np.inf)

    def standard_deviation(self) -> Array:
        """From the identity that the loss, integrated upwards from a, is E(X − a)² / 2."""
        low, high = self.isf(np.array(ALMOST_ONE)), self.isf(np.array(FAR_TAIL))
        square = 2 * (self.losses(low)[1] - self.losses(high)[1])
        return np.sqrt(np.maximum(square - (self.mean - low) ** 2, 0))

    def most_below_zero(self) -> float:
        """The largest P(X < 0) among the instances whose mean is zero or more."""
        return float(np.max(1 - self.sf(JUST_BELOW_ZERO), where=self.mean >= 0, initial=0))

    def sample(self, rng: np.random.Generator, size: int) -> Array:
        """Draws from a distribution of one instance."""
        return self.isf(1 - rng.random(size))

    def _integrate_small_orders(
        self, q: Any, moments: tuple[Array, Array], smooth_for: Array
    ) -> tuple[Array, Array]:
        """Integrate directly where differences of antiderivatives would lose their digits.

        That happens when the distribution reaches below zero and q is tiny beside ``smooth_for``,
        the distance over which the distribution changes shape.
        """
        small = q < _SMALL_ORDER * np.minimum(-self.support[0], smooth_for)
        if not small.any():
            return moments
        heights = [self.sf(q * node) for node in NODES]
        first = q * np.tensordot(WEIGHTS, heights, 1)
        second = 2 * q**2 * np.tensordot(WEIGHTS * NODES, heights, 1)
        return np.where(small, first, moments[0]), np.where(small, second, moments[1])


def flat(values: Any, shape: tuple[int, ...]) -> NDArray[Any]:
    """``values`` broadcast to ``shape``, in one row."""
    array = np.asarray(values)
    return (array if array.shape == shape else np.broadcast_to(array, shape)).reshape(-1)


def moments_above_floor(q: Any, floor: Array, first: Array, second: Array) -> tuple[Array, Array]:
    """E[z] and E[z²] from the moments of what is delivered beyond ``floor``, a sure amount."""
    sure = np.minimum(q, floor)
    return sure + first, sure * (sure + 2 * first) + second
