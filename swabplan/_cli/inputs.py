"""What the user's files say of each item: its history of demand, and its supplier."""

from argparse import Namespace
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial
from pathlib import Path
from typing import Any

import pandas as pd
from scipy import stats

from swabkit.distributions import from_moments
from swabkit.support import as_distribution, expand_home
from swabplan._capacity import CapacityFit, estimate_capacity
from swabplan._cli.options import FILE_FORM, columns_are_items
from swabplan._cli.respelling import arguments_to_flags, as_flags, explain_item_error
from swabplan._cli.values import StatedCapacity
from swabplan._examples import EXAMPLES, example_file
from swabplan.reading._deliveries import Deliveries, Orders
from swabplan.reading._demand import read_histories, read_history
from swabplan.reading._header import load_table
from swabplan.reading._history import ItemHistory
from swabplan.reading._options import Options, as_list


@dataclass(frozen=True, eq=False)
class Supplier:
    """The distribution of capacity, as `stated` in a flag or as `fit` to a `record` of orders."""

    distribution: Any = None  # None: ample
    stated: StatedCapacity | None = None
    record: Orders | None = None
    fit: CapacityFit | None = None


def locate(name: str) -> Path:
    """A user's file, or else a shipped example of that name, so that those work in any folder."""
    if not name:
        raise ValueError("a file's name is empty.")
    path = expand_home(name)
    shipped = path.name in EXAMPLES and path.parent in (Path(), Path("data"))
    return example_file(path.name) if shipped and not path.exists() else path.absolute()


def histories(options: Namespace) -> dict[Any, ItemHistory | ValueError]:
    """Each item's history, or why it has none. Unless flags name items, the one is None."""
    path = locate(options.file)
    with as_flags():
        reading = _reading_options(options)
        if not (options.by or columns_are_items(options)):
            return {None: _respelt(read_history(path, reading, options.sheet, options.encoding))}
        found, _ = read_histories(path, reading, options.sheet, options.encoding)
    return {
        item: ValueError(arguments_to_flags(explain_item_error(read)))
        if isinstance(read, ValueError)
        else _respelt(read)
        for item, read in found.items()
    }


def _reading_options(options: Namespace) -> Options:
    return Options(
        by=as_list(options.by),
        date=options.date,
        demand=as_list(options.demand),
        where=_conditions(options.where),
        cumulative=options.cumulative,
        sum_rows=options.sum_rows,
        dayfirst=options.dayfirst,
        decimal=options.decimal,
        period=options.period,
        gaps=options.gaps,
        ledger=options.ledger,
        count_rows=options.count_rows,
        each_column=options.each_column,
    )


def _respelt(history: ItemHistory) -> ItemHistory:
    attrs = history.series.attrs
    attrs["repairs"] = [arguments_to_flags(repair) for repair in attrs["repairs"]]
    return history._replace(stockouts=[arguments_to_flags(remark) for remark in history.stockouts])


def suppliers(options: Namespace) -> Callable[[pd.Series], Supplier]:
    """How to find a history's supplier. Rows chosen in FILE are chosen in the deliveries too."""
    if options.deliveries is None:
        stated = stated_supplier(options.capacity)
        return lambda _: stated

    names = {role: getattr(options, role) for role in ("ordered", "received", "outstanding")}
    own = _conditions(options.deliveries_where)
    form = {name: getattr(options, f"deliveries_{name}") for name in FILE_FORM}
    in_file = partial(as_flags, "in the deliveries file: ", "deliveries-")
    with in_file():
        table = load_table(locate(options.deliveries), list(names.values()), own, **form)
    taken = {column for name in own for column in table.matches(name)}

    def shared(name: str) -> bool:
        """Whether the deliveries have this column too, and no flag of their own chooses by it."""
        return bool(set(table.matches(name)) - taken)

    inherited = {name: value for name, value in _conditions(options.where).items() if shared(name)}
    where = inherited | own
    by = list(filter(shared, options.by or []))
    with in_file():
        picked = where | dict.fromkeys(by)
        deliveries = Deliveries(table, names, picked, form["decimal"], options.deliveries_lag)

    def fitted_supplier(labels: dict[Any, Any]) -> Supplier:
        with in_file():
            record = deliveries.orders(where | labels)
            fit = estimate_capacity(record.ordered, record.received)
        repairs = [arguments_to_flags(repair, "deliveries-") for repair in record.repairs]
        return Supplier(fit.distribution, record=replace(record, repairs=repairs), fit=fit)

    if by:
        return lambda history: fitted_supplier({name: history.attrs["labels"][name] for name in by})
    common = fitted_supplier({})
    return lambda _: common


@cache  # items with one supplier are planned as one batch
def stated_supplier(capacity: StatedCapacity | None) -> Supplier:
    if capacity is None:
        return Supplier()
    return Supplier(as_distribution("capacity", _distribution(*capacity)), stated=capacity)


def _distribution(family: str, numbers: Sequence[float]) -> Any:
    if family == "constant":
        return numbers[0]
    if family == "uniform":
        return stats.uniform(numbers[0], numbers[1] - numbers[0])
    return from_moments(family, *numbers)


def _conditions(pairs: Sequence[tuple[str, str]]) -> dict[str, Any]:
    """A column named twice takes either value."""
    values: dict[str, list[str]] = {}
    for column, value in pairs:
        values.setdefault(column, []).append(value)
    return {column: each if len(each) > 1 else each[0] for column, each in values.items()}
