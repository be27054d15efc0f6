"""Keys to the exercises of notebook 15."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np
from scipy import stats

from swabkit.periodic import PeriodicProblem, evaluate_periodic, solve_periodic
from swablab.exercises import Choice, Code, Number, Parameters, Question, steps


def _newsvendor(low: float, high: float, h: float, p: float) -> Number:
    width = high - low
    return Number(
        low + width * p / (h + p),
        [
            (low + width * h / (h + p), "That ratio is the stockout probability, P(D > S)."),
            (width * p / (h + p), f"Demand starts at {low}, not at zero."),
            (low + width * (1 - h / p), "The critical ratio has h + p below the line."),
        ],
    )


def _unreliable_newsvendor(_: Parameters) -> Choice:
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


def _playing() -> Code:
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


def _ignoring_capacity(means: Sequence[float], A: float, h: float, p: float, top: int) -> Number:
    ample = PeriodicProblem(
        demand=stats.poisson(means), order_cost=A, holding_cost=h, waiting_cost=p
    )
    unreliable = replace(ample, capacity=stats.randint(0, top + 1))
    policy = solve_periodic(ample)
    return Number(
        evaluate_periodic(unreliable, policy),
        [
            (policy.cost, "That is what the buyer expects. Price it with the unreliable supplier."),
            (
                solve_periodic(unreliable).cost,
                "That is the optimum. This buyer ignores the capacity.",
            ),
        ],
    )


KEYS = {
    "15.1": lambda p: _newsvendor(100, 300, p["review_holding_cost"], p["review_waiting_cost"]),
    "15.2": _unreliable_newsvendor,
    "15.3": lambda p: _playing(),
    "15.4": lambda p: _ignoring_capacity(
        p["review_demand_means"],
        p["review_order_cost"],
        p["review_holding_cost"],
        p["review_waiting_cost"],
        2 * p["review_capacity"],
    ),
}

_PERIOD = """
    In each period, the buyer sees the inventory position (stock less backorders), which starts at
    zero, and may order. Any order costs $A$. It arrives at once, up to the supplier's capacity, and
    the rest is never sent. Demand then arrives, and what cannot be met is backordered. At the
    period's end, each kit in stock costs $h$, and each kit backordered costs $p$. Nothing is paid
    after the last period.
"""

QUESTIONS = {
    "15.1": Question(
        "A newsvendor by hand",
        """One period's demand is uniform between {{low}} and {{high}} kits. The buyer stocks up
        once, beforehand, and pays nothing to order. Each kit left over costs {{h}} dollars, and
        each kit short {{p}} dollars. What level of stock has the lowest expected cost?""",
        numbers={
            "low": range(50, 151, 5),
            "high": range(250, 1501, 10),
            "h": steps(2, 4, 0.5),
            "p": range(6, 13),
        },
        key=_newsvendor,
        solution="answer = stats.uniform(low, high - low).ppf(p / (h + p))",
    ),
    "15.3": Question(
        "Play a policy",
        _PERIOD
        + """
    Under an $(s, S)$ policy, the buyer orders up to $S$ whenever the position is at or below $s$.
    Write a function that follows it through the list `demands`, and returns the total cost. The
    `capacity` is one number, the same in every period.""",
        key=_playing,
        trial=lambda random: (
            random.choice([-5, 0, 5, 10]),
            random.choice(range(30, 61, 5)),
            random.choices(range(5, 41, 5), k=30),
            random.choice(range(25, 46, 5)),
            random.randint(15, 100),
            random.randint(1, 3),
            random.randint(4, 10),
        ),
        solution="""
            def play(s, S, demands, capacity, A, h, p):
                position = cost = 0
                for demand in demands:
                    if position <= s:
                        position += min(S - position, capacity)
                        cost += A
                    position -= demand
                    cost += h * max(position, 0) + p * max(-position, 0)
                return cost""",
    ),
    "15.4": Question(
        "Ignoring the capacity",
        _PERIOD
        + """
    There are three periods, whose demands are Poisson with means of {{first}}, {{second}} and
    {{third}} kits. In dollars, $A$ = {{A}}, $h$ = {{h}} and $p$ = {{p}}. The buyer follows the
    policy that is best for ample capacity. In truth, each period's capacity is equally likely to be
    any whole number from 0 to {{top}}. What is the expected total cost? You may use
    `swabkit.solve_periodic` and `swabkit.evaluate_periodic`.""",
        numbers={
            "first": range(10, 31),
            "second": range(25, 61),
            "third": range(20, 51),
            "A": range(60, 151, 5),
            "h": [1, 2],
            "p": range(6, 21),
            "top": range(70, 131),
        },
        key=lambda first, second, third, **rest: _ignoring_capacity([first, second, third], **rest),
        solution="""
            from scipy.linalg import toeplitz

            y = np.arange(-300, 301)  # inventory positions
            believed = actual = np.zeros(y.size)  # the cost to come, from each
            for mean in third, second, first:
                moves = np.tril(toeplitz(stats.poisson.pmf(np.arange(y.size), mean)))
                closing = h * np.maximum(y, 0) + p * np.maximum(-y, 0)
                hoped, real = moves @ (closing + believed), moves @ (closing + actual)
                Q = np.array([np.argmin(hoped[i:] + A * (y[i:] > y[i])) for i in range(y.size)])
                places, deliveries = np.arange(y.size), np.minimum(Q, np.arange(top + 1)[:, None])
                believed = A * (Q > 0) + hoped[places + Q]
                actual = A * (Q > 0) + real[places + deliveries].mean(axis=0)
            answer = actual[300]""",
    ),
}
