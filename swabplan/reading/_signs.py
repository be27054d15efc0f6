"""Which rows are use, in a file that may also hold receipts and returns."""

import re
from dataclasses import replace
from itertools import product

import numpy as np

from swabkit.support import count
from swabplan.reading._columns import named_like
from swabplan.reading._numbers import is_missing
from swabplan.reading._options import Options
from swabplan.reading._repairs import MAX_CORRECTION_SHARE
from swabplan.reading._rows import Rows
from swabplan.reading._words import format_amount, normalize, quote

_IN_WORD = (
    r"^((stock|goods|transfer) )?in$|recei[pv]|purchase|\bgrn\b|inward|return|opening|(ein|zu)gang"
    r"|entrée|entrada|compra|achat|приход|入[库庫]|incoming|inbound"
)
_OUT_WORD = (
    r"^((stock|goods|transfer) )?out$|\bissue|\bsales?\b|sold|dispens|consum|\bused?\b|outward"
    r"|(aus|ab)gang|verbrauch|sortie|sa[lí]i?da|vent[ae]|расход|出[库庫]"
    r"|outgoing|outbound|delivery order"
)
_FROM_WORD = r"\b(source|src|from|origin|von|orige[nm]|origine)\b|quell|sender|^location( id)?$"
_TO_WORD = (
    r"\b(dest\w*|to|target|nach|vers)\b|ziel|receiver|recipient|^to(wareh|loc|store|site|bin)"
)

_MAX_MOVE_TYPES = 15  # a column with more labels names items or places, and not types of move
_SUSPECT_SHARE = 0.1  # of the rows; with so many negative, the whole file is checked too
_MIN_ROWS_OF_A_TYPE = 3  # fewer negative rows could share a label by chance
_MAX_POSITIVE_RATIO = 5  # negatives under a fifth of the positives can pass for corrections

_LEDGER_ADVICE = (
    "If they are use, give ledger='receipts' to ignore the positive rows, or ledger='returns' to "
    "take those off."
)


def as_use(rows: Rows, everything: Rows, options: Options, transactions: bool) -> Rows:
    """The chosen rows, with use as a positive quantity. `everything` holds the others too."""
    quantity, notes = rows.quantity, rows.table.repairs
    negative = quantity < 0
    brackets = rows.invalid & negative
    if brackets.any():
        if transactions or options.ledger:
            notes.append(f"Read {count(brackets.sum(), 'number')} in brackets as negative.")
            rows = replace(rows, invalid=rows.invalid & ~brackets)
        negative &= ~rows.invalid
    if options.ledger:
        return _ledger_as_use(rows, everything, options.ledger)
    if options.cumulative:
        return rows
    if negative.any() and not (quantity > 0).any():
        notes.append("No quantity is positive, so read the negative ones as use.")
        return replace(rows, quantity=0 - quantity)
    if negative.any():
        check_no_negative_type(rows)
        _check_not_ledger(quantity, transactions)
        if negative.mean() >= _SUSPECT_SHARE:  # one item's few rows may not show it
            _check_not_ledger(everything.quantity, transactions)
        if transactions:
            notes.append(
                f"Took {count(negative.sum(), 'negative row')} for corrections. {_LEDGER_ADVICE}"
            )
    if mixed := describe_two_way_moves(rows, rows.spare):
        raise ValueError(
            f"{mixed}, so not every row is use. Pick the rows of use with where=..., or list there "
            "every value to keep."
        )
    return rows


def _ledger_as_use(rows: Rows, everything: Rows, ledger: str) -> Rows:
    if not (everything.quantity < 0).any():
        raise ValueError(
            f"ledger={ledger!r} takes negative rows for use, but there are none. Leave "
            "it out, and pick the rows of use with where=..., or their column with demand=..."
        )
    action = "ignored" if ledger == "receipts" else "took off"
    rows.table.repairs.append(
        f"Read negative rows as use, and {action} positive rows, as {ledger}."
    )
    kept = rows.quantity.clip(max=0) if ledger == "receipts" else rows.quantity
    return replace(rows, quantity=0 - kept)  # a bare minus would give −0.0


