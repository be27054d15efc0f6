"""From cells to dates, under one reading for the whole column.

General parsers guess cell by cell, and so read 03/04 and 13/04 in different ways.
"""

import datetime as dt
import re
from collections.abc import Sequence
from functools import cache, lru_cache

import numpy as np
import pandas as pd
from babel.dates import get_day_names, get_month_names

from swabplan.reading._words import fold, quote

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
# Each form describes a cell's words and numbers, joined by single spaces.
_FORMS = [
    (kind, re.compile(form.replace("Y", r"(?P<y>\d{4})").replace("N", r"\d\d?")))
    for kind, form in [
        ("day", r"Y (?P<m>N) (?P<d>N)"),
        ("day", r"(?P<y>(?:19|20)\d\d)(?P<m>\d\d)(?P<d>\d\d)"),
        ("either order", r"(?P<d>N) (?P<m>N) (?P<y>\d{4}|\d\d)"),
        ("week", rf"Y {_WEEK} (?P<m>N)"),
        ("week", rf"{_WEEK} (?P<m>N) Y"),
        ("day of week", r"Y w (?P<m>N) (?P<d>\d)"),
        ("month", r"Y m (?P<m>N)"),
        ("week or month", r"(?P<y>(?:19|20)\d\d) (?P<m>N)"),
        ("week or month", r"(?P<m>N) (?P<y>(?:19|20)\d\d)"),
        ("day", r"(?P<d>N) (?P<m>\D+) (?P<y>\d{4}|\d\d)"),
        ("day", r"(?P<m>\D+) (?P<d>N) (?P<y>\d{4}|\d\d)"),
        ("day", r"Y (?P<m>\D+) (?P<d>N)"),
        ("month", r"(?P<m>\D+) (?P<y>\d{4}|\d\d)"),
        ("month", r"Y (?P<m>\D+)"),
    ]
]
_FILLERS = {"st", "nd", "rd", "th", "er", "of", "de", "г", "r", *"年月日년월일"}
_START_OF_1970 = dt.date(1970, 1, 1).toordinal()
Parts = tuple[str, int, int, int]  # kind, year, month or week, day


@cache
def _calendar_words() -> tuple[dict[str, int], set[str]]:
    """Month numbers by name, without names on which languages disagree; and weekday names."""
    months: dict[str, set[int]] = {}
    weekdays: set[str] = set()
    for language in _LANGUAGES.split():
        for width in ("wide", "abbreviated"):
            for context in ("format", "stand-alone"):
                for number, name in get_month_names(width, context, language).items():
                    months.setdefault(fold(name).rstrip("."), set()).add(number)
            weekdays.update(
                fold(n).rstrip(".") for n in get_day_names(width, locale=language).values()
            )
    months["mrz"] = {3}  # Windows writes this for March in German
    return {name: min(found) for name, found in months.items() if len(found) == 1}, weekdays


def _parts(text: str) -> Parts | None:
    """Take apart a folded cell without a time of day."""
    if found := _ISO.fullmatch(text):
        return "day", int(found[1]), int(found[2]), int(found[3])
    if len(text) > 50 or text.startswith("-") or _NUMBER.fullmatch(text):
        return _match([text]) if len(text) == 8 and text.isdecimal() else None
    if re.search(r"[;|]|\d:\d", text) or (re.search(r"\d,\d", text) and text[0].isdigit()):
        return None
    words = [word for word in re.findall(r"\d+|[^\W\d_]+", text) if word not in _FILLERS]
    if (parts := _match(words)) or len(words) < 4:
        return parts
    weekdays = _calendar_words()[1]
    if words[0] in weekdays:
        return _match(words[1:])
    return _match(words[:-1]) if words[-1] in weekdays else None


def _match(words: list[str]) -> Parts | None:
    joined = " ".join(words)
    for kind, form in _FORMS:
        if found := form.fullmatch(joined):
            name, year = found["m"], int(found["y"])
            month = int(name) if name.isdecimal() else _calendar_words()[0].get(name)
            if month is not None:
                if len(found["y"]) == 2:
                    kind = "any order" if kind == "either order" else kind
                    year += 2000 if year < 69 else 1900
                return kind, year, month, int(found.groupdict().get("d", 1))
    return None


