"""What each column of a table is for, judged by its name and its cells."""

import re
from collections.abc import Iterable

import numpy as np
import pandas as pd

from swabplan.reading._dates import (
    DATE_WORD,
    MONTH_WORD,
    TIME,
    WEEK_WORD,
    YEAR_AND_NUMBER,
    is_month_name,
    parse_dates,
)
from swabplan.reading._options import Options
from swabplan.reading._table import SAMPLE_SIZE, Table
from swabplan.reading._words import normalize, quote, without_total

TABULAR_FORM = "Show the pivot table in tabular form, with a column for each field."
YEAR_WORD = r"year|jahr|ann[ée]e|\ba[ñn]n?o\b|jaar|\bår\b|vuosi|\brok\b|год|年"
QUANTITY_WORD = (
    r"\bqt[yeé]|quanti|\b(units|used?|sold|pcs|kg)\b|usage|demand|issued|consum|menge|anzahl|stück"
    r"|verbrauch|cantidad|unidades|aantal|\bantal|ilość|množství|adet|miktar|кол-?во|колич|数量|수량"
)
MONEY_WORD = (
    r"price|\bcosts?\b|revenue|\btax\b|\bvat\b|discount|preis|\bwert\b|umsatz|prix|precio|preço"
    r"|betrag|montant|importe|prezzo|prijs|\bpris\b|\bcena|цена|价|単価|金[额額]|[$€£]"
    r"|(?<!\d)(?<!\d )%"
)
ITEM_WORD = (
    r"item|produ[ckt]|arti[ck]|artí|\bsku\b|material|\bpart\b|descri|drug|medic|stock code"
    r"|bezeichnung|désignation|товар|номенклат|品"
)
_CODE_WORD = (
    r"(\b(id|no|code|ref|key|sku|ean|upc|plu|index)|nr|nummer|barcode|#|[号码]|コード)\.?$"
    r"|^(id|n[°º]|n[uú]m[eé]ro|c[oó]d(igo|ice)?|код|номер|№)(\b|$)|(item|part|member|card) num"
)
_DOCUMENT = (
    r"trans(action)?|txn|invoice|ticket|doc(ument[oe]?)?|voucher|vch|\w*beleg|rechnung"
    r"|factur[ae]|fattura|faktura|transacci[oó]n|transaktion|scontrino|чек|документ|单据|订单|伝票"
)
_DOCUMENT_OR_QUANTITY = r"order|receipt|entry|bill|sale|bon|auftrag|commande|pedido"
_NUMBERED = r"[ .-]*(id|no|nr|num(ber|mer|[eé]ro)?|ref|#|号|番号|编号)\.?"
_FISCAL_WORD = r"fiscal|financial|gesch[äa]fts|wirtschafts|haushalts|年度"
_DAY_WORD = r"\b(day|tag|jour|d[ií]a|giorno|dag|день)\b|^日$"
_CALENDAR_WORD = (
    rf"^({YEAR_WORD}|{MONTH_WORD.pattern}|{WEEK_WORD.pattern}|{_DAY_WORD}|hour|stunde|heure|hora"
    r"|time|quarter|period|week ?day|day of \w+|week of year)( num(ber)?)?$"
)

_TIMES_SAMPLED = 30  # cells; a column of times shows at once

# Fiscal years show as a fall of nearly a year, among steps that are mostly a month or less.
_IN_ORDER_SHARE = 0.8  # of the steps; the rest allows for that fall and for gaps
_MIN_WRAP_DAYS = 330  # from December back to January is 334 days or more

# What tells receipt numbers from quantities. The shares leave room for a few odd rows.
_WHOLE_NUMBER_SHARE = 0.8  # of the cells
_ONE_WAY_SHARE = 0.9  # rises less falls, or the reverse, as a share of the steps
_MIN_RECEIPT_NUMBER = 1000  # smaller numbers that rise may well be growing demand
_MAX_RECEIPT_STEP = 20  # where dates are crowded, since an export may leave out other tills
_MIN_ONE_WAY_STEPS = 10  # so many, among crowded dates, are no chance whatever their size
_CROWDED_SHARE = 0.2  # of the rows, that repeat an earlier row's date


