"""Keys to the exercises of notebook 11."""

from dataclasses import replace
from functools import cache, partial

import numpy as np
from scipy import stats

from swabkit import Problem, models, solve_horizon
from swablab.exercises import Code, Number, Question, steps

from ._constant_demand import EOQ, rate_and_costs


def _cost_of_a_short_campaign(order: float, cycles: float) -> Number:
    """For a campaign of between √2 and 1.5 EOQ cycles, whose best plan has two orders."""
    right = 2 + cycles**2 / 2
    mistakes = [
        (right, "That is in multiples of A. Give it in dollars."),
        (order * 2 * cycles, "That is the paper's cost, with a fraction of a cycle."),
        (order * (1 + cycles**2), "Rounding N is not always right: try both neighbours."),
        (
            order * (3 + (cycles - 1) ** 2),
            "Make the cycles equal, rather than one EOQ and a remainder.",
        ),
    ]
    return Number(order * right, mistakes)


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


def _cost_of_a_fixed_order() -> Code:
    hints = {
        "not cut": "The last order is cut to what is left: order min(Q, d).",
        "by order": "What is left falls by the delivery z, and not by the order.",
    }
    trials = [(180, 120, [60, 120], 12, 60, 0.1), (100, 45, [10, 30, 90], 5, 9, 0.4)]
    return Code(_rule_cost, trials, [(partial(_rule_cost, fault=f), hints[f]) for f in hints])


KEYS = {
    "11.1": lambda p: _cost_of_a_short_campaign(p["order_cost"], 1.45),
    "11.2": lambda p: _growth_of_the_gap(),
    "11.3": lambda p: _cost_of_a_fixed_order(),
}

QUESTIONS = {
    "11.1": Question(
        "One order or two?",
        EOQ
        + """
    An order costs {{order}} dollars, and comes in full. A campaign with constant demand uses
    {{cycles}} times the EOQ in all, and starts and ends with no stock. It needs a whole number of
    orders, of any sizes, and must never run short. What is its lowest cost of ordering and holding,
    in dollars? *Hint: holding one EOQ until it is used up costs as much as one order.*""",
        numbers={"order": range(100, 901, 5), "cycles": steps(1.46, 1.495, 0.005)},
        key=_cost_of_a_short_campaign,
        solution="""
            # A cycle's holding cost grows with the square of its length.
            answer = min(N * (order + order * (cycles / N) ** 2) for N in range(1, 10))""",
    ),
    "11.3": Question(
        "The cost of a simple rule",
        r"""A buyer needs `total` kits, and always orders `Q`, or what is left to buy if that is
        less. The supplier sends the order or its capacity, whichever is less. Each time, the
        capacity is drawn afresh from the list `capacities`, whose entries are equally likely and
        above zero. An order costs `A`, and a delivery of $z$ costs $hz^2/(2\lambda)$ to hold, where
        `lam` is the daily demand $\lambda$, and `h` is the cost $h$ of keeping a kit for a day.
        Write a function that gives the expected cost of buying all the kits. All quantities are
        whole numbers. *Hint: find the cost with 1 kit left to buy, then with 2, and so on.*""",
        key=_cost_of_a_fixed_order,
        trial=lambda random: (
            random.randint(100, 200),
            random.randint(40, 90),
            [random.randint(10, 35), *random.sample(range(36, 150), random.randint(1, 3))],
            *rate_and_costs(random),
        ),
        solution="""
            def cost_of_rule(total, Q, capacities, lam, A, h):
                V = np.zeros(total + 1)
                for d in range(1, total + 1):
                    z = np.minimum(min(Q, d), capacities)
                    V[d] = np.mean(A + h * z**2 / (2 * lam) + V[d - z])
                return V[total]""",
    ),
}
