"""From cells to dates, under one reading for the whole column.

General parsers guess cell by cell, and so read 03/04 and 13/04 in different ways.
"""

import datetime as dt
import re
from collections.abc import Sequence
from enum import StrEnum, auto
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np
import pandas as pd
from babel.dates import get_day_names, get_month_names

from swabplan.reading._words import normalize, quote

WEEK_WORD = re.compile(
    r"week|wk|woche|\bkw\b|sema[in]|settiman|\buge\b|\buke\b|veck[ao]|viikko|tydz|týden|недел|週|周"
)
MONTH_WORD = re.compile(r"month|monat|mois|\bmese?\b|mês|maand|m[åa]n[ea]d|месяц|月")
DATE_WORD = re.compile(
    r"dat[aeou]m?|dag|day|tag\b|jour|fecha|d[ií]a\b|time|period|дата|日"
    f"|{WEEK_WORD.pattern}|{MONTH_WORD.pattern}"
)
_LANGUAGES = "en en_GB de de_AT fr es it pt nl da sv nb fi pl cs sk hu ro tr el ru uk id zh ja ko"
TIME = re.compile(
    r"(?:^|t|,? |, at )(?:[上下]午 ?)?\d\d?:\d\d(?::\d\d(?:[.,]\d+)?)? ?(?:[ap]\.? ?m\.?)?"
    r" ?(?:z|utc|gmt|[a-z]{1,3}t)? ?(?:[-+]\d\d(?::?\d\d)?)?$"
)
YEAR = re.compile(r"(19|20)\d\d")
YEAR_AND_NUMBER = re.compile(r"(19|20)\d\d[0-5]\d")
_WEEK_PREFIX = re.compile(r"^(?:w/[bce]|week (?:beginning|commencing|ending|of|starting)):? ?")
_NUMBER = re.compile(r"\d+([,.]\d{1,3})?|\d{1,3}([ ,]\d{3})+")
_ISO = re.compile(r"(\d{4})-(\d\d)-(\d\d)")
_PLAIN = re.compile(r"([-\d./]{6,10})(?:[T ]\d\d?:\d\d(?::[\d.]+)?Z?)?")
_WEEK = r"(?:w|wk|week|kw|cw|s|sem|semaine|semana|woche|uge|uke|v|vecka)"


class Form(StrEnum):
    """What a cell names, as far as that cell alone can show."""

    DAY = auto()
    DAY_OF_WEEK = auto()  # 2021-W09-4
    WEEK = auto()
    MONTH = auto()
    WEEK_OR_MONTH = auto()  # 2021-09
    EITHER_ORDER = auto()  # 03/04/2021: the day or the month comes first
    ANY_ORDER = auto()  # 03/04/21: the year may come first too


class Parts(NamedTuple):
    """A cell taken apart. Where the order is open, it is read with the day first."""

    form: Form
    year: int
    month: int  # or week
    day: int


