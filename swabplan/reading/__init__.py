"""Read demand and deliveries from text files and workbooks as people save them.

What is ambiguous is refused with a ValueError that names the option that settles it. What is
repaired is listed in the result's ``attrs["repairs"]`` and in one warning.
"""

# Every file goes through one pipeline, and no step calls a later one:
#
#   bytes to cells      _cells               with _encoding and _error_cells
#   cells to a table    _header              which makes a _table
#   table to rows       _rows                with _columns and _tidy: one function for a layout
#   rows to a history   _survey, _history    with _signs, _sums, _periods and _repairs
#
# _demand runs these steps in order, and _deliveries ends the same pipeline in orders. _plain reads
# a table of any content. _dates, _numbers and _words read one cell.
#
# The thresholds in these modules are rules of thumb. None is derived, and no exact value is known
# to be best: the comment on each says what it is meant to tell apart.

from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path

import pandas as pd

from swabkit.support import truncate_list, warn
from swabplan.reading._deliveries import Deliveries
from swabplan.reading._demand import read_histories, read_history
from swabplan.reading._header import load_table
from swabplan.reading._options import Options, as_list
from swabplan.reading._plain import read_table
from swabplan.reading._words import quote

__all__ = ["RepairWarning", "read_deliveries", "read_demand", "read_demands", "read_table"]

_REPAIRS_IN_WARNING = 10  # a file of many items can have thousands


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
    gaps: str | None = None,
    ledger: str | None = None,
    count_rows: bool = False,
) -> pd.Series:
    """Read a history of demand.

    Parameters
    ----------
    path : str or path
        A CSV, TSV, xlsx, xls or ods file of up to 200 MB, unpacked.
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
    gaps : {"unknown", "zero", "spread"}, optional
        A period without a value is NaN, is zero, or shares the next value. If not given, it is
        zero in a list of transactions and NaN in a report. Zeros run on to the table's last date.
        The rise in a running total is always spread.
    ledger : {"receipts", "returns"}, optional
        Negative rows are use. Positive ones are receipts and are ignored, or returns and are taken
        off. The rows of a date are added.
    count_rows : bool
        Each row is one unit. The rows of a date are added.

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
    options = Options(
        date=date,
        demand=as_list(demand),
        where=where or {},
        cumulative=cumulative,
        sum_rows=sum_rows,
        dayfirst=dayfirst,
        decimal=decimal,
        period=period,
        gaps=gaps,
        ledger=ledger,
        count_rows=count_rows,
    )
    series = read_history(path, options, sheet, encoding).series
    _warn(path, series.attrs["repairs"])
    return series


def read_demands(
    path: str | PathLike[str],
    by: str | Sequence[str] | None = None,
    date: str | None = None,
    demand: str | Sequence[str] | None = None,
    where: Mapping[str, object] | None = None,
    cumulative: bool | None = None,
    sum_rows: bool = False,
    sheet: str | int | None = None,
    *,
    dayfirst: bool | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    period: str | None = None,
    gaps: str | None = None,
    ledger: str | None = None,
    count_rows: bool = False,
    each_column: bool = False,
) -> dict[str, pd.Series | ValueError]:
    """Read a history for every item or region of a table, in one pass.

    Parameters
    ----------
    path : str or path
        The file.
    by : str or list of str, optional
        The columns that name the item. Each combination is one, named as in "North / Gloves".
    demand : str or list of str, optional
        Several columns give an item each.
    each_column : bool
        Every column of quantities is an item.
    date, where, cumulative, sum_rows, sheet, dayfirst, decimal, encoding, period, gaps, ledger
        As for `read_demand`.
    count_rows : bool
        Each row is one unit, as for `read_demand`.

    Returns
    -------
    dict
        For each item, in the order of the file, its Series or the ValueError that says why it
        has none. A fault of the whole file is raised instead. A Series also has
        ``attrs["labels"]``, its value in each column of ``by``.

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
    options = Options(
        by=as_list(by),
        date=date,
        demand=as_list(demand),
        where=where or {},
        cumulative=cumulative,
        sum_rows=sum_rows,
        dayfirst=dayfirst,
        decimal=decimal,
        period=period,
        gaps=gaps,
        ledger=ledger,
        count_rows=count_rows,
        each_column=each_column,
    )
    histories, repairs = read_histories(path, options, sheet, encoding)
    _warn(path, repairs)
    return {
        item: history if isinstance(history, ValueError) else history.series
        for item, history in histories.items()
    }


def read_deliveries(
    path: str | PathLike[str],
    ordered: str | None = None,
    received: str | None = None,
    where: Mapping[str, object] | None = None,
    sheet: str | int | None = None,
    *,
    decimal: str | None = None,
    encoding: str | None = None,
    outstanding: str | None = None,
    deliveries_lag: int | None = None,
) -> pd.DataFrame:
    """Read past orders, one to a row, with what the supplier delivered.

    Parameters
    ----------
    path : str or path
        The file.
    ordered, received : str, optional
        Column names, needed unless the names themselves say which is which.
    outstanding : str, optional
        Instead of ``received``, the column of what is still to come.
    deliveries_lag : int, optional
        What a row ordered is received this many rows later, as in a monthly stock report.
    where, sheet, decimal, encoding
        As for `read_demand`.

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
    names = {"ordered": ordered, "received": received, "outstanding": outstanding}
    where = where or {}
    table = load_table(path, list(names.values()), where, sheet, encoding, decimal)
    frame = Deliveries(table, names, where, decimal, deliveries_lag).orders(where).to_frame()
    _warn(path, frame.attrs["repairs"])
    return frame


def _warn(path: str | PathLike[str], repairs: list[str]) -> None:
    if repairs:
        shown = truncate_list(repairs, _REPAIRS_IN_WARNING, "{} more are in attrs['repairs'].")
        warn(" ".join([f"In {quote(Path(path).name)}:", *shown]), RepairWarning)