def named_like(table: Table, word: str, columns: Iterable[int]) -> list[int]:
    """Those of the columns whose names match a pattern, with InvoiceNo read as "invoice no"."""
    spaced = re.compile(r"(?<=[a-z]{2})(?=[A-Z])|_")
    return [j for j in columns if re.search(word, normalize(spaced.sub(" ", table.names[j])))]


def date_columns(table: Table, options: Options, taken: set[int]) -> list[int]:
    """The column of dates, or the columns of year and week or month, with or without a day."""
    free = [j for j in table.columns if j not in taken]
    if options.date is not None:
        found = [table.find(options.date, "date")]
    else:
        found = [j for j in table.date_columns if j in free]
        # The day of the export, the same in every row, is no rival.
        found = [j for j in found if len(table.samples[j]) > 1] or found
        named = [j for j in free if DATE_WORD.search(normalize(table.names[j]))]
        found = found or [j for j in named if _has_dates(table, [j], options)]
    if len(found) > 1:
        return [_choose_date_column(table, found, options)]
    if found and (found[0] in table.date_columns or _has_dates(table, found, options)):
        return found
    parts = _date_parts(table)
    if parts and set(found) <= set(parts) and _has_dates(table, parts, options):
        return parts
    raise no_dates_error(table, found or free, named=bool(found))


def read_dates(
    table: Table, columns: list[int], options: Options, repairs: list[str]
) -> tuple[np.ndarray, str | None]:
    """Each row's days from 1970 or NaN, and "week" or "month" if the dates name one."""
    texts, positions = table.distinct(columns[0])
    for j in columns[1:]:
        # Join the next column on, once for each distinct pair. A pair is coded as one number.
        next_texts, next_positions = table.distinct(j)
        positions, pairs = pd.factorize(positions * len(next_texts) + next_positions)
        left, right = np.divmod(pairs, len(next_texts))
        texts = texts[left] + " " + next_texts[right]
    name = table.names[columns[-1]]
    days, period = parse_dates(texts, name, options.dayfirst, options.period, repairs)
    if len(columns) > 1:
        check_calendar_years(table, columns[0], days[positions])
    return days[positions], period


def _has_dates(table: Table, columns: list[int], options: Options) -> bool:
    return not np.isnan(read_dates(table, columns, options, [])[0]).all()


def _choose_date_column(table: Table, rivals: list[int], options: Options) -> int:
    """The fullest of some columns that agree. Weeks or months beside days only repeat them."""
    try:
        read = {j: read_dates(table, [j], options, []) for j in rivals}
    except ValueError:
        read = {}
    if read:
        # Days come before weeks or months, and then the column with the most cells.
        best = max(read, key=lambda j: (not read[j][1], np.count_nonzero(table.codes[:, j])))
        best_days, best_period = read[best]
        # A day may lie so far from the start of its week or month.
        slack = {None: 0, "week": 6, "month": 30}
        disagree = any(
            (abs(best_days - days) > (0 if best_period else slack[period])).any()
            for days, period in read.values()
        )
        if not disagree:
            return best
    raise ValueError(
        f"Columns {table.quoted(rivals)} hold different dates. Choose one with date=..."
    )


def _date_parts(table: Table) -> list[int]:
    """The columns of year, month and day; or year and week; or year and month; or none."""
    year = _prefer_plain_names(table, named_like(table, YEAR_WORD, table.columns))
    month = _calendar_columns(table, MONTH_WORD.pattern)
    week = _calendar_columns(table, WEEK_WORD.pattern)
    day = _calendar_columns(table, _DAY_WORD)
    if year and not month:
        named = [j for j, cells in enumerate(table.samples) if cells and is_month_name(cells[0])]
        month = _prefer_plain_names(table, named)
    for parts in ([year, month, day], [year, week], [year, month]):
        if all(parts):
            return [part[0] for part in parts] if all(len(part) == 1 for part in parts) else []
    return []


def _calendar_columns(table: Table, word: str) -> list[int]:
    """Columns that may number a month, week or day. "Tests per week" has too many digits."""
    columns = []
    for j in named_like(table, word, table.columns):
        if not any(text.isdecimal() and len(text) > 2 for text in table.samples[j]):
            columns.append(j)
    return _prefer_plain_names(table, columns)