# Each pattern describes a cell's words and numbers, joined by single spaces. Y stands for a year of
# four digits, and N for a number of one or two.
_PATTERNS = [
    (form, re.compile(pattern.replace("Y", r"(?P<y>\d{4})").replace("N", r"\d\d?")))
    for form, pattern in [
        (Form.DAY, r"Y (?P<m>N) (?P<d>N)"),
        (Form.DAY, r"(?P<y>(?:19|20)\d\d)(?P<m>\d\d)(?P<d>\d\d)"),
        (Form.EITHER_ORDER, r"(?P<d>N) (?P<m>N) (?P<y>\d{4}|\d\d)"),
        (Form.WEEK, rf"Y {_WEEK} (?P<m>N)"),
        (Form.WEEK, rf"{_WEEK} (?P<m>N) Y"),
        (Form.DAY_OF_WEEK, r"Y w (?P<m>N) (?P<d>\d)"),
        (Form.MONTH, r"Y m (?P<m>N)"),
        (Form.WEEK_OR_MONTH, r"(?P<y>(?:19|20)\d\d) (?P<m>N)"),
        (Form.WEEK_OR_MONTH, r"(?P<m>N) (?P<y>(?:19|20)\d\d)"),
        (Form.DAY, r"(?P<d>N) (?P<m>\D+) (?P<y>\d{4}|\d\d)"),
        (Form.DAY, r"(?P<m>\D+) (?P<d>N) (?P<y>\d{4}|\d\d)"),
        (Form.DAY, r"Y (?P<m>\D+) (?P<d>N)"),
        (Form.MONTH, r"(?P<m>\D+) (?P<y>\d{4}|\d\d)"),
        (Form.MONTH, r"Y (?P<m>\D+)"),
    ]
]
_WHOLE_PERIODS = {Form.WEEK, Form.MONTH, Form.WEEK_OR_MONTH}
_OPEN_ORDERS = {Form.EITHER_ORDER, Form.ANY_ORDER}
_FILLERS = {"st", "nd", "rd", "th", "er", "of", "de", "г", "r", *"年月日년월일"}

_START_OF_1970 = dt.date(1970, 1, 1).toordinal()
_SERIAL_OF_1970 = 25_569  # a spreadsheet's day number for 1 January 1970
# Day numbers from 1982 to 2064. That covers the records people keep, and few of their quantities.
MIN_SERIAL = 30_000
_MAX_SERIAL = 60_000
_CENTURY_PIVOT = 69  # a year of two digits below this is 20xx, as in strptime
_MAX_DATE_LENGTH = 50  # characters; a longer cell is a sentence, and is spared the patterns
_MAX_HEADING_WORDS = 8  # likewise for a heading
_HALF_YEAR = 183  # days
_CACHE_SIZE = 2**16  # it only bounds the memory


@cache
def _calendar_words() -> tuple[dict[str, int], set[str]]:
    """Month numbers by name, without names on which languages disagree; and weekday names."""
    months: dict[str, set[int]] = {}
    weekdays: set[str] = set()
    for language in _LANGUAGES.split():
        for width in ("wide", "abbreviated"):
            for context in ("format", "stand-alone"):
                for number, name in get_month_names(width, context, language).items():
                    months.setdefault(normalize(name).rstrip("."), set()).add(number)
            weekdays.update(
                normalize(n).rstrip(".") for n in get_day_names(width, locale=language).values()
            )
    months["mrz"] = {3}  # Windows writes this for March in German
    return {name: min(found) for name, found in months.items() if len(found) == 1}, weekdays


def _parse_cell(text: str) -> Parts | None:
    """Take apart a normalized cell without a time of day."""
    if found := _ISO.fullmatch(text):
        return Parts(Form.DAY, int(found[1]), int(found[2]), int(found[3]))
    if len(text) > _MAX_DATE_LENGTH or text.startswith("-") or _NUMBER.fullmatch(text):
        return _match_words([text]) if len(text) == 8 and text.isdecimal() else None
    if re.search(r"[;|]|\d:\d", text) or (re.search(r"\d,\d", text) and text[0].isdigit()):
        return None
    words = [word for word in re.findall(r"\d+|[^\W\d_]+", text) if word not in _FILLERS]
    parts = _match_words(words)
    if parts or len(words) < 4:
        return parts
    # A fourth word may be the day of the week, at either end.
    weekdays = _calendar_words()[1]
    if words[0] in weekdays:
        return _match_words(words[1:])
    return _match_words(words[:-1]) if words[-1] in weekdays else None


def _match_words(words: list[str]) -> Parts | None:
    joined = " ".join(words)
    for form, pattern in _PATTERNS:
        found = pattern.fullmatch(joined)
        if not found:
            continue
        name, year = found["m"], int(found["y"])
        month = int(name) if name.isdecimal() else _calendar_words()[0].get(name)
        if month is None:
            continue
        if len(found["y"]) == 2:
            year += 2000 if year < _CENTURY_PIVOT else 1900
            if form is Form.EITHER_ORDER:
                form = Form.ANY_ORDER
        return Parts(form, year, month, int(found.groupdict().get("d", 1)))
    return None


