"""From dates to a regular calendar of days, weeks or months."""

import numpy as np
import pandas as pd

from swabkit.support import count, join_items
from swabplan.reading._dates import iso_date

_MONTH = np.timedelta64(1, "M")

# Reports slip by a few days round holidays, so a step of these lengths can still be one period.
_MIN_WEEK_DAYS = 4
_MIN_MONTH_DAYS = 25
_MAX_MONTH_DAYS = 35
# Some reports are missed, so only these shares of the steps need be one period long.
_EXACT_STEP_SHARE = 0.25  # where all steps are whole periods
_SLIPPED_STEP_SHARE = 0.5  # where some are not, which is weaker evidence

_USUAL_STEP_QUANTILE = 0.9  # high, so that weekends count as usual, but not a stray's own step
_NEGLIGIBLE_PARTS = 10  # less than one part in so many of a week or month is not missed
_STRAY_DAYS = 30  # a date is a stray if it lies this far from the rest,
_STRAY_STEPS = 5  # and so many usual steps
WRONG_YEAR_DAYS = 300  # most of a year, since a mistyped date need not fall at the record's end
_ORDER_SAMPLE = 10_000  # rows by which to judge whether a file is in order


def infer_period(days: np.ndarray) -> str | None:
    """What the spacing of sorted, distinct dates says that a row covers, if it is clear."""
    steps = np.diff(days)
    if not len(steps) or (steps == 1).mean() >= _EXACT_STEP_SHARE:
        return "day"
    if steps.min() >= _MIN_MONTH_DAYS and (steps <= _MAX_MONTH_DAYS).mean() >= _SLIPPED_STEP_SHARE:
        return "month"
    needed = _SLIPPED_STEP_SHARE if (steps % 7).any() else _EXACT_STEP_SHARE
    if steps.min() >= _MIN_WEEK_DAYS and (steps == 7).mean() >= needed:
        return "week"
    return None


def are_aligned(dates: np.ndarray) -> bool:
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
        distinct = len(np.unique(days))
        if len(np.unique(starts)) < distinct:
            repairs.append(f"Grouped {count(distinct, 'date')} by {period}.")
        return starts
    usual_weekday = np.bincount(peers % 7).argmax()
    shift = (days - usual_weekday + 3) % 7 - 3  # from the nearest such day
    if shift.any():
        moved = join_items(map(iso_date, np.unique(days[shift != 0])))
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
    min_gap = np.inf
    if len(dates) > 1:
        usual_step = np.quantile(np.diff(dates), _USUAL_STEP_QUANTILE, method="higher")
        if usual_step < _MIN_MONTH_DAYS:
            min_gap = max(usual_step, (ends[0] - starts[0] + 1) / _NEGLIGIBLE_PARTS)
    begins_early = dates[0] - starts >= min_gap
    # If each row fell within three days of its month's end, then so should the last.
    if period == "month" and len(dates) > 2 and (date_index(dates[:-1] + 3).day <= 3).all():
        min_gap = 4
    ends_late = ends - dates[-1] >= min_gap
    return begins_early | ends_late


def without_strays(days: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """A file's distinct dates, less a few at either end that lie far from the others; and
    those of the strays whose year must be wrong. `days` are in the order of the file.
    """
    dates = np.sort(pd.unique(days)).astype(int)
    steps = np.diff(dates)
    if len(steps) < 3:
        return dates, dates[:0]
    far = steps > max(WRONG_YEAR_DAYS, 2 * (steps.sum() - steps.max()))
    if len(steps) > 5:  # fewer do not show what is usual
        usual_step = np.quantile(steps, _USUAL_STEP_QUANTILE, method="lower")
        far |= steps > max(_STRAY_DAYS, _STRAY_STEPS * usual_step)
    # Strays are few: up to three at each end, or one date in thirty of a long file.
    max_strays = max(1, min(3, len(steps) // 5), len(steps) // 30)
    low = max([i + 1 for i in range(max_strays) if far[i]], default=0)
    high = min([len(dates) - i - 1 for i in range(max_strays) if far[-1 - i]], default=len(dates))
    wrong = (dates < dates[low] - WRONG_YEAR_DAYS) | (dates > dates[high - 1] + WRONG_YEAR_DAYS)
    if _mostly_in_order(days):
        for row in days.argmin(), days.argmax():
            if _fits_but_for_its_year(days, int(row), steps):
                wrong |= dates == days[row]
    return dates[low:high][~wrong[low:high]], dates[wrong]


def _mostly_in_order(days: np.ndarray) -> bool:
    """Whether over three quarters of the changes of date go one way."""
    moves = np.sign(np.diff(days[:_ORDER_SAMPLE]))
    return abs(moves.sum()) > 0.5 * abs(moves).sum()


def _fits_but_for_its_year(days: np.ndarray, row: int, steps: np.ndarray) -> bool:
    """Whether a row's date is far from its neighbours', but falls between them in another year."""
    if not 0 < row < len(days) - 1 or (days == days[row]).sum() > 1:
        return False
    before, after = sorted(days[[row - 1, row + 1]])
    gap = after - before + 2  # with a day to spare at each end, for leap years
    between = (days[row] - before + 1) % 365.25 <= gap
    narrow = gap <= 2 * np.median(steps) + 5  # two usual steps, and a weekend or so
    return between and narrow and abs(days[row] - before) > WRONG_YEAR_DAYS


def date_index(days: np.ndarray) -> pd.DatetimeIndex:
    return pd.DatetimeIndex(days.astype("datetime64[D]").astype("datetime64[us]"), name="date")


def describe_runs(days: np.ndarray, chosen: np.ndarray) -> str:
    """The chosen periods as a short list of runs."""
    edges = np.flatnonzero(np.diff(np.r_[False, chosen, False])).reshape(-1, 2)
    runs = []
    for start, stop in edges:
        run = iso_date(days[start])
        if stop - start > 1:
            run += f" to {iso_date(days[stop - 1])}"
        runs.append(run)
    return join_items(runs)
