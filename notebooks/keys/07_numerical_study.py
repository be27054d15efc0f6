"""Keys to the exercises of notebook 7."""

from math import sqrt
from typing import Any

import numpy as np
from scipy import stats

from swabkit import Problem, from_moments, models
from swablab.exercises import Choice, Number, Parameters, Question
from swablab.paper import Study, study_problem

from ._random_demand import BUYER, BUYER_NUMBERS, MODEL_4


def _study(p: Parameters, **changes: Any) -> Study:
    given = {name: p[f"study_{name}"] for name in Study.__dataclass_fields__ if name != "lead_time"}
    return Study(**given | changes, lead_time=p["study_lead_time_days"] / 365)


def _what_the_lead_time_changes(p: Parameters) -> Choice:
    yearly, scaled = (
        models.model_4(study_problem(_study(p), family=p["study_family"], lead_time_demand=kind))
        for kind in ("yearly", "scaled")
    )
    changes = {
        symbol: abs(np.median(getattr(scaled, name)) / np.median(getattr(yearly, name)) - 1)
        for symbol, name in (("Q", "order_quantity"), ("R", "reorder_point"), ("K", "cost"))
    }
    hint = "Another changes more. Divide each scaled median by the yearly one, and compare."
    return Choice(max(changes, key=changes.__getitem__), dict.fromkeys(changes, hint))


def _line_of_table_3(p: Parameters) -> Problem:
    low, high = p["study_table_demand_low"], p["study_table_demand_high"]
    line = _study(
        p,
        capacity_means=[p["study_table_capacity_mean"]],
        demand_means=[(low + high) / 2],
        demand_sds=[(high - low) / sqrt(12)],
    )
    return study_problem(
        line, family=p["study_family"], lead_time_demand=p["study_lead_time_demand"]
    )


def _two_suppliers(mean: int, steady: int, unsteady: int, high: int, **buyer: Any) -> Problem:
    capacity = from_moments("uniform", mean, np.array([steady, unsteady]))
    return Problem(**buyer, capacity=capacity, lead_time_demand=stats.uniform(0, high))


def _price_of_not_reacting(problem: Problem) -> Number:
    best = models.model_4(problem)
    kept = models.total_cost(problem, best.order_quantity.flat[0], best.reorder_point.flat[0])
    mistakes = [
        (kept.flat[-1] - best.cost.flat[0], "That includes the rise that no policy can avoid."),
        (
            np.ptp(best.cost),
            "That is the rise that no policy can avoid. What does not reacting add?",
        ),
        (kept.flat[-1], "That is the whole cost. Subtract the cost of the best policy."),
    ]
    return Number(kept.flat[-1] - best.cost.flat[-1], mistakes)


KEYS = {
    "7.1": _what_the_lead_time_changes,
    "7.2": lambda p: _price_of_not_reacting(_line_of_table_3(p)),
}

QUESTIONS = {
    "7.2": Question(
        "The price of not reacting",
        MODEL_4
        + BUYER
        + """
    Lead-time demand is uniform between zero and {{high}} units. Capacity is uniform, with a mean of
    {{mean}} and a standard deviation of {{steady}}, and the buyer follows Model 4's best policy.
    The standard deviation then grows to {{unsteady}}. How many dollars a year dearer is it to keep
    the old policy than to change to the best one? You may use `swabkit.from_moments`,
    `swabkit.solve` and `swabkit.evaluate`. Do not round along the way.""",
        numbers=BUYER_NUMBERS
        | {
            # With the EOQ far from the mean capacity, there would be next to nothing to react to.
            "demand_rate": range(1200, 1601, 20),
            "order_cost": range(220, 281, 5),
            "holding_cost": [5],
            "high": range(200, 601, 10),
            "mean": range(330, 371, 5),
            "steady": range(10, 31),
            "unsteady": range(140, 186),
        },
        key=lambda **numbers: _price_of_not_reacting(_two_suppliers(**numbers)),
        solution="""
            def cost_and_next(Q, R, sd):
                "The cost of a policy, and the policy that the two conditions give next."
                x = mean + np.sqrt(3) * sd * np.linspace(-1, 1, 20_001)
                Ez, Ez2 = np.minimum(Q, x).mean(), (np.minimum(Q, x) ** 2).mean()
                per_cycle = order_cost + backorder_cost * (high - R) ** 2 / (2 * high)
                best_Q = (Ez2 + 2 * demand_rate * per_cycle / holding_cost) / (2 * Ez)
                best_R = high * (1 - holding_cost * Ez / (backorder_cost * demand_rate))
                stock = Ez2 / (2 * Ez) + R - high / 2
                return demand_rate * per_cycle / Ez + holding_cost * stock, (best_Q, best_R)


            old = new = mean, high
            for _ in range(20):
                old, new = cost_and_next(*old, steady)[1], cost_and_next(*new, unsteady)[1]
            answer = cost_and_next(*old, unsteady)[0] - cost_and_next(*new, unsteady)[0]""",
    ),
}
