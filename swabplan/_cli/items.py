"""`--items`: a file with a row for each item, whose cells take the place of flags."""

import difflib
import re
from argparse import ArgumentTypeError, Namespace
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from swabplan._cli import values
from swabplan._cli.inputs import locate
from swabplan._cli.options import FILE_FORM
from swabplan._cli.respelling import respell
from swabplan.reading._header import read_table
from swabplan.reading._numbers import is_missing
from swabplan.reading._table import Table
from swabplan.reading._words import fold, listing, quote

# A cell is written as the flag of the same name is.
COLUMNS: dict[str, Callable[[str], Any]] = {
    "stock": values.number,
    "on_order": values.not_negative,
    "lead_time": values.not_negative,
    "review": values.whole_days,
    "order_cost": values.positive,
    "holding_cost": values.daily_cost,
    "backorder_cost": values.positive,
    "fill_rate": values.share,
    "capacity": values.capacity,
    "pack_size": values.not_negative,
    "minimum_order": values.not_negative,
}


@dataclass
class Row:
    name: str
    given: dict[str, Any] = field(default_factory=dict)  # without the blank cells
    fault: str | None = None


def read_items(options: Namespace) -> tuple[dict[str, Row], list[str]]:
    """Each item's row, by its folded name, and sentences on how the file was read."""
    try:
        form = {name: getattr(options, f"items_{name}") for name in FILE_FORM}
        table = read_table(locate(options.items), options.by or ["item"], {}, **form)
        keys = _key_columns(table, options)
        columns, unused = _value_columns(table, keys)
        rows = _rows(table, keys, columns, form["decimal"])
    except ValueError as error:
        raise ValueError(f"in the item list: {_with_flags(str(error))}") from None
    notes = [_with_flags(repair) for repair in table.repairs]
    if unused:
        notes.append(f"These columns are not used: {table.quoted(unused)}.")
    return rows, [f"Item list: {note}" for note in notes]


def _with_flags(message: str) -> str:
    return re.sub(r"--(sheet|decimal|encoding)\b", r"--items-\1", respell(message))


def _key_columns(table: Table, options: Namespace) -> list[int]:
    """The --by columns, or else one called item that holds the whole name."""
    several_columns = options.each_column or len(options.demand or []) > 1
    for names in [options.by] * (not several_columns) + [["item"]]:
        if all(len(table.matches(name)) == 1 for name in names):
            return [table.matches(name)[0] for name in names]
    wanted = "'item'" if several_columns else listing(map(quote, options.by))
    raise ValueError(
        f"the items must be named under {wanted}, but the columns are "
        f"{table.quoted(range(len(table.names)))}."
    )


def _value_columns(table: Table, keys: list[int]) -> tuple[dict[str, int], list[int]]:
    columns, unused = {}, []
    for j in (j for j in range(len(table.names)) if j not in keys):
        name = re.sub(r"[\s-]+", "_", fold(" ".join(table.labels[j][-1:])))
        if name in columns:
            raise ValueError(f"two columns are called {quote(name)}. Keep one.")
        if name in COLUMNS:
            columns[name] = j
        elif close := difflib.get_close_matches(name, COLUMNS, n=1, cutoff=0.78):
            raise ValueError(
                f"column {quote(table.names[j])} looks like {quote(close[0])}. Give it that name "
                "to have it used, or quite another to have it passed over."
            )
        elif table.samples[j]:
            unused.append(j)
    if not columns:
        raise ValueError(f"no column gives a value. Use any of {', '.join(COLUMNS)}.")
    return columns, unused


def _rows(table: Table, keys: list[int], columns: dict[str, int], decimal: Any) -> dict[str, Row]:
    numbers = {name: table.numbers([j], decimal) for name, j in columns.items()}
    rows: dict[str, Row] = {}
    for i in range(len(table.codes)):
        labels = [table.cell(i, j) for j in keys]
        if not any(labels):
            raise ValueError(f"row {table.line(i)} names no item. Name it, or remove the row.")
        row = Row(" / ".join(labels))
        if rows.setdefault(fold(row.name), row) is not row:
            raise ValueError(f"row {table.line(i)} lists {quote(row.name)} again. Keep one row.")
        for name, j in columns.items():
            text, number, faulty = table.cell(i, j), *(each[i, 0] for each in numbers[name])
            if is_missing(text):
                continue
            try:
                row.given[name] = COLUMNS[name](text if faulty or np.isnan(number) else str(number))
            except ArgumentTypeError as error:
                row.fault = f"In row {table.line(i)} of the item list, {name} {error}."
        if "fill_rate" in row.given and "backorder_cost" in row.given:
            row.fault = (
                f"Row {table.line(i)} of the item list has both a fill_rate and a backorder_cost. "
                "Keep one."
            )
    return rows
