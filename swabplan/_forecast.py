"""A combination of exponential smoothing forecasts, and how wrong it has been over a lead time.

Time is counted in strides: weeks, or months for monthly data. A plan stays in force for a stride,
so a forecast is for a *spell*, a protection interval that may start on any day of the next one.
"""

from typing import NamedTuple

import numpy as np

from swabkit.support import Array, Index
from swabplan import _smoothing
from swabplan._history import History
from swabplan._season import seasonal_indices

# The smoothing constants alpha and beta: first without a trend, and then with one.
_METHODS = [(a, 0.0) for a in (0.02, 0.08, 0.16, 0.3, 0.5, 0.75, 1)]
_METHODS += [(0.2, 0.1), (0.5, 0.15), (0.9, 0.25), (1, 0.5)]
_SLOW_ALPHAS = (0.06, 0.12)  # for a month of intermittent demand
_INTERMITTENT = 0.24  # the share of empty strides: Syntetos and Boylan's mean interval of 1.32
_MOST_STRIDES = 260
_STEADY_STRIDES = 52  # fewer cannot show that demand never changes
_LEAST_SCALE = 0.25  # a forecast of next to nothing says little about a usual week's error
_LARGEST_ERROR = 2.0


class Forecast(NamedTuple):
    rate: float  # units a day
    error: float  # over the protection interval, as a share of the forecast
    window: int  # days in the moving average that follows demand as closely
    seasonal: bool
    intermittent: bool


def forecast(history: History, interval: float) -> Forecast:
    """The rate of demand, and its error over ``interval`` days, from this history alone."""
    check_enough(history)
    count, stride, length = len(history), history.stride, history.stride_days
    time = np.append(0, history.days.cumsum())
    # Scaled by a power of two, which is exact, so that squares neither overflow nor vanish.
    unit = 2.0 ** np.floor(np.log2(history.demand.max()))
    total = np.append(0, (history.demand / unit).cumsum())
    edges = np.arange(count % stride, count + 1, stride)[-_MOST_STRIDES - 1 :]
    rates = np.diff(total[edges]) / np.diff(time[edges])

    # No spell that we test on is shorter than a period, or too long for several to fit.
    span = max(min(interval, (time[-1] - time[edges[1]]) / 2), history.period_days)
    ahead = np.arange(1, np.ceil(max(interval, span) / length) + 2)
    places = history.strides_from_start()[edges[1:] - 1]
    sparse = np.mean(rates[-36:] == 0) > _INTERMITTENT
    season = seasonal_indices(
        rates, np.append(places, places[-1] + ahead), 365.25 / length, 4 if sparse else 2
    )
    intermittent = bool(sparse and season is None)
    alpha, beta, indices = _methods(intermittent, season, rates.size + ahead.size, length)
    paths = _smoothing.forecasts(rates, indices, alpha, beta)

    delays = np.arange(7) * length / 7
    begins = time[edges[1:]][:, None] + delays
    origin, delay = _testable(begins + span <= time[-1] + 1e-9, total[edges[1:]], intermittent)
    begins = begins[origin, delay]
    actual = (np.interp(begins + span, time, total) - np.interp(begins, time, total)) / span
    past = (_overlap(delays, span, length, ahead.size) @ paths)[origin, delay]

    age = origin[-1] - origin
    shares = _combination(past, actual, age)
    # Today's forecast for a spell that starts on each day of the coming stride.
    coming = _overlap(delays, interval, length, ahead.size) @ (paths[-1] @ shares)
    past, window = past @ shares, length * (2 / (alpha @ shares) - 1)
    means = (total[edges[1:]] - total[edges[0]]) / (time[edges[1:]] - time[edges[0]])
    if season is None and not intermittent and _is_steady(means, origin, past, actual, coming):
        coming, past, window = means[-1:], means[origin], time[-1] - time[edges[0]]
    elif not intermittent:
        correction = _bias_correction(past, actual, age)
        coming, past = correction * coming, correction * past
    rate = max(coming.mean(), 1e-3 * total[-1] / time[-1])
    if intermittent:
        variance = _lumpy_variance(past, actual, age, rate)
    else:
        variance = _variance(past, actual, age, rate, 2 if season is None else 1.5)
    # Drift grows with a longer spell, and noise with a shorter one: allow for whichever applies.
    variance *= span / interval if intermittent else max(interval / span, span / interval)
    error = np.sqrt(variance + coming.var()) / rate
    return Forecast(
        rate=float(rate * unit),
        error=float(error if intermittent else min(error, _LARGEST_ERROR)),
        window=round(float(min(window, time[-1]))),
        seasonal=season is not None,
        intermittent=intermittent,
    )


