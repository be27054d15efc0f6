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

# Unless its comment gives a source, each constant here was found by trial, on the real series that
# docs/planning.md lists under "The method". The comment says what it is there to do.

# The smoothing constants alpha and beta. They run from a long memory to none, first without a
# trend and then with one, so that some method suits each series and none has to be fitted.
_METHODS = [(alpha, 0.0) for alpha in (0.02, 0.08, 0.16, 0.3, 0.5, 0.75, 1)]
_METHODS += [(0.2, 0.1), (0.5, 0.15), (0.9, 0.25), (1, 0.5)]
_MAX_STRIDES = 260  # five years of weeks; older ones would carry next to no weight
_START_DAYS = 7  # evenly spaced days in a stride on which a spell may start: each day of a week
_DAYS_IN_YEAR = 365.25
_DAYS_IN_MONTH = 30

# Demand is intermittent above this share of empty strides. It is 1 − 1 / 1.32, from Syntetos and
# Boylan's mean interval between demands.
_INTERMITTENT_SHARE = 0.24
_RECENT_STRIDES = 36  # in which that share is counted, so that an item can change its kind
_SLOW_ALPHAS = (0.06, 0.12)  # for a month of intermittent demand

# The t-statistic that a season must reach. A few sales fall in the same month by chance, so
# sparse demand needs more.
_SEASON_MIN_T = 2
_SPARSE_SEASON_MIN_T = 4

# After so many strides, a past error counts half as much.
_CHOICE_HALF_LIFE = 26  # in the choice among the methods
_ERROR_HALF_LIFE = 13  # in the bias and the variance, which must follow a change sooner
_LUMPY_HALF_LIFE = 36  # in the variance of intermittent demand, where each stride says little

_SHARPNESS = 8  # a method's share falls with this power of its squared error, so the best dominate
_BIAS_LIMITS = (0.7, 1.4)  # on the ratio of demand to forecast, so that one shock is not chased
_STEADY_STRIDES = 52  # fewer cannot show that demand never changes
_STEADY_MARGIN = 1.1  # by which smoothing must beat the mean, as it was weighted on these spells
_STEADY_DEVIATIONS = 3  # today's forecast must lie so near the mean, or something has changed

# The variance grows with this power of the level: see `_variance`.
_DRIFT_POWER = 2
_SEASONAL_POWER = 1.5
_MIN_SCALE = 0.25  # a forecast of next to nothing says little about a usual week's error
_MAX_ERROR = 2.0  # as a share of the forecast; it bounds the safety stock after a collapse

# These only keep a rate or a divisor above zero. Any small value would do.
MIN_RATE = 1e-3  # as a share of the mean of all history
_TINY_RATE = 1e-12
_TINY_SQUARE = 1e-30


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
    predicted: Array  # a column for each method, until they are combined

    @property
    def age(self) -> Index:
        return self.origin[-1] - self.origin


def forecast(history: History, interval: float) -> Forecast:
    """The rate of demand, and its error over ``interval`` days, from this history alone."""
    check_enough(history)
    strides = _in_strides(history)
    length = history.stride_days
    days = strides.time[-1]
    # No spell that we test on is shorter than a period, or too long for several to fit.
    testable_days = days - strides.time[strides.edges[1]]
    span = max(min(interval, testable_days / 2), history.period_days)
    ahead = int(np.ceil(max(interval, span) / length)) + 1

    # 1. Run every method through the history, and see how each would have done.
    season, intermittent = _demand_pattern(history, strides, ahead)
    alpha, beta, indices = _methods(intermittent, season, strides.rates.size + ahead, length)
    paths = _smoothing.forecasts(strides.rates, indices, alpha, beta)
    backtest = _backtest(strides, paths, span, length, intermittent)

    # 2. Combine them, for a spell that starts on each day of the coming stride.
    shares = _method_shares(backtest)
    backtest = backtest._replace(predicted=backtest.predicted @ shares)
    coming = _overlap(interval, length, ahead) @ (paths[-1] @ shares)
    window = length * (2 / (alpha @ shares) - 1)

    # 3. Take the plain mean if demand is steady, and otherwise make up for the lag.
    means = strides.running_means
    if season is None and not intermittent and _is_steady(means, backtest, coming):
        coming = means[-1:]
        backtest = backtest._replace(predicted=means[backtest.origin])
        window = days - strides.time[strides.edges[0]]
    elif not intermittent:
        correction = _bias_correction(backtest)
        coming = correction * coming
        backtest = backtest._replace(predicted=correction * backtest.predicted)
    rate = max(coming.mean(), MIN_RATE * strides.total[-1] / days)

    # 4. Turn the past errors over a span into today's error over the interval.
    if intermittent:
        variance = _lumpy_variance(backtest, rate) * (span / interval)
    else:
        variance = _variance(backtest, rate, _DRIFT_POWER if season is None else _SEASONAL_POWER)
        # Drift grows with a longer spell, and noise with a shorter one: allow for either.
        variance *= max(interval / span, span / interval)
    error = np.sqrt(variance + coming.var()) / rate
    return Forecast(
        rate=float(rate * strides.unit),
        error=float(error if intermittent else min(error, _MAX_ERROR)),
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
        edges=np.arange(count % stride, count + 1, stride)[-_MAX_STRIDES - 1 :],
        unit=unit,
    )


