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
_RECENT_STRIDES = 36  # in which that share is counted
_MOST_STRIDES = 260
_STARTS = 7  # evenly spaced days in a stride on which a spell may start
_DAYS_IN_YEAR, _DAYS_IN_MONTH = 365.25, 30
_YEARS_FOR_SEASON, _YEARS_FOR_SPARSE_SEASON = 2, 4
_LEAST_RATE = 1e-3  # as a share of the mean of all history

# After so many strides an error counts half as much: in the choice among the methods, in the bias
# and variance, and in the variance of intermittent demand.
_CHOICE_HALF_LIFE, _ERROR_HALF_LIFE, _LUMPY_HALF_LIFE = 26, 13, 36
_SHARPNESS = 8  # a method's share falls with this power of its squared error
_BIAS_LIMITS = (0.7, 1.4)  # on the ratio of demand to forecast that is believed
_STEADY_STRIDES = 52  # fewer cannot show that demand never changes
_STEADY_MARGIN = 1.1  # by which smoothing must beat the mean, as it was weighted on these spells
_STEADY_DEVIATIONS = 3  # today's forecast must lie so near the mean
_DRIFT_POWER, _SEASONAL_POWER = 2, 1.5  # how the variance grows with the level: see `_variance`
_LEAST_SCALE = 0.25  # a forecast of next to nothing says little about a usual week's error
_LARGEST_ERROR = 2.0


class Forecast(NamedTuple):
    rate: float  # units a day
    error: float  # over the protection interval, as a share of the forecast
    window: int  # days in the moving average that follows demand as closely
    seasonal: bool
    intermittent: bool


class _Strides(NamedTuple):
    """A history as running totals, and the periods at which its latest whole strides meet."""

    time: Array  # days since the start
    total: Array  # demand since the start, in multiples of `unit`
    edges: Index
    unit: float

    @property
    def rates(self) -> Array:
        return np.diff(self.total[self.edges]) / np.diff(self.time[self.edges])

    @property
    def running_means(self) -> Array:
        """The mean rate of all history up to the end of each stride."""
        first, ends = self.edges[0], self.edges[1:]
        return (self.total[ends] - self.total[first]) / (self.time[ends] - self.time[first])


class _Backtest(NamedTuple):
    """The spells that are over: when each was forecast, what came, and what was expected."""

    origin: Index  # the stride at whose end the forecast was made
    actual: Array
    past: Array  # a column for each method, until they are combined

    @property
    def age(self) -> Index:
        return self.origin[-1] - self.origin


def forecast(history: History, interval: float) -> Forecast:
    """The rate of demand, and its error over ``interval`` days, from this history alone."""
    check_enough(history)
    strides, length = _in_strides(history), history.stride_days
    days = strides.time[-1]
    # No spell that we test on is shorter than a period, or too long for several to fit.
    span = max(min(interval, (days - strides.time[strides.edges[1]]) / 2), history.period_days)
    ahead = int(np.ceil(max(interval, span) / length)) + 1

    # 1. Run every method through the history, and see how each would have done.
    season, intermittent = _pattern(history, strides, ahead)
    alpha, beta, indices = _methods(intermittent, season, strides.rates.size + ahead, length)
    paths = _smoothing.forecasts(strides.rates, indices, alpha, beta)
    test = _backtest(strides, paths, span, length, intermittent)

    # 2. Combine them, for a spell that starts on each day of the coming stride.
    shares = _combination(test)
    test = test._replace(past=test.past @ shares)
    coming = _overlap(interval, length, ahead) @ (paths[-1] @ shares)
    window = length * (2 / (alpha @ shares) - 1)

    # 3. Take the plain mean if demand is steady, and otherwise make up for the lag.
    means = strides.running_means
    if season is None and not intermittent and _is_steady(means, test, coming):
        coming, test = means[-1:], test._replace(past=means[test.origin])
        window = days - strides.time[strides.edges[0]]
    elif not intermittent:
        correction = _bias_correction(test)
        coming, test = correction * coming, test._replace(past=correction * test.past)
    rate = max(coming.mean(), _LEAST_RATE * strides.total[-1] / days)

    # 4. Turn the past errors over a span into today's error over the interval.
    if intermittent:
        variance = _lumpy_variance(test, rate) * (span / interval)
    else:
        variance = _variance(test, rate, _DRIFT_POWER if season is None else _SEASONAL_POWER)
        # Drift grows with a longer spell, and noise with a shorter one: allow for either.
        variance *= max(interval / span, span / interval)
    error = np.sqrt(variance + coming.var()) / rate
    return Forecast(
        rate=float(rate * strides.unit),
        error=float(error if intermittent else min(error, _LARGEST_ERROR)),
        window=round(float(min(window, days))),
        seasonal=season is not None,
        intermittent=intermittent,
    )


def _in_strides(history: History) -> _Strides:
    count, stride = len(history), history.stride
    # Scaled by a power of two, which is exact, so that squares neither overflow nor vanish.
    unit = 2.0 ** np.floor(np.log2(history.demand.max()))
    return _Strides(
        time=np.append(0, history.days.cumsum()),
        total=np.append(0, (history.demand / unit).cumsum()),
        edges=np.arange(count % stride, count + 1, stride)[-_MOST_STRIDES - 1 :],
        unit=unit,
    )


