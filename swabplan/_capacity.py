"""The supplier's capacity, estimated from past orders and deliveries."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import stats

from swabkit.support import (
    Array,
    Labels,
    Mask,
    Table,
    as_distribution,
    as_floats,
    checked_number,
    from_atoms,
    warn,
)

# The guessed tail has this many equally likely points. No promise rests on it, so a few will do.
_TAIL_POINTS = 32
# A capacity of this many times the largest delivery stands for "ample": no order comes near it.
_NEVER_REACHED = 1e6
# A delivery within this share of its order is full. The difference is rounding error.
_ROUNDING = 1e-9
# Rules of thumb for when to add a note. They change no number.
_FEW_ORDERS = 10  # fewer make a rough estimate
_NOTABLE_TAIL = 0.05  # the probability of the guessed tail


class Record(NamedTuple):
    """The orders behind a fit. It travels as the fit's ``_record``, so that `plan` can doubt it."""

    ordered: Array
    received: Array  # never more than was ordered
    largest: float  # the largest delivery: the record shows nothing of capacity above it
    row: Any = None  # the fit as a row of a `Table`, which can hold many fits

    def standard_error(self, capacity: Any, q: float) -> float:
        """The standard error of the mean delivery of an order of q, by Greenwood's formula.

        It counts one more shortfall, of half an order, since a record with none proves little.
        """
        is_short = self.received < np.minimum(self.ordered, q)
        short, ties = np.unique(self.received[is_short], return_counts=True)
        at_risk = self.received.size - np.searchsorted(np.sort(self.received), short)
        means = capacity.limited_moments(np.append(short, q))[0]
        extra_shortfall = means[-1] / 2 / (1 + np.count_nonzero(self.ordered >= q))
        weights = ties / (at_risk * np.maximum(at_risk - ties, 1))
        return float(np.sqrt(weights @ (means[-1] - means[:-1]) ** 2 + extra_shortfall**2))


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
    """`fit_capacity` for the planner's own use. It returns its notes, and does not warn."""
    ordered, received = _checked_orders(ordered, received)
    short = received < ordered * (1 - _ROUNDING)
    capped = np.minimum(ordered, received)
    largest = float(capped.max())
    record = Record(ordered, capped, largest)

    notes = []
    if over := np.count_nonzero(received > ordered * (1 + _ROUNDING)):
        notes.append(
            f"{over:,} of {received.size:,} deliveries exceeded the order, and count as full."
        )
    if received.size < _FEW_ORDERS:
        notes.append(f"The estimate of capacity is rough, with only {received.size} on record.")
    if not short.any():
        notes.append(
            "No delivery was short, so capacity is taken as ample. The record shows nothing "
            f"about orders above {largest:,.10g}."
        )
        ample = _with_record(as_distribution("capacity", _NEVER_REACHED * largest), record)
        return CapacityFit(ample, None, notes)

    points, survival = _kaplan_meier(ordered, received, short)
    probabilities = np.append(1, survival[:-1]) - survival
    unseen = float(survival[-1])
    if unseen:
        points = np.append(points, _tail(largest, unseen))
        probabilities = np.append(probabilities, np.full(_TAIL_POINTS, unseen / _TAIL_POINTS))
    if unseen >= _NOTABLE_TAIL:
        notes.append(
            f"Capacity is {largest:,.10g} or more about {unseen:.0%} of the time. The record "
            "cannot tell how much more, so that part is a guess."
        )
    row = from_atoms(points, probabilities)
    fitted = _with_record(Table([row]), record._replace(row=row))
    return CapacityFit(fitted, (points, probabilities), notes)


def _kaplan_meier(ordered: Array, received: Array, short: Mask) -> tuple[Array, Array]:
    """The capacities that were seen, and the probability of a capacity above each."""
    # A full delivery shows a capacity of at least the order, so it counts only below that.
    ends = np.sort(np.where(short, received, np.nextafter(ordered, 0)))
    points, ties = np.unique(received[short], return_counts=True)
    at_risk = ends.size - np.searchsorted(ends, points)
    return points, np.cumprod(1 - ties / at_risk, dtype=float)


def _with_record(capacity: Any, record: Record) -> Any:
    vars(capacity)["_record"] = record
    return capacity


def _tail(largest: float, unseen: float) -> Array:
    """Equally likely points above ``largest``, where P(x > t) = unseen ** (t / largest).

    The tail lengthens as shortfalls get rarer, so a supplier who was never short is its limit.
    """
    shares = (np.arange(_TAIL_POINTS, 0, -1) - 0.5) / _TAIL_POINTS
    return largest * (1 + np.log(shares) / np.log(unseen))


def _checked_orders(ordered: ArrayLike, received: ArrayLike) -> tuple[Array, Array]:
    """The quantities as arrays, without the orders of zero."""
    labels = Labels()
    orders = as_floats("ordered", labels.align("ordered", ordered))
    deliveries = as_floats("received", labels.align("received", received))
    if deliveries.ndim != 1 or orders.shape not in (deliveries.shape, ()):
        raise ValueError(
            f"ordered has shape {orders.shape} and received {deliveries.shape}; give two flat "
            "sequences, with one value for each order."
        )
    orders = np.broadcast_to(orders, deliveries.shape)
    for name, values in ("ordered", orders), ("received", deliveries):
        for at in np.flatnonzero(~np.isfinite(values) | (values < 0)):
            checked_number(f"{name}[{at}]", values[at], "not negative")  # refuses it by name
    placed = orders > 0
    orders, deliveries = orders[placed], deliveries[placed]
    if not deliveries.any():
        raise ValueError(
            "No order brought anything, so there is no capacity to plan on. Check the "
            "quantities ordered and received."
        )
    return orders, deliveries
