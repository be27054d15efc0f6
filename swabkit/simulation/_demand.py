"""Where a simulation's demand comes from: a steady flow, a law for each step, or a series."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from swabkit._checks import Array, checked, checked_number
from swabkit.distributions._convert import as_law
from swabkit.problem import _NO_WHOLE_UNIT, Problem, _warn

_MOST_STEPS = 10_000_000


class DemandModel(NamedTuple):
    draw: Callable[[int, int], Array]  # a whole step's demand, given the step and how many paths
    step: float
    length: float  # the horizon, in steps; the last may be a part of one
    lead_time: Array  # in steps, for each path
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
    steady, rate = demand is None and series is None, problem.demand_rate
    lead_time = np.full(paths, problem._demand.mean / rate)
    if steady:
        lead_time = np.maximum(problem._demand.flat((1,)).sample(rng, paths), 0) / rate
    if step is None:
        # A steady flow is exact at any step; about one order a step is quickest.
        cycles = np.ceil(rate * problem.horizon / order_quantity)
        step = problem.horizon / cycles if steady else 1.0
    step = checked_number("step", step, "positive")
    # Rounding keeps 0.3 / 0.1 from becoming a sliver more or less than three steps.
    length, lead_time = max(round(problem.horizon / step, 9), 1e-9), (lead_time / step).round(9)
    if length + lead_time.max() > _MOST_STEPS:
        raise ValueError(
            f"The horizon and lead time come to more than {_MOST_STEPS:,} steps; "
            "give a longer step or a shorter horizon."
        )

    if steady:
        flow, whole = rate * step, problem._demand.lattice
        return DemandModel(lambda _, count: np.full(count, flow), step, length, lead_time, whole)
    if series is not None:
        values = checked("demand_series", series, "not negative")
        if values.ndim != 1:
            raise ValueError(f"demand_series has shape {values.shape}; give one value a step.")
        return DemandModel(lambda i, n: np.full(n, values[i]), step, values.size, lead_time)

    law = as_law("demand", demand)
    if law.shape or not np.isfinite(law.mean):
        raise ValueError("demand must be one law, with valid parameters and a finite mean.")
    if abs(law.mean - rate * step) > 0.1 * rate * step:
        _warn(
            f"demand has a mean of {law.mean:g} a step, but demand_rate times step is "
            f"{rate * step:g}. The law is used; check step."
        )
    if law.lattice and problem._lacks_whole_unit():
        raise ValueError(_NO_WHOLE_UNIT + ".")
    law = law.flat((1,))
    return DemandModel(
        lambda _, n: np.maximum(law.sample(rng, n), 0), step, length, lead_time, law.lattice
    )
