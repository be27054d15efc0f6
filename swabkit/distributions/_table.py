"""The general path: polynomial pieces, in one row for each distinct distribution."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from swabkit._inputs.checks import TINY, Array, Index
from swabkit.distributions._base import Distribution, moments_above_floor
from swabkit.distributions._pieces import Pieces

_BISECTIONS = 20  # to 1e-6 of a piece; the chord that follows leaves about the square of that


def _polynomial(powers: Array, u: Any) -> Array:
    """The polynomial with these coefficients, lowest power first, at u: Horner's rule."""
    total = powers[-1]
    for coefficient in powers[-2::-1]:
        total = total * u + coefficient
    return total


class Table(Distribution):
    """``form`` is the number of each instance's row."""

    def __init__(
        self, rows: Sequence[Pieces], row: Any = 0, loc: Any = 0.0, scale: Any = 1.0
    ) -> None:
        super().__init__(loc, scale, row)
        sizes = np.array([pieces.left.size for pieces in rows])
        self._last = np.cumsum(sizes) - 1
        self._first = self._last - sizes + 1
        self._mean, self._anchor, self._spread, self._low, self._high = np.array(
            [(p.mean, p.anchor, p.spread, *p.support) for p in rows]
        ).T
        self.stepped = not self._spread.any()

        terms = max(len(pieces.powers) for pieces in rows)
        self._powers = np.zeros((terms, sizes.sum()))
        for pieces, first in zip(rows, self._first, strict=True):
            self._powers[: len(pieces.powers), first : first + pieces.left.size] = pieces.powers
        degrees = np.arange(terms)[:, None]
        self._area_powers = self._powers / (degrees + 1)
        self._moment_powers = self._powers / (degrees + 2)
        self._left = np.concatenate([pieces.left for pieces in rows])
        self._width, self._survival, self._tail, self._area, self._moment = np.hstack(
            [_running_totals(pieces) for pieces in rows]
        )
        # Complex numbers sort by real part first, so one search finds a piece within its row.
        number = np.repeat(np.arange(len(rows)), sizes)
        self._by_position = number + 1j * self._left
        self._by_probability = number - 1j * self._survival

    @property
    def mean(self) -> Array:
        return self._unstandardise(self._mean[self.form])

    @property
    def support(self) -> tuple[Array, Array]:
        return self._unstandardise(self._low[self.form]), self._unstandardise(self._high[self.form])

    def _locate(self, t: Array) -> tuple[Index, Array, Array]:
        """The piece that holds t, the fraction of it covered, and how far t is below them all."""
        start, last = self._left[self._first[self.form]], self._last[self.form]
        inside = np.fmin(np.fmax(t, start), self._left[last])  # unlike clip, these drop a NaN
        piece = np.searchsorted(self._by_position, self.form + 1j * inside, side="right") - 1
        covered = (inside - self._left[piece]) / np.maximum(self._width[piece], TINY)
        return piece, covered, np.maximum(start - t, 0)

    def _part(self, piece: Index, u: Array) -> Array:
        return self._width[piece] * u * _polynomial(self._area_powers[:, piece], u)

    def _loss_at(self, piece: Index, u: Array) -> Array:
        return self.scale * np.maximum(self._tail[piece] - self._part(piece, u), 0)

    def _integrals(self, piece: Index, u: Array, below: Array) -> tuple[Array, Array]:
        """The integrals of P(Y > y) and of (y − anchor) P(Y > y), from the anchor to a place."""
        part, offset = self._part(piece, u), self._left[piece] - self._anchor[self.form]
        within = (self._width[piece] * u) ** 2 * _polynomial(self._moment_powers[:, piece], u)
        moment = self._moment[piece] + offset * part + within - below * (offset - below / 2)
        return self._area[piece] + part - below, moment

    def sf(self, x: Any) -> Array:
        piece, u, below = self._locate(self._standardise(x))
        return np.where(below > 0, 1, np.clip(_polynomial(self._powers[:, piece], u), 0, 1))

    def isf(self, p: Any) -> Array:
        after = np.searchsorted(self._by_probability, self.form - 1j * p)
        after = np.minimum(after, self._last[self.form])
        point = self._left[after]
        if not self.stepped:
            piece = np.maximum(after - 1, self._first[self.form])
            inside = self._left[piece] + self._width[piece] * _invert(self._powers[:, piece], p)
            point = np.where(self._spread[self.form] > 0, inside, point)
        return np.round(self._unstandardise(point)) if self.lattice else self._unstandardise(point)

    def loss(self, x: Any) -> Array:
        piece, u, _ = self._locate(self._standardise(x))
        start = self._unstandardise(self._left[self._first[self.form]])
        return self._loss_at(piece, u) + np.maximum(start - x, 0)

    def losses(self, x: Any) -> tuple[Array, Array]:
        anchor = self._unstandardise(self._anchor[self.form])
        start = self._unstandardise(self._left[self._first[self.form]])
        inside = np.maximum(x, start)
        piece, u, gap = self._locate(self._standardise(inside))
        moment = self.scale**2 * self._integrals(piece, u, gap)[1]
        loss = self._loss_at(piece, u)
        below = inside - x
        return loss + below, (anchor - inside) * loss - moment + below * (loss + below / 2)

    def limited_moments(self, q: Any) -> tuple[Array, Array]:
        anchor = self._unstandardise(self._anchor[self.form])
        start = self._first[self.form]
        floor = np.maximum(self._unstandardise(self._left[start]), 0)
        area_0, moment_0 = self._area[start], self._moment[start]
        if np.any(self.loc + self.scale * self._left[start] < 0):
            area_0, moment_0 = self._integrals(*self._locate(self._standardise(floor)))
        area_1, moment_1 = self._integrals(*self._locate(self._standardise(np.maximum(q, floor))))
        first = self.scale * (area_1 - area_0)
        second = 2 * (self.scale**2 * (moment_1 - moment_0) + (anchor - floor) * first)
        moments = moments_above_floor(q, floor, first, second)
        spread = self.scale * self._spread[self.form]
        smooth_for = np.where(spread > 0, np.maximum(spread, anchor), 0)
        return moments if self.stepped else self._integrate_small_orders(q, moments, smooth_for)

    @property
    def most_knots(self) -> int:
        return int((self._last - self._first)[self.form].max()) + 1

    def _columns(self) -> Index:
        steps = np.arange(self.most_knots)[:, None]
        return np.minimum(self._first[self.form] + steps, self._last[self.form])

    def knots(self) -> Array:
        return self._unstandardise(self._left[self._columns()])

    def probabilities(self) -> Array:
        """The probability on each knot of a stepped distribution."""
        survival = self._survival[self._columns()]
        return np.concatenate([1 - survival[:1], survival[:-1] - survival[1:]])


