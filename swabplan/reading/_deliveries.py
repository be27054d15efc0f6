"""From a table to pairs of quantities ordered and received."""

from contextlib import suppress

import numpy as np
import pandas as pd

from swabkit.support import count, first_of
from swabplan.reading import _columns, _periods, _sums, _tidy
from swabplan.reading._options import Options
from swabplan.reading._table import Table, Where
from swabplan.reading._words import amount

_WORDS = {
    "ordered": r"order|request|bestel|bestil|beställ|command|pedid|ordinat|zamówi|заказ|订|発注",
    "received": r"receiv|deliver|supplied|liefer|erhalten|lever|ontvang|modtag|livr|reçu|recib"
    r"|receb|entreg|ricevut|consegn|получ|[到收]货|入荷",
    "outstanding": r"outstanding|remain|pending|\b(open|still|yet|left|not|short\w*)\b|back ?order"
    r"|(\bto (be )?|un)(deliv|receiv)|offen|noch zu|\brest|à (livrer|recevoir)|pendi?ente"
    r"|por (entreg|recib)|da (conseg|ricev)|residu|nog te|openstaand|未",
}
# Position proves nothing, and a delivery's cost or delay is not a quantity.
_NO_QUANTITY = r"\b(id|no|nr|val|value)\b|num[bm]?e?ro?$|#|date|day|time|invoic|"
_NO_QUANTITY += _columns.MONEY_WORD


def deliveries(
    table: Table, names: dict[str, str | None], where: Where, decimal: str | None, lag: int | None
) -> pd.DataFrame:
    """The orders for which both quantities are known. `names` are the user's, as in `_WORDS`."""
    first, second, role = _choose_columns(table, names)
    columns, repairs = [first, second], table.repairs
    values, faulty = table.numbers_by_column(columns, decimal)
    picked = {table.find(name, "where") for name, value in where.items() if value != ""}
    _tidy.fill_down(table, picked, values)
    rows, labels = table.select(where), set(table.columns) - set(columns)
    rows = rows[~_tidy.notes_and_totals(table, rows, columns, values, faulty, labels)]
    if faulty[rows].any():
        row, side = first_of(faulty[rows])
        raise table.not_a_number(rows[row], columns[side])
    if role == "outstanding":
        values[:, 1] = values[:, 0] - values[:, 1]
        repairs.append(
            f"Took what was received to be {table.quoted([first])} less {table.quoted([second])}. "
            "Leave out the orders that are not yet due, or they count as short deliveries."
        )
    if (negative := values[rows] < 0).any():
        row, side = first_of(negative)
        fault = f"{amount(values[rows[row], side])} in column {table.quoted([columns[side]])}"
        fault += ". A quantity cannot be negative: delete returns."
        if side and role == "outstanding":
            fault = "more outstanding than ordered. Correct the row."
        raise ValueError(f"Row {table.line(rows[row])} has {fault}")

    pairs = values[rows]
    if lag:
        later = _later_rows(table, rows, columns, [lag])[0]
        pairs[:, 1] = np.where(later < 0, np.nan, pairs[later, 1])
        repairs.append(f"Paired each order with what was received {count(lag, 'row')} later.")
    elif lag is None and role == "received":
        _check_no_lag(table, rows, columns, pairs)
    if (partial := np.isnan(pairs).any(axis=1)).any():
        why = ", or no later row to pair it with" if lag else "; write 0 if nothing came"
        repairs.append(f"Left out {table.describe(rows[partial])}, with a quantity missing{why}.")
    if partial.all():
        raise ValueError(
            f"No order has numbers in both {table.quoted(columns)}. Check the columns."
        )

    frame = pd.DataFrame(pairs[~partial], columns=["ordered", "received"])
    frame.attrs = {
        "repairs": repairs,
        "source": f"Read {count(len(frame), 'order')} from {table.source(where)}: ordered in "
        f"column {table.quoted([first])}, {role} in column {table.quoted([second])}.",
    }
    return frame


