"""Keys to the exercises of notebook 11."""

from dataclasses import replace
from functools import cache, partial

import numpy as np
from scipy import stats

from swabkit import Problem, models, solve_horizon
from swablab.exercises import Code, Number, Parameters


def _cost_of_a_short_campaign(p: Parameters) -> Number:
    order = p["order_cost"]
    mistakes = [
        (2 + 1.45**2 / 2, "That is in multiples of A. Give it in dollars."),
        (order * 2 * 1.45, "That is the paper's cost, with a fraction of a cycle."),
        (order * (1 + 1.45**2), "Rounding N is not always right: try both neighbours."),
        (order * (3 + 0.45**2), "Make the cycles equal, rather than one EOQ and a remainder."),
    ]
    return Number(order * (2 + 1.45**2 / 2), mistakes)


@cache
def _growth_of_the_gap() -> Number:
    clinic = Problem(demand_rate=12, order_cost=60, holding_cost=0.1, horizon=[50, 100])
    clinic = replace(clinic, capacity=stats.uniform(0, 180))
    costs = solve_horizon(clinic).cost
    gaps = costs - models.model_2(clinic).cost
    hint = "The costs do roughly double. Subtract the paper's cost from each, and then divide."
    return Number(gaps[1] / gaps[0], [(costs[1] / costs[0], hint), (2, hint)], tolerance=0.02)


def _rule_cost(
    total: int, q: int, capacities: list[int], lam: float, A: float, h: float, fault: str = ""
) -> float:
    values = np.zeros(total + 1)
    for left in range(1, total + 1):
        z = np.minimum(q if fault == "not cut" else min(q, left), capacities)
        after = np.maximum(left - (q if fault == "by order" else z), 0)
        values[left] = np.mean(A + h * z**2 / (2 * lam) + values[after])
    return values[total]


def _cost_of_a_fixed_order(p: Parameters) -> Code:
    hints = {
        "not cut": "The last order is cut to what is left: order min(Q, d).",
        "by order": "What is left falls by the delivery z, and not by the order.",
    }
    trials = [(180, 120, [60, 120], 12, 60, 0.1), (100, 45, [10, 30, 90], 5, 9, 0.4)]
    return Code(_rule_cost, trials, [(partial(_rule_cost, fault=f), hints[f]) for f in hints])


KEYS = {
    "11.1": _cost_of_a_short_campaign,
    "11.2": lambda p: _growth_of_the_gap(),
    "11.3": _cost_of_a_fixed_order,
}