def _without_time(text: str) -> str:
    found = _PLAIN.fullmatch(text)  # a short cut for the usual forms
    return found[1] if found else _WEEK_PREFIX.sub("", TIME.sub("", normalize(text)))


def _day_number(year: int, month: int, day: int, *, week: bool = False) -> float:
    """Days from 1970, or NaN if the calendar has no such date."""
    try:
        date = dt.date.fromisocalendar(year, month, day) if week else dt.date(year, month, day)
    except ValueError:
        return np.nan
    return date.toordinal() - _START_OF_1970


def _mmwr_week(year: int, week: int) -> float:
    """The Sunday of a US health week, or NaN. A year's first week holds 4 January."""
    first = _sunday_of(_day_number(year, 1, 4))
    weeks = (_sunday_of(_day_number(year + 1, 1, 4)) - first) / 7
    return first + 7 * (week - 1) if 0 < week <= weeks else np.nan


def _sunday_of(day: float) -> float:
    return day - (day + 4) % 7  # 1970 began on a Thursday


def iso_date(day: float) -> str:
    return str(np.datetime64(int(day), "D"))


@lru_cache(_CACHE_SIZE)
def looks_like_date(text: str) -> bool:
    parts = None if "\t" in text else _parse_cell(_without_time(text))
    if parts is None:
        return False
    if text.isdecimal():
        return not np.isnan(_day_number(parts.year, parts.month, parts.day))
    if parts.form is Form.WEEK_OR_MONTH and "." in text:
        return parts.month <= 12  # 2021.35 is more likely a number than a week
    return parts.month <= 53


def is_month_name(text: str) -> bool:
    return normalize(text).rstrip(".") in _calendar_words()[0]


def split_heading(cells: Sequence[str]) -> tuple[str, str] | None:
    """The date in a column's header cells, and the other words: 2024 over "Jan sold" has both."""
    year = next(filter(YEAR.fullmatch, cells), "")
    for cell in reversed(cells):
        words = cell.replace("_", " ").split()
        if len(words) > _MAX_HEADING_WORDS:
            continue
        # The date is the longest run of words, at either end, that reads as one.
        for size in range(len(words), 0, -1):
            for start in (0, len(words) - size):
                text = " ".join(words[start : start + size])
                date = _date_in_heading(text, year, whole_cell=text == cell)
                if date:
                    rest = words[:start] + words[start + size :]
                    rest += [other for other in cells if other != cell]
                    return date, " ".join(filter(_may_name_a_measure, rest))
    return None


def _date_in_heading(text: str, year: str, *, whole_cell: bool) -> str | None:
    """The text if it is a date or a month's name, with the year in front if it needs that."""
    if looks_like_date(text):
        return text
    may_follow_year = text[0].isalpha() or (whole_cell and text.isdecimal())
    if year and may_follow_year and looks_like_date(f"{year} {text}"):
        return f"{year} {text}"
    return text if whole_cell and is_month_name(text) else None


def _may_name_a_measure(word: str) -> bool:
    weekdays = _calendar_words()[1]
    return normalize(word) not in weekdays and not re.search(r"\d", word)


