"""Undoing what was done to a table for the eye: total rows, and blanks that mean "as above"."""

from collections.abc import Collection

import numpy as np

from swabkit.support import count
from swabplan.reading._dates import looks_like_date
from swabplan.reading._table import Table
from swabplan.reading._words import is_total_label, normalize, without_total

SUM_TOLERANCE = 1e-9  # relative: a spreadsheet's total is exact, but for rounding error
_SUBTOTAL_SHARE = 0.6  # of the blocks, that must add up: most, since a few can by chance


def notes_and_totals(
    table: Table,
    rows: np.ndarray,
    columns: list[int],
    values: np.ndarray,
    invalid: np.ndarray,
    labels: Collection[int],
    repairs: list[str],
) -> np.ndarray:
    """Which of the rows hold no data, in a table whose rows need no date. They are reported."""
    notes = np.isnan(values[rows]).all(axis=1)
    for i in np.flatnonzero(notes & invalid[rows].any(axis=1)):
        cells = table.grid.texts[table.codes[rows[i], columns]]
        figures = [text for text in cells if any(map(str.isdigit, text))]
        if all(text in ("", *table.labels[j]) for text, j in zip(cells, columns, strict=True)):
            continue
        if table.across and sum(map(looks_like_date, figures)) > 1:
            raise _second_table_error(table, rows[i])
        notes[i] = not any(text[0].isdigit() for text in figures)  # "12 boxes" is no note
    if table.start:
        header = table.grid.codes[table.start - 1, columns]
        notes |= (table.codes[rows][:, columns] == header).all(axis=1)
    kept = rows[~notes]
    candidates = np.ones(len(kept), bool)
    amounts = values[kept]
    if table.across:
        amounts = np.column_stack([np.nansum(amounts, axis=1), amounts])
        # Small figures add up by chance, so a last row with a name of its own is an item.
        names = [table.cell(row, j) for row in kept[-1:] for j in range(columns[0])]
        candidates[-1:] = not any(names) or any(map(is_total_label, names))
    else:
        check_one_table(table, rows[notes], columns[:1])
        for j in table.date_columns:
            codes, positions = np.unique(table.codes[kept, j], return_inverse=True)
            candidates &= ~np.fromiter(map(looks_like_date, table.grid.texts[codes]), bool)[
                positions
            ]
    notes[~notes] = total_rows(table, kept, amounts, candidates, labels)
    if notes.any():
        repairs.append(f"Skipped {table.describe_rows(rows[notes])}, as notes or totals.")
    return notes


def total_rows(
    table: Table,
    rows: np.ndarray,
    values: np.ndarray,
    candidates: np.ndarray,
    labels: Collection[int],
) -> np.ndarray:
    """Which of the rows, each with a row of `values`, sum up others. Only `candidates` can.

    A word in one of the `labels` columns is not enough ("Total Medical Ltd"), unless it is all
    that the cell says, or the rest is another label. The last row needs no word if it adds up.
    """
    totals, worded = _labelled_totals(table, rows, candidates, labels)
    running = np.nancumsum(np.r_[0, values[:, 0]])
    block_start = 0
    earlier_totals = 0.0
    for i in np.flatnonzero(worded).tolist():
        subtotal = running[i] - running[block_start]
        grand_total = running[i] - earlier_totals
        value = values[i, 0]
        adds_up = (
            i > 1 and value and np.isclose([subtotal, grand_total], value, SUM_TOLERANCE).any()
        )
        if totals[i] or adds_up:
            totals[i] = True
            block_start = i + 1
            earlier_totals = earlier_totals + running[i + 1] - running[i]
    if len(rows) > 3 and candidates[-1] and values[-1, 0]:
        above = np.nansum(values[:-1][~totals[:-1]], axis=0)
        totals[-1] |= np.allclose(above, np.nan_to_num(values[-1]), SUM_TOLERANCE)
    return totals


