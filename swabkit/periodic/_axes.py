"""Matches pandas inputs by label, along the periods and along the regimes."""

import re
from typing import Any

import numpy as np

from swabkit._inputs.checks import Array, Index, as_floats, checked_count, warn
from swabkit._inputs.labels import Labels, axes_of


class Axis(Labels):
    """The periods or the regimes. The first labelled input fixes their order."""

    @property
    def labels(self) -> Any:
        return self.axes.get(-1)

    def order(self, name: str, count: int, labels: Any = None) -> Index:
        """Which of an input's ``count`` entries comes first, which second, and so on."""
        own = None if labels is None or count == 1 else {-1: labels}
        return self.align(name, np.arange(count), own)

    def is_named_by(self, labels: Any) -> bool:
        """Whether these are its own labels. 0, 1, 2, ... prove nothing: pandas counts all so."""
        if self.labels is None or labels is None or list(labels) == list(range(len(labels))):
            return False
        return len(labels) == len(self.labels) and set(labels) == set(self.labels)

    def index(self, name: str, value: Any, count: int) -> int:
        """A label, or a number from 0 to ``count`` − 1, as that number."""
        if self.labels is not None and np.asarray(value).dtype.kind not in "iuf":
            found = [] if np.ndim(value) else np.flatnonzero(self.labels == value).tolist()
            if len(found) != 1:
                raise ValueError(f"{name} is {value!r:.60}; give its number, or a unique label.")
            return int(found[0])
        index = checked_count(name, value, "not negative")
        if index >= count:
            raise ValueError(f"{name} is {index}; they count from 0, and the last is {count - 1}.")
        return index


class Axes:
    """Both axes of a problem. A table has the periods down and the regimes across."""

    def __init__(self) -> None:
        self.periods, self.regimes = Axis(), Axis()

    def order(self, axis: Axis, name: str, count: int, labels: Any) -> Index:
        """`Axis.order`, for an input that may have been given the wrong way round."""
        if axis is self.periods and self.regimes.is_named_by(labels) and labels.dtype.kind != "i":
            raise ValueError(
                f"{name} has a row for each regime, but rows are periods. Give a column for each "
                "regime: frame.T, or series.to_frame().T."
            )
        return axis.order(name, count, labels)

    def align(self, flat: Axis, name: str, value: Any, own: dict[int, Any] | None = None) -> Array:
        """Numbers in the problem's order. ``flat`` is the axis along which a flat array runs."""
        numbers = as_floats(name, value)
        own = axes_of(value) or own or {}
        along = {1: [flat], 2: [self.periods, self.regimes]}.get(numbers.ndim, [])
        for k, axis in enumerate(along, start=-numbers.ndim):
            if k in own or (numbers != numbers.take([0], k)).any():  # equal values have no order
                numbers = numbers.take(self.order(axis, name, numbers.shape[k], own.get(k)), k)
        numbers.flags.writeable = False
        return numbers

    def warn_if_ambiguous(self, initial_regime: Any) -> None:
        """Warn where labels suggest another order of time, or another start, than is used."""
        dates, regimes = self.periods.labels, self.regimes.labels
        if dates is not None and _is_time(dates) and not dates.is_monotonic_increasing:
            warn("The periods' labels are not in order, and are taken as listed. Use sort_index().")
        if regimes is None or regimes.dtype.kind not in "iuf" or initial_regime not in regimes:
            return
        label = regimes[initial_regime]
        if label != initial_regime:
            warn(
                f"initial_regime is {initial_regime}, and a number counts the regimes from 0, so "
                f"it means the one labelled {label}. Label them 0, 1, ... in order, or by name."
            )


def _is_time(labels: Any) -> bool:
    """Whether sorting would put these in order of time: dates, numbers, or text like 2024-03."""
    if labels.inferred_type in ("datetime64", "date", "period", "integer", "floating"):
        return True
    return all(re.fullmatch(r"\d{4}(\D{0,2}\d\d){0,2}|\d{4}-?Q\d", str(each)) for each in labels)
