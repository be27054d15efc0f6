"""`--items`: a file with a row for each item, whose cells take the place of flags."""

import difflib
import re
from argparse import ArgumentTypeError, Namespace
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from swabkit.support import join_items
from swabplan._cli import values
from swabplan._cli.inputs import locate
from swabplan._cli.options import FILE_FORM, columns_are_items
from swabplan._cli.respelling import arguments_to_flags, as_flags
from swabplan.reading._header import load_table
from swabplan.reading._numbers import SPREADSHEET_ERROR, StoredNumber, is_missing
from swabplan.reading._table import Table
from swabplan.reading._tidy import total_rows
from swabplan.reading._words import as_option_name, normalize, quote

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
_WITH_UNIT = re.compile(r"([\d.,' ]*\d)\s*(%|/\D+)")  # as in 97,5% and 0,5/year
# The words of a unit that leave the number as it is. Those of `_UNITS` multiply it.
_NEUTRAL_UNIT_WORD = (
    r"[$€£¥/()\[\]]|\b(per|an?|and|in|units?|each|pcs|pieces|order|eur|usd|gbp|chf)\b"
)
_PERIOD_WORD = r"^(per |in |\W+)?(week|month|year)s?\W?$"
_UNITS: dict[str, dict[str, float]] = {
    **{name: {"day": 1, "week": 7} for name in ("lead_time", "review")},
    "holding_cost": {period: 1 / days for period, days in values.DAYS.items()},
    "fill_rate": {"%": 0.01, "percent": 0.01, "share": 1},
}
# A heading this like one of `COLUMNS`, by difflib's ratio, is taken for a misspelling of it. It is
# a rule of thumb: "stok" scores 0.89 against "stock", and "unit_cost" 0.53 against "order_cost".
_MISSPELLING_RATIO = 0.78


@dataclass
class Row:
    name: str
    given: dict[str, Any] = field(default_factory=dict)  # without the blank cells
    error: str | None = None


def read_items(options: Namespace, items: Iterable[str]) -> tuple[dict[str, Row], list[str]]:
    """Each item's row, by its normalized name, and sentences on how the file was read.

    `items` are those with a history, which are never taken for notes or totals.
    """
    with as_flags("in the item list: ", "items-"):
        form = {name: getattr(options, f"items_{name}") for name in FILE_FORM}
        named = options.by or ["item"]
        expected = [*(options.by or []), "item", *COLUMNS]
        table = load_table(locate(options.items), named, {}, expected=expected, **form)
        keys = _key_columns(table, options)
        columns = _value_columns(table, keys)
        rows = _read_rows(table, keys, columns, form["decimal"], set(map(normalize, items)))
    return rows, [f"Item list: {arguments_to_flags(note, 'items-')}" for note in table.repairs]


def _key_columns(table: Table, options: Namespace) -> list[int]:
    """The --by columns, or else one called item that holds the whole name."""
    several_columns = columns_are_items(options)
    candidates = [["item"]] if several_columns else [options.by, ["item"]]
    for names in candidates:
        if all(len(table.matches(name)) == 1 for name in names):
            return [table.matches(name)[0] for name in names]
    wanted = "'item'" if several_columns else join_items(map(quote, options.by))
    raise ValueError(
        f"the items must be named under {wanted}, but the columns are "
        f"{table.quoted(range(len(table.names)))}."
    )


def _value_columns(table: Table, keys: list[int]) -> dict[str, int]:
    columns = {}
    unused = []
    for j in table.columns:
        if j in keys:
            continue
        name = as_option_name(" ".join(table.labels[j][-1:]))
        if name in columns:
            raise ValueError(f"two columns are called {quote(name)}. Keep one.")
        if name in COLUMNS:
            columns[name] = j
        elif close := difflib.get_close_matches(name, COLUMNS, n=1, cutoff=_MISSPELLING_RATIO):
            raise ValueError(
                f"column {quote(table.names[j])} looks like {quote(close[0])}. Give it that name "
                "to have it used, or quite another to have it passed over."
            )
        elif table.samples[j]:
            unused.append(j)
    if not columns:
        raise ValueError(f"no column gives a value. Use any of {', '.join(COLUMNS)}.")
    if unused:
        table.repairs.append(f"These columns are not used: {table.quoted(unused)}.")
    return columns