def _labelled_totals(
    table: Table, rows: np.ndarray, candidates: np.ndarray, labels: Collection[int]
) -> tuple[np.ndarray, np.ndarray]:
    """The rows whose label proves them a total, and all those whose label has such a word."""
    proven = np.zeros(len(rows), bool)
    worded = np.zeros(len(rows), bool)
    if not candidates.any():
        return proven, worded
    for j in labels:
        codes = table.codes[rows, j]
        texts = table.grid.texts
        with_word = [code for code in np.unique(codes[candidates]) if is_total_label(texts[code])]
        if with_word:
            groups = {"", *map(normalize, table.distinct(j)[0])}
            of_a_group = [code for code in with_word if without_total(texts[code]) in groups]
            worded |= candidates & np.isin(codes, with_word)
            proven |= candidates & np.isin(codes, of_a_group)
    return proven, worded


def fill_down(
    table: Table, columns: Collection[int], values: np.ndarray, sure: bool = True
) -> None:
    """Fill the blanks of each column that names a label once for a whole block of rows.

    Unless the caller is `sure` that rows may share a label, one blank alone is a slip.
    """
    words = set(table.columns) - set(table.number_columns)
    # Labels further out are filled too, since they tell the rows of a date apart.
    columns = sorted({*columns, *(j for j in words if j < max(columns, default=0))})
    if table.codes[:, columns].all():
        return
    amounts = np.where(np.isnan(values).all(axis=1), np.nan, np.nansum(values, axis=1))
    rows = np.flatnonzero(~np.isnan(amounts))
    lacking = (table.codes[:, columns] == 0).any(axis=1)[rows]
    data = np.ones(len(amounts), bool)
    data[rows] = ~total_rows(table, rows, amounts[rows, None], lacking, words)
    for j in reversed(columns):  # so that the outer labels, on the left, are still as written
        codes = table.codes[:, j]
        blank = np.flatnonzero((codes == 0) & ~np.isnan(amounts) & data)
        written = np.flatnonzero((codes > 0) & data)
        min_blanks = 1 if sure else 2
        if len(blank) < min_blanks or not len(written) or blank[0] < written[0]:
            continue
        # A label is written twice running only where a label further out begins a new block.
        outer = [k for k in range(j) if not table.codes[blank, k].any()]
        again = (np.diff(codes[written]) == 0) & ~table.codes[written[1:]][:, outer].any(axis=1)
        # Blanks are a style, and no slips, if they are a quarter of the rows or no label recurs.
        in_blocks = 3 * len(blank) >= len(written) or len(set(codes[written])) == len(written)
        # Figures with no label at all, under a full column, are a footer.
        bare = np.count_nonzero(table.codes[blank[0]]) <= (~np.isnan(values[blank[0]])).sum()
        footer = bare and blank[0] > written[-1]
        above = written[np.searchsorted(written, blank) - 1]
        if in_blocks and not (again.any() or footer or _are_subtotals(amounts, blank, above)):
            codes[blank] = codes[above]
            table.repairs.append(
                f"Took {count(len(blank), 'blank')} in column {table.quoted([j])} to mean the "
                f"same as above, from row {table.line(blank[0])} on."
            )


def _are_subtotals(amounts: np.ndarray, blank: np.ndarray, above: np.ndarray) -> bool:
    """Whether the blank rows are sums, which filling down would count again.

    Such a sum runs from the last label, or from the blank row before.
    """
    running = np.nancumsum(np.r_[0, amounts])
    ends_block = np.diff(above, append=-1) != 0
    from_label = above[ends_block], blank[ends_block]
    from_blank = np.r_[0, blank[:-1] + 1], blank
    for starts, ends in from_label, from_blank:
        adds_up = np.isclose(running[ends] - running[starts], amounts[ends], SUM_TOLERANCE)
        # A sum of one row, or of zeros, proves nothing.
        telling = adds_up & (ends - starts > 1) & (amounts[ends] != 0)
        if adds_up.mean() > _SUBTOTAL_SHARE and telling.any():
            return True
    return False


def check_one_table(table: Table, rows: np.ndarray, columns: Collection[int]) -> None:
    """Refuse a further header that puts another column in the place of one of these."""
    names = {normalize(part) for parts in table.labels for part in parts}
    for j in columns:
        others = names - set(map(normalize, table.labels[j]))
        for row in rows:
            if normalize(table.cell(row, j)) in others:
                raise _second_table_error(table, row)


def _second_table_error(table: Table, row: int) -> ValueError:
    return ValueError(
        f"Row {table.line(row)} starts a second table, with other columns or another order of "
        "them. Keep one table in the file."
    )