def _methods(
    intermittent: bool, season: Array | None, rows: int, length: float
) -> tuple[Array, Array, Array]:
    """Each method's alpha, beta and seasonal indices. With a season, each runs without it too."""
    # A slow item keeps what it buys for a long time, so its forecast must not chase one sale.
    slow = [(alpha * length / 30, 0.0) for alpha in _SLOW_ALPHAS]
    alpha, beta = np.transpose(slow if intermittent else _METHODS)
    flat = np.ones((rows, alpha.size))
    if season is None:
        return alpha, beta, flat
    return np.tile(alpha, 2), np.tile(beta, 2), np.hstack([flat, season[:, None] * flat])


def _testable(over: np.ndarray, seen: Array, intermittent: bool) -> tuple[Index, Index]:
    """The origin and delay of each spell that is over.

    A forecast made before any demand was seen is no test, unless demand is usually absent.
    """
    informed = over & (seen > 0)[:, None]
    origin, delay = np.nonzero(informed if informed.any() and not intermittent else over)
    return origin, delay


def _overlap(delays: Array, span: float, length: float, strides: int) -> Array:
    """The share of each spell (row) that falls in each coming stride (column)."""
    edges = np.arange(strides + 1) * length
    return np.diff(np.clip(edges, delays[:, None], delays[:, None] + span), axis=1) / span


def _combination(past: Array, actual: Array, age: Index) -> Array:
    """Each method's share: the lower its recent squared error, the larger."""
    level = (past.mean(axis=1) + actual) / 2
    weight = 0.5 ** (age / 26)
    scale = np.maximum(level, _LEAST_SCALE * np.average(level, weights=weight) + 1e-12)
    squares = (weight / scale) @ (actual[:, None] - past) ** 2 + 1e-30
    shares = (squares.min() / squares) ** 8
    return shares / shares.sum()


def _is_steady(means: Array, origin: Index, past: Array, actual: Array, coming: Array) -> bool:
    """Whether the mean of all history has done as well as smoothing, and nothing has changed."""
    if means.size < _STEADY_STRIDES:
        return False
    settled = origin >= means.size // 4
    mean, past, actual = means[origin][settled], past[settled], actual[settled]
    # The combination was weighted on these very spells, so it must win by a margin.
    better = np.sum((actual - mean) ** 2) < 1.1 * np.sum((actual - past) ** 2)
    return bool(better and (coming.mean() - means[-1]) ** 2 <= 9 * np.mean((past - mean) ** 2))


def _bias_correction(past: Array, actual: Array, age: Index) -> float:
    """Smoothing lags behind steady growth or decline. This factor takes out half of that lag."""
    weight = 0.5 ** (age / 13)
    ratio = (weight @ actual + 1e-12) / (weight @ past + 1e-12)
    return float(np.sqrt(np.clip(ratio, 0.7, 1.4)))


def _variance(past: Array, actual: Array, age: Index, rate: float, power: float) -> float:
    """The recent mean squared error, moved to today's level of demand.

    A drifting level makes the variance grow as the square of the level, and noise as the level
    itself. A seasonal peak is foreseen, so there the ``power`` lies between the two.
    """
    weight = 0.5 ** (age / 13)
    least = _LEAST_SCALE * max(np.average(past, weights=weight), _LEAST_SCALE * rate)
    scale = np.maximum(past, least)
    relative = np.average((actual - past) ** 2 / scale**power, weights=weight * scale)
    return relative * max(rate, least) ** power


def _lumpy_variance(past: Array, actual: Array, age: Index, rate: float) -> float:
    """Sales that come in lumps have a variance in proportion to their rate."""
    weight = 0.5 ** (age / 36)
    return rate * (weight @ (actual - past) ** 2) / np.max([weight @ actual, weight @ past, 1e-30])


def check_enough(history: History) -> None:
    if len(history) < history.fewest:
        raise ValueError(
            f"The history has a value for {len(history)} of the {history.fewest} "
            f"{history.period}s needed to tell how far off a forecast can be. Give a longer one."
        )
    if not history.demand.any():
        raise ValueError("The history shows no demand at all, so there is nothing to plan for.")
