"""A simulation's demand: a steady flow, a distribution for each step, or a series."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from swabkit._inputs.checks import Array, checked, checked_number, warn
from swabkit.distributions._convert import as_distribution, warn_if_misread
from swabkit.problem import _NO_WHOLE_UNIT, Problem

_MAX_STEPS = 10_000_000  # each is a round of a Python loop, so this many take minutes
# Rounding keeps 0.3 / 0.1 from becoming a sliver more or less than three steps.
_STEP_DECIMALS = 9
_SHORTEST_HORIZON = 1e-9  # in steps, so that this rounding leaves something

# How far demand may differ from the problem before a warning. These are judgements: wide enough for
# rounded inputs, and narrow enough to catch a slip in the units. A series is only a sample, so it
# gets more room.
_MEAN_TOLERANCE = 0.1
_SPREAD_FACTOR = 1.25
_SERIES_FACTOR = 2
_ENOUGH_LEAD_TIMES = 20  # in a series, to judge its spread
_CONSTANT_SPREAD = 1e-6  # of the mean: a smaller standard deviation may be rounding error


class DemandModel(NamedTuple):
    draw: Callable[[int, int], Array]  # a whole step's demand, given the step and how many paths
    step: float
    length: float  # the horizon, in steps; the last may be a part of one
    lead_time: Array  # in steps, for each path
    mean: float  # of a step's demand
    standard_deviation: float = 0.0
    whole_units: bool = False

    @property
    def steps(self) -> int:
        return int(np.ceil(self.length))


def demand_model(
    problem: Problem,
    demand: Any,
    series: Any,
    step: float | None,
    paths: int,
    order_quantity: float,
    rng: np.random.Generator,
) -> DemandModel:
    if demand is not None and series is not None:
        raise ValueError("Both demand and demand_series are given; choose one.")
    steady = demand is None and series is None
    rate = problem.demand_rate
    lead_time = np.full(paths, problem._lead_time_demand.mean / rate)
    if steady:
        lead_time = np.maximum(problem._lead_time_demand.flat((1,)).sample(rng, paths), 0) / rate
    if step is None:
        # A steady flow is exact at any step; about one order a step is quickest.
        cycles = np.ceil(rate * problem.horizon / order_quantity)
        step = problem.horizon / cycles if steady else 1.0
    step = checked_number("step", step, "positive")
    length = max(round(problem.horizon / step, _STEP_DECIMALS), _SHORTEST_HORIZON)
    lead_time = (lead_time / step).round(_STEP_DECIMALS)
    if length + lead_time.max() > _MAX_STEPS:
        raise ValueError(
            f"The horizon and lead time come to more than {_MAX_STEPS:,} steps; "
            "give a longer step or a shorter horizon."
        )

    if steady:
        return _steady_demand(problem, step, length, lead_time)
    if series is not None:
        return _series_demand(problem, series, step, lead_time)
    return _random_demand(problem, demand, step, length, lead_time, rng)


def _steady_demand(problem: Problem, step: float, length: float, lead_time: Array) -> DemandModel:
    flow = problem.demand_rate * step
    return DemandModel(
        draw=lambda _, paths: np.full(paths, flow),
        step=step,
        length=length,
        lead_time=lead_time,
        mean=flow,
        whole_units=problem._lead_time_demand.lattice,
    )


def _series_demand(problem: Problem, series: Any, step: float, lead_time: Array) -> DemandModel:
    values = checked("demand_series", series, "not negative")
    if values.ndim != 1:
        raise ValueError(f"demand_series has shape {values.shape}; give one value a step.")
    _check_series(problem, values, step, lead_time[0])
    return DemandModel(
        draw=lambda index, paths: np.full(paths, values[index]),
        step=step,
        length=values.size,
        lead_time=lead_time,
        mean=values.mean(),
    )


def _random_demand(
    problem: Problem,
    demand: Any,
    step: float,
    length: float,
    lead_time: Array,
    rng: np.random.Generator,
) -> DemandModel:
    rate = problem.demand_rate
    distribution = as_distribution("demand", demand)
    if distribution.shape or not np.isfinite(distribution.mean):
        raise ValueError(
            "demand must be one distribution, with valid parameters and a finite mean."
        )
    if abs(distribution.mean - rate * step) > _MEAN_TOLERANCE * rate * step:
        warn(
            f"demand has a mean of {distribution.mean:g} a step, but demand_rate times step is "
            f"{rate * step:g}. The distribution is used; check step."
        )
    if not hasattr(demand, "isf") and np.size(demand) == np.ceil(length) > 2:
        warn(
            "demand holds a value for each step, but is read as observations to draw from. To "
            "play them in order, give them as demand_series; to draw from them, write "
            "swabkit.from_observations(...)."
        )
    warn_if_misread("demand", demand)
    # Variances add up over whole steps. Within one, demand flows evenly.
    steps, spread = lead_time[0], distribution.standard_deviation()
    _compare_spread(problem, "demand", spread * min(steps, steps**0.5), _SPREAD_FACTOR)
    if distribution.lattice and problem._lacks_whole_unit():
        raise ValueError(_NO_WHOLE_UNIT + ".")
    distribution = distribution.flat((1,))
    return DemandModel(
        draw=lambda _, paths: np.maximum(distribution.sample(rng, paths), 0),
        step=step,
        length=length,
        lead_time=lead_time,
        mean=distribution.loss(0.0).item(),
        standard_deviation=spread.item(),
        whole_units=distribution.lattice,
    )


def _check_series(problem: Problem, values: Array, step: float, lead_time: float) -> None:
    """Warn where a series contradicts the problem, which is most often a slip in the units."""
    rate = values.mean() / step
    if not problem.demand_rate / _SERIES_FACTOR <= rate <= _SERIES_FACTOR * problem.demand_rate:
        warn(
            f"demand_series averages {rate:g} for each unit of time, which is far from "
            f"demand_rate, {problem.demand_rate:g}. Each value is taken to last {step:g} of the "
            "unit that the costs use; for daily values and yearly costs, give step=1/365."
        )
        return
    length = values.size * step
    if problem.horizon != 1 and abs(length - problem.horizon) > step:
        warn(
            f"demand_series lasts {length:g} and horizon is {problem.horizon:g}. The series sets "
            "the horizon; cut it, or leave horizon out."
        )
    if lead_time > 0 and values.size >= _ENOUGH_LEAD_TIMES * max(lead_time, 1):
        time, total = np.arange(values.size + 1), np.append(0, values.cumsum())
        starts = time[time + lead_time <= values.size]
        totals = np.interp(starts + lead_time, time, total) - total[starts]
        _compare_spread(problem, "demand_series", totals.std(), _SERIES_FACTOR)


def _compare_spread(problem: Problem, name: str, simulated: Any, factor: float) -> None:
    """Warn unless the two standard deviations of lead-time demand agree within a factor."""
    if problem.lead_time_demand is None:
        return
    planned = problem._lead_time_demand.standard_deviation()
    rounding = _CONSTANT_SPREAD * problem._lead_time_demand.mean
    if max(simulated, planned) > factor * min(simulated, planned) + rounding:
        warn(
            f"{name} and lead_time_demand disagree about the spread: over a lead time, {name} "
            f"has a standard deviation of {simulated:.3g}, and lead_time_demand of {planned:.3g}. "
            f"The simulation follows {name}, so it will not show the service that was planned."
        )
