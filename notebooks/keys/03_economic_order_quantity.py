"""Keys to the exercises of notebook 3."""

from math import sqrt

import numpy as np

from swablab.exercises import MIXED_UNITS, PERCENT, Code, Number, Parameters

from ._constant_demand import eoq_of


def _laboratory_eoq(p: Parameters) -> Number:
    right = eoq_of(p) / 10
    mistakes = [
        (right / sqrt(365), MIXED_UNITS),
        (right / sqrt(2), "The 2 under the square root is missing."),
        (right / 10, "Q grows with the square root of demand, not in proportion to it."),
    ]
    return Number(right, mistakes)


def _cost_of_ordering_more(p: Parameters) -> Number:
    mistakes = [
        (100 / 12, PERCENT),
        (13 / 12, "That is the ratio of the costs. Subtract 1."),
        (0.25, "Holding cost rises, but ordering cost falls as well."),
    ]
    return Number(1 / 12, mistakes)


def _cost_of_a_plan(p: Parameters) -> Code:
    def cycle_costs(sizes: list[int], lam: float, A: float, h: float) -> np.ndarray:
        return A + h * np.square(sizes) / (2 * lam)

    def right(sizes: list[int], lam: float, A: float, h: float) -> float:
        return cycle_costs(sizes, lam, A, h).sum() * lam / sum(sizes)

    mistakes = [
        (
            lambda *given: cycle_costs(*given).sum(),
            "That is the plan's total. Divide it by the number of days that the plan lasts.",
        ),
        (
            lambda sizes, lam, A, h: np.mean(cycle_costs(sizes, lam, A, h) * lam / np.array(sizes)),
            "That gives each cycle the same weight. Divide the total cost by the total length.",
        ),
        (
            lambda sizes, lam, A, h: right(sizes, lam, A, 2 * h),
            "Stock falls steadily to zero, so on average only half of each order is there.",
        ),
    ]
    trials = [([120, 120], 12, 60, 0.1), ([30, 300], 12, 60, 0.1), ([50, 20, 400], 5, 9, 0.4)]
    return Code(right, trials, mistakes)


KEYS = {
    "3.1": _laboratory_eoq,
    "3.2": _cost_of_ordering_more,
    "3.3": _cost_of_a_plan,
}