def _prefer_plain_names(table: Table, columns: list[int]) -> list[int]:
    """Those that are called just "Year", "Month" or the like, or else all."""
    return named_like(table, _CALENDAR_WORD, columns) or columns


def check_calendar_years(table: Table, year: int, days: np.ndarray) -> None:
    """Refuse years that begin in April or the like, as they would put the dates out of order."""
    days = days[~np.isnan(days)]
    days = days[np.diff(days, prepend=np.inf) != 0]
    steps = np.diff(days)
    wraps = False
    if len(steps) > 3 and pd.Index(days).is_unique:
        steps = steps * np.sign(np.median(steps))
        # In a file that is otherwise in order, January follows December of the same year.
        in_order = ((steps > 0) & (steps <= 31)).mean() >= _IN_ORDER_SHARE
        wraps = in_order and ((steps > -366) & (steps < -_MIN_WRAP_DAYS)).any()
    if wraps or named_like(table, _FISCAL_WORD, [year]):
        raise ValueError(
            f"Column {table.quoted([year])} seems to hold fiscal years, which need not begin in "
            "January. Give calendar years in a column called 'Year', or full dates."
        )


def no_dates_error(table: Table, columns: list[int], *, named: bool) -> ValueError:
    """Why none of these columns gives dates."""
    if table.pivot and not named:
        return ValueError(f"No column holds whole dates, with their year. {TABULAR_FORM}")
    for j in columns:
        texts = table.samples[j]
        if texts and all(map(YEAR_AND_NUMBER.fullmatch, texts)):
            return ValueError(
                f"{quote(texts[0])} in column {table.quoted([j])} may be a month or a week. Name "
                "the column with date=..., and give period='month' or period='week'."
            )
    for j in columns:
        texts = table.samples[j]
        if texts and (named or DATE_WORD.search(normalize(table.names[j]))):
            return ValueError(
                f"Column {table.quoted([j])} holds values such as {quote(texts[0])}, which are not "
                "dates in a known form. A year, a count of days or a day without its year is not "
                "enough: write 2021-03-04, 2021-W09 or 2021-03, or name another column with "
                "date=..."
            )
    return ValueError(
        "No column holds dates in a known form; a year or a count of days is not enough. Write "
        "dates such as 2021-03-04 down one column or across the header, or name their column with "
        f"date=... The columns are {table.quoted(table.columns)}."
    )


def document_columns(table: Table, columns: Iterable[int]) -> list[int]:
    """Columns that number receipts, invoices and the like."""
    sure = rf"(\b({_DOCUMENT})({_NUMBERED})?|\b({_DOCUMENT_OR_QUANTITY}){_NUMBERED})$"
    columns = [j for j in columns if not named_like(table, QUANTITY_WORD, [j])]
    bare = named_like(table, rf"\b({_DOCUMENT_OR_QUANTITY})$", columns)
    return named_like(table, sure, columns) + [
        j for j in bare if _counts_up(table, j, crowded=True)
    ]


def time_columns(table: Table, columns: Iterable[int]) -> list[int]:
    """Columns with a time of day that varies."""
    found = []
    for j in columns:
        texts = table.samples[j][:_TIMES_SAMPLED]
        matches = [TIME.search(normalize(text)) for text in texts]
        distinct_times = {match[0] for match in matches if match}
        if len(distinct_times) > max(1, len(texts) / 3):
            found.append(j)
    return found


def code_columns(table: Table, columns: list[int]) -> list[int]:
    """Columns whose names say that their numbers are names."""
    plain = set(columns) - set(named_like(table, QUANTITY_WORD, columns))
    return sorted({*named_like(table, _CODE_WORD, plain), *document_columns(table, plain)})


def possible_labels(table: Table, columns: Iterable[int]) -> list[int]:
    """Columns that may name an item or a place, as dates, receipts, amounts and prices do not."""
    rest = [j for j in columns if j not in table.date_columns]
    numeric = [j for j in rest if j in table.number_columns]
    others = named_like(table, f"{QUANTITY_WORD}|{MONEY_WORD}", numeric)
    return sorted(set(rest) - {*others, *document_columns(table, rest), *time_columns(table, rest)})