def _without_time(text: str) -> str:
    found = _PLAIN.fullmatch(text)  # a short cut for the usual forms
    return found[1] if found else _WEEK_PREFIX.sub("", TIME.sub("", fold(text)))


def _day(year: int, month: int, day: int, *, week: bool = False) -> float:
    """Days from 1970, or NaN if the calendar has no such date."""
    try:
        date = dt.date.fromisocalendar(year, month, day) if week else dt.date(year, month, day)
    except ValueError:
        return np.nan
    return date.toordinal() - _START_OF_1970


def _mmwr_week(year: int, week: int) -> float:
    """The Sunday of a US health week, or NaN. A year's first week holds 4 January."""
    first, after = (day - (day + 4) % 7 for day in (_day(year, 1, 4), _day(year + 1, 1, 4)))
    return first + 7 * (week - 1) if 0 < week <= (after - first) / 7 else np.nan


def iso(day: float) -> str:
    return str(np.datetime64(int(day), "D"))


@lru_cache(2**16)
def looks_like_date(text: str) -> bool:
    if "\t" in text or not (parts := _parts(_without_time(text))):
        return False
    kind, year, month, day = parts
    if text.isdecimal():
        return not np.isnan(_day(year, month, day))
    return month <= 53 and not (kind == "week or month" and "." in text and month > 12)


def is_month_name(text: str) -> bool:
    return fold(text).rstrip(".") in _calendar_words()[0]


def split_heading(cells: Sequence[str]) -> tuple[str, str] | None:
    """The date in a column's header cells, and the other words: 2024 over "Jan sold" has both."""
    year = next(filter(YEAR.fullmatch, cells), "")
    for cell in reversed(cells):
        words = cell.replace("_", " ").split()
        if len(words) > 8:  # a sentence, and no heading
            continue
        for size in range(len(words), 0, -1):
            for start in (0, len(words) - size):
                text = " ".join(words[start : start + size])
                dated = looks_like_date(text)
                part = text[0].isalpha() or (text == cell and text.isdecimal())
                if year and part and not dated and looks_like_date(f"{year} {text}"):
                    text, dated = f"{year} {text}", True
                if dated or (text == cell and is_month_name(text)):
                    rest = words[:start] + words[start + size :]
                    rest += [other for other in cells if other != cell]
                    rest = [word for word in rest if fold(word) not in _calendar_words()[1]]
                    return text, " ".join(word for word in rest if not re.search(r"\d", word))
    return None


def parse_dates(
    texts: np.ndarray, name: str, dayfirst: bool | None, period: str | None, repairs: list[str]
) -> tuple[np.ndarray, str | None]:
    """Days from 1970 for a column's distinct cells (NaN for no date), and the period they name."""
    codes, cells = pd.factorize(np.array([_without_time(text) for text in texts], object))
    parts = [_parts(cell) for cell in cells]
    weekly = period == "week" or (period is None and bool(WEEK_WORD.search(fold(name))))
    if not any(parts) and (weekly or period == "month" or MONTH_WORD.search(fold(name))):
        parts = [_match([c[:4], c[4:]]) if re.fullmatch(r"\d{6}", c) else None for c in cells]
    if not any(parts):
        return _serial_days(cells, name, repairs)[codes], None

    months = [p for p, c in zip(parts, cells, strict=True) if p and not YEAR.search(c)]
    years, numbers = {p[1] for p in months}, {p[2] for p in months}
    if {p[0] for p in months} == {"month"} and len(years) > 2 * len(numbers):
        return np.full(len(texts), np.nan), None  # Jan-01, Jan-02, Jan-03: days without a year

    beyond = sum(p[2] > 12 for p in parts if p and p[0] == "week or month")
    weekly = weekly or (period is None and beyond > 1)  # a single one may be a slip
    days, kinds = np.full(len(cells), np.nan), set()
    for i, part in enumerate(parts):
        if part:
            kind = part[0] if part[0] != "week or month" else "week" if weekly else "month"
            days[i] = _day(*part[1:], week="week" in kind)
            kinds.add(kind if kind in ("week", "month") else "day")
    if kinds == {"week"}:
        sundays = np.array([_mmwr_week(*part[1:3]) if part else np.nan for part in parts])
        only_iso, only_mmwr = np.isnan(sundays) > np.isnan(days), np.isnan(days) > np.isnan(sundays)
        if not only_iso.any() and (only_mmwr.any() or "mmwr" in fold(name)):
            repairs.append("Read the weeks as US health (MMWR) weeks, which begin on Sunday.")
            days = sundays
    if "day" in kinds and len(kinds) > 1:
        # "March 2021" among days is a heading or a subtotal, not the first of March.
        days[[bool(p and p[0] in ("week", "month", "week or month")) for p in parts]] = np.nan
    if open_order := {i: p for i, p in enumerate(parts) if p and p[0].endswith("order")}:
        rows = list(open_order)
        settled = _settle_order(list(open_order.values()), cells[rows], name, dayfirst, repairs)
        _check_not_swapped(np.delete(days, rows), settled, name)
        days[rows] = settled
    return days[codes], kinds.pop() if kinds in ({"week"}, {"month"}) else None


