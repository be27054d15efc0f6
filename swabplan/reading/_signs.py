"""Which rows are use, in a file that may also hold receipts and returns."""

import re
from dataclasses import replace
from itertools import product

import numpy as np

from swabkit.support import count
from swabplan.reading._columns import called
from swabplan.reading._numbers import is_missing
from swabplan.reading._options import Options
from swabplan.reading._rows import Rows
from swabplan.reading._words import amount, fold, quote

_IN_AND_OUT = (
    r"^((stock|goods|transfer) )?in$|recei[pv]|purchase|\bgrn\b|inward|return|opening|(ein|zu)gang"
    r"|entrée|entrada|compra|achat|приход|入[库庫]|incoming|inbound",
    r"^((stock|goods|transfer) )?out$|\bissue|\bsales?\b|sold|dispens|consum|\bused?\b|outward"
    r"|(aus|ab)gang|verbrauch|sortie|sa[lí]i?da|vent[ae]|расход|出[库庫]"
    r"|outgoing|outbound|delivery order",
)
_FROM_AND_TO = (
    r"\b(source|src|from|origin|von|orige[nm]|origine)\b|quell|sender|^location( id)?$",
    r"\b(dest\w*|to|target|nach|vers)\b|ziel|receiver|recipient|^to(wareh|loc|store|site|bin)",
)
_LEDGER = (
    "If they are use, give ledger='receipts' to ignore the positive rows, or ledger='returns' to "
    "take those off."
)


def as_use(rows: Rows, everything: Rows, options: Options, transactions: bool) -> Rows:
    """The chosen rows, with use as a positive quantity. `everything` holds the others too."""
    quantity, notes = rows.quantity, rows.table.repairs
    negative = quantity < 0
    if (brackets := rows.faulty & negative).any():
        if transactions or options.ledger:
            notes.append(f"Read {count(brackets.sum(), 'number')} in brackets as negative.")
            rows = replace(rows, faulty=rows.faulty & ~brackets)
        negative &= ~rows.faulty
    if options.ledger:
        if not (everything.quantity < 0).any():
            raise ValueError(
                f"ledger={options.ledger!r} takes negative rows for use, but there are none. Leave "
                "it out, and pick the rows of use with where=..., or their column with demand=..."
            )
        action = "ignored" if options.ledger == "receipts" else "took off"
        notes.append(f"Read negative rows as use, and {action} positive rows, as {options.ledger}.")
        kept = quantity.clip(max=0) if options.ledger == "receipts" else quantity
        return replace(rows, quantity=0 - kept)
    if options.cumulative:
        return rows
    if negative.any() and not (quantity > 0).any():
        notes.append("No quantity is positive, so read the negative ones as use.")
        return replace(rows, quantity=0 - quantity)
    if negative.any():
        check_kinds(rows)
        _check_not_ledger(quantity, transactions)
        if negative.mean() >= 0.1:  # one item's few rows may not show what the whole file does
            _check_not_ledger(everything.quantity, transactions)
        if transactions:
            notes.append(f"Took {count(negative.sum(), 'negative row')} for corrections. {_LEDGER}")
    if mixed := in_and_out(rows, rows.spare):
        raise ValueError(
            f"{mixed}, so not every row is use. Pick the rows of use with where=..., or list there "
            "every value to keep."
        )
    return rows


def _check_not_ledger(quantity: np.ndarray, transactions: bool) -> None:
    """Corrections are few and small. In a ledger, about as much goes out as comes in."""
    out, into = -quantity[quantity < 0], quantity[quantity > 0]
    often = len(out) > max(1 if transactions or len(into) < 5 else 3, 0.3 * (len(out) + len(into)))
    if often or out.sum() > (0.5 if transactions and len(out) > 1 else 1) * into.sum():
        raise ValueError(
            f"The file has {count(len(out), 'negative value')}, for {amount(-out.sum())} in all: "
            f"too much for corrections. {_LEDGER} If not, delete them."
        )


def in_and_out(rows: Rows, columns: list[int]) -> str:
    """The column, if any, whose labels say whether stock came in or went out, with examples."""
    table, moved = rows.table, rows.row[rows.quantity > 0]
    for j in columns:
        if len(table.samples[j]) <= 15 and j not in table.number_columns:
            kinds = table.texts_in(moved, j)
            ins, outs = ([k for k in kinds if re.search(word, fold(k))] for word in _IN_AND_OUT)
            if ins and (outs := [kind for kind in outs if kind not in ins]):
                return f"Column {table.quoted([j])} has {quote(ins[0])} as well as {quote(outs[0])}"
    # A list of moves has no such labels, but a place where some moves end and others begin.
    places = [j for j in columns if j not in table.date_columns]
    for start, end in product(*(called(table, word, places) for word in _FROM_AND_TO)):
        apart = moved[table.codes[moved, start] != table.codes[moved, end]]
        sources, ends = table.texts_in(apart, start), set(table.texts_in(apart, end))
        both = [place for place in sources if place in ends and not is_missing(place)]
        if both and 2 * len(apart) > len(moved):
            return f"Stock moves both from and to {quote(both[0])} in {table.quoted([start, end])}"
        # Goods may come in at one door and leave by another.
        bought = [place for place in sources if re.search(r"\b(vendor|supplier)s$", fold(place))]
        if bought and len(sources) > 1 and len(ends) > 1:
            return f"Some stock comes in from {quote(bought[0])} in {table.quoted([start])}"
    return ""


def check_kinds(rows: Rows) -> None:
    """Refuse large negative rows with a label of their own, such as receipts among issues."""
    table, values = rows.table, np.nan_to_num(rows.quantity)
    negative = values < 0
    if negative.sum() < 3 or not 0 < values[~negative].sum() < -5 * values[negative].sum():
        return
    for j in sorted(set(rows.spare) - {*table.number_columns, *table.date_columns}):
        codes = table.codes[rows.row, j]
        kind = int(np.bincount(codes[negative]).argmax())
        own = values[codes == kind]
        if own.max() <= 0 and own.sum() <= values[negative].sum() / 2 and len(own) >= 3:
            raise ValueError(
                f"The rows with {quote(table.grid.texts[kind])} in column {table.quoted([j])} are "
                f"all negative and come to {amount(own.sum())}: too much for corrections. "
                f"{_LEDGER} If not, pick the rows of use with where=..."
            )
