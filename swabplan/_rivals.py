"""The simple rules that a replay sets beside `plan`. Each takes lead-time demand as normal."""

import warnings
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import stats

from swabkit import models
from swabkit.solvers import evaluate, solve_service_level
from swabkit.support import Array, Index
from swabplan import _smoothing
from swabplan._forecast import MIN_RATE
from swabplan._history import History
from swabplan._terms import Terms

_ALPHAS = np.linspace(0.05, 1, 20)  # the whole range of the smoothing constant, in steps of 0.05
_HALF_LIFE = 13  # in strides, of the weight of a past error; the same as in the plan's variance


class Policies(NamedTuple):
    """What a rule decided and expected, with an entry for each history."""

    forecast: Array
    order_quantity: Array
    reorder_point: Array
    fill_rate: Array
    expected_delivery: Array

    def take(self, positions: Index) -> "Policies":
        return Policies(*(values[positions] for values in self))


def textbook(windows: Sequence[tuple[History, int]], terms: Terms) -> Policies:
    """From the mean and standard deviation of the last so many periods, taken as independent."""
    moments = []
    for past, count in windows:
        start = -count if past.demand[-count:].any() else 0
        days = past.days[start:]
        rates = past.demand[start:] / days
        moments.append((np.average(rates, weights=days), rates.std(ddof=1) * days.mean() ** 0.5))
    rate, daily_sd = np.transpose(moments)
    return _normal_policy(rate, daily_sd, terms)


def smoothing(histories: Sequence[History], terms: Terms) -> Policies:
    """From simple exponential smoothing of each week or month, with the best constant so far."""
    moments = []
    for past in histories:
        whole = past.part(len(past) % past.stride, None)
        demand = whole.demand.reshape(-1, past.stride).sum(axis=1)
        days = whole.days.reshape(-1, past.stride).sum(axis=1)
        rates = demand / days
        no_season = np.ones((days.size + 1, _ALPHAS.size))
        no_trend = np.zeros(_ALPHAS.size)
        levels = _smoothing.forecasts(rates, no_season, _ALPHAS, no_trend)[:, 0]
        weights = 0.5 ** (np.arange(rates.size - 1)[::-1] / _HALF_LIFE)
        squares = np.average((rates[1:, None] - levels[:-1]) ** 2, axis=0, weights=weights)
        rate = max(levels[-1, squares.argmin()], MIN_RATE * past.demand.sum() / past.days.sum())
        moments.append((rate, np.sqrt(squares.min() * past.stride_days)))
    rate, daily_sd = np.transpose(moments)
    return _normal_policy(rate, daily_sd, terms)


def _normal_policy(rate: Array, daily_sd: Array, terms: Terms) -> Policies:
    """The paper's policy. Where backorders are too cheap for one, order when stock runs out."""
    days = terms.protection_interval
    # The warnings are of a normal distribution that reaches below zero.
    with warnings.catch_warnings(action="ignore", category=UserWarning):
        demand = stats.norm(rate * days, daily_sd * days**0.5)
        problem = terms.problem(rate, lead_time_demand=demand, on_error="mark")
    if terms.fill_rate is None:
        policy = models.model_4(problem)
    else:
        policy = solve_service_level(problem, fill_rate=terms.fill_rate)
    q, r = policy.order_quantity, policy.reorder_point
    if not policy.solved.all():
        q = np.where(policy.solved, q, models.model_2(problem).order_quantity)
        r = np.where(policy.solved, r, 0)
    q = terms.round_to_lots(np.minimum(q, terms.max_useful_order()))
    policy = evaluate(problem, q, r, "paper" if terms.fill_rate is None else "exact")
    if not policy.solved.all():
        raise ValueError(f"No plan was found: {policy.reason[~policy.solved][0]}.")
    return Policies(rate, q, r, policy.fill_rate, policy.expected_delivery)
