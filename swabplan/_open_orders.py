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

_POOL = 2**15  # capacities, from which deliveries are drawn
_MOST_SUMMED = 64  # deliveries; a larger total is scaled from this many
_TRACE = 1e-3  # of the start, that may be left when the chain is read
_MOST_ROUNDS = 1000
_ROUNDS_KEPT = 4
_GROUPS = 96


class OpenOrders:
    """Runs the chain on many paths. The draws are fixed, so that equal inputs give equal plans."""

    def __init__(self, capacity: Distribution) -> None:
        self._capacity = capacity.flat((1,))
        shares = np.random.default_rng(0).permutation(_evenly(_POOL))
        # A fitted capacity is not trusted to exceed the largest delivery on record.
        self._record = getattr(capacity, "_record", None)
        self._most = self._record.largest if self._record else np.inf
        pool = np.clip(self._capacity.isf(shares), 0, self._most)
        self._pool = np.concatenate([[0], pool, pool[:_MOST_SUMMED]])

    def true_position(
        self, q: float, mean: float, sd: float, paths: int, flattery: float | None = None
    ) -> tuple[Array, Array]:
        """The long-run distribution of y, as points and their probabilities.

        ``mean`` and ``sd`` are those of D, the lognormal demand while an order is open. A record
        overstates the mean delivery by ``flattery`` standard errors; if None, by a normal draw.
        """
        # The start is where the position would be if shortfalls were known at once, which is
        # the equilibrium distribution of a delivery, less the mean shortfall of the open orders.
        sizes = np.linspace(0, min(q, self._most), 257)
        brings = self._capacity.limited_moments(sizes)[0]
        delivery = brings[-1]
        y = np.interp(_evenly(paths) * delivery, brings, sizes)
        doubt = 0.0
        if self._record:  # an error in a fitted mean delivery is repeated in every open order
            error = self._record.standard_error(self._capacity, sizes[-1])
            scores = flattery or special.ndtri(np.random.default_rng(2).permutation(_evenly(paths)))
            doubt = mean * q / delivery * np.expm1(error / delivery * scores)
        if mean == 0 or delivery >= q * (1 - 1e-9):
            return _grouped(y - doubt)
        y -= mean * (q / delivery - 1)

        rng = np.random.default_rng(1)
        totals = np.cumsum(np.minimum(self._pool, q))
        totals -= np.arange(totals.size) * totals[_POOL] / _POOL  # departures from the mean
        sigma = math.sqrt(math.log1p((sd / mean) ** 2))
        demands = np.exp(sigma * special.ndtri(rng.permutation(_evenly(paths))))
        demands = np.tile(demands * mean / demands.mean(), 2)
        starts = rng.integers(_POOL, size=2 * paths)

        # The start fades as the share of an order that fails to come, to the power of the rounds.
        fading = math.log(_TRACE) / math.log1p(-delivery / q)
        kept: list[Array] = []
        for i, j in rng.integers(
            paths, size=(_ROUNDS_KEPT + int(min(fading, _MOST_ROUNDS)) + 1, 2)
        ):
            y = y - demands[i : i + paths]
            count = np.maximum(np.floor(-y / q) + 1, 0)
            summed, first = np.minimum(count, _MOST_SUMMED), starts[j : j + paths]
            luck = totals[first + summed.astype(np.intp)] - totals[first]
            y += count * delivery + luck * np.sqrt(np.maximum(count / _MOST_SUMMED, 1))
            kept = [y - doubt, *kept[: _ROUNDS_KEPT - 1]]
        return _grouped(np.concatenate(kept))


def _evenly(count: int) -> Array:
    return (np.arange(count) + 0.5) / count


def _grouped(sample: Array) -> tuple[Array, Array]:
    """The means and shares of groups of neighbouring values, finest among the low ones."""
    sample = np.sort(sample)
    edges = np.arange(_GROUPS + 1) + np.linspace(0, 1, _GROUPS + 1) ** 2.5 * (sample.size - _GROUPS)
    cuts = edges.round().astype(np.intp)
    counts = np.diff(cuts)
    return np.add.reduceat(sample, cuts[:-1]) / counts, counts / sample.size
