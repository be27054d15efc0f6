"""From cells to numbers, under one decimal mark for the whole column."""

import math
import re
from collections.abc import Iterable
from functools import lru_cache

import numpy as np

from swabplan.reading._words import quote


class StoredNumber(str):
    """A number that a workbook stored as a number, so that its point is beyond doubt."""


# A spreadsheet's errors, in any language: #REF!, #DIV/0!, #NV, ####, Err:502.
SPREADSHEET_ERROR = re.compile(r"#[^\da-z]+(/0!)?|(Err|Fehler):\d{3}")
_MISSING = re.compile(
    r"|[-–—.:?*…x]+|n[./ ]?[adv]\.?|k\. ?a\.?|nan|null|none|nil|missing|unknown|<na>|#\D*"
    rf"|#div/0!|(?-i:{SPREADSHEET_ERROR.pattern})",
    re.IGNORECASE,
)
_SIGNS = str.maketrans("−–－．，’\xa0\u202f\u2009", "---.,'   ")
_PATTERNS = {
    # Groups of two before the last group of three are the Indian style.
    decimal: re.compile(
        rf"[-+]?(?=[{decimal}]?\d)(\d*+|(?!0)\d{{1,3}}([{other} '])(\d{{2,3}}\2)*\d{{3}})"
        rf"([{decimal}]\d*+)?([eE][-+]?\d+)?"
    )
    for decimal, other in (".,", ",.")
}
_MAX_NUMBER = 1e100  # no quantity is larger, and sums and squares of these cannot overflow
_CACHE_SIZE = 2**16  # it only bounds the memory

# Read as decimals, 1.020 and 1.104 would be tiny beside a plain 950. These say how many times
# smaller they must be for that reading to be doubted.
_TINY_WITHOUT_PROOF = 10
_TINY_AGAINST_PROOF = 50  # stricter, since another cell supports the reading
_VOTES_AGAINST_PROOF = 3  # that also takes so many doubtful cells for each such cell


def is_missing(text: str) -> bool:
    return bool(_MISSING.fullmatch(text))


@lru_cache(_CACHE_SIZE)
def looks_like_number(text: str) -> bool:
    return not (math.isnan(to_number(text, ".")) and math.isnan(to_number(text, ",")))


def to_number(text: str, decimal: str) -> float:
    """The value under one decimal mark, or NaN."""
    if text.replace(decimal, "", 1).isdecimal():  # a short cut for the usual case
        text = text.replace(",", ".")
    elif not isinstance(text, StoredNumber):
        text = text if text.isascii() else text.translate(_SIGNS)
        if text.endswith("-") and text[-2:-1].isdigit():  # as stock systems write a negative
            text = "-" + text[:-1]
        if not _PATTERNS[decimal].fullmatch(text):
            return math.nan
        other = "," if decimal == "." else "."
        text = text.replace(other, "").replace(" ", "").replace("'", "").replace(decimal, ".")
    number = float(text)
    return number if abs(number) < _MAX_NUMBER else math.nan


def parse_numbers(
    texts: np.ndarray,
    name: str,
    decimal: str | None,
    separator: str,
    neighbours: Iterable[str],
    repairs: list[str],
) -> np.ndarray:
    """Values of a column's distinct cells, NaN where there is none.

    `neighbours` are cells of other columns, in case this one leaves the decimal mark open.
    """
    if decimal:
        return _read(texts, decimal)
    point, comma = _read_both(texts)
    proofs = _proofs(texts, point, comma)
    if len(proofs) == 2:
        raise ValueError(
            f"Column {quote(name)} mixes decimal marks, as in {quote(proofs['.'])} and "
            f"{quote(proofs[','])}. Write its numbers in one way."
        )
    doubtful = np.abs(point - comma) > 0
    if not doubtful.any():
        return comma if "," in proofs else point

    example = texts[doubtful][0]
    unmarked = point[point == comma]
    as_decimals = np.abs(np.minimum(point, comma)[doubtful])
    if proofs:
        [(mark, proof)] = proofs.items()
        # Among 950, 1.204 and 1.310, a lone 2.41 has more likely lost a zero than set the mark.
        proving = np.isnan(point) != np.isnan(comma)
        outvoted = mark in example and doubtful.sum() > _VOTES_AGAINST_PROOF * proving.sum()
        if (
            outvoted
            and len(unmarked) > 1
            and _TINY_AGAINST_PROOF * np.median(as_decimals) < np.median(unmarked) < 1000
        ):
            raise ValueError(
                f"In column {quote(name)}, {quote(example)} seems to have a thousands mark, but "
                f"{quote(proof)} does not. Correct the cells, or give decimal=..."
            )
        return point if mark == "." else comma

    others = np.array(list(neighbours), object)
    marks = set(_proofs(others, *_read_both(others)))
    # In 950, 1.020, 1.104 the mark can only be for thousands: decimals would vary in length.
    tiny = _TINY_WITHOUT_PROOF * as_decimals.min() < unmarked.max(initial=0) < 1000
    if doubtful.sum() >= 2 and tiny:
        marks.add("," if "." in example else ".")
    if not marks and separator == "," and not any("." in text for text in texts[doubtful]):
        marks.add(".")
    if len(marks) != 1 or len({"." in text for text in texts[doubtful]}) > 1:
        raise ValueError(
            f"{quote(example)} in column {quote(name)} is ambiguous: its mark may be for decimals "
            "or for thousands. Give the decimal mark with decimal='.' or decimal=','."
        )
    mark = marks.pop()
    repairs.append(
        f"Read {quote(example)} in column {quote(name)} as {to_number(example, mark):g}, judging "
        "by the rest of the file; if that is wrong, give decimal=..."
    )
    return point if mark == "." else comma


def _read(texts: np.ndarray, decimal: str) -> np.ndarray:
    return np.array([to_number(text, decimal) for text in texts], float)


def _read_both(texts: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    point = _read(texts, ".")
    comma = point.copy()
    marked = np.array([not text.isdecimal() for text in texts], bool)
    comma[marked] = _read(texts[marked], ",")
    return point, comma


def _proofs(texts: np.ndarray, point: np.ndarray, comma: np.ndarray) -> dict[str, str]:
    """For each decimal mark, a cell that can be read in no other way."""
    only = {".": np.isnan(comma) & ~np.isnan(point), ",": np.isnan(point) & ~np.isnan(comma)}
    return {mark: texts[cells][0] for mark, cells in only.items() if cells.any()}
