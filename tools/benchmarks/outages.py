"""Notebook 22's own functions give stockpyl's answers. This also runs alone, as a script."""

import numpy as np
from scipy import stats
from stockpyl import ss, supply_uncertainty
from timing import agree

from tools.notebook_functions import functions_of


def measure() -> None:
    ours = functions_of("22_outages")
    rng = np.random.default_rng(0)

    cases = np.array([1300, 8, 0.225, 5, 1.5, 14]) * rng.uniform(0.25, 4, (200, 6))
    orders = [ours.best_disrupted_order(*case) for case in cases]
    theirs = np.array(
        [supply_uncertainty.eoq_with_disruptions(*case[[1, 2, 3, 0, 4, 5]]) for case in cases]
    )
    agree("200 orders and eoq_with_disruptions", orders, theirs[:, 0])
    agree("their costs", ours.disrupted_cost(np.array(orders), *cases.T), theirs[:, 1])

    found, expected = [], []
    for mean, A, h, p in np.array([10, 64, 1, 9]) * rng.uniform(0.4, 2.5, (20, 4)):
        model = ours.weekly_model(stats.poisson(mean), A, h, p)
        cost, G = ours.long_run(model, [ours.ample], [[1]])
        found.append([*ours.reorder_levels(model, G), cost])
        expected.append(ss.s_s_discrete_exact(h, p, A, True, mean))
    agree("20 long-run (s, S) policies and costs, and s_s_discrete_exact", found, expected)


if __name__ == "__main__":
    measure()
