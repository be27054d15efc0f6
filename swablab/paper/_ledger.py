"""Every printed result beside what the paper's equations give."""

from collections.abc import Collection
from functools import cache
from math import isclose

import pandas as pd

from swablab.paper._interpretations import INTERPRETATIONS, reconstruct, with_two_day_demand
from swablab.paper._printed import agrees, printed_values
from swablab.paper._tables import TABLE_FUNCTIONS, row_labels

_Place = tuple[str, str]  # the row and the column of an entry in its table


def ledger(*, without: Collection[str] = ()) -> pd.DataFrame:
    """One row for each result in Tables 1 to 6, with a verdict on it.

    A number agrees with a printed one if, not rounded, it is within one unit in the last printed
    place or 0.01%, whichever is larger. The same rule serves every entry. The paper prints N as a
    small whole number, so for N it is a weak test.

    Parameters
    ----------
    without
        Interpretations to leave out, by the names in ``cause``, to see what depends on them.

    Returns
    -------
    pandas.DataFrame
        ``table``, ``row`` and ``column`` place the entry, and ``printed`` holds its digits as text.
        ``as_stated`` is the paper's equations on its stated inputs, and ``reconstructed`` the value
        under the interpretations in ``cause``. The ``verdict`` is "matches" if the first agrees
        with the printed value, "explained" if only the second does, and "unexplained" if neither
        does. Each interpretation explains more entries than it has numbers chosen to fit them.

        ``as_stated`` rests on one choice of ours: the stated demand distribution, a day's in
        Table 2 and a year's in Tables 3, 4 and 6, serves as lead-time demand. ``two_day_demand``
        is the value if that distribution is scaled to the two-day lead time of §6 instead.
        The term −hλτ of K takes the stated τ, two days. Example 2 states none, so in Table 2 it
        takes the one day that the distribution covers.

    Examples
    --------
    >>> entry = ledger().set_index(["table", "row", "column"]).loc[1, "Q", "random capacity"]
    >>> print(entry.printed, round(entry.as_stated), round(entry.reconstructed))
    72267588 61200584 72267587
    >>> entry.verdict, entry.cause
    ('explained', 'smaller capacity')
    """
    left_out = {without} if isinstance(without, str) else set(without)
    if unknown := sorted(left_out - INTERPRETATIONS.keys()):
        raise ValueError(
            f"without names {unknown[0]!r}; choose from: {', '.join(INTERPRETATIONS)}."
        )
    two_day_values = {number: _by_place(with_two_day_demand(number)) for number in TABLE_FUNCTIONS}
    rows = []
    for (number, row, column), printed in printed_values().items():
        place = row, column
        allowed = [
            name
            for name, interpretation in INTERPRETATIONS.items()
            if number in interpretation.tables and name not in left_out
        ]
        reconstructed, verdict, cause = _judge(number, place, printed, allowed)
        rows.append(
            {
                "table": number,
                "row": row,
                "column": column,
                "printed": printed,
                "as_stated": _table_values(number, frozenset())[place],
                "reconstructed": reconstructed,
                "verdict": verdict,
                "cause": cause,
                "two_day_demand": two_day_values[number][place],
            }
        )
    return pd.DataFrame(rows)


def _judge(number: int, place: _Place, printed: str, allowed: list[str]) -> tuple[float, str, str]:
    """An entry's reconstructed value, verdict and cause, under the allowed interpretations."""
    as_stated = _table_values(number, frozenset())[place]
    if agrees(as_stated, printed):
        return as_stated, "matches", "as stated"

    interpretations = frozenset(allowed)
    reconstructed = _table_values(number, interpretations)[place]
    # A table's interpretations are named only in the entries that they move.
    causes = []
    for name in allowed:
        without_it = _table_values(number, interpretations - {name})[place]
        if not isclose(without_it, reconstructed):
            causes.append(name)
    cause = "; ".join(causes)

    if agrees(reconstructed, printed):
        return reconstructed, "explained", cause
    if causes:
        return reconstructed, "unexplained", f"not found (tried: {cause})"
    return reconstructed, "unexplained", "not found"


@cache
def _table_values(number: int, interpretations: frozenset[str]) -> dict[_Place, float]:
    return _by_place(reconstruct(number, interpretations))


def _by_place(table: pd.DataFrame) -> dict[_Place, float]:
    return table.set_axis(row_labels(table)).stack().to_dict()