def parse_dates(
    texts: np.ndarray, name: str, dayfirst: bool | None, period: str | None, repairs: list[str]
) -> tuple[np.ndarray, str | None]:
    """Days from 1970 for a column's distinct cells (NaN for no date), and the period they name."""
    codes, cells = pd.factorize(np.array([_without_time(text) for text in texts], object))
    parts = [_parse_cell(cell) for cell in cells]
    weekly = period == "week" or (period is None and bool(WEEK_WORD.search(normalize(name))))
    if not any(parts) and (weekly or period == "month" or MONTH_WORD.search(normalize(name))):
        parts = [_six_digit_parts(cell) for cell in cells]
    if not any(parts):
        return _serial_days(cells, name, repairs)[codes], None
    if _are_days_without_a_year(parts, cells):
        return np.full(len(texts), np.nan), None

    past_december = sum(p.month > 12 for p in parts if p and p.form is Form.WEEK_OR_MONTH)
    weekly = weekly or (period is None and past_december > 1)  # a single one may be a slip
    days, periods = _days_and_periods(parts, weekly)
    if periods == {"week"}:
        days = _iso_or_mmwr(days, parts, name, repairs)
    if "day" in periods and len(periods) > 1:
        # "March 2021" among days is a heading or a subtotal, not the first of March.
        days[[bool(p and p.form in _WHOLE_PERIODS) for p in parts]] = np.nan
    open_order = {i: p for i, p in enumerate(parts) if p and p.form in _OPEN_ORDERS}
    if open_order:
        rows = list(open_order)
        resolved = _resolve_order(list(open_order.values()), cells[rows], name, dayfirst, repairs)
        _check_not_swapped(np.delete(days, rows), resolved, name)
        days[rows] = resolved
    named_period = periods.pop() if periods in ({"week"}, {"month"}) else None
    return days[codes], named_period


def _six_digit_parts(cell: str) -> Parts | None:
    """A year and its week or month, as in 202109."""
    return _match_words([cell[:4], cell[4:]]) if re.fullmatch(r"\d{6}", cell) else None


def _are_days_without_a_year(parts: list[Parts | None], cells: np.ndarray) -> bool:
    """Whether cells such as Jan-01, Jan-02 and Jan-03 have too many "years" to be months."""
    short = [
        part for part, cell in zip(parts, cells, strict=True) if part and not YEAR.search(cell)
    ]
    if {part.form for part in short} != {Form.MONTH}:
        return False
    return len({part.year for part in short}) > 2 * len({part.month for part in short})


def _days_and_periods(parts: list[Parts | None], weekly: bool) -> tuple[np.ndarray, set[str]]:
    """Each cell's first day, and which of "day", "week" and "month" the cells name."""
    period_of = {
        Form.WEEK: "week",
        Form.MONTH: "month",
        Form.WEEK_OR_MONTH: "week" if weekly else "month",
    }
    week_forms = {Form.DAY_OF_WEEK} | {form for form in period_of if period_of[form] == "week"}
    days = np.full(len(parts), np.nan)
    periods = set()
    for i, part in enumerate(parts):
        if part:
            days[i] = _day_number(part.year, part.month, part.day, week=part.form in week_forms)
            periods.add(period_of.get(part.form, "day"))
    return days, periods


def _iso_or_mmwr(
    mondays: np.ndarray, parts: list[Parts | None], name: str, repairs: list[str]
) -> np.ndarray:
    """The ISO weeks' Mondays, unless the name or a week 53 shows these to be US health weeks."""
    sundays = np.array([_mmwr_week(part.year, part.month) if part else np.nan for part in parts])
    only_iso = np.isnan(sundays) & ~np.isnan(mondays)
    only_mmwr = np.isnan(mondays) & ~np.isnan(sundays)
    if not only_iso.any() and (only_mmwr.any() or "mmwr" in normalize(name)):
        repairs.append("Read the weeks as US health (MMWR) weeks, which begin on Sunday.")
        return sundays
    return mondays