def _counts_up(table: Table, column: int, *, crowded: bool) -> bool:
    """Whether whole numbers run one way down the file, as those of receipts do.

    So does a running total, but in longer steps, and not where dates are `crowded` with rows.
    """
    texts = table.grid.texts[table.codes[:SAMPLE_SIZE, column]]
    numbers = np.array([float(text) for text in texts if text.isdecimal()])
    steps = np.diff(numbers)[np.diff(numbers) != 0]
    if len(steps) < 2 or len(numbers) < _WHOLE_NUMBER_SHARE * len(texts):
        return False
    if abs(np.sign(steps).mean()) < _ONE_WAY_SHARE:
        return False
    max_step = _MAX_RECEIPT_STEP if crowded else 1
    close = numbers.min() >= _MIN_RECEIPT_NUMBER and np.median(abs(steps)) <= max_step
    return close or (crowded and len(steps) >= _MIN_ONE_WAY_STEPS)


def quantity_columns(
    table: Table, options: Options, dates: list[int], taken: set[int]
) -> list[int]:
    """The named columns; or every column of quantities; or the only one."""
    if options.demand:
        named = list(dict.fromkeys(table.find(name, "demand") for name in options.demand))
        if clash := set(named) & set(dates):
            raise ValueError(
                f"Column {table.quoted(clash)} holds the dates. Name another with demand=..."
            )
        return named
    numeric = [j for j in table.number_columns if j not in dates and j not in taken]
    likely = named_like(table, QUANTITY_WORD, numeric)
    others = _not_quantities(table, options, dates, numeric, likely)
    found = [j for j in numeric if j not in others]
    # Among codes and prices, the one column left is taken only if its name says so too.
    is_clear = len(found) == 1 and found in (numeric, likely)
    if is_clear or (found and options.each_column):
        if others:
            table.repairs.append(f"Did not take {table.quoted(sorted(others))} for demand.")
        return found
    raise _unclear_demand_error(table, sorted(found, key=lambda j: j not in likely), numeric)


def _not_quantities(
    table: Table, options: Options, dates: list[int], numeric: list[int], likely: list[int]
) -> set[int]:
    """The numeric columns that hold codes, prices, parts of a date or totals."""
    others = set(document_columns(table, numeric))
    if len(table.names) > len(dates) + 1:  # alone beside the dates, "Daily no." is a quantity
        others.update(code_columns(table, numeric))
        others.update(named_like(table, f"{MONEY_WORD}|{_CALENDAR_WORD}", numeric))
    if options.each_column:
        for j in numeric:
            headings = table.labels[j]
            if headings and not without_total(headings[-1]):  # its heading says only "Total"
                others.add(j)
    elif options.cumulative is None:
        repeated = pd.Index(table.codes[:SAMPLE_SIZE, dates[-1]]).duplicated()
        crowded = repeated.mean() > _CROWDED_SHARE or bool(time_columns(table, table.columns))
        others |= {j for j in set(numeric) - set(likely) if _counts_up(table, j, crowded=crowded)}
    return others


def _unclear_demand_error(table: Table, candidates: list[int], numeric: list[int]) -> ValueError:
    counting = "If each row is one unit, give count_rows=True."
    if len(candidates) > 1:
        return ValueError(
            f"Several columns could be the demand: {table.quoted(candidates)}. Choose one with "
            "demand=..., or read each with each_column=True."
        )
    if candidates:
        return ValueError(
            f"Only column {table.quoted(candidates)} could be the demand. If it is, name it with "
            f"demand=... {counting}"
        )
    if numeric:
        return ValueError(
            f"The numbers in {table.quoted(numeric)} look like codes, prices or dates, not "
            f"quantities. {counting} Otherwise name the column with demand=..."
        )
    return ValueError(
        f"No column holds numbers: the columns are {table.quoted(table.columns)}. "
        f"{counting} Otherwise name the column with demand=... to see what is wrong with it."
    )
