"""The true inventory position of a buyer who learns of a shortfall only on delivery.

The buyer's books count open orders in full. The *true position* counts them at what they will
bring, and it is that, less the demand that follows, which decides the stock a lead time later.

Look at the stock once every lead time. Each order that was open at the last look has come, so the
net stock is the last true position less the demand since. The orders open now are the fewest that
lift it above R on the books. So the true position is a Markov chain, and with y for its height
above R:

    N = the least count, zero or more, with y − D + NQ > 0
    next y = y − D + z₁ + … + z_N

R does not appear, so one run of the chain serves every reorder point.
"""

import math

import numpy as np
from scipy import special

from swabkit.support import Array, Distribution

# These sizes trade accuracy for time, and are not derived. tools/benchmarks/shortfalls.py measures
# the accuracy that they give.
_POOL_SIZE = 2**15  # capacities to draw deliveries from; a very rare shortfall is not among them
_MAX_SUMMED = 64  # deliveries; a larger total is scaled from this many, keeping mean and variance
_START_WEIGHT = 1e-3  # the influence of the start that may be left when the chain is read
_MAX_ROUNDS = 1000  # bounds the wait for that, where an order brings next to nothing
_ROUNDS_KEPT = 4  # the last rounds are pooled, which gives a larger sample for little work
_START_GRID = 257  # points at which the distribution of the start is tabulated
_GROUPS = 96  # the sample is reduced to so many points, since each R is priced at all of them
_GROUP_POWER = 2.5  # above 1, so that groups are small among low positions, where stockouts arise


class OpenOrders:
    """Runs the chain on many paths. The draws are fixed, so that equal inputs give equal plans."""

    def __init__(self, capacity: Distribution) -> None:
        self._capacity = capacity.flat((1,))
        shares = np.random.default_rng(0).permutation(_midpoints(_POOL_SIZE))
        # A fitted capacity is not trusted to exceed the largest delivery on record.
        self._record = getattr(capacity, "_record", None)
        self._max_delivery = self._record.largest if self._record else np.inf
        pool = np.clip(self._capacity.isf(shares), 0, self._max_delivery)
        self._pool = np.concatenate([[0], pool, pool[:_MAX_SUMMED]])

    def true_position(
        self, q: float, mean: float, sd: float, paths: int, z_score: float | None = None
    ) -> tuple[Array, Array]:
        """The long-run distribution of y, as points and their probabilities.

        ``mean`` and ``sd`` are those of D, the lognormal demand while an order is open. A record
        overstates the mean delivery by ``z_score`` standard errors; if None, by a normal draw.
        """
        # The start is where the position would be if shortfalls were known at once, which is
        # the equilibrium distribution of a delivery, less the mean shortfall of the open orders.
        sizes = np.linspace(0, min(q, self._max_delivery), _START_GRID)
        mean_deliveries = self._capacity.limited_moments(sizes)[0]
        delivery = mean_deliveries[-1]
        y = np.interp(_midpoints(paths) * delivery, mean_deliveries, sizes)
        fit_error = 0.0
        if self._record:  # an error in a fitted mean delivery is repeated in every open order
            error = self._record.standard_error(self._capacity, sizes[-1])
            scores = z_score or _normal_scores(np.random.default_rng(2), paths)
            fit_error = mean * q / delivery * np.expm1(error / delivery * scores)
        never_short = delivery >= q * (1 - 1e-9)  # but for rounding error
        if mean == 0 or never_short:
            return _grouped(y - fit_error)
        y -= mean * (q / delivery - 1)

        rng = np.random.default_rng(1)
        totals = np.cumsum(np.minimum(self._pool, q))
        # Keep only the departures from the mean.
        totals -= np.arange(totals.size) * totals[_POOL_SIZE] / _POOL_SIZE
        sigma = math.sqrt(math.log1p((sd / mean) ** 2))
        demands = np.exp(sigma * _normal_scores(rng, paths))
        demands = np.tile(demands * mean / demands.mean(), 2)
        starts = rng.integers(_POOL_SIZE, size=2 * paths)

        # The start fades as the share of an order that fails to come, to the power of the rounds.
        burn_in = math.log(_START_WEIGHT) / math.log1p(-delivery / q)
        rounds = _ROUNDS_KEPT + int(min(burn_in, _MAX_ROUNDS)) + 1
        kept: list[Array] = []
        # Each round deals the same draws to the paths, from two random offsets.
        for i, j in rng.integers(paths, size=(rounds, 2)):
            y = y - demands[i : i + paths]
            orders = np.maximum(np.floor(-y / q) + 1, 0)
            summed = np.minimum(orders, _MAX_SUMMED).astype(np.intp)
            first = starts[j : j + paths]
            departure = totals[first + summed] - totals[first]
            y += orders * delivery + departure * np.sqrt(np.maximum(orders / _MAX_SUMMED, 1))
            kept = [y - fit_error, *kept[: _ROUNDS_KEPT - 1]]
        return _grouped(np.concatenate(kept))


def _midpoints(count: int) -> Array:
    """The middles of so many equal parts of the interval from 0 to 1."""
    return (np.arange(count) + 0.5) / count


def _normal_scores(rng: np.random.Generator, count: int) -> Array:
    """A stratified sample of the standard normal distribution, in random order."""
    return special.ndtri(rng.permutation(_midpoints(count)))


def _grouped(sample: Array) -> tuple[Array, Array]:
    """The means and shares of groups of neighbouring values, finest among the low ones."""
    sample = np.sort(sample)
    # Each group gets one value, and a share of the rest.
    shares = np.linspace(0, 1, _GROUPS + 1) ** _GROUP_POWER
    edges = np.arange(_GROUPS + 1) + shares * (sample.size - _GROUPS)
    cuts = edges.round().astype(np.intp)
    counts = np.diff(cuts)
    return np.add.reduceat(sample, cuts[:-1]) / counts, counts / sample.size
