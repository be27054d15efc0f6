"""Choosing the columns that hold the dates and the demand."""

import re
from typing import NamedTuple

import numpy as np
import pandas as pd

from ._dates import DATE_WORD, MONTH_WORD, WEEK_WORD, parse_dates
from ._table import Table
from ._words import fold, quote

_YEAR_WORD = re.compile(r"year|jahr|ann[ée]e|\ba[ñn]n?o\b|jaar|\bår\b|vuosi|\brok\b|год|年")
_FISCAL_WORD = re.compile(r"fiscal|financial|gesch[äa]fts|wirtschafts|haushalts|年度")
_YEAR_AND_NUMBER = re.compile(r"(19|20)\d\d[0-5]\d")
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
        dates = read(parts, table.repairs)
        _check_calendar_years(table, dates)
        return dates
    raise _no_dates(table, found, free)


def _check_calendar_years(table: Table, dates: Dates) -> None:
    """Refuse years that begin in April or the like, as they would put the rows out of order."""
    days = dates.days[~np.isnan(dates.days)]
    days = days[np.diff(days, prepend=np.inf) != 0]
    steps = np.diff(days)
    wraps = False
    if len(steps) > 3 and pd.Index(days).is_unique:
        steps = steps * np.sign(np.median(steps))
        # In a file that is otherwise in order, January follows December of the same year.
        in_order = ((steps > 0) & (steps <= 31)).mean() >= 0.8
        wraps = in_order and ((steps > -366) & (steps < -330)).any()
    if wraps or _called(table, _FISCAL_WORD, dates.columns[:1]):
        raise ValueError(
            f"Column {table.quoted(dates.columns[:1])} seems to hold fiscal years, which need not "
            "begin in January. Give calendar years in a column called 'Year', or full dates."
        )


def _no_dates(table: Table, found: list[int], free: list[int]) -> ValueError:
    for j in found or free:
        if (texts := table.samples[j]) and all(map(_YEAR_AND_NUMBER.fullmatch, texts)):
            return ValueError(
                f"{quote(texts[0])} in column {table.quoted([j])} may be a month or a week. Name "
                "the column with date=..., and give period='month' or period='week'."
            )
    for j in found or _called(table, DATE_WORD, free):
        if texts := table.samples[j]:
            return ValueError(
                f"Column {table.quoted([j])} holds values such as {quote(texts[0])}, which are not "
                "dates in a known form. A year, a count of days or a day without its year is not "
                "enough: write 2021-03-04, 2021-W09 or 2021-03, or name another column with "
                "date=..."
            )
    return ValueError(
        "No column holds dates in a known form; a year or a count of days is not enough. "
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