def _choose_columns(table: Table, names: dict[str, str | None]) -> tuple[int, int, str]:
    """The column of orders, and the other: which it is, and whether received or outstanding."""
    named = {role: table.find(name, role) for role, name in names.items() if name is not None}
    if len(set(named.values())) < len(named):
        raise ValueError(
            f"{' and '.join(f'{role}=...' for role in named)} name the same column. Change one."
        )
    free = [j for j in table.number_columns if j not in named.values()]
    plain = set(free) - set(_columns.called(table, _NO_QUANTITY, free))
    plain -= set(_columns.documents(table, free))
    found: dict[str, list[int]] = {}
    for role in "outstanding", "ordered", "received":
        columns = _columns.called(table, _WORDS[role], sorted(plain))
        if role == "ordered":  # "Order received" is the other column
            others = _columns.called(table, _WORDS["received"], columns)
            columns = [j for j in columns if j not in others] or columns
        if len(columns) > 1:
            columns = _columns.called(table, _columns.QUANTITY_WORD, columns) or columns
        found[role] = [named[role]] if role in named else columns
        plain -= set(columns if role == "outstanding" else found[role])
    use_rest = "outstanding" in named or (not found["received"] and len(found["outstanding"]) == 1)
    second = "outstanding" if use_rest else "received"
    for role in "ordered", second:
        if len(found[role]) != 1:
            rest = " Or name what is still to come with outstanding=..."
            raise ValueError(
                f"It is unclear which column holds the quantity {role}. With {role}=..., name one "
                f"of {table.quoted(free or table.columns)}.{rest if role == 'received' else ''}"
            )
    return found["ordered"][0], found[second][0], second


def _later_rows(
    table: Table, rows: np.ndarray, columns: list[int], lags: list[int]
) -> list[np.ndarray]:
    """For each lag, the position of the row so much later than each row; -1 if there is none.

    Later means for the same site and item and, in a dated report, that many periods on.
    """
    spare = _columns.possible_labels(table, set(table.columns) - set(columns))
    keys = _columns.called(table, _columns.ITEM_WORD, spare)
    time, period = rows, None
    with suppress(ValueError):  # without clear dates, the order of the file must do
        dated_by = _columns.date_columns(table, Options(), set(columns))
        days, named = _columns.read_dates(table, dated_by, Options(), [])
        if not np.isnan(days[rows]).any():
            time, spare = days[rows].astype(int), [j for j in spare if j not in dated_by]
            keys = _sums.label_columns(table, rows, time, np.zeros_like(rows), spare)[1] or keys
            period = named or _periods.infer_period(np.unique(time))
    groups = table.groups(rows, keys)
    step = pd.Series(time).groupby(groups).rank(method="first").to_numpy(int)
    if period in ("week", "month"):
        starts = _periods.period_starts(time, period, time, [])
        places = np.searchsorted(_periods.calendar(starts.min(), starts.max(), period), starts)
        step = places if pd.MultiIndex.from_arrays([groups, places]).is_unique else step
    index = pd.MultiIndex.from_arrays([groups, step])
    return [index.get_indexer(pd.MultiIndex.from_arrays([groups, step + lag])) for lag in lags]


def _check_no_lag(table: Table, rows: np.ndarray, columns: list[int], pairs: np.ndarray) -> None:
    """Refuse a stock report, in which a row's receipts answer an earlier row's order."""
    ordered, received = pairs.T
    excess = received > 1.1 * ordered
    if not excess.any() or excess.sum() < 0.1 * (received > 0).sum():
        return

    def mismatch(later: np.ndarray) -> float:
        known = (later >= 0) & (ordered + received[later] > 0)
        asked, got = ordered[known], received[later][known]
        return float(np.mean(abs(asked - got) / (asked + got))) if known.sum() > 1 else np.inf

    errors = [mismatch(later) for later in _later_rows(table, rows, columns, [0, 1, 2, 3])]
    fact = f"More was received than ordered in {table.describe(rows[excess])}"
    if min(errors) < 0.8 * errors[0]:
        lag = int(np.argmax(np.array(errors) <= 1.2 * min(errors)))  # the shortest that fits
        raise ValueError(
            f"{fact}, and receipts are nearer to the orders of {count(lag, 'row')} before. Give "
            f"deliveries_lag={lag} if they answer those, or deliveries_lag=0 if each row is "
            "one order."
        )
    table.repairs.append(f"{fact}. If an order is received in a later row, give deliveries_lag=...")
