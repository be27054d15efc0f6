"""From dates to a regular calendar of days, weeks or months."""

import numpy as np
import pandas as pd

from ._dates import iso
from ._words import count, listing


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


def period_starts(days: np.ndarray, period: str, repairs: list[str]) -> np.ndarray:
    """The date that stands for each row's period."""
    if period == "day":
        return days
    dates = np.unique(days)
    if period == "month" or (infer_period(dates) != "week" and len(np.unique(dates % 7)) > 1):
        months = days.astype("datetime64[D]").astype("datetime64[M]")
        mondays = days - (days + 3) % 7  # 1970 began on a Thursday
        starts = months.astype("datetime64[D]").view(int) if period == "month" else mondays
        if len(np.unique(starts)) < len(dates):
            repairs.append(
                f"Grouped {count(len(dates), 'date')} by {period}; a {period} that they cover "
                "only in part, such as the first or the last, comes out too low."
            )
        return starts
    shift = (days - np.bincount(days % 7).argmax() + 3) % 7 - 3
    if shift.any():
        moved = listing(map(iso, np.unique(days[shift != 0])))
        repairs.append(f"Moved {moved} to the weekday of the other weekly dates.")
    return days - shift


def stray(days: np.ndarray) -> int | None:
    """The position, 0 or -1, of a sorted date that lies far from all the others."""
    steps = np.diff(days)
    if len(steps) > 2 and steps.max() > max(300, 2 * (days[-1] - days[0] - steps.max())):
        return {0: 0, len(steps) - 1: -1}.get(int(steps.argmax()))
    return None


def calendar(starts: np.ndarray, period: str, end: int) -> np.ndarray:
    """Every period from the first of the sorted dates to the last, or on to `end`."""
    if (lone := stray(starts)) is not None:
        raise ValueError(
            f"The date {iso(starts[lone])} is {count(np.diff(starts).max(), 'day')} from "
            "the nearest other date. Correct its year, or delete the row."
        )
    bounds = np.array([starts[0], max(starts[-1], end)])
    if period == "month":
        first, last = bounds.astype("datetime64[D]").astype("datetime64[M]")
        return np.arange(first, last + 1).astype("datetime64[D]").view(int)
    return np.arange(bounds[0], bounds[1] + 1, 7 if period == "week" else 1)


def date_index(days: np.ndarray) -> pd.DatetimeIndex:
    return pd.DatetimeIndex(days.astype("datetime64[D]").astype("datetime64[us]"), name="date")


def spans(days: np.ndarray, chosen: np.ndarray) -> str:
    """The chosen periods as a short list of runs."""
    edges = np.flatnonzero(np.diff(np.r_[False, chosen, False])).reshape(-1, 2)
    return listing(
        iso(days[a]) + (f" to {iso(days[b - 1])}" if b - a > 1 else "") for a, b in edges
    )
