"""Read the text in a row of marks.csv as numbers, however a spreadsheet has saved it."""

import math
from collections.abc import Iterable, Mapping


def parse_mark(text: str) -> float | None:
    """A mark, with either decimal sign. A word such as "excused" is none."""
    try:
        value = float(text.replace(",", "."))
    except ValueError:
        return None
    return value if math.isfinite(value) else None


def row_total(row: Mapping[str, str], labels: Iterable[str]) -> str:
    marks = [parse_mark(row.get(label, "")) for label in labels]
    return f"{sum(mark for mark in marks if mark is not None):g}"


def same_entry(text: str, other: str) -> bool:
    """Whether two entries differ only in spaces, or in the way that a number is written."""
    first = parse_mark(text)
    second = parse_mark(other)
    if first is None or second is None:
        return text.split() == other.split()
    return math.isclose(first, second)
