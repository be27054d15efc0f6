"""Exponential smoothing, run with several sets of constants side by side."""

import numpy as np

from swabkit.support import Array

# Both were found by trial, with the constants of `_forecast`.
_DAMPING = 0.85  # the share of a trend that is left a period later, since no trend lasts
_MIN_SHARE = 0.3  # of the level, to which a falling trend may take a forecast


def forecasts(rates: Array, indices: Array, alpha: Array, beta: Array) -> Array:
    """What each method would have forecast after each period, for each period ahead.

    This is Holt's damped trend method on seasonally adjusted rates. A ``beta`` of zero makes it
    simple exponential smoothing. ``indices`` has a column for each method, and its rows run on
    past ``rates`` as far as the forecasts should. The result's axes are origin, horizon, method.
    """
    count = rates.size
    levels, trends = np.zeros((2, count, alpha.size))
    # A quiet season says little about the level, so its errors are not scaled up.
    scale = np.maximum(indices[:count], 1)
    # Until there are 1 / alpha periods, the level is their plain mean.
    level_gain = np.maximum(alpha, 1 / np.arange(1, count + 1)[:, None]) / scale
    trend_gain = alpha * beta / scale
    levels[0] = rates[0] / np.maximum(indices[0], _MIN_SHARE)
    level, trend = levels[0], trends[0]
    for t in range(1, count):
        trend = _DAMPING * trend
        expected = level + trend
        error = rates[t] - indices[t] * expected
        level = expected + level_gain[t] * error
        trend = trend + trend_gain[t] * error
        levels[t] = level
        trends[t] = trend

    ahead = np.arange(1, len(indices) - count + 1)
    levels = np.maximum(levels, 0)[:, None]
    paths = levels + np.cumsum(_DAMPING**ahead)[:, None] * trends[:, None]
    return np.maximum(paths, _MIN_SHARE * levels) * indices[np.arange(count)[:, None] + ahead]
