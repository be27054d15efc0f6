"""Read demand and deliveries from CSV, TSV and xlsx files as people save them.

What is ambiguous is refused with a ValueError that names the option that settles it. What is
repaired is listed in the result's ``attrs["repairs"]`` and in one warning.
"""

import os
import warnings
from collections.abc import Mapping
from os import PathLike
from pathlib import Path

import pandas as pd

from ._deliveries import deliveries
from ._header import read_table
from ._history import FILL_DOWN, Histories, Options
from ._words import quote

__all__ = ["RepairWarning", "read_deliveries", "read_demand", "read_demands"]


class RepairWarning(UserWarning):
    """A file was read, but something in it was skipped, guessed or changed."""


def read_demand(
    path: str | PathLike[str],
    date: str | None = None,
    demand: str | None = None,
    where: Mapping[str, object] | None = None,
    cumulative: bool | None = None,
    sum_rows: bool = False,
    sheet: str | int | None = None,
    *,
    dayfirst: bool | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    period: str | None = None,
    gaps: str = "unknown",
) -> pd.Series:
    """Read a history of demand.

    Parameters
    ----------
    path : str or path
        A CSV, TSV or xlsx file of up to 200 MB (unpacked, for xlsx).
    date, demand : str, optional
        Column names, needed when there is more than one candidate.
    where : dict, optional
        Keep the rows with this value, or any of a list of values, in each named column.
    cumulative : bool, optional
        Whether the column is a running total, whose first value is only a base.
    sum_rows : bool
        Add the rows that share a date.
    sheet : str or int, optional
        A sheet's name, or its position from 0.
    dayfirst : bool, optional
        Whether 03/04/2021 is 3 April.
    decimal : {".", ","}, optional
        The decimal mark.
    encoding : str, optional
        The encoding of a text file, such as "cp1250".
    period : {"day", "week", "month"}, optional
        What one value covers, when the dates do not show it.
    gaps : {"unknown", "zero", "spread"}
        A period without a value is NaN, is zero, or shares the next value. With "zero", an
        item's history runs on to the table's last date. The rise in a running total is always
        spread.

    Returns
    -------
    pandas.Series
        The total of each period, never negative, on a sorted and unbroken DatetimeIndex.
        ``attrs`` holds "period", "repairs" (a list of sentences) and "source" (a sentence).

    Raises
    ------
    ValueError
        If the file is ambiguous, malformed or too large.
    OSError
        If it cannot be opened.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "use.csv")
    ...     _ = path.write_text("Tag;Tupfer\\n30.03.2021;1.200,5\\n31.03.2021;980\\n")
    ...     history = read_demand(path)
    >>> history.tolist(), history.attrs["period"]
    ([1200.5, 980.0], 'day')
    """
    options = Options(date, demand, cumulative, sum_rows, dayfirst, decimal, period, gaps)
    path, where = Path(os.path.expanduser(path)), where or {}
    table = read_table(path, [date, demand], where, sheet, encoding, decimal)
    histories = Histories(table, options, {table.find(name, "where") for name in where})
    series = histories.series(table.select(where), table.source(path, where))
    _warn(path, series.attrs["repairs"])
    return series


def read_demands(
    path: str | PathLike[str],
    by: str,
    date: str | None = None,
    demand: str | None = None,
    where: Mapping[str, object] | None = None,
    cumulative: bool | None = None,
    sum_rows: bool = False,
    sheet: str | int | None = None,
    *,
    dayfirst: bool | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    period: str | None = None,
    gaps: str = "unknown",
) -> dict[str, pd.Series | ValueError]:
    """Read a history for every item or region of a long table, in one pass.

    Parameters
    ----------
    path : str or path
        The file.
    by : str
        The column that names the item. The other options are those of `read_demand`.

    Returns
    -------
    dict
        For each item, in the order of the file, its Series or the ValueError that says why it
        has none. A fault of the whole file is raised instead.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "use.csv")
    ...     _ = path.write_text("date,site,used\\n2021-03-01,North,7\\n2021-03-01,South,9\\n")
    ...     histories = read_demands(path, by="site")
    >>> {site: history.tolist() for site, history in histories.items()}
    {'North': [7.0], 'South': [9.0]}
    """
    options = Options(date, demand, cumulative, sum_rows, dayfirst, decimal, period, gaps)
    path, where = Path(os.path.expanduser(path)), where or {}
    table = read_table(path, [date, demand, by], where, sheet, encoding, decimal)
    column = table.find(by, "by")
    histories = Histories(table, options, {column, *(table.find(name, "where") for name in where)})
    results: dict[str, pd.Series | ValueError] = {}
    repairs: list[str] = []
    for item, rows in table.groups(table.select(where), column):
        try:
            histories.check_undated(rows)
            if not histories.dated[rows].any():  # the label is a footer's, not an item's
                repairs.append(f"Skipped {table.describe(rows)}, without a date.")
            elif not item:
                results[item] = ValueError(
                    f"Column {quote(by)} names no item in {table.describe(rows)}. {FILL_DOWN}"
                )
            else:
                series = histories.series(rows, table.source(path, {**where, by: item}))
                results[item] = series
                own = series.attrs["repairs"][len(table.repairs) :]
                repairs += [f"{quote(item)}: {repair}" for repair in own]
        except ValueError as error:
            results[item] = error
    _warn(path, table.repairs + repairs)
    return results


def read_deliveries(
    path: str | PathLike[str],
    ordered: str | None = None,
    received: str | None = None,
    where: Mapping[str, object] | None = None,
    sheet: str | int | None = None,
    *,
    decimal: str | None = None,
    encoding: str | None = None,
) -> pd.DataFrame:
    """Read past orders, one to a row, with what the supplier delivered.

    Parameters
    ----------
    path : str or path
        The file.
    ordered, received : str, optional
        Column names, needed unless the names themselves say which is which. The other options
        are those of `read_demand`.

    Returns
    -------
    pandas.DataFrame
        Float columns "ordered" and "received", with "repairs" and "source" in ``attrs``.
        An order with either quantity missing is left out and reported.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "orders.csv")
    ...     _ = path.write_text("Delivered,Ordered\\n500,500\\n320,600\\n")
    ...     read_deliveries(path)
       ordered  received
    0    500.0     500.0
    1    600.0     320.0
    """
    path, where = Path(os.path.expanduser(path)), where or {}
    table = read_table(path, [ordered, received], where, sheet, encoding, decimal)
    source = table.source(path, where)
    frame = deliveries(table, table.select(where), ordered, received, decimal, source)
    _warn(path, frame.attrs["repairs"])
    return frame


def _warn(path: Path, repairs: list[str]) -> None:
    if repairs:
        more = [f"{len(repairs) - 10:,} more are in attrs['repairs']."] * (len(repairs) > 10)
        message = " ".join([f"In {quote(path.name)}:", *repairs[:10], *more])
        warnings.warn(message, RepairWarning, stacklevel=3)