def _resolve_order(
    parts: list[Parts], cells: np.ndarray, name: str, dayfirst: bool | None, repairs: list[str]
) -> np.ndarray:
    """Read dates such as 03/04/2021, all in the one order that fits."""
    day_first = np.array([_day_number(p.year, p.month, p.day) for p in parts], float)
    month_first = np.array([_day_number(p.year, p.day, p.month) for p in parts], float)
    if dayfirst is not None:
        return day_first if dayfirst else month_first
    year_first = _with_year_first(parts)
    if year_first is not None:
        repairs.append(f"Read {quote(cells[0])} as {iso_date(year_first[0])}, with the year first.")
        return year_first
    only_day = np.isnan(month_first) & ~np.isnan(day_first)
    only_month = np.isnan(day_first) & ~np.isnan(month_first)
    if only_day.any() and only_month.any():
        raise ValueError(
            f"Column {quote(name)} mixes day-first and month-first dates, as in "
            f"{quote(cells[only_day][0])} and {quote(cells[only_month][0])}. Write them in one way."
        )
    differ = np.abs(day_first - month_first) > 0
    if only_day.any() or only_month.any() or not differ.any():
        return month_first if only_month.any() else day_first

    # Only two cases are safe: over a year of firsts of the month, and 03.04.2021 day after day.
    first = np.argmax(differ)
    over_a_year = len(set(parts)) > 12
    dotted_days = "." in cells[first] and 1 < np.ptp(day_first) < len(parts)
    if dotted_days or (over_a_year and all(p.day == 1 for p in parts)):
        days = day_first
    elif over_a_year and all(p.month == 1 for p in parts):
        days = month_first
    else:
        raise ValueError(
            f"The dates in column {quote(name)} are ambiguous: {quote(cells[first])} may be "
            f"{iso_date(day_first[first])} or {iso_date(month_first[first])}. Give "
            "dayfirst=True if the day comes first, or dayfirst=False if the month does."
        )
    repairs.append(
        f"Read {quote(cells[first])} as {iso_date(days[first])}, so that the dates are regular; "
        "if that is wrong, give dayfirst=..."
    )
    return days


def _with_year_first(parts: list[Parts]) -> np.ndarray | None:
    """Dates such as 21-03-04 with the year first, or None unless that is clearly right.

    It is if the last number varies far more than the first, and the dates then span under half
    the time that they would with the year last.
    """
    if not all(p.form is Form.ANY_ORDER for p in parts):
        return None
    days = np.array([_day_number(2000 + p.day, p.month, p.year % 100) for p in parts], float)
    first_numbers = len({p.day for p in parts})
    last_numbers = len({p.year for p in parts})
    if last_numbers > 2 * first_numbers and np.ptp(days) < _HALF_YEAR * (last_numbers - 1):
        return days
    return None


def _check_not_swapped(converted: np.ndarray, typed: np.ndarray, name: str) -> None:
    """A spreadsheet of another country converts 03/04 wrongly and leaves 13/04 as text."""
    dates = converted[~np.isnan(converted)].astype("datetime64[D]").tolist()
    if dates and all(date.day <= 12 for date in dates):
        swapped = [_day_number(date.year, date.day, date.month) for date in dates]
        if _span(np.r_[typed, swapped]) < _span(np.r_[typed, converted]):
            raise ValueError(
                f"Column {quote(name)} is part dates and part text, and a spreadsheet seems to "
                "have swapped day and month in the dates. Use the original file, or retype them."
            )


def _span(days: np.ndarray) -> float:
    return np.nanmax(days) - np.nanmin(days)


def _serial_days(cells: np.ndarray, name: str, repairs: list[str]) -> np.ndarray:
    """Spreadsheet day numbers from 1982 to 2064. Other numbers are not dates."""
    numbers = np.array([float(c) if re.fullmatch(r"\d{5}(\.\d+)?", c) else np.nan for c in cells])
    in_range = (numbers > MIN_SERIAL) & (numbers < _MAX_SERIAL)
    days = np.floor(np.where(in_range, numbers, np.nan)) - _SERIAL_OF_1970
    known = ~np.isnan(days)
    if 2 * known.sum() <= sum(cell[:1].isdigit() for cell in cells):
        return np.full(len(cells), np.nan)
    repairs.append(
        f"Read column {quote(name)} as spreadsheet day numbers, so that {cells[known][0]} is "
        f"{iso_date(days[known][0])}."
    )
    return days