def _demand_pattern(history: History, strides: _Strides, ahead: int) -> tuple[Array | None, bool]:
    """The seasonal indices, if there is a season; and whether demand is intermittent."""
    rates = strides.rates
    positions = history.strides_from_start()[strides.edges[1:] - 1]
    positions = np.append(positions, positions[-1] + np.arange(1.0, ahead + 1))
    sparse = np.mean(rates[-_RECENT_STRIDES:] == 0) > _INTERMITTENT_SHARE
    min_t = _SPARSE_SEASON_MIN_T if sparse else _SEASON_MIN_T
    season = seasonal_indices(rates, positions, _DAYS_IN_YEAR / history.stride_days, min_t)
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
    begins = time[ends][:, None] + _start_delays(length)
    over = begins + span <= time[-1] + 1e-9  # allowing for rounding error
    informed = over & (total[ends] > 0)[:, None]
    tested = informed if informed.any() and not intermittent else over
    origin, delay = np.nonzero(tested)
    begins = begins[origin, delay]
    actual = (np.interp(begins + span, time, total) - np.interp(begins, time, total)) / span
    predicted = (_overlap(span, length, paths.shape[1]) @ paths)[origin, delay]
    return _Backtest(origin, actual, predicted)


def _start_delays(length: float) -> Array:
    return np.arange(_START_DAYS) * length / _START_DAYS


def _overlap(span: float, length: float, strides: int) -> Array:
    """The share of each spell (row) that falls in each coming stride (column)."""
    edges = np.arange(strides + 1) * length
    begins = _start_delays(length)[:, None]
    return np.diff(np.clip(edges, begins, begins + span), axis=1) / span


def _method_shares(backtest: _Backtest) -> Array:
    """Each method's share: the lower its recent squared error, the larger."""
    level = (backtest.predicted.mean(axis=1) + backtest.actual) / 2
    weight = 0.5 ** (backtest.age / _CHOICE_HALF_LIFE)
    scale = np.maximum(level, _MIN_SCALE * np.average(level, weights=weight) + _TINY_RATE)
    squares = (weight / scale) @ (backtest.actual[:, None] - backtest.predicted) ** 2 + _TINY_SQUARE
    shares = (squares.min() / squares) ** _SHARPNESS
    return shares / shares.sum()


def _is_steady(means: Array, backtest: _Backtest, coming: Array) -> bool:
    """Whether the mean of all history has done as well as smoothing, and nothing has changed."""
    if means.size < _STEADY_STRIDES:
        return False
    settled = backtest.origin >= means.size // 4  # both need the first quarter to find the level
    mean = means[backtest.origin][settled]
    predicted = backtest.predicted[settled]
    actual = backtest.actual[settled]
    as_good = np.sum((actual - mean) ** 2) < _STEADY_MARGIN * np.sum((actual - predicted) ** 2)
    usual_gap = np.mean((predicted - mean) ** 2)
    return bool(as_good and (coming.mean() - means[-1]) ** 2 <= _STEADY_DEVIATIONS**2 * usual_gap)


def _bias_correction(backtest: _Backtest) -> float:
    """Smoothing lags behind steady growth or decline. This factor takes out half of that lag."""
    weight = 0.5 ** (backtest.age / _ERROR_HALF_LIFE)
    ratio = (weight @ backtest.actual + _TINY_RATE) / (weight @ backtest.predicted + _TINY_RATE)
    return float(np.sqrt(np.clip(ratio, *_BIAS_LIMITS)))


def _variance(backtest: _Backtest, rate: float, power: float) -> float:
    """The recent mean squared error, moved to today's level of demand.

    A drifting level makes the variance grow as the square of the level, and noise as the level
    itself. A seasonal peak is foreseen, so there the ``power`` lies between the two.
    """
    weight = 0.5 ** (backtest.age / _ERROR_HALF_LIFE)
    min_scale = _MIN_SCALE * max(np.average(backtest.predicted, weights=weight), _MIN_SCALE * rate)
    scale = np.maximum(backtest.predicted, min_scale)
    relative = np.average(
        (backtest.actual - backtest.predicted) ** 2 / scale**power, weights=weight * scale
    )
    return relative * max(rate, min_scale) ** power


def _lumpy_variance(backtest: _Backtest, rate: float) -> float:
    """Sales that come in lumps have a variance in proportion to their rate."""
    weight = 0.5 ** (backtest.age / _LUMPY_HALF_LIFE)
    level = np.max([weight @ backtest.actual, weight @ backtest.predicted, _TINY_SQUARE])
    return rate * (weight @ (backtest.actual - backtest.predicted) ** 2) / level


def check_enough(history: History) -> None:
    if len(history) < history.min_periods:
        raise ValueError(
            f"The history has a value for {len(history)} of the {history.min_periods} "
            f"{history.period}s needed to tell how far off a forecast can be. Give a longer one."
        )
    if not history.demand.any():
        raise ValueError("The history shows no demand at all, so there is nothing to plan for.")
