"""Demand or capacity: one distribution for each period and regime."""

from fractions import Fraction
from functools import cached_property, partial
from numbers import Real
from typing import Any

import numpy as np

from swabkit._inputs.checks import (
    Array,
    Index,
    Mask,
    as_floats,
    common_shape,
    first_true_index,
    warn,
)
from swabkit.distributions._base import Distribution
from swabkit.distributions._closed import Ample
from swabkit.distributions._convert import as_distribution, constant, in_order
from swabkit.distributions._table import Table
from swabkit.periodic._axes import Axes

_NEGLIGIBLE = 1e-14  # a probability of about the rounding error in a cost
_MULTIPLE_TOLERANCE = 1e-14  # some tens of machine epsilons
# The search for a common unit gives up past these, as a grid holds only millions of positions.
_MAX_MULTIPLE = 1e7
_MAX_DENOMINATOR = 10**6


class Schedule:
    """Each distinct distribution is a row, and ``row[period, regime]`` says which one applies.

    Values below zero count as zero. ``regimes`` is None if there is no transition matrix. The
    number of periods is known at once; the rest is known after `tabulate`, which can be slow.
    """

    periods: int | None  # None if it is the same in all
    row: Index
    mean: Array
    spread: Array  # the standard deviation of a normal distribution with the same 16% tails
    high: Array  # the 99% quantile
    reach: Array  # exceeded with negligible probability
    largest: Array
    unit: Array  # every value is a multiple of this; NaN if there is no such number
    stepped: Mask  # a constant, a sample or a discrete distribution
    ample: Mask

    def __init__(self, name: str, given: Any, regimes: int | None, axes: Axes) -> None:
        self.name, self._regimes, self._axes = name, regimes, axes
        self._listed = _is_sequence(given)
        self.listed_numbers = False
        self.along_regimes = False
        if self._listed:
            self._given: Any = self._entries(given)
            self.listed_numbers = all(isinstance(entry, Real) for entry in self._given)
            self.periods = len(self._given)
            return
        flat = axes.regimes if regimes else axes.periods
        self._given = in_order(name, given, partial(axes.align, flat))
        # A frozen distribution's shape is known without the cost of tabulating it.
        parameters = self._given.kwds if self._given is not given and hasattr(given, "kwds") else {}
        shapes = {f"{name}'s {key}": value.shape for key, value in parameters.items()}
        shape = common_shape(shapes) or self._whole.shape
        if regimes is None and len(shape) > 1 and shape[1:] != (1,):
            raise ValueError(
                f"{name} has parameters of shape {shape}. Give one value for each period, or "
                "give a transition matrix and the shape (periods, regimes)."
            )
        if regimes and (len(shape) > 2 or shape[-1:] not in ((), (1,), (regimes,))):
            raise ValueError(
                f"{name} has parameters of shape {shape}, which does not broadcast to (periods, "
                f"{regimes}) for the {regimes} regimes of transition. For one value a period, "
                "give a column: values[:, None]."
            )
        self.along_regimes = bool(regimes) and len(shape) == 1 and shape != (1,)
        regime_axes = 1 if regimes else 0
        self.periods = shape[0] if len(shape) > regime_axes else None

    def _entries(self, given: Any) -> list[Any]:
        """A sequence's entries, in the order of the periods."""
        if len(given) == 0:
            raise ValueError(f"{self.name} is empty; give one entry for each period.")
        labels = given.index if hasattr(given, "iloc") else None
        entries = [row for _, row in given.iterrows()] if hasattr(given, "iterrows") else [*given]
        if labels is None and all(entry is entries[0] for entry in entries):
            return entries
        order = self._axes.order(self._axes.periods, self.name, len(entries), labels)
        return [entries[t] for t in order]

    @cached_property
    def _whole(self) -> Distribution:
        return _to_distribution(self.name, self._given)

    def tabulate(self, periods: int) -> None:
        self._parts: list[Distribution] = []
        self._count = 0
        self._seen: dict[int, Index] = {}
        if not self._listed:
            rows = self._add(self._whole).reshape(self.periods or 1, -1)
        elif self.listed_numbers:
            rows = self._add(constant(as_floats(self.name, self._given)))[:, None]
        else:
            rows = np.array([self._entry(t, entry) for t, entry in enumerate(self._given)])
        self.row = np.broadcast_to(rows, (periods, self._regimes or 1))
        self.ample = np.concatenate([np.full(p.shape, isinstance(p, Ample)) for p in self._parts])
        valid = np.isfinite(np.concatenate([part.loc for part in self._parts])) | self.ample
        allowed = "finite, or np.inf for ample" if self.name == "capacity" else "finite"
        self.raise_if_any(
            ~valid,
            f"is not valid: numbers must be {allowed}, and parameters ones that the family allows",
        )
        facts = np.hstack([_summary_statistics(part) for part in self._parts])
        self.mean, self.spread, self.high, self.reach, self.largest, self.unit = facts
        self.stepped = np.concatenate([p.stepped | (p.scale == 0) for p in self._parts])
        self.stepped &= ~self.ample
        del self._given, self._seen

    def raise_if_any(self, bad_rows: Any, message: str) -> None:
        if bad_rows.any():
            period, regime = first_true_index(bad_rows[self.row])
            where = f"period {period}" + (f", regime {regime}" if self._regimes else "")
            raise ValueError(f"{self.name} in {where} {message}.")

    def _add(self, distribution: Distribution) -> Index:
        """Give each distinct instance a row, and return the rows in the instances' shape."""
        part = distribution.flat(distribution.shape)
        slots = np.zeros(distribution.shape, np.intp)
        unlimited = part.loc == np.inf
        if self.name == "capacity" and not isinstance(part, Ample) and unlimited.any():
            rows = np.full(unlimited.size, self._add(Ample()))
            if not unlimited.all():
                rows[~unlimited] = self._add(part.take(~unlimited))
            return rows.reshape(distribution.shape)
        if part.loc.size > 1:
            keys = zip(part.loc.tolist(), part.scale.tolist(), part.form.tolist(), strict=True)
            seen: dict[tuple[float, ...], int] = {}
            first_alike = [seen.setdefault(key, i) for i, key in enumerate(keys)]
            firsts = list(seen.values())
            slots = np.searchsorted(firsts, first_alike)
            part = part.take(firsts)
        rows = self._count + slots.reshape(distribution.shape)
        self._parts.append(part)
        self._count += part.loc.size
        return rows

    def _entry(self, period: int, entry: Any) -> Index:
        """The rows, one for each regime, of one entry of a list."""
        name, regimes = f"{self.name}[{period}]", self._regimes or 1
        if id(entry) in self._seen:
            return self._seen[id(entry)]
        axis = self._axes.regimes
        labels = entry.index if hasattr(entry, "iloc") else None
        align = partial(self._axes.align, axis)
        listed = isinstance(entry, list | tuple) or (_is_sequence(entry) and np.ndim(entry) == 1)
        mixed = listed and not all(isinstance(e, Real) for e in entry)
        if mixed or axis.is_named_by(labels):
            each = [
                self._add(_to_distribution(name, in_order(name, e, align))).reshape(-1)
                for e in entry
            ]
            rows = np.concatenate(each)
            rows = rows[axis.order(self.name, len(rows), labels)]
        else:
            rows = self._add(_to_distribution(name, in_order(name, entry, align)))
            if _is_sequence(entry) and len(entry) == regimes > 1 and np.ptp(entry) > 0:
                warn(
                    f"{self.name} has an entry of {regimes} numbers and there are {regimes} "
                    "regimes, but they are read as a sample that all regimes share. For one "
                    "number a regime, write swabkit.constant(...); for a sample, "
                    "swabkit.from_observations(...)."
                )
        if rows.shape not in ((), (1,), (regimes,)):
            raise ValueError(
                f"{name} holds distributions in the shape {rows.shape}. Give one"
                + (f", or one for each of the {regimes} regimes." if self._regimes else ".")
            )
        return self._seen.setdefault(id(entry), np.broadcast_to(rows, regimes))

    def _by_part(self) -> list[tuple[slice, Distribution]]:
        ends = np.cumsum([part.loc.size for part in self._parts])
        return [(slice(e - p.loc.size, e), p) for e, p in zip(ends, self._parts, strict=True)]

    def loss(self, step: float, count: int) -> Array:
        """E(X − k·step)⁺ for each row, and each k below ``count``."""
        table = np.zeros((self._count, count))
        for rows, part in self._by_part():
            row, k = np.nonzero(np.arange(count) * step < self.reach[rows, None])
            table[rows][row, k] = part.take(row).loss(k * step)
        return table

    def limited_mean(self, step: float, count: int) -> Array:
        """E min(X, k·step), likewise. Unlike the loss, it keeps its digits if X is vast."""
        table = np.zeros((self._count, count))
        for rows, part in self._by_part():
            if not isinstance(part, Ample):
                row, k = np.nonzero(np.arange(count - 1) * step < self.reach[rows, None])
                table[rows][row, k + 1] = part.take(row).limited_moments((k + 1) * step)[0]
        return np.maximum.accumulate(table, axis=1)

    def draw(self, period: int, regime: Index, rng: np.random.Generator) -> Array:
        """One value for each path, given its regime."""
        values = np.full(regime.size, np.inf)
        for i in np.unique(regime):
            distribution = self._single[self.row[period, i]]
            if distribution is not None:
                values[regime == i] = distribution.sample(rng, np.count_nonzero(regime == i))
        return np.maximum(values, 0)

    @cached_property
    def _single(self) -> list[Distribution | None]:
        return [
            None if isinstance(part, Ample) else part.take([i])
            for part in self._parts
            for i in range(part.loc.size)
        ]


