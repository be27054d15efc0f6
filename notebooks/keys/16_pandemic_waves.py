"""Keys to the exercises of notebook 16."""

from collections.abc import Sequence

import numpy as np

from swabkit.distributions import from_moments
from swabkit.periodic import PeriodicProblem, solve_periodic
from swablab.exercises import Code, Number, Parameters, Question


def _undershoot(mean: float, sd: float) -> Number:
    right = (mean**2 + sd**2) / (2 * mean)
    return Number(
        right,
        [
            (mean / 2, "Half a week's demand is right only if demand is constant."),
            (right - mean / 2, "E[D²] is the variance plus the squared mean."),
            (2 * right, "There is a 2 below the line."),
        ],
    )


def _least_capacity() -> Code:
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


def _worth_of_capacity(given: Parameters) -> Number:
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
    "16.1": lambda p: _undershoot(1000, 600),
    "16.2": lambda p: _least_capacity(),
    "16.3": _worth_of_capacity,
}

QUESTIONS = {
    "16.1": Question(
        "The undershoot",
        """A buyer reviews the stock once a week, and places a large order if it is below the
        reorder point. Weeks are independent, and a week's demand has a mean of {{mean}} kits and a
        standard deviation of {{sd}}. How far is the stock below the reorder point, on average, when
        the buyer notices? *Hint: by renewal theory, this gap has the density $P(D > u)/E[D]$ at
        $u$, where $D$ is a week's demand.*""",
        numbers={"mean": range(500, 2501, 10), "sd": range(300, 481, 10)},
        key=_undershoot,
        solution="""
            # The equilibrium distribution has the density P(D > u) / E[D], whatever the shape of D.
            demand = stats.gamma((mean / sd) ** 2, scale=sd**2 / mean)
            answer = quad(lambda u: u * demand.sf(u) / mean, 0, demand.isf(1e-9))[0]""",
    ),
    "16.2": Question(
        "The smallest supplier that will do",
        """Each week's demand is known, and is in the list `demand`. The store opens with `stock`.
        At the start of each week it can get any amount up to the supplier's capacity, and it can
        keep what it does not use. Write a function that returns the smallest constant weekly
        capacity with which no demand is ever backordered. It may be zero. Do not round it.""",
        key=_least_capacity,
        trial=lambda random: (
            [*random.choices(range(5, 30), k=random.randint(1, 4)), random.randint(40, 90), 8, 5],
            random.randint(5, 40),
        ),
        solution="""
            def least_capacity(demand, stock):
                weeks = range(1, len(demand) + 1)
                return max(0, *((sum(demand[:week]) - stock) / week for week in weeks))""",
    ),
}