def _running_totals(pieces: Pieces) -> Array:
    """At each piece's start: its width, the survival, and the integrals to infinity and anchor."""
    width = np.diff(pieces.left, append=pieces.left[-1])
    degrees = np.arange(len(pieces.powers))[:, None]
    area = width * (pieces.powers / (degrees + 1)).sum(axis=0)
    moment = width**2 * (pieces.powers / (degrees + 2)).sum(axis=0)
    moment += (pieces.left - pieces.anchor) * area
    at = np.searchsorted(pieces.left, pieces.anchor)

    def from_anchor(parts: Array) -> Array:
        before = -np.cumsum(parts[:at][::-1])[::-1]
        return np.concatenate([before, [0], np.cumsum(parts[at:-1])])

    tail = np.cumsum(area[::-1])[::-1] + pieces.beyond
    survival = np.minimum.accumulate(pieces.powers[0])
    return np.stack([width, survival, tail, from_anchor(area), from_anchor(moment)])


def _invert(powers: Array, p: Any) -> Array:
    """Where in [0, 1] each falling polynomial reaches p: bisection, then one chord."""
    low, width = np.zeros(powers.shape[1:]), 1.0
    for _ in range(_BISECTIONS):
        width /= 2
        low += width * (_polynomial(powers, low + width) > p)
    above, below = _polynomial(powers, low), _polynomial(powers, low + width)
    return low + width * np.clip((above - p) / np.maximum(above - below, TINY), 0, 1)
