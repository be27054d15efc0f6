"""Every printed result beside what the paper's equations give."""

from collections.abc import Collection
from functools import cache
from math import isclose
from typing import Any

import pandas as pd

from swablab.paper._interpretations import INTERPRETATIONS, reconstruct, with_two_days
from swablab.paper._printed import agrees, printed_values
from swablab.paper._tables import row_labels

_COLUMNS = ["table", "row", "column", "printed", "as_stated", "reconstructed", "verdict", "cause"]


def ledger(*, without: Collection[str] = ()) -> pd.DataFrame:
    """One row for each result in Tables 1 to 6, with a verdict on it.

    A number agrees with a printed one if, not rounded, it is within one unit in the last printed
    place or 0.01%, whichever is larger. The same rule serves every cell. The paper prints N as a
    small whole number, so for N it is a weak test.

    Parameters
    ----------
    without
        Interpretations to leave out, by the names in ``cause``, to see what depends on them.

    Returns
    -------
    pandas.DataFrame
        ``table``, ``row`` and ``column`` place the cell, and ``printed`` holds its digits as text.
        ``as_stated`` is the paper's equations on its stated inputs, and ``reconstructed`` the value
        under the interpretations in ``cause``. The ``verdict`` is "matches" if the first agrees
        with the printed value, "explained" if only the second does, and "unexplained" if neither
        does. Each interpretation explains more cells than it has numbers chosen to fit them.

        ``as_stated`` rests on one choice of ours: the stated demand distribution, a day's in
        Table 2 and a year's in Tables 3, 4 and 6, serves as lead-time demand. ``two_day_demand``
        is the value if that distribution is scaled to the two-day lead time of §6 instead.
        The term −hλτ of K takes the stated τ, two days. Example 2 states none, so in Table 2 it
        takes the one day that the distribution covers.

    Examples
    --------
    >>> cell = ledger().set_index(["table", "row", "column"]).loc[1, "Q", "random capacity"]
    >>> print(cell.printed, round(cell.as_stated), round(cell.reconstructed))
    72267588 61200584 72267587
    >>> cell.verdict, cell.cause
    ('explained', 'smaller capacity')
    """
    left_out = {without} if isinstance(without, str) else set(without)
    if unknown := sorted(left_out - INTERPRETATIONS.keys()):
        raise ValueError(
            f"without names {unknown[0]!r}; choose from: {', '.join(INTERPRETATIONS)}."
        )
    rows: list[tuple[Any, ...]] = []
    for (number, *place), printed in printed_values().items():
        cell = tuple(place)
        interpretations = [name for name, one in INTERPRETATIONS.items() if number in one.tables]
        used = frozenset(interpretations) - left_out
        stated = _cells(number, frozenset())[cell]
        if agrees(stated, printed):
            rows.append((number, *cell, printed, stated, stated, "matches", "as stated"))
            continue
        value = _cells(number, used)[cell]
        # A table's interpretations are named only in the cells that they move.
        cause = "; ".join(
            name
            for name in interpretations
            if name in used and not isclose(_cells(number, used - {name})[cell], value)
        )
        verdict = "explained" if agrees(value, printed) else "unexplained"
        if verdict == "unexplained":
            cause = f"not found (tried: {cause})" if cause else "not found"
        rows.append((number, *cell, printed, stated, value, verdict, cause))
    two_days = {number: _by_cell(with_two_days(number)) for number in range(1, 7)}
    scaled = [two_days[number][row, column] for number, row, column, *_ in rows]
    return pd.DataFrame(rows, columns=_COLUMNS).assign(two_day_demand=scaled)


@cache
def _cells(number: int, interpretations: frozenset[str]) -> dict[tuple[str, ...], float]:
    return _by_cell(reconstruct(number, interpretations))


def _by_cell(cells: pd.DataFrame) -> dict[tuple[str, ...], float]:
    return cells.set_axis(row_labels(cells)).stack().to_dict()
