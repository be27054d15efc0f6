"""Keys to the exercises of notebook 16."""

from collections.abc import Sequence

import numpy as np

from swabkit.distributions import from_moments
from swabkit.periodic import PeriodicProblem, solve_periodic
from swablab.exercises import Code, Key, Number, Parameters


def _undershoot(_: Parameters) -> Key:
    return Number(
        680,
        [
            (500, "Half a week's demand is right only if demand is constant."),
            (180, "E[D²] is the variance plus the squared mean."),
            (1360, "There is a 2 below the line."),
        ],
    )


def _least_capacity(_: Parameters) -> Key:
    def right(demand: Sequence[float], stock: float) -> float:
        return max(0, np.max((np.cumsum(demand) - stock) / np.arange(1, len(demand) + 1)))

    return Code(
        right,
        [([10, 10, 40, 10], 0), ([30, 10, 10], 12), ([5, 20, 50, 5, 5], 15), ([4, 4], 20)],
        [
            (lambda demand, _: max(demand), "Stock built in calm weeks can help with the peak."),
            (lambda demand, _: right(demand, 0), "The opening stock covers some of the demand."),
            (
                lambda demand, stock: max(0, (sum(demand) - stock) / len(demand)),
                "The total is not enough: what comes after the peak is too late for it.",
            ),
        ],
    )


def _worth_of_capacity(given: Parameters) -> Key:
    wave = {name.removeprefix("wave_"): value for name, value in given.items()}
    base, weeks = wave["base_demand"], np.arange(wave["weeks"])
    bell = np.exp(-0.5 * ((weeks - wave["peak_week"]) / wave["width"]) ** 2)
    means = base + (wave["peak_demand"] - base) * bell

    def problem(capacity: float) -> PeriodicProblem:
        return PeriodicProblem(
            demand=from_moments("gamma", means, wave["demand_variation"] * means),
            capacity=from_moments("gamma", capacity, wave["capacity_variation"] * capacity),
            initial_stock=(wave["lead_time"] + 2) * base,
            lead_time=wave["lead_time"],
            **{name: value for name, value in wave.items() if name.endswith("_cost")},
        )

    before, after = (solve_periodic(problem(k * wave["capacity_mean"])).cost for k in (1, 1.25))
    return Number(
        before - after,
        [
            (after, "That is the new cost. By how much has the cost fallen?"),
            (after - before, "Give the saving as a positive number."),
        ],
        tolerance=0.02,
    )


KEYS = {
    "16.1": _undershoot,
    "16.2": _least_capacity,
    "16.3": _worth_of_capacity,
}