def _settle_order(
    parts: list[Parts], cells: np.ndarray, name: str, dayfirst: bool | None, repairs: list[str]
) -> np.ndarray:
    """Read dates such as 03/04/2021, all in the one order that fits."""
    day_first = np.array([_day(y, b, a) for _, y, b, a in parts], float)
    month_first = np.array([_day(y, a, b) for _, y, b, a in parts], float)
    if dayfirst is not None:
        return day_first if dayfirst else month_first
    if all(kind == "any order" for kind, *_ in parts):
        year_first = np.array([_day(2000 + a, b, y % 100) for _, y, b, a in parts], float)
        years = len({y for _, y, _, _ in parts})
        if years > 2 * len({a for *_, a in parts}) and np.ptp(year_first) < 183 * (years - 1):
            repairs.append(f"Read {quote(cells[0])} as {iso(year_first[0])}, with the year first.")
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
    first = np.argmax(differ)
    # Only two cases are safe: over a year of firsts of the month, and 03.04.2021 day after day.
    for days, fixed in ((day_first, 3), (month_first, 2)):
        monthly = len(set(parts)) > 12 and all(part[fixed] == 1 for part in parts)
        dotted = fixed == 3 and "." in cells[first] and 1 < np.ptp(days) < len(parts)
        if monthly or dotted:
            repairs.append(
                f"Read {quote(cells[first])} as {iso(days[first])}, so that the dates are regular; "
                "if that is wrong, give dayfirst=..."
            )
            return days
    raise ValueError(
        f"The dates in column {quote(name)} are ambiguous: {quote(cells[first])} may be "
        f"{iso(day_first[first])} or {iso(month_first[first])}. Give dayfirst=True if the day "
        "comes first, or dayfirst=False if the month does."
    )


def _check_not_swapped(converted: np.ndarray, typed: np.ndarray, name: str) -> None:
    """A spreadsheet of another country converts 03/04 wrongly and leaves 13/04 as text."""
    dates = converted[~np.isnan(converted)].astype("datetime64[D]").tolist()
    if dates and all(date.day <= 12 for date in dates):
        swapped = [_day(date.year, date.day, date.month) for date in dates]
        spans = [np.nanmax(d := np.r_[typed, rest]) - np.nanmin(d) for rest in (swapped, converted)]
        if spans[0] < spans[1]:
            raise ValueError(
                f"Column {quote(name)} is part dates and part text, and a spreadsheet seems to "
                "have swapped day and month in the dates. Use the original file, or retype them."
            )


def _serial_days(cells: np.ndarray, name: str, repairs: list[str]) -> np.ndarray:
    """Spreadsheet day numbers from 1982 to 2064. Other numbers are not dates."""
    numbers = np.array([float(c) if re.fullmatch(r"\d{5}(\.\d+)?", c) else np.nan for c in cells])
    days = np.floor(np.where((numbers > 30_000) & (numbers < 60_000), numbers, np.nan)) - 25_569
    known = ~np.isnan(days)
    if 2 * known.sum() <= sum(cell[:1].isdigit() for cell in cells):
        return np.full(len(cells), np.nan)
    repairs.append(
        f"Read column {quote(name)} as spreadsheet day numbers, so that {cells[known][0]} is "
        f"{iso(days[known][0])}."
    )
    return days