def common_unit(values: Array) -> float:
    """The largest number of which all values are multiples: 0 if all are zero, NaN if none is."""
    if not np.isfinite(values).all():
        return np.nan
    values = np.unique(np.abs(values[values != 0]))
    if not values.size:
        return 0.0
    if (values % 1 == 0).all() and values[-1] < 2**53:
        return float(np.gcd.reduce(values.astype(np.int64)))
    unit = values[0]
    while values[-1] < _MAX_MULTIPLE * unit:
        off = ~is_multiple(values, unit)
        if not off.any():
            return float(unit)
        parts = Fraction(values[off][0] / unit).limit_denominator(_MAX_DENOMINATOR).denominator
        if parts == 1:
            break
        unit /= parts
    return np.nan


def is_multiple(values: Any, unit: float) -> Any:
    """Whether values are whole multiples of the unit, apart from rounding."""
    ratio = np.divide(values, unit)
    return np.abs(ratio - np.round(ratio)) <= _MULTIPLE_TOLERANCE * np.abs(ratio)


def _is_sequence(given: Any) -> bool:
    return isinstance(given, list | tuple | range) or (
        hasattr(given, "__len__") and hasattr(given, "__array__") and np.ndim(given) > 0
    )


def _to_distribution(name: str, given: Any) -> Distribution:
    unlimited = given is None or (isinstance(given, Real) and given == np.inf)
    if unlimited and name.startswith("capacity"):
        return Ample()
    return as_distribution(name, given)


def _summary_statistics(part: Distribution) -> Array:
    """Mean, spread, high, reach, largest and unit, with a column for each instance."""
    if isinstance(part, Ample):
        return np.array([[np.inf], [0], [np.inf], [np.inf], [np.inf], [0]])
    with np.errstate(all="ignore"):
        tails = np.array([[0.84], [0.16], [0.01], [_NEGLIGIBLE]])
        low, upper, high, reach = np.maximum(part.isf(tails), 0)
        mean = np.where(part.mean < np.inf, part.loss(np.zeros(part.shape)), np.inf)
        largest = np.maximum(part.support[1], 0)
    unit = np.where(part.scale == 0, np.maximum(part.loc, 0), np.nan)
    if isinstance(part, Table) and part.stepped:
        atoms = np.maximum(part.knots(), 0)
        unit = np.array([common_unit(column) for column in atoms.T])
        reach = np.where(largest < np.inf, np.maximum(reach, atoms[-1]), reach)
    elif part.lattice:
        unit = np.ones(part.shape)
    return np.stack([mean, (upper - low) / 2, high, reach, largest, np.where(reach > 0, unit, 0)])
