"""A yearly season by classical multiplicative decomposition, shrunk to what the history shows."""

import numpy as np

from swabkit.support import Array

# These were found by trial, with the constants of `_forecast`.
_YEAR_DECAY = 0.75  # the weight of a year beside the one after it, as a season changes slowly
_WEEK_REACH = 1.4  # a peak may move, so the neighbouring weeks count for a little
_MIN_YEARS = 1.15  # some periods must have been seen twice, or there is nothing to test on
_MIN_INDEX = 0.02  # so that no period is forecast to have no demand at all


def seasonal_indices(rates: Array, positions: Array, year: float, min_t: float) -> Array | None:
    """An index for each of ``positions``, or None if the history shows no season.

    ``positions`` counts weeks or months, with any gaps, and runs on past the end of ``rates``. A
    ``year`` is that many of them. Each period's index comes from the *other* years alone. So it
    can be tested on that period, and the season is kept only if its t-statistic is ``min_t``.
    """
    count, per_year = rates.size, round(year)
    if count < _MIN_YEARS * per_year:
        return None
    # The trend is the mean of the nearest whole year.
    total = np.append(0, rates.cumsum())
    first = np.clip(np.arange(count) - per_year // 2, 0, count - per_year)
    trend = (total[first + per_year] - total[first]) / per_year
    known = trend > 0
    swing = np.divide(rates, trend, out=np.ones(count), where=known) - 1

    apart = positions[:, None] - positions[:count]
    years = np.round(apart / year)
    reach = _WEEK_REACH if per_year > 12 else 1
    near = np.maximum(1 - abs(apart - years * year) / reach, 0)
    weights = near * (years != 0) * _YEAR_DECAY ** abs(years) * known
    total_weight = weights.sum(axis=1)
    other_years = np.divide(
        weights @ swing, total_weight, out=np.zeros(positions.size), where=total_weight > 0
    )

    # The regression of each period's swing on the other years' says how far to believe them.
    tested = (total_weight[:count] > 0) & known
    x, y = other_years[:count][tested], swing[tested]
    if x @ y <= 1e-12:  # no positive correlation, beyond rounding error
        return None
    r_squared = min((x @ y) ** 2 / ((x @ x) * (y @ y)), 1 - 1e-9)  # keeps t finite
    t_squared = r_squared / (1 - r_squared) * (x.size / 2 - 1)  # each pair of years is in twice
    if t_squared <= min_t**2:
        return None
    shrinkage = min(x @ y / (x @ x), 1) * (1 - 1 / t_squared)
    return np.maximum(1 + shrinkage * other_years, _MIN_INDEX)
