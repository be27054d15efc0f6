"""Rows that stand among the demand but are something else: totals, and receipts into stock."""

import numpy as np
import pandas as pd

from ._table import Table
from ._words import amount, names_total, quote

_COMPARED_LABELS, _COMPARED_DATES = 300, 2000


def check_no_total(
    table: Table,
    rows: np.ndarray,
    days: np.ndarray,
    values: np.ndarray,
    labels: list[int],
    listed: set[int],
) -> None:
    """Refuse to add rows when one of them is already the sum of others."""
    # What the user listed is added as asked, also where another column gives its code number.
    groupings = [pd.factorize(table.codes[rows, j])[0] for j in listed]
    for j in labels:
        if any((pd.factorize(table.codes[rows, j])[0] == same).all() for same in groupings):
            continue
        parts = pd.Series(values).groupby([days, table.codes[rows, j]]).sum()
        overall = parts.groupby(level=1).sum()
        large = overall.index[overall >= overall.sum() / 4]
        named = [code for code in large if names_total(table.grid.texts[code])]
        if codes := named or _grand_totals(parts, overall) or _subtotals(parts, overall):
            raise ValueError(
                "sum_rows=True would count demand twice: the rows with "
                f"{quote(table.grid.texts[codes[0]])} in column {table.quoted([j])} look like the "
                "total of others. Pick one value with where=..., or list there the values to add."
            )


def _grand_totals(parts: pd.Series, overall: pd.Series) -> list[int]:
    """Labels with half of each date's sum, or a third if subtotals are listed too; largest first.

    Published totals often include a few cases that belong to no group, so the share is not exact.
    """
    sums, sizes = (parts.groupby(level=0).transform(how) for how in ("sum", "size"))
    for levels in (2, 3):
        shares = (parts / sums)[(sizes >= 2**levels - 1) & (sums > 0)]
        if shares.round(9).nunique() <= sizes.max() == 3:
            return []  # fixed quotas such as 1 : 2 : 3 add up by chance
        near = ((levels * shares - 1).abs() <= 0.02).groupby(level=1).agg(["mean", "size"])
        if len(found := near.index[(near["mean"] > 0.9) & (near["size"] > 2)]):
            return list(overall[found].sort_values(ascending=False).index)
    return []


def _subtotals(parts: pd.Series, overall: pd.Series) -> list[int]:
    """The smallest label that equals the sum of some others on every date, if there is one."""
    dates = parts.index.unique(0)[-_COMPARED_DATES:]
    # With as many labels as dates, some would be sums of others by chance.
    most = min(max(len(dates) - 3, 0), _COMPARED_LABELS)
    codes = overall[overall > 0].nlargest(most).index[::-1]
    if len(codes) < 3:
        return []
    kept = parts[parts.index.isin(dates, level=0) & parts.index.isin(codes, level=1)]
    series = kept.unstack(fill_value=0).reindex(columns=codes, fill_value=0).to_numpy(float)
    # The diagonal of R is the part of each series that the smaller ones cannot make.
    novel = np.abs(np.diag(np.linalg.qr(series, mode="r")))
    dependent = novel <= 1e-9 * np.linalg.norm(series, axis=0)[: len(novel)]
    for k in np.flatnonzero(dependent)[:20].tolist():
        smaller = series[:, np.flatnonzero(~dependent[:k])]
        weights = np.linalg.lstsq(smaller, series[:, k])[0].round(6)
        if np.isin(weights, (0, 1)).all() and 2 <= weights.sum() <= (series[:, k] > 0).sum() - 3:
            return [codes[k]]
    return []


def check_no_receipts(table: Table, rows: np.ndarray, values: np.ndarray, listed: set[int]) -> None:
    """Refuse a stock ledger: large negative rows of a kind of their own are no corrections."""
    negative = values < 0
    if negative.sum() < 3 or not 0 < values[~negative].sum() < -5 * values[negative].sum():
        return
    for j in set(range(len(table.names))) - listed - {*table.number_columns, *table.date_columns}:
        codes = table.codes[rows, j]
        kind = int(np.bincount(codes[negative]).argmax())
        own = values[codes == kind]
        if own.max() <= 0 and own.sum() <= values[negative].sum() / 2 and len(own) >= 3:
            raise ValueError(
                f"The rows with {quote(table.grid.texts[kind])} in column {table.quoted([j])} are "
                f"all negative and come to {amount(own.sum())}, which is too much for corrections. "
                "Pick the rows that count use with where=..., or list there every value to keep."
            )
