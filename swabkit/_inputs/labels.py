"""Matches pandas inputs by label, as pandas itself would, without importing pandas."""

from typing import Any

import numpy as np

from swabkit._inputs.checks import warn


class Labels:
    """The labels along a batch's axes. The first labelled input fixes the order on each axis.

    Axes are counted from the last, as in broadcasting: a Series runs along axis -1, and a
    DataFrame along axes -2 and -1.
    """

    def __init__(self, axes: dict[int, Any] | None = None) -> None:
        self.axes = dict(axes or {})
        self._moved: dict[int, str] = {}  # the first input that was reordered, by axis length
        self._plain: dict[int, str] = {}  # the first input without labels, by axis length

    def align(self, name: str, value: Any, axes: dict[int, Any] | None = None) -> Any:
        """``value`` in the batch's order. ``axes`` are its labels, if it is not a pandas object."""
        if isinstance(value, float | int):
            return value
        axes = axes_of(value) or axes
        if not axes:
            self._plain.setdefault(_unlabelled_length(value), name)
        for axis, own in (axes or {}).items():
            runs_along = np.ndim(value) >= -axis and np.shape(value)[axis] == len(own)
            order = self._order(name, axis, own) if runs_along else None
            if order is not None:
                value = np.take(np.asarray(value), order, axis)
                self._moved.setdefault(len(own), name)
        for length in self._moved.keys() & self._plain.keys():
            warn(
                f"{self._plain.pop(length)} has no labels, and {self._moved[length]} lists its "
                "labels in another order than the first labelled input. That first order is "
                "used for both; give every input labels, or put them all in one order."
            )
        return value

    def _order(self, name: str, axis: int, own: Any) -> Any:
        """Where each of the batch's labels stands among ``own``; None if nothing has to move."""
        known = self.axes.get(axis)
        if known is None or (len(known) != len(own) and len(own) > 1):
            self.axes[axis] = own
            return None
        if len(known) != len(own) or _are_equal(known, own):
            return None
        if known.is_unique and own.is_unique and set(known) == set(own):
            return own.get_indexer(known)
        if _only_counts(known):
            self.axes[axis] = own
        elif not _only_counts(own):
            warn(
                f"{name} is labelled {_first_few(own)}, but an earlier input is labelled "
                f"{_first_few(known)}. They cannot be matched by label, so they are matched by "
                "position. Give them the same labels, each once."
            )
        return None

    def fitted(self, shape: tuple[int, ...]) -> dict[int, Any]:
        """The labels of those axes that a batch of this shape really has."""
        return {
            axis: index
            for axis, index in self.axes.items()
            if len(shape) >= -axis and shape[axis] == len(index)
        }


def axes_of(value: Any) -> dict[int, Any]:
    """The labels of a Series or DataFrame, by axis. Anything else has none."""
    return dict(enumerate(value.axes, start=-value.ndim)) if hasattr(value, "iloc") else {}


def _unlabelled_length(value: Any) -> int:
    """The length of a user's plain sequence. A problem's own arrays are read-only, and in order."""
    if isinstance(value, np.ndarray):
        return value.shape[-1] if value.ndim and value.flags.writeable else 1
    return len(value) if isinstance(value, list | tuple) else 1


def _are_equal(first: Any, second: Any) -> bool:
    """Whether labels agree one by one. pandas warns if left to compare dates with timestamps."""
    for stamps, dates in (first, second), (second, first):
        if stamps.dtype.kind == "M" and dates.inferred_type == "date":
            return stamps.equals(type(stamps)(dates))
    return first.equals(second)


def _only_counts(index: Any) -> bool:
    """Whether these are the 0, 1, 2, ... that pandas gives to values without labels."""
    return index.tolist() == list(range(len(index)))


def _first_few(index: Any) -> str:
    shown = [repr(label) for label in index[:3].tolist()]
    if len(index) > len(shown):
        shown.append("...")
    return ", ".join(shown)
