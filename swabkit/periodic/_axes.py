"""Matches pandas inputs by label, along the periods and along the regimes."""

from os.path import commonprefix
from typing import Any

import numpy as np

from swabkit._inputs.checks import Array, Index, as_floats, checked_count, warn
from swabkit._inputs.labels import Labels, axes_of


class Axis:
    """The periods or the regimes. The first labelled input fixes their order."""

    def __init__(self, labels: Any = None) -> None:
        self._matcher = Labels(None if labels is None else {-1: labels})

    @property
    def labels(self) -> Any:
        """A pandas index, or None if no input has labels."""
        return self._matcher.axes.get(-1)

    def order(self, name: str, count: int, labels: Any = None) -> Index:
        """Which of an input's ``count`` entries comes first, which second, and so on."""
        own = None if labels is None or count == 1 else {-1: labels}
        return self._matcher.align(name, np.arange(count), own)

    def is_named_by(self, labels: Any) -> bool:
        """Whether these are its own labels. Numbers prove nothing: they could count anything."""
        if self.labels is None or labels is None or labels.dtype.kind in "iuf":
            return False
        return len(labels) == len(self.labels) and set(labels) == set(self.labels)

    def index(self, name: str, value: Any, count: int) -> int:
        """A label, or a number from 0 to ``count`` − 1, as that number."""
        if self.labels is not None and np.asarray(value).dtype.kind not in "iuf":
            if np.ndim(value) or (found := np.flatnonzero(self.labels == value)).size != 1:
                raise ValueError(
                    f"{name} is {value!r:.60}; give a number from 0 to {count - 1}, or a label "
                    f"that occurs once, such as {self.labels.tolist()[0]!r}."
                )
            return int(found[0])
        index = checked_count(name, value, "not negative")
        if index >= count:
            raise ValueError(f"{name} is {index}; they count from 0, and the last is {count - 1}.")
        return index


class Axes:
    """Both axes of a problem. A table has the periods down and the regimes across."""

    def __init__(self) -> None:
        self.periods, self.regimes = Axis(), Axis()

    def align(self, flat: Axis, name: str, value: Any, own: dict[int, Any] | None = None) -> Array:
        """Numbers in the problem's order. ``flat`` is the axis along which a flat array runs."""
        numbers, own = as_floats(name, value), axes_of(value) or own or {}
        along = {1: [flat], 2: [self.periods, self.regimes]}.get(numbers.ndim, [])
        for k, axis in enumerate(along, start=-numbers.ndim):
            count, labels = numbers.shape[k], own.get(k)
            if axis is self.periods and self.regimes.is_named_by(labels):
                raise ValueError(f"{name} has a row for each regime; transpose it, with .T.")
            if labels is not None or (numbers != numbers.take([0], k)).any():
                numbers = numbers.take(axis.order(name, count, labels), k)
        return as_floats(name, numbers)

    def upright(self, value: Any) -> Any:
        """A Series or DataFrame that lists the regimes down its side, turned to have them across."""
        if not (hasattr(value, "iloc") and self.regimes.is_named_by(value.index)):
            return value
        return value.T if value.ndim == 2 else value.to_frame().T

    def warn_of_doubts(self, initial_regime: Any) -> None:
        """Warn where labels suggest another order of time, or another start, than is used."""
        dates, regimes = self.periods.labels, self.regimes.labels
        dated = dates is not None and dates.inferred_type in ("datetime64", "date", "period")
        if dated and not dates.is_monotonic_increasing:
            warn(
                "The dates of the first labelled input are not in order, and the periods follow "
                "them as listed. Sort it with sort_index()."
            )
        if regimes is None or regimes.dtype.kind not in "iuf" or initial_regime not in regimes:
            return
        if (label := regimes[int(initial_regime)]) != initial_regime:
            warn(
                f"initial_regime is {initial_regime}, and a number counts the regimes from 0, so "
                f"it means the one labelled {label}. Label them 0, 1, ... in order, or by name."
            )


def columns_as_rows(transition: Any) -> Any:
    """A DataFrame's column labels, spelled as its rows are: "to_up" is "from_up", and "1" is 1."""

    def stems(labels: Any) -> list[str]:
        words = [str(label).casefold() for label in labels]
        start = len(commonprefix(words))
        return [word[start:] for word in words]

    rows, columns = stems(transition.index), stems(transition.columns)
    if sorted(rows) != sorted(columns) or len(set(rows)) < len(rows):
        return transition.columns
    return transition.index[[rows.index(stem) for stem in columns]]
