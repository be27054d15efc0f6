"""Choosing the columns that hold the dates and the demand."""

import re
from typing import NamedTuple

import numpy as np
import pandas as pd

from ._dates import DATE_WORD, MONTH_WORD, WEEK_WORD, parse_dates
from ._table import Table
from ._words import fold, quote

_YEAR_WORD = re.compile(r"year|jahr|ann[ée]e|\ba[ñn]n?o\b|jaar|\bår\b|vuosi|\brok\b|год|年")
_DAY_WORD = re.compile(r"\b(day|tag|jour|d[ií]a|giorno|dag|день)\b|^日$")


class Dates(NamedTuple):
    columns: list[int]  # several if the year stands apart from the week or month
    days: np.ndarray  # for each row, days from 1970 or NaN
    period: str | None  # "week" or "month" if the dates name one


def find_dates(
    table: Table, name: str | None, taken: set[int], dayfirst: bool | None, period: str | None
) -> Dates:
    """The dates in the named column, or in the only one that has any."""

    def read(columns: list[int], repairs: list[str]) -> Dates:
        texts, positions = table.distinct(columns[0])
        for j in columns[1:]:
            more, places = table.distinct(j)
            positions, pairs = pd.factorize(positions * len(more) + places)
            texts = texts[pairs // len(more)] + " " + more[pairs % len(more)]
        days, named = parse_dates(texts, table.names[columns[-1]], dayfirst, period, repairs)
        return Dates(columns, days[positions], named)

    def has_dates(columns: list[int]) -> bool:
        return not np.isnan(read(columns, []).days).all()

    free = [j for j in range(len(table.names)) if j not in taken]
    if name is not None:
        found = [table.find(name, "date")]
    else:
        found = [j for j in table.date_columns if j in free]
        # The day of the export, the same in every row, is no rival.
        found = [j for j in found if len(table.samples[j]) > 1] or found
        found = found or [j for j in _called(table, DATE_WORD, free) if has_dates([j])]
    if found:
        column = max(found, key=lambda j: np.count_nonzero(table.codes[:, j]))
        dates = read([column], table.repairs)
        if any((np.abs(read([j], []).days - dates.days) > 0).any() for j in found if j != column):
            raise ValueError(
                f"Columns {table.quoted(found)} hold different dates. Choose one with date=..."
            )
        if not np.isnan(dates.days).all():
            return dates
    parts = _date_parts(table)
    if parts and set(found) <= set(parts) and has_dates(parts):
        return read(parts, table.repairs)
    if found:
        example = next(iter(table.samples[found[0]]), "")
        raise ValueError(
            f"Column {table.quoted(found)} holds values such as {quote(example)}, which are not "
            "dates. A year or a count of days is not enough: write dates such as 2021-03-04, "
            "2021-W09 or 2021-03, or name another column with date=..."
        )
    raise ValueError(
        "No column holds dates; plain numbers, such as years or a count of days, are not dates. "
        "Write dates such as 2021-03-04 down one column, or name that column with date=... "
        f"The columns are {table.quoted(range(len(table.names)))}."
    )


def _called(table: Table, word: re.Pattern[str], columns: list[int]) -> list[int]:
    return [j for j in columns if word.search(fold(table.names[j]))]


def _date_parts(table: Table) -> list[int]:
    """Columns of year, month and day; of year and week; or of year and month."""
    columns = list(range(len(table.names)))
    year, month, week, day = (
        _called(table, word, columns) for word in (_YEAR_WORD, MONTH_WORD, WEEK_WORD, _DAY_WORD)
    )
    # "Tests per week" is a quantity, not a week's number.
    week, month, day = (
        [j for j in part if all(len(t) < 3 or not t.isdecimal() for t in table.samples[j])]
        for part in (week, month, day)
    )
    for parts in ([year, month, day], [year, week], [year, month]):
        if all(parts):
            return [part[0] for part in parts] if all(len(part) == 1 for part in parts) else []
    return []


def find_demand(table: Table, name: str | None, dates: list[int], taken: set[int]) -> int:
    """The named column, or the only one left that holds numbers."""
    if name is not None:
        if (column := table.find(name, "demand")) in dates:
            raise ValueError(f"Column {quote(name)} holds the dates. Name another with demand=...")
        return column
    columns = [j for j in table.number_columns if j not in dates and j not in taken]
    if len(columns) == 1:
        return columns[0]
    if columns:
        raise ValueError(
            f"Several columns could be the demand: {table.quoted(columns)}. "
            "Choose one with demand=..."
        )
    raise ValueError(
        f"No column holds numbers: the columns are {table.quoted(range(len(table.names)))}. "
        "Name the column of demand with demand=... to see what is wrong with it."
    )
