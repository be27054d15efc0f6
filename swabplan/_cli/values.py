"""The value that the text after a flag stands for. Each function is an argparse type."""

import math
import re
from argparse import ArgumentTypeError
from typing import NamedTuple

CAPACITY_FORMS = (
    "a number, uniform:LOW:HIGH, exponential:MEAN (from zero, not shifted), or normal, gamma or "
    "lognormal with :MEAN:SD"
)
DAYS = {"day": 1, "week": 7, "month": 365 / 12, "year": 365}


class StatedCapacity(NamedTuple):
    family: str
    numbers: tuple[float, ...]


def number(word: str, wanted: str = "a number") -> float:
    try:
        value = float(word)
    except ValueError:
        value = math.nan
    if math.isfinite(value):
        return value
    hint = ", with a decimal point and no thousands marks" if "," in word else ""
    raise ArgumentTypeError(f"{word!r} must be {wanted}{hint}")


def positive(word: str) -> float:
    value = number(word)
    if value <= 0:
        raise ArgumentTypeError(f"{word!r} must be above zero")
    return value


def not_negative(word: str) -> float:
    value = number(word)
    if value < 0:
        raise ArgumentTypeError(f"{word!r} must be zero or more")
    return value


def whole_days(word: str) -> int:
    value = positive(word)
    if value % 1:
        raise ArgumentTypeError(f"{word!r} must be a whole number of days")
    return int(value)


def daily_cost(word: str) -> float:
    amount, slash, period = word.partition("/")
    if slash and period.strip().lower() not in DAYS:
        raise ArgumentTypeError(f"{word!r} must end in /day, /week, /month or /year")
    return positive(amount) / DAYS.get(period.strip().lower(), 1)


def share(word: str) -> float:
    value = number(word.removesuffix("%")) / (100 if word.endswith("%") else 1)
    if not 0 < value < 1:
        raise ArgumentTypeError(
            f"{word!r} must lie between 0 and 1, both excluded, such as 0.99 or 99%"
        )
    return value


def capacity(word: str) -> StatedCapacity:
    if not re.match(r"\s*[A-Za-z]", word):
        return StatedCapacity("constant", (positive(word),))
    family, *words = word.strip().lower().split(":")
    counts = {"uniform": 2, "exponential": 1, "normal": 2, "gamma": 2, "lognormal": 2}
    if len(words) != counts.get(family):
        raise ArgumentTypeError(f"{word!r} must be {CAPACITY_FORMS}")
    numbers = tuple(not_negative(each) for each in words)
    if family == "uniform" and numbers[0] >= numbers[1]:
        raise ArgumentTypeError(f"in {word!r}, LOW must be less than HIGH")
    if family != "uniform" and numbers[0] == 0:
        raise ArgumentTypeError(f"in {word!r}, MEAN must be above zero")
    return StatedCapacity(family, numbers)


def pair(word: str) -> tuple[str, str]:
    column, equals, value = word.partition("=")
    if not (column and equals):
        raise ArgumentTypeError(f"{word!r} must be COLUMN=VALUE, such as region=North")
    return column, value


def item_amount(word: str) -> tuple[str | None, float]:
    item, equals, amount = word.rpartition("=")
    return item if equals else None, number(amount, "a number of units")
