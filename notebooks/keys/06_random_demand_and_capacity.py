"""Keys to the exercises of notebook 6."""

from dataclasses import replace
from functools import partial
from typing import Any

from scipy import stats

from swabkit import Problem, from_observations, models
from swablab.exercises import (
    Code,
    Example,
    Number,
    Parameters,
)
from swablab.paper.examples import example_problem

from ._random_demand import SLIPS, iterate, stockout_probability

_CAPACITY_SLIPS = {
    "ratio of Q": "The target stockout probability holds the mean delivery E[z], not the order Q.",
    "square root": "Model 3's square root is for ample capacity. Here Q is the root of M.",
    "squared mean": "M holds E[z²], the mean of the squares, and not the square of the mean.",
}


def _algorithm_2(p: Parameters) -> Code:
    trials = [
        (12, 60, 0.1, 5, stats.uniform(0, 300), stats.uniform(20, 80)),
        (1000, 200, 5, 50, stats.expon(scale=300), stats.gamma(9, scale=20)),
    ]
    hints = SLIPS | _CAPACITY_SLIPS
    mistakes = [(partial(iterate, slip=slip), hint) for slip, hint in hints.items()]
    return Code(iterate, trials, mistakes, tolerance=1e-3)


def _risk_with_short_deliveries(p: Parameters) -> Number:
    policy = models.model_4(example_problem(p, tight=True))
    key = stockout_probability(p, policy.expected_delivery, p["backorder_cost"])
    with_q = key.right * policy.order_quantity / policy.expected_delivery
    hint = "A cycle lasts as long as the delivery: use E[z], not Q."
    return replace(key, mistakes=[(with_q, hint), *key.mistakes])


def _fool_the_algorithm(p: Parameters) -> Example:
    same = "Algorithm 2 finds the cheapest policy for this list. Make the surge large, and a "
    same += "little more likely than the first target stockout probability."

    def fault(observations: Any) -> str | None:
        costs: dict[str, Any] = {"order_cost": 200, "holding_cost": 5, "backorder_cost": 25}
        try:
            demand = from_observations(observations)
            buyer = Problem(demand_rate=1000, **costs, lead_time_demand=demand)
            stopped, lowest = models.algorithm_2(buyer).cost[-1], models.model_4(buyer).cost
        except ValueError:
            return "Give a list of demands, none so large that the method has no solution."
        return None if stopped > lowest * (1 + 1e-6) else same

    return Example([100] * 15 + [1100], fault, [([100] * 30 + [1100], same), ([9, 9, 800], same)])


KEYS = {
    "6.1": _risk_with_short_deliveries,
    "6.2": _fool_the_algorithm,
    "6.3": _algorithm_2,
}
