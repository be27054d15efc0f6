"""The supplier's capacity, estimated from past orders and deliveries."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import stats

from swabkit.support import (
    Array,
    Labels,
    Table,
    as_distribution,
    as_floats,
    checked_number,
    from_atoms,
    warn,
)

_TAIL_POINTS = 32
_FEW_ORDERS = 10
_NEVER_REACHED = 1e6  # times the largest delivery


class Record(NamedTuple):
    """The orders behind a fit. It travels as the fit's ``_record``, so that `plan` can doubt it."""

    asked: Array
    got: Array
    largest: float  # delivery: the record shows nothing of capacity above it
    row: Any = None  # of a `Table`, which can hold many fits

    def standard_error(self, capacity: Any, q: float) -> float:
        """That of the mean delivery of an order of q, by Greenwood's formula.

        It counts one more shortfall, of half an order, since a record with none proves little.
        """
        short, times = np.unique(self.got[self.got < np.minimum(self.asked, q)], return_counts=True)
        at_risk = self.got.size - np.searchsorted(np.sort(self.got), short)
        brings = capacity.limited_moments(np.append(short, q))[0]
        unseen = brings[-1] / 2 / (1 + np.count_nonzero(self.asked >= q))
        weights = times / (at_risk * np.maximum(at_risk - times, 1))
        return float(np.sqrt(weights @ (brings[-1] - brings[:-1]) ** 2 + unseen**2))


class CapacityFit(NamedTuple):
    distribution: Any  # for the planner; it has the record even if no delivery was short
    atoms: tuple[Array, Array] | None  # capacities and probabilities; None if no delivery was short
    notes: list[str]


def fit_capacity(ordered: ArrayLike, received: ArrayLike, *, none_if_ample: bool = True) -> Any:
    """Estimate the distribution of a supplier's capacity from past orders.

    A short delivery shows the capacity. A full one shows only that it was at least the order, so
    the plain average of deliveries is too low. This is the Kaplan–Meier estimate, which uses both.

    Above the largest order that came in full, the record shows how often capacity lies there,
    but not how far. That part is a guess: an exponential tail, which falls at the average rate
    seen below it. `plan` knows which part that is, and rests no promise on it.

    Parameters
    ----------
    ordered, received
        One quantity for each order. Receiving nothing is a capacity of zero. Receiving too much
        counts as a full delivery. An order of zero is ignored.
    none_if_ample
        Whether to return None if no delivery was short. Give False for `plan`, which can then
        allow for what so good a record does not prove.

    Returns
    -------
    distribution or None
        A frozen discrete ``scipy.stats`` distribution, or None (ample capacity) if no delivery
        was short and ``none_if_ample``. Either will do as the ``capacity`` of `Problem` or `plan`.

    Warns
    -----
    UserWarning
        Of what the record cannot tell, and of over-deliveries.

    Examples
    --------
    >>> capacity = fit_capacity(ordered=[100] * 6 + [500] * 6, received=[100] * 6 + [200, 400] * 3)
    >>> print(capacity.mean())  # the deliveries average 200
    300.0
    """
    fit = estimate_capacity(ordered, received)
    if fit.atoms is None and none_if_ample:
        warn(" ".join([*fit.notes, "For a plan that allows for this, give none_if_ample=False."]))
        return None
    if fit.notes:
        warn(" ".join(fit.notes))
    record = vars(fit.distribution)["_record"]
    atoms = fit.atoms or ([_NEVER_REACHED * record.largest], [1])
    return _with_record(stats.rv_discrete(values=atoms)(), record)


def estimate_capacity(ordered: ArrayLike, received: ArrayLike) -> CapacityFit:
    asked, got = _orders(ordered, received)
    short = got < asked * (1 - 1e-9)
    largest, notes = float(np.minimum(asked, got).max()), []
    record = Record(asked, np.minimum(asked, got), largest)
    if extra := np.count_nonzero(got > asked * (1 + 1e-9)):
        notes.append(f"{extra:,} of {got.size:,} deliveries exceeded the order, and count as full.")
    if got.size < _FEW_ORDERS:
        notes.append(f"The estimate of capacity is rough, with only {got.size} on record.")
    if not short.any():
        notes.append(
            "No delivery was short, so capacity is taken as ample. The record shows nothing "
            f"about orders above {largest:,.10g}."
        )
        ample = _with_record(as_distribution("capacity", _NEVER_REACHED * largest), record)
        return CapacityFit(ample, None, notes)

    # A full delivery shows a capacity of at least the order, so it counts only below that.
    ends = np.sort(np.where(short, got, np.nextafter(asked, 0)))
    points, times = np.unique(got[short], return_counts=True)
    survival = np.cumprod(1 - times / (ends.size - np.searchsorted(ends, points)))
    probabilities = np.append(1, survival[:-1]) - survival
    if unseen := float(survival[-1]):
        points = np.append(points, _tail(largest, unseen))
        probabilities = np.append(probabilities, np.full(_TAIL_POINTS, unseen / _TAIL_POINTS))
    if unseen >= 0.05:
        notes.append(
            f"Capacity is {largest:,.10g} or more about {unseen:.0%} of the time. The record "
            "cannot tell how much more, so that part is a guess."
        )
    row = from_atoms(points, probabilities)
    fitted = _with_record(Table([row]), record._replace(row=row))
    return CapacityFit(fitted, (points, probabilities), notes)


def _with_record(capacity: Any, record: Record) -> Any:
    vars(capacity)["_record"] = record
    return capacity


def _tail(largest: float, unseen: float) -> Array:
    """Equally likely points above ``largest``, where P(x > t) = unseen ** (t / largest).

    The tail lengthens as shortfalls get rarer, so a supplier who was never short is its limit.
    """
    shares = (np.arange(_TAIL_POINTS, 0, -1) - 0.5) / _TAIL_POINTS
    return largest * (1 + np.log(shares) / np.log(unseen))


def _orders(ordered: ArrayLike, received: ArrayLike) -> tuple[Array, Array]:
    labels = Labels()
    asked = as_floats("ordered", labels.align("ordered", ordered))
    got = as_floats("received", labels.align("received", received))
    if got.ndim != 1 or asked.shape not in (got.shape, ()):
        raise ValueError(
            f"ordered has shape {asked.shape} and received {got.shape}; give two flat sequences, "
            "with one value for each order."
        )
    asked = np.broadcast_to(asked, got.shape)
    for name, values in ("ordered", asked), ("received", got):
        for at in np.flatnonzero(~np.isfinite(values) | (values < 0)):
            checked_number(f"{name}[{at}]", values[at], "not negative")  # refuses it by name
    asked, got = asked[asked > 0], got[asked > 0]
    if not got.any():
        raise ValueError(
            "No order brought anything, so there is no capacity to plan on. Check the "
            "quantities ordered and received."
        )
    return asked, got
