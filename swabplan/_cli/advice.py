"""From the flags of `swabkit plan` to advice for each item. The report starts here too."""

import sys
from argparse import Namespace
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import pandas as pd

from swabkit.support import join_items
from swabplan._cli import inputs
from swabplan._cli.items import Row, read_items
from swabplan._cli.options import TERMS, missing_flag
from swabplan._cli.respelling import explain_item_error
from swabplan._forecast import check_enough
from swabplan._history import History, as_history
from swabplan._planner import CAUTION, PlanWithCautions, plans_with_cautions
from swabplan._terms import Terms
from swabplan.reading._history import ItemHistory
from swabplan.reading._words import normalize, quote

_BATCH_SIZE = 250  # items that are solved at once, between two reports of progress
_STALE_DAYS = 7  # a plan holds for a week, so a history that ends any earlier is out of date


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
    cautions: tuple[str, ...] = ()  # the first of the plan's notes, which must be read before it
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
        gap = self.plan.reorder_point - self.position
        size = self.plan.order_quantity
        return (gap // size + 1) * size if gap >= 0 else 0.0

    @property
    def days_of_cover(self) -> float | None:
        """How long the inventory position lasts at the forecast rate."""
        if self.plan is None or self.position is None:
            return None
        return max(self.position, 0) / self.plan.demand_rate


def advise(options: Namespace, *, progress: bool = False) -> list[Advice]:
    """Advice for each item. An error in one item among several is kept in its `error`."""
    results = _gather(options)
    ready = [advice for advice in results if not advice.error]
    latest = max((advice.history.index[-1] for advice in ready), default=None)
    for done in range(0, len(ready), _BATCH_SIZE):
        batch = ready[done : done + _BATCH_SIZE]
        for advice, planned in zip(batch, _plan_batch(batch), strict=True):
            if planned is not None:
                _take_plan(advice, planned, latest)
        if progress and len(ready) > _BATCH_SIZE:
            count = f"Planned {done + len(batch):,} of {len(ready):,} items."
            print(count, file=sys.stderr, flush=True)
    return results


def _plan_batch(batch: list[Advice]) -> Sequence[PlanWithCautions | None]:
    """A plan for each item. If one has none, halving the batch finds which."""
    try:
        terms = [Terms(**advice.terms, **advice.lots) for advice in batch]
        return plans_with_cautions([advice.checked for advice in batch], terms)
    except ValueError as error:
        if batch[0].item is None:
            raise
        if len(batch) == 1:
            batch[0].error = explain_item_error(error)
            return [None]
        half = len(batch) // 2
        return [*_plan_batch(batch[:half]), *_plan_batch(batch[half:])]


def _take_plan(advice: Advice, planned: PlanWithCautions, latest: pd.Timestamp) -> None:
    """Keep the plan, and add to its notes what only the command knows."""
    first = _record_cautions(advice)
    notes = (*first, *planned.plan.notes, *advice.notes, *_notes(advice, latest))
    advice.plan = replace(planned.plan, notes=notes)
    advice.cautions = (*first, *planned.cautions)


def _gather(options: Namespace) -> list[Advice]:
    """All that is known of each item before it is planned."""
    histories = inputs.histories(options)
    has_list = options.items is not None
    stock, on_order = _stock_and_on_order(options, list(histories))
    rows, list_repairs = read_items(options, histories) if has_list else ({}, [])
    supplier_of = inputs.suppliers(options)
    terms = {name: getattr(options, name) for name in TERMS}
    results = []
    for item, history in histories.items():
        advice = Advice(item=item, stock=stock.get(item), on_order=on_order.get(item, 0.0))
        row = rows.pop(normalize(item), None)
        try:
            if isinstance(history, ValueError):
                raise history
            _take_history(advice, history, list_repairs)
            advice.terms = dict(terms)
            if has_list:
                _take_row(advice, row)
            advice.supplier = advice.supplier or supplier_of(advice.history)
            advice.terms["capacity"] = advice.supplier.distribution
        except ValueError as error:
            if item is None:
                raise
            advice.error = explain_item_error(error)
        results.append(advice)
    unknown = "It is in the item list, but has no history of demand."
    return results + [Advice(item=row.name, error=unknown) for row in rows.values()]


def _stock_and_on_order(
    options: Namespace, items: list[Any]
) -> tuple[dict[Any, float], dict[Any, float]]:
    """What --stock and --on-order give for each item."""
    has_list = options.items is not None
    stock = _amounts("--stock", options.stock, items, for_all=has_list)
    on_order = _amounts("--on-order", options.on_order, items, for_all=has_list)
    unstocked = [item for item in on_order if item not in stock]
    if unstocked and not has_list:
        whose = "" if unstocked[0] is None else f" for {quote(unstocked[0])}"
        raise ValueError(f"--on-order{whose} needs --stock too.")
    if min(on_order.values(), default=0) < 0:
        raise ValueError("--on-order must be zero or more. Backorders come off --stock.")
    return stock, on_order


def _take_history(advice: Advice, history: ItemHistory, list_repairs: list[str]) -> None:
    """Check and keep a history. A stockout bears on the plan, so it is a note and not a repair."""
    series = history.series
    advice.checked = as_history(series)
    check_enough(advice.checked)
    advice.notes += history.stockouts
    repairs = [repair for repair in series.attrs["repairs"] if repair not in history.stockouts]
    series.attrs["repairs"] = repairs + list_repairs
    advice.history = series


def _take_row(advice: Advice, row: Row | None) -> None:
    """Let an item's own values take the place of the flags."""
    if row is None:
        advice.notes.append("It is not in the item list, so the flags alone were used.")
    elif row.error:
        raise ValueError(row.error)
    given = dict(row.given if row else {})
    if given.keys() & {"backorder_cost", "fill_rate"}:
        advice.terms |= {"backorder_cost": None, "fill_rate": None}
    advice.stock = given.pop("stock", advice.stock)
    advice.on_order = given.pop("on_order", advice.on_order)
    if "capacity" in given:
        advice.supplier = inputs.stated_supplier(given.pop("capacity"))
    advice.lots = {name: given.pop(name, 0.0) for name in ("pack_size", "minimum_order")}
    advice.terms |= given
    if missing := missing_flag(advice.terms):
        place = "Its row in the item list lacks a value" if row else "It is not in the item list"
        raise ValueError(f"{place}. Give it there, or give {missing}.")


def _record_cautions(advice: Advice) -> list[str]:
    record = advice.supplier.record
    if record is None or not record.looks_cumulative:
        return []
    doubt = "the deliveries look like running totals, but each row was taken for one order."
    return [CAUTION + doubt]


def _notes(advice: Advice, latest: pd.Timestamp) -> Iterator[str]:
    last = advice.history.index[-1]
    if advice.history.attrs["period"] == "month":
        last += pd.offsets.MonthEnd()
    if (latest - last).days > _STALE_DAYS:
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
    known = {normalize(item): item for item in items if item is not None}
    amounts = {}
    for name, units in pairs:
        if name is None and for_all:
            continue
        if name is not None and not known:
            raise ValueError(f"{flag} names the item {quote(name)}, which needs --by COLUMN.")
        unclear = len(items) > 1 if name is None else normalize(name) not in known
        if unclear:
            raise ValueError(
                f"{flag} must be ITEM=UNITS, where ITEM is one of "
                f"{join_items(map(quote, known.values()), 15)}."
            )
        item = items[0] if name is None else known[normalize(name)]
        if item in amounts:
            raise ValueError(f"{flag} is given twice for one item. Give the total.")
        amounts[item] = units
    unnamed = [units for name, units in pairs if name is None and for_all]
    if len(unnamed) > 1:
        raise ValueError(f"{flag} is given twice without an item. Give it once.")
    defaults = dict.fromkeys(items, unnamed[0]) if unnamed else {}
    return defaults | amounts