def _pattern(history: History, strides: _Strides, ahead: int) -> tuple[Array | None, bool]:
    """The seasonal indices, if there is a season; and whether demand is intermittent."""
    rates = strides.rates
    places = history.strides_from_start()[strides.edges[1:] - 1]
    places = np.append(places, places[-1] + np.arange(1.0, ahead + 1))
    sparse = np.mean(rates[-_RECENT_STRIDES:] == 0) > _INTERMITTENT
    years = _YEARS_FOR_SPARSE_SEASON if sparse else _YEARS_FOR_SEASON
    season = seasonal_indices(rates, places, _DAYS_IN_YEAR / history.stride_days, years)
    return season, bool(sparse and season is None)


def _methods(
    intermittent: bool, season: Array | None, rows: int, length: float
) -> tuple[Array, Array, Array]:
    """Each method's alpha, beta and seasonal indices. With a season, each runs without it too."""
    # A slow item keeps what it buys for a long time, so its forecast must not chase one sale.
    slow = [(alpha * length / _DAYS_IN_MONTH, 0.0) for alpha in _SLOW_ALPHAS]
    alpha, beta = np.transpose(slow if intermittent else _METHODS)
    flat = np.ones((rows, alpha.size))
    if season is None:
        return alpha, beta, flat
    return np.tile(alpha, 2), np.tile(beta, 2), np.hstack([flat, season[:, None] * flat])


def _backtest(
    strides: _Strides, paths: Array, span: float, length: float, intermittent: bool
) -> _Backtest:
    """Set each method's forecasts beside what came, for every spell of ``span`` days that is over.

    A forecast made before any demand was seen is no test, unless demand is usually absent.
    """
    time, total, ends = strides.time, strides.total, strides.edges[1:]
    begins = time[ends][:, None] + _delays(length)
    over = begins + span <= time[-1] + 1e-9
    informed = over & (total[ends] > 0)[:, None]
    origin, delay = np.nonzero(informed if informed.any() and not intermittent else over)
    begins = begins[origin, delay]
    actual = (np.interp(begins + span, time, total) - np.interp(begins, time, total)) / span
    past = (_overlap(span, length, paths.shape[1]) @ paths)[origin, delay]
    return _Backtest(origin, actual, past)


def _delays(length: float) -> Array:
    return np.arange(_STARTS) * length / _STARTS


def _overlap(span: float, length: float, strides: int) -> Array:
    """The share of each spell (row) that falls in each coming stride (column)."""
    edges, begins = np.arange(strides + 1) * length, _delays(length)[:, None]
    return np.diff(np.clip(edges, begins, begins + span), axis=1) / span


def _combination(test: _Backtest) -> Array:
    """Each method's share: the lower its recent squared error, the larger."""
    level = (test.past.mean(axis=1) + test.actual) / 2
    weight = 0.5 ** (test.age / _CHOICE_HALF_LIFE)
    scale = np.maximum(level, _LEAST_SCALE * np.average(level, weights=weight) + 1e-12)
    squares = (weight / scale) @ (test.actual[:, None] - test.past) ** 2 + 1e-30
    shares = (squares.min() / squares) ** _SHARPNESS
    return shares / shares.sum()


def _is_steady(means: Array, test: _Backtest, coming: Array) -> bool:
    """Whether the mean of all history has done as well as smoothing, and nothing has changed."""
    if means.size < _STEADY_STRIDES:
        return False
    settled = test.origin >= means.size // 4  # both need the first quarter to find the level
    mean, past, actual = means[test.origin][settled], test.past[settled], test.actual[settled]
    as_good = np.sum((actual - mean) ** 2) < _STEADY_MARGIN * np.sum((actual - past) ** 2)
    usual_gap = np.mean((past - mean) ** 2)
    return bool(as_good and (coming.mean() - means[-1]) ** 2 <= _STEADY_DEVIATIONS**2 * usual_gap)


def _bias_correction(test: _Backtest) -> float:
    """Smoothing lags behind steady growth or decline. This factor takes out half of that lag."""
    weight = 0.5 ** (test.age / _ERROR_HALF_LIFE)
    ratio = (weight @ test.actual + 1e-12) / (weight @ test.past + 1e-12)
    return float(np.sqrt(np.clip(ratio, *_BIAS_LIMITS)))


def _variance(test: _Backtest, rate: float, power: float) -> float:
    """The recent mean squared error, moved to today's level of demand.

    A drifting level makes the variance grow as the square of the level, and noise as the level
    itself. A seasonal peak is foreseen, so there the ``power`` lies between the two.
    """
    weight = 0.5 ** (test.age / _ERROR_HALF_LIFE)
    least = _LEAST_SCALE * max(np.average(test.past, weights=weight), _LEAST_SCALE * rate)
    scale = np.maximum(test.past, least)
    relative = np.average((test.actual - test.past) ** 2 / scale**power, weights=weight * scale)
    return relative * max(rate, least) ** power


def _lumpy_variance(test: _Backtest, rate: float) -> float:
    """Sales that come in lumps have a variance in proportion to their rate."""
    weight = 0.5 ** (test.age / _LUMPY_HALF_LIFE)
    level = np.max([weight @ test.actual, weight @ test.past, 1e-30])
    return rate * (weight @ (test.actual - test.past) ** 2) / level


def check_enough(history: History) -> None:
    if len(history) < history.fewest:
        raise ValueError(
            f"The history has a value for {len(history)} of the {history.fewest} "
            f"{history.period}s needed to tell how far off a forecast can be. Give a longer one."
        )
    if not history.demand.any():
        raise ValueError("The history shows no demand at all, so there is nothing to plan for.")
