"""Keys to the exercises of notebook 15."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np
from scipy import stats

from swabkit.periodic import PeriodicProblem, evaluate_periodic, solve_periodic
from swablab.exercises import Choice, Code, Key, Number, Parameters


def _newsvendor(given: Parameters) -> Key:
    h, p = given["review_holding_cost"], given["review_waiting_cost"]
    return Number(
        100 + 200 * p / (h + p),
        [
            (100 + 200 * h / (h + p), "That ratio is the stockout probability, P(D > S)."),
            (200 * p / (h + p), "Demand starts at 100, not at zero."),
            (100 + 200 * (1 - h / p), "The critical ratio has h + p below the line."),
        ],
    )


def _unreliable_newsvendor(_: Parameters) -> Key:
    return Choice(
        "the same",
        {
            "larger": "Does asking for more bring any more from a supplier who is short?",
            "smaller": "Write down what the last unit of the order changes, and look at its sign.",
        },
    )


def _play(
    s: float,
    S: float,
    demands: Sequence[float],
    capacity: float,
    A: float,
    h: float,
    p: float,
    *,
    slip: str = "",
) -> float:
    position = cost = 0.0
    for demand in demands:
        if position < s or (position == s and slip != "strict"):
            position += min(S - position, np.inf if slip == "ample" else capacity)
            cost += A
        position -= demand
        cost += h * max(position, 0) + p * max(-position, 0)
        if slip == "lost":
            position = max(position, 0)
    return cost


def _playing(_: Parameters) -> Key:
    hints = {
        "strict": "The buyer also orders when the position is exactly s.",
        "ample": "A delivery is at most the capacity.",
        "lost": "Backorders carry over, so the position may stay below zero.",
    }
    trials = [
        (10, 50, [20, 20, 20], 100, 100, 1, 10),
        (5, 60, [30, 50, 10, 25], 35, 40, 2, 5),
        (-5, 20, [4, 8, 30, 2], 25, 15, 0.5, 3),
    ]
    return Code(_play, trials, [(partial(_play, slip=slip), hint) for slip, hint in hints.items()])


def _ignoring_capacity(given: Parameters) -> Key:
    ample = PeriodicProblem(
        demand=stats.poisson(given["review_demand_means"]),
        order_cost=given["review_order_cost"],
        holding_cost=given["review_holding_cost"],
        waiting_cost=given["review_waiting_cost"],
    )
    unreliable = replace(ample, capacity=stats.randint(0, 2 * given["review_capacity"] + 1))
    policy = solve_periodic(ample)
    return Number(
        evaluate_periodic(unreliable, policy),
        [
            (policy.cost, "That is what the buyer expects. Price the policy on `unreliable`."),
            (solve_periodic(unreliable).cost, "That is the optimum. This buyer follows `policy`."),
        ],
    )


KEYS = {
    "15.1": _newsvendor,
    "15.2": _unreliable_newsvendor,
    "15.3": _playing,
    "15.4": _ignoring_capacity,
}
