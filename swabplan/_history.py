"""A user's history, checked and reduced to the periods whose demand is known."""

from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from swabkit.support import Array, Index, as_floats
from swabplan.reading._periods import infer_period

_NOMINAL_DAYS = {"day": 1, "week": 7, "month": 30}
_MEAN_MONTH_DAYS = 365.25 / 12
# A forecast needs a past error to go by, and so at least two strides: two weeks of daily data.
# Four is a rule of thumb for weekly or monthly totals.
_MIN_PERIODS = {"day": 14, "week": 4, "month": 4}


@dataclass(frozen=True, eq=False)
class History:
    """The known periods end to end: a gap is closed up, so that it never counts as zero."""

    demand: Array
    days: Index  # in each period
    labels: pd.Index
    period: str
    missing: int = 0  # how many periods were left out as unknown

    def __len__(self) -> int:
        return self.demand.size

    @property
    def period_days(self) -> int:
        return _NOMINAL_DAYS[self.period]

    @property
    def stride(self) -> int:
        """Periods from one plan to the next: a week, unless the data come monthly."""
        return 7 if self.period == "day" else 1

    @property
    def stride_days(self) -> float:
        return _MEAN_MONTH_DAYS if self.period == "month" else 7.0

    @property
    def min_periods(self) -> int:
        """The periods that a forecast needs."""
        return _MIN_PERIODS[self.period]

    @property
    def whole_units(self) -> bool:
        return bool((self.demand % 1 == 0).all())

    def part(self, start: int | None, stop: int | None) -> "History":
        kept = slice(start, stop)
        return History(self.demand[kept], self.days[kept], self.labels[kept], self.period)

    def strides_from_start(self) -> Array:
        """Where each period lies in time, with the gaps left open."""
        if not isinstance(self.labels, pd.DatetimeIndex):
            return np.asarray(self.labels) / self.stride_days
        dates = self.labels.to_numpy()
        if self.period == "month":
            return dates.astype("datetime64[M]").astype(float)
        return (dates - dates[0]) / np.timedelta64(7, "D")

    def describe_period(self, at: int) -> str:
        label = self.labels[at]
        return f"on {label.date()}" if isinstance(label, pd.Timestamp) else f"at position {label}"


def as_history(given: Any) -> History:
    """Check a Series or a plain sequence. Without dates, each value is a day."""
    if isinstance(given, pd.DataFrame):
        raise ValueError("history is a DataFrame; give its column of demand, indexed by date.")
    dates = _local_dates(given.index) if isinstance(given, pd.Series) else None
    if isinstance(given, pd.Series) and pd.api.types.is_numeric_dtype(given):
        given = given.to_numpy(float, na_value=np.nan)
    values = as_floats("history", given)
    if values.ndim != 1:
        raise ValueError(f"history has shape {values.shape}; give one value for each period.")

    if dates is None:
        labels = pd.RangeIndex(values.size)
        period, periods = "day", values.size
    else:
        order = dates.argsort()
        labels, values = pd.DatetimeIndex(dates[order]), values[order]
        period, periods = _period_and_count(labels)
    bad = np.isinf(values) | (values < 0)
    if bad.any():
        place = f"at position {bad.argmax()}" if dates is None else f"on {labels[bad][0].date()}"
        raise ValueError(
            f"history is {values[bad][0]:g} {place}; demand must be finite and not negative. "
            "read_demand absorbs negative corrections."
        )
    known = ~np.isnan(values)
    days = (
        labels.days_in_month if period == "month" else np.full(values.size, _NOMINAL_DAYS[period])
    )
    missing = max(periods - int(known.sum()), 0)
    labels = labels if known.all() else labels[known]
    return History(values[known], np.asarray(days, np.intp)[known], labels, period, missing)


def _local_dates(index: pd.Index) -> np.ndarray | None:
    """The local dates of an index, without their times of day. Numbers are not dates."""
    if isinstance(index, pd.PeriodIndex):
        index = index.to_timestamp()
    if pd.api.types.is_numeric_dtype(index):
        return None
    if not isinstance(index, pd.DatetimeIndex):
        with suppress(TypeError, ValueError):
            index = pd.to_datetime(index, format="ISO8601")
    if not isinstance(index, pd.DatetimeIndex) or index.hasnans:
        raise ValueError(
            "history has an index that is not all dates; give one item's demand, indexed by date."
        )
    local = (index if index.tz is None else index.tz_localize(None)).to_numpy()
    return local.astype("datetime64[D]").astype(local.dtype)


def _period_and_count(dates: pd.DatetimeIndex) -> tuple[str, int]:
    """What one value covers, and how many such periods the sorted dates span.

    The dates decide and not ``attrs``, which pandas carries unchanged through a resample.
    """
    days = dates.to_numpy().astype("datetime64[D]").view(np.int64)
    if not np.diff(days).all():
        raise ValueError(
            f"history has several values for {dates[dates.duplicated()][0].date()}; "
            "add them up, so that each date has one."
        )
    period = infer_period(days)
    if period is None:
        raise ValueError(
            f"history has dates about {np.median(np.diff(days)):g} days apart; give a value for "
            "each day, week or month, with 0 for no demand and NaN for unknown."
        )
    length = _MEAN_MONTH_DAYS if period == "month" else _NOMINAL_DAYS[period]
    return period, round((days[-1] - days[0]) / length) + 1
