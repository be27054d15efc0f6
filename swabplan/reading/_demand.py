"""The whole pipeline for a file of demand, for one item or for many. It gives no warning."""

from os import PathLike

import numpy as np

from swabplan.reading._header import load_table
from swabplan.reading._history import FILL_DOWN, ItemHistory, make_history
from swabplan.reading._options import Options
from swabplan.reading._rows import Rows, make_rows, split_by_item
from swabplan.reading._signs import as_use
from swabplan.reading._survey import Survey, make_survey
from swabplan.reading._words import quote


def read_history(
    path: str | PathLike[str], options: Options, sheet: str | int | None, encoding: str | None
) -> ItemHistory:
    """The one history in the chosen rows."""
    if len(options.demand) > 1:
        raise ValueError("demand=... names several columns. Name one, or call read_demands.")
    rows, survey = _read_rows(path, options, sheet, encoding)
    return make_history(rows, survey, options, rows.table.source(options.where))


def read_histories(
    path: str | PathLike[str], options: Options, sheet: str | int | None, encoding: str | None
) -> tuple[dict[str, ItemHistory | ValueError], list[str]]:
    """Each item's history, or why it has none; and all the repairs, the file's own first."""
    if not (options.by or options.demand or options.each_column):
        raise ValueError("Say what the items are, with by=..., demand=... or each_column=True.")
    rows, survey = _read_rows(path, options, sheet, encoding)
    repairs = list(rows.table.repairs)
    results: dict[str, ItemHistory | ValueError] = {}
    names_measure = len(rows.measures) > 1 or not options.by
    for values, item_rows in split_by_item(rows, options):
        measure = [rows.measures[item_rows.measure[0]]] if names_measure else []
        item = " / ".join(values + measure)
        if item in results:
            raise ValueError(f"Two items would both be called {quote(item)}. Rename one of them.")
        try:
            history = _labelled_history(item_rows, values, survey, options)
        except ValueError as error:
            results[item] = error
            continue
        results[item] = history
        own_repairs = history.series.attrs["repairs"][len(rows.table.repairs) :]
        repairs += [f"{quote(item)}: {repair}" for repair in own_repairs]
    return results, repairs


def _labelled_history(
    rows: Rows, values: list[str], survey: Survey, options: Options
) -> ItemHistory:
    """The history of the item that has these values in the columns of ``options.by``."""
    if values and not any(values):
        raise ValueError(
            f"Column {quote(options.by[0])} names no item in {rows.table.describe_rows(rows.row)}. "
            + FILL_DOWN
        )
    labels = dict(zip(options.by, values, strict=True))
    history = make_history(rows, survey, options, rows.table.source({**options.where, **labels}))
    history.series.attrs["labels"] = labels
    return history


def _read_rows(
    path: str | PathLike[str], options: Options, sheet: str | int | None, encoding: str | None
) -> tuple[Rows, Survey]:
    """The pipeline, up to where each item goes its own way."""
    named = [options.date, *options.demand, *options.by]
    table = load_table(path, named, options.where, sheet, encoding, options.decimal)
    everything = make_rows(table, options)
    rows = everything[np.isin(everything.row, table.select(options.where), kind="table")]
    if not len(rows):
        raise ValueError("The chosen rows have no dated numbers. Check where=...")
    survey = make_survey(everything, options)
    return as_use(rows, everything, options, survey.transactions is not None), survey
