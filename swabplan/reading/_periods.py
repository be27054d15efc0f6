"""From dates to a regular calendar of days, weeks or months."""

import numpy as np
import pandas as pd

from swabkit.support import count
from swabplan.reading._dates import iso
from swabplan.reading._words import listing

_MONTH = np.timedelta64(1, "M")


def infer_period(days: np.ndarray) -> str | None:
    """What the spacing of sorted, distinct dates says that a row covers, if it is clear."""
    steps = np.diff(days)
    if not len(steps) or (steps == 1).mean() >= 0.25:
        return "day"
    # Reports slip by a day or two round holidays, and some are missed.
    if steps.min() >= 25 and (steps <= 35).mean() >= 0.5:
        return "month"
    if steps.min() >= 4 and (steps == 7).mean() >= (0.25 if not (steps % 7).any() else 0.5):
        return "week"
    return None


def aligned(dates: np.ndarray) -> bool:
    """Whether the dates all fall on one weekday, on one day of the month, or at a month's end."""
    index = date_index(dates)
    return len(set(dates % 7)) == 1 or index.day.nunique() == 1 or index.is_month_end.all()


def period_starts(
    days: np.ndarray, period: str, peers: np.ndarray, repairs: list[str]
) -> np.ndarray:
    """The date that stands for each day's period. `peers` show whether dates come weekly."""
    if period == "day":
        return days
    dates = np.unique(peers)
    if period == "month" or (infer_period(dates) != "week" and len(np.unique(dates % 7)) > 1):
        mondays = days - (days + 3) % 7  # 1970 began on a Thursday
        starts = _days(months(days)) if period == "month" else mondays
        if len(np.unique(starts)) < (distinct := len(np.unique(days))):
            repairs.append(f"Grouped {count(distinct, 'date')} by {period}.")
        return starts
    shift = (days - np.bincount(peers % 7).argmax() + 3) % 7 - 3
    if shift.any():
        moved = listing(map(iso, np.unique(days[shift != 0])))
        repairs.append(f"Moved {moved} to the weekday of the other weekly dates.")
    return days - shift


def months(days: np.ndarray) -> np.ndarray:
    return days.astype("datetime64[D]").astype("datetime64[M]")


def _days(periods: np.ndarray) -> np.ndarray:
    return periods.astype("datetime64[D]").view(np.int64)


def calendar(first: int, last: int, period: str) -> np.ndarray:
    """The start of every period, from one to that which holds the last day."""
    if period == "month":
        bounds = months(np.array([first, last]))
        return _days(np.arange(bounds[0], bounds[1] + _MONTH, _MONTH))
    return np.arange(first, last + 1, 7 if period == "week" else 1)


def covered_in_part(starts: np.ndarray, period: str, dates: np.ndarray) -> np.ndarray:
    """Which weeks or months begin well before the sorted dates do, or end well after them."""
    ends = starts + 6 if period == "week" else _days(months(starts) + _MONTH) - 1
    # Among sparse dates, a silence at either end shows nothing.
    usual = np.quantile(np.diff(dates), 0.9, method="higher") if len(dates) > 1 else np.inf
    least = max(usual, (ends[0] - starts[0] + 1) / 10) if usual < 25 else np.inf
    head = dates[0] - starts >= least
    if period == "month" and len(dates) > 2 and (date_index(dates[:-1] + 3).day <= 3).all():
        least = 4  # each row closed its month, as the last should too
    return head | (ends - dates[-1] >= least)


def without_strays(days: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """A file's distinct dates, less a few at either end that lie far from the others; and
    those of the strays whose year must be wrong. `days` are in the order of the file.
    """
    dates = np.sort(pd.unique(days)).astype(int)
    if len(steps := np.diff(dates)) < 3:
        return dates, dates[:0]
    usual = np.quantile(steps, 0.9, method="lower") if len(steps) > 5 else np.inf
    far = (steps > max(30, 5 * usual)) | (steps > max(300, 2 * (steps.sum() - steps.max())))
    edge = max(1, min(3, len(steps) // 5), len(steps) // 30)
    low = max([i + 1 for i in range(edge) if far[i]], default=0)
    high = min([len(dates) - i - 1 for i in range(edge) if far[-1 - i]], default=len(dates))
    wrong = (dates < dates[low] - 300) | (dates > dates[high - 1] + 300)
    # In a file that is in order, a wrong year shows however near it lands: the day fits its place.
    moves = np.sign(np.diff(days[:10_000]))
    for i in (days.argmin(), days.argmax()) if abs(moves.sum()) > 0.5 * abs(moves).sum() else ():
        if 0 < i < len(days) - 1 and (days == days[i]).sum() == 1:
            before, after = sorted(days[[i - 1, i + 1]])
            fits = (days[i] - before + 1) % 365.25 <= after - before + 2 <= 2 * np.median(steps) + 5
            if fits and abs(days[i] - before) > 300:
                wrong |= dates == days[i]
    return dates[low:high][~wrong[low:high]], dates[wrong]


def date_index(days: np.ndarray) -> pd.DatetimeIndex:
    return pd.DatetimeIndex(days.astype("datetime64[D]").astype("datetime64[us]"), name="date")


def spans(days: np.ndarray, chosen: np.ndarray) -> str:
    """The chosen periods as a short list of runs."""
    edges = np.flatnonzero(np.diff(np.r_[False, chosen, False])).reshape(-1, 2)
    return listing(
        iso(days[a]) + (f" to {iso(days[b - 1])}" if b - a > 1 else "") for a, b in edges
    )