def _check_not_ledger(quantity: np.ndarray, transactions: bool) -> None:
    """Corrections are few and small. In a ledger, about as much goes out as comes in."""
    out = -quantity[quantity < 0]
    into = quantity[quantity > 0]
    # A report of some length is allowed a few corrections, and any other file one.
    always_allowed = 1 if transactions or len(into) < 5 else 3
    too_many = len(out) > max(always_allowed, MAX_CORRECTION_SHARE * (len(out) + len(into)))
    # Several negative transactions may undo half the use. Otherwise the total must stay positive.
    allowed_share = 0.5 if transactions and len(out) > 1 else 1
    if too_many or out.sum() > allowed_share * into.sum():
        raise ValueError(
            f"The file has {count(len(out), 'negative value')}, for {format_amount(-out.sum())} "
            f"in all: too much for corrections. {_LEDGER_ADVICE} If not, delete them."
        )


def describe_two_way_moves(rows: Rows, columns: list[int]) -> str | None:
    """Words for what shows that stock both came in and went out, or None if nothing does."""
    table = rows.table
    moved = rows.row[rows.quantity > 0]
    for j in columns:
        if len(table.samples[j]) <= _MAX_MOVE_TYPES and j not in table.number_columns:
            kinds = table.texts_in(moved, j)
            ins = [kind for kind in kinds if re.search(_IN_WORD, normalize(kind))]
            outs = [
                kind for kind in kinds if re.search(_OUT_WORD, normalize(kind)) and kind not in ins
            ]
            if ins and outs:
                return f"Column {table.quoted([j])} has {quote(ins[0])} as well as {quote(outs[0])}"
    # A list of moves has no such labels, but a place where some moves end and others begin.
    places = [j for j in columns if j not in table.date_columns]
    for start, end in product(
        named_like(table, _FROM_WORD, places), named_like(table, _TO_WORD, places)
    ):
        apart = moved[table.codes[moved, start] != table.codes[moved, end]]
        sources, ends = table.texts_in(apart, start), set(table.texts_in(apart, end))
        both = [place for place in sources if place in ends and not is_missing(place)]
        if both and 2 * len(apart) > len(moved):
            return f"Stock moves both from and to {quote(both[0])} in {table.quoted([start, end])}"
        # Goods may come in at one door and leave by another.
        bought = [
            place for place in sources if re.search(r"\b(vendor|supplier)s$", normalize(place))
        ]
        if bought and len(sources) > 1 and len(ends) > 1:
            return f"Some stock comes in from {quote(bought[0])} in {table.quoted([start])}"
    return None


def check_no_negative_type(rows: Rows) -> None:
    """Refuse large negative rows with a label of their own, such as receipts among issues."""
    table = rows.table
    values = np.nan_to_num(rows.quantity)
    negative = values < 0
    if negative.sum() < _MIN_ROWS_OF_A_TYPE:
        return
    if not 0 < values[~negative].sum() < -_MAX_POSITIVE_RATIO * values[negative].sum():
        return
    for j in sorted(set(rows.spare) - {*table.number_columns, *table.date_columns}):
        codes = table.codes[rows.row, j]
        kind = int(np.bincount(codes[negative]).argmax())
        own = values[codes == kind]
        has_most_of_it = own.sum() <= values[negative].sum() / 2
        if own.max() <= 0 and has_most_of_it and len(own) >= _MIN_ROWS_OF_A_TYPE:
            raise ValueError(
                f"The rows with {quote(table.grid.texts[kind])} in column {table.quoted([j])} are "
                f"all negative and come to {format_amount(own.sum())}: too much for corrections. "
                f"{_LEDGER_ADVICE} If not, pick the rows of use with where=..."
            )