def _read_rows(
    table: Table, keys: list[int], columns: dict[str, int], decimal: Any, items: set[str]
) -> dict[str, Row]:
    cells = table.grid.texts[table.codes[:, list(columns.values())]]
    labels = table.grid.texts[table.codes[:, keys]]
    unknown = np.array([normalize(" / ".join(each)) not in items for each in labels])
    # A row without a figure, of no known item, gives the units or is a note.
    notes = unknown & [not re.search(r"[\d#]", "".join(each)) for each in cells]
    units = _row_of_units(cells, notes)
    numbers = np.transpose([_leading_numbers(table, j, decimal) for j in columns.values()])
    kept = np.flatnonzero(~notes)
    label_columns = set(table.columns) - set(columns.values())
    notes[kept] = total_rows(table, kept, numbers[kept], unknown[kept], label_columns)
    if notes.any():
        skipped = table.describe_rows(np.flatnonzero(notes))
        table.repairs.append(f"Took {skipped} for units, notes or totals, and not for an item.")

    rows: dict[str, Row] = {}
    for i in np.flatnonzero(~notes).tolist():
        if not any(labels[i]):
            raise ValueError(f"row {table.line(i)} names no item. Name it, or remove the row.")
        row = Row(" / ".join(labels[i]))
        if normalize(row.name) in rows:
            raise ValueError(f"row {table.line(i)} lists {quote(row.name)} again. Keep one row.")
        rows[normalize(row.name)] = row
        for name, text, number, unit in zip(columns, cells[i], numbers[i], units, strict=True):
            try:
                if SPREADSHEET_ERROR.fullmatch(text) or not is_missing(text):
                    row.given[name] = COLUMNS[name](_as_flag_value(name, text, number, unit))
            except ArgumentTypeError as error:
                row.error = f"In row {table.line(i)} of the item list, {name} {error}."
        if "fill_rate" in row.given and "backorder_cost" in row.given:
            row.error = (
                f"Row {table.line(i)} of the item list has both a fill_rate and a backorder_cost. "
                "Keep one."
            )
    return rows


def _row_of_units(cells: np.ndarray, notes: np.ndarray) -> Iterable[str]:
    """The unit of each column, or blanks if no row gives them."""
    if notes[0]:
        return cells[0]
    # Sorting a sheet moves its row of units away from the header.
    for row in cells[notes]:
        if any(re.search(_PERIOD_WORD, normalize(text)) for text in row):
            return row
    return [""] * cells.shape[1]


def _leading_numbers(table: Table, column: int, decimal: str | None) -> np.ndarray:
    """The number with which each cell begins, under one decimal mark, or NaN."""
    texts, positions = table.distinct(column)
    for i, text in enumerate(texts):
        if found := _WITH_UNIT.fullmatch(text):
            # The point in 0.125/year is a flag's, unless the file has decimal commas.
            flagged = re.fullmatch(r"\d*\.\d+", found[1]) and table.grid.separator != ";"
            texts[i] = StoredNumber(found[1]) if flagged else found[1]
    return table.parse(texts, column, decimal)[positions]


def _as_flag_value(name: str, text: str, number: float, unit: str) -> str:
    """A cell as it would be written after the flag, given the unit over its column."""
    if SPREADSHEET_ERROR.fullmatch(text):
        raise ArgumentTypeError(f"is {text!r}, a spreadsheet's error. Correct it, or empty it")
    if np.isnan(number):
        return text
    if found := _WITH_UNIT.fullmatch(text):
        return f"{number}{found[2]}"
    word = re.sub(_NEUTRAL_UNIT_WORD, "", normalize(unit)).strip().removesuffix("s")
    if name not in _UNITS and name != "pack_size" and re.search("thous|mill|dozen|pack|%", word):
        raise ArgumentTypeError(f"is in {quote(unit)}. Write it out in single units")
    if name not in _UNITS or is_missing(word) or (name == "fill_rate" and number < 1):
        return str(number)
    if word not in _UNITS[name]:
        known = join_items(map(quote, _UNITS[name]))
        raise ArgumentTypeError(f"is in {quote(unit)}, but the known units are {known}")
    return str(number * _UNITS[name][word])
