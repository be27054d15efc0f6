"""What the user's files say of each item: its history of demand, and its supplier."""

import os
from argparse import Namespace
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path
from typing import Any

import pandas as pd
from scipy import stats

from swabkit.distributions import from_moments
from swabkit.support import as_distribution
from swabplan._capacity import CapacityFit, estimate_capacity
from swabplan._cli.options import FILE_FORM, READING
from swabplan._cli.respelling import as_flags, respell
from swabplan._cli.values import StatedCapacity
from swabplan._examples import EXAMPLES, example_file
from swabplan.reading import read_demand, read_demands
from swabplan.reading._deliveries import Deliveries
from swabplan.reading._header import read_table


@dataclass(frozen=True, eq=False)
class Supplier:
    """The distribution of capacity, as `stated` in a flag or as `fit` to a `record` of orders."""

    distribution: Any = None  # None: ample
    stated: StatedCapacity | None = None
    record: Any = None  # from `Deliveries.record`
    fit: CapacityFit | None = None


def locate(name: str) -> Path:
    """A user's file, or else a shipped example of that name, so that those work in any folder."""
    if not name:
        raise ValueError("a file's name is empty.")
    path = Path(os.path.expanduser(name))
    shipped = path.name in EXAMPLES and path.parent in (Path(), Path("data"))
    return example_file(path.name) if shipped and not path.exists() else path.absolute()


def histories(options: Namespace) -> dict[Any, pd.Series | ValueError]:
    """Each item's history, or why it has none. Unless flags name items, the one is None."""
    keywords = {name: getattr(options, name) for name in READING}
    path, where = locate(options.file), _conditions(options.where)
    with as_flags():
        if not (options.by or options.each_column or len(options.demand or []) > 1):
            return {None: _respelt(read_demand(path, where=where, **keywords))}
        found = read_demands(
            path, options.by, where=where, each_column=options.each_column, **keywords
        )
    return {
        item: ValueError(respell(str(read))) if isinstance(read, ValueError) else _respelt(read)
        for item, read in found.items()
    }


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
        table = read_table(locate(options.deliveries), list(names.values()), own, **form)
    taken = {column for name in own for column in table.matches(name)}

    def shared(name: str) -> bool:
        return bool(set(table.matches(name)) - taken)

    where = {name: v for name, v in _conditions(options.where).items() if shared(name)} | own
    by = list(filter(shared, options.by or []))
    with in_file():
        picked = where | dict.fromkeys(by)
        deliveries = Deliveries(table, names, picked, form["decimal"], options.deliveries_lag)

    def read(more: dict[Any, Any]) -> Supplier:
        with in_file():
            record = _respelt(deliveries.record(where | more), "deliveries-")
            fit = estimate_capacity(record["ordered"], record["received"])
        return Supplier(fit.distribution, record=record, fit=fit)

    if by:
        return lambda history: read({name: history.attrs["labels"][name] for name in by})
    common = read({})
    return lambda _: common


def _respelt(read: Any, prefix: str = "") -> Any:
    read.attrs["repairs"] = [respell(each, prefix) for each in read.attrs["repairs"]]
    return read


@cache  # items with one supplier are planned as one batch
def stated_supplier(capacity: StatedCapacity | None) -> Supplier:
    return Supplier(capacity and as_distribution("capacity", _distribution(*capacity)), capacity)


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
