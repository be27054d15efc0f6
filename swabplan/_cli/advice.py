"""From the flags of `swabkit plan` to advice for each item. The report starts here too."""

import sys
import warnings
from argparse import Namespace
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import pandas as pd

from swabplan._cli import inputs
from swabplan._cli.items import Row, read_items
from swabplan._cli.options import TERMS, lacking
from swabplan._forecast import check_enough
from swabplan._history import History, as_history
from swabplan._planner import CAUTION, Plan, plans
from swabplan._terms import Terms
from swabplan.reading import RepairWarning
from swabplan.reading._deliveries import TAKEN_AS_ORDERS
from swabplan.reading._history import UNDERSTATED
from swabplan.reading._words import fold, listing, quote

_BATCH = 250  # items between two reports of progress


@dataclass(kw_only=True)
class Advice:
    """One item's plan, or the `error` that says why it has none."""

    item: str | None
    history: Any = None
    checked: History = field(init=False, repr=False)  # as the planner takes it
    supplier: Any = None
    terms: dict[str, Any] = field(default_factory=dict)  # the keywords of `plan` and `replay`
    lots: dict[str, Any] = field(default_factory=dict)  # pack size and minimum order
    plan: Any = None
    stock: float | None = None
    on_order: float = 0.0
    error: str | None = None
    notes: list[str] = field(default_factory=list)  # on the user's files

    @property
    def position(self) -> float | None:
        """The inventory position: stock on hand and on order, less backorders."""
        return None if self.stock is None else self.stock + self.on_order

    @property
    def to_order(self) -> float | None:
        """As many usual orders as lift the position above R. None without a plan or a stock."""
        if self.plan is None or self.position is None:
            return None
        gap, size = self.plan.reorder_point - self.position, self.plan.order_quantity
        return (gap // size + 1) * size if gap >= 0 else 0.0

    @property
    def days_of_cover(self) -> float | None:
        """How long the inventory position lasts at the forecast rate."""
        if self.plan is None or self.position is None:
            return None
        return max(self.position, 0) / self.plan.demand_rate


def advise(options: Namespace, *, progress: bool = False) -> list[Advice]:
    """Advice for each item. A fault of one item among several is kept in its `error`."""
    with warnings.catch_warnings(action="ignore", category=RepairWarning):  # they are in attrs
        results = _gather(options)
    ready = [advice for advice in results if not advice.error]
    latest = max((advice.history.index[-1] for advice in ready), default=None)
    for done in range(0, len(ready), _BATCH):
        batch = ready[done : done + _BATCH]
        for advice, made in zip(batch, _plans(batch), strict=True):
            if made is not None:
                notes = (*made.notes, *advice.notes, *_notes(advice, latest))
                advice.plan = replace(made, notes=(*_doubted_record(advice), *notes))
        if progress and len(ready) > _BATCH:
            count = f"Planned {done + len(batch):,} of {len(ready):,} items."
            print(count, file=sys.stderr, flush=True)
    return results


def _plans(batch: list[Advice]) -> Sequence[Plan | None]:
    """A plan for each item. If one has none, halving the batch finds which."""
    try:
        terms = [Terms(**advice.terms, **advice.lots) for advice in batch]
        return plans([advice.checked for advice in batch], terms)
    except ValueError as error:
        if batch[0].item is None:
            raise
        if half := len(batch) // 2:
            return [*_plans(batch[:half]), *_plans(batch[half:])]
        batch[0].error = str(error)
        return [None]


def _gather(options: Namespace) -> list[Advice]:
    """All that is known of each item before it is planned."""
    histories = inputs.histories(options)
    listed = options.items is not None
    stock = _amounts("--stock", options.stock, list(histories), for_all=listed)
    on_order = _amounts("--on-order", options.on_order, list(histories), for_all=listed)
    if not listed and (unstocked := [item for item in on_order if item not in stock]):
        whose = "" if unstocked[0] is None else f" for {quote(unstocked[0])}"
        raise ValueError(f"--on-order{whose} needs --stock too.")
    if min(on_order.values(), default=0) < 0:
        raise ValueError("--on-order must be zero or more. Backorders come off --stock.")

    rows, repairs = read_items(options, histories) if listed else ({}, [])
    supplier_of, results = inputs.suppliers(options), []
    terms = {name: getattr(options, name) for name in TERMS}
    for item, history in histories.items():
        advice = Advice(item=item, stock=stock.get(item), on_order=on_order.get(item, 0.0))
        row = rows.pop(fold(item), None)
        try:
            if isinstance(history, ValueError):
                raise history
            advice.checked = as_history(history)
            check_enough(advice.checked)
            said = [*history.attrs["repairs"], *repairs]
            advice.notes += [each for each in said if each.endswith(UNDERSTATED)]
            history.attrs["repairs"] = [each for each in said if each not in advice.notes]
            advice.history, advice.terms = history, dict(terms)
            if listed:
                _take_row(advice, row)
            advice.supplier = advice.supplier or supplier_of(history)
            advice.terms["capacity"] = advice.supplier.distribution
        except ValueError as error:
            if item is None:
                raise
            advice.error = str(error)
        results.append(advice)
    unknown = "It is in the item list, but has no history of demand."
    return results + [Advice(item=row.name, error=unknown) for row in rows.values()]


def _take_row(advice: Advice, row: Row | None) -> None:
    """Let an item's own values take the place of the flags."""
    if row is None:
        advice.notes.append("It is not in the item list, so the flags alone were used.")
    elif row.fault:
        raise ValueError(row.fault)
    given = dict(row.given if row else {})
    if given.keys() & {"backorder_cost", "fill_rate"}:
        advice.terms |= {"backorder_cost": None, "fill_rate": None}
    advice.stock = given.pop("stock", advice.stock)
    advice.on_order = given.pop("on_order", advice.on_order)
    if "capacity" in given:
        advice.supplier = inputs.stated_supplier(given.pop("capacity"))
    advice.lots = {name: given.pop(name, 0.0) for name in ("pack_size", "minimum_order")}
    advice.terms |= given
    if missing := lacking(advice.terms):
        place = "Its row in the item list lacks a value" if row else "It is not in the item list"
        raise ValueError(f"{place}. Give it there, or give {missing}.")


def _doubted_record(advice: Advice) -> list[str]:
    said = [] if advice.supplier.record is None else advice.supplier.record.attrs["repairs"]
    doubt = "the deliveries look like running totals, but each row was taken for one order."
    return [CAUTION + doubt for each in said if each.endswith(TAKEN_AS_ORDERS)]


def _notes(advice: Advice, latest: pd.Timestamp) -> Iterator[str]:
    last = advice.history.index[-1]
    if advice.history.attrs["period"] == "month":
        last += pd.offsets.MonthEnd()
    if (latest - last).days > 7:
        yield (
            f"This item's history ends on {last.date()}, but others run to {latest.date()}. "
            "The plan is for the earlier date."
        )
    if fit := advice.supplier.fit:
        yield from fit.notes


def _amounts(
    flag: str, pairs: Sequence[tuple[Any, float]], items: list[Any], *, for_all: bool
) -> dict[Any, float]:
    """Each item's amount. With ``for_all``, one without a name is for all the others."""
    known, amounts = {fold(item): item for item in items if item is not None}, {}
    for name, units in pairs:
        if name is None and for_all:
            continue
        if name is not None and not known:
            raise ValueError(f"{flag} names the item {quote(name)}, which needs --by COLUMN.")
        if (len(items) > 1) if name is None else (fold(name) not in known):
            raise ValueError(
                f"{flag} must be ITEM=UNITS, where ITEM is one of "
                f"{listing(map(quote, known.values()), 15)}."
            )
        item = items[0] if name is None else known[fold(name)]
        if item in amounts:
            raise ValueError(f"{flag} is given twice for one item. Give the total.")
        amounts[item] = units
    bare = [units for name, units in pairs if name is None and for_all]
    if len(bare) > 1:
        raise ValueError(f"{flag} is given twice without an item. Give it once.")
    return (dict.fromkeys(items, bare[0]) if bare else {}) | amounts
