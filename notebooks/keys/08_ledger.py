"""Keys to the exercises of notebook 8."""

import numpy as np

from swablab.exercises import PERCENT, Number, Parameters
from swablab.paper import ledger


def _cells_that_need_unit_steps(p: Parameters) -> Number:
    with_it, without = (
        ledger(without=left_out)["verdict"].eq("explained").sum()
        for left_out in ([], ["unit steps"])
    )
    hint = "Those are the cells that are still explained. How many were lost?"
    return Number(with_it - without, [(without, hint)])


def _share_of_years_with_eight_orders(p: Parameters) -> Number:
    capacities = np.random.default_rng(8).uniform(0, 80e6, (200_000, 8))
    covered = np.mean(np.minimum(72_267_587, capacities).cumsum(axis=1) >= 365e6, axis=0)
    right = covered[7] - covered[6]
    mistakes = [
        (100 * right, PERCENT),
        (covered[7], "Count exactly 8, and include the order that completes the year's demand."),
    ]
    return Number(right, mistakes, tolerance=0.05)


KEYS = {
    "8.1": _cells_that_need_unit_steps,
    "8.2": _share_of_years_with_eight_orders,
}
