"""Keys to the exercises of notebook 4."""

from math import sqrt

import numpy as np

from swabkit import Problem, evaluate, from_observations, models
from swablab.exercises import MIXED_UNITS, Code, Number, Parameters, Question, steps
from swablab.paper.examples import example_problem

from ._constant_demand import (
    CYCLES,
    EOQ,
    LABORATORY,
    LABORATORY_NUMBERS,
    SHORT_DELIVERIES,
    eoq_of,
    rate_and_costs,
)


def _orders_from_the_tight_supplier(p: Parameters) -> Number:
    tight = example_problem(p, tight=True)
    policy = evaluate(tight, models.economic_order_quantity(tight))
    demand = p["demand_rate"] * p["horizon"]
    mistakes = [
        (
            demand / policy.order_quantity,
            "Divide the horizon's demand by what an order brings, E[z], not by what is asked for.",
        ),
        (
            demand / min(policy.order_quantity, p["tight_capacity_mean"]),
            "That takes min(Q, E[x]). An order brings min(Q, x): take the mean after the minimum.",
        ),
        (policy.cycles / p["horizon"], "That is orders per day. Multiply by the horizon."),
    ]
    return Number(policy.cycles, mistakes)


def _root_above_capacity(p: Parameters) -> Number:
    eoq = eoq_of(p)
    mistakes = [
        (eoq, "That order costs the same, but it is not the root of G."),
        (1.25 * eoq, "E[x²] is not the square of E[x]. For a uniform on [0, c] it is c²/3."),
        (4 * eoq / 3 / sqrt(365), MIXED_UNITS),
        (4 / 3, "That is as a multiple of the EOQ. Give it in units."),
    ]
    return Number(4 * eoq / 3, mistakes)


def _all_or_nothing(failing: float, eoq: float = 1) -> Number:
    full = 1 - failing
    mistakes = [
        (eoq / full, "G holds Q², so take a square root."),
        (eoq, "An order that brings nothing still costs A. Write out E[z] and E[z²]."),
        (eoq / sqrt(failing), "That swaps the orders that fail with those that succeed."),
        (eoq / sqrt(2 * full - full**2), "E[z²] is not the square of E[z]."),
    ]
    return Number(eoq / sqrt(full), mistakes)


def _best_order_from_a_record() -> Code:
    def right(capacities: list[int] | float | None, lam: float, A: float, h: float) -> float:
        supplier = None if capacities is None else from_observations(capacities)
        problem = Problem(demand_rate=lam, order_cost=A, holding_cost=h, capacity=supplier)
        return models.model_2(problem).order_quantity

    def squared_mean(capacities: list[int], lam: float, A: float, h: float) -> float:
        q = sqrt(2 * A * lam / h)
        for _ in range(200):
            mean = np.minimum(q, capacities).mean()
            q = (mean**2 + 2 * A * lam / h) / (2 * mean)
        return q

    mistakes = [
        (lambda _, *costs: right(None, *costs), "That is the EOQ. An order brings min(Q, x)."),
        (
            lambda capacities, *costs: right(sum(capacities) / len(capacities), *costs),
            "Take min(Q, x) for each capacity first, and the mean afterwards.",
        ),
        (squared_mean, "E[z²] is the mean of the squares, and not the square of the mean."),
    ]
    trials = [([30, 200, 200, 200], 12, 60, 0.1), ([0, 90, 400], 20, 50, 0.2), ([9, 15], 5, 9, 0.4)]
    return Code(right, trials, mistakes)


KEYS = {
    "4.1": _orders_from_the_tight_supplier,
    "4.2": _root_above_capacity,
    "4.3": lambda p: _all_or_nothing(0.25),
    "4.4": lambda p: _best_order_from_a_record(),
}

_G = (
    SHORT_DELIVERIES
    + r"""
    Let demand be $\lambda$ units a day, let an order cost $A$, and let keeping a unit for a day
    cost $h$. The best order is then the root of

    $$G(Q) = 2Q\,E[z] - E[z^2] - 2A\lambda/h.$$
"""
)

QUESTIONS = {
    "4.1": Question(
        "How many orders?",
        EOQ
        + SHORT_DELIVERIES
        + LABORATORY
        + """
    The supplier's capacity is uniform between zero and twice its mean of {{tight_capacity_mean}}
    swabs. The buyer takes no notice of that, and orders the EOQ. In the long run, how many orders
    do they place for every {{horizon}} days? Do not round to a whole number.""",
        numbers=LABORATORY_NUMBERS
        | {"tight_capacity_mean": range(4000, 9001, 100), "horizon": range(180, 731, 5)},
        key=lambda **p: _orders_from_the_tight_supplier(
            p | {"capacity_spread": 1, "capacity_family": "uniform"}
        ),
        solution="""
            eoq = np.sqrt(2 * order_cost * demand_rate / (holding_cost_per_year / 365))
            top = 2 * tight_capacity_mean
            Q = min(eoq, top)  # asking for more than the largest capacity brings no more
            answer = demand_rate * horizon / (Q - Q**2 / (2 * top))""",
    ),
    "4.2": Question(
        "A root beyond reach",
        EOQ
        + _G
        + LABORATORY
        + """
    The supplier's capacity is uniform between zero and the EOQ. Find the root of $G$, in swabs.
    *Hint: it lies above every possible capacity, so $z = x$.*""",
        numbers=LABORATORY_NUMBERS,
        key=lambda **p: _root_above_capacity(p),
        solution="""
            eoq = np.sqrt(2 * order_cost * demand_rate / (holding_cost_per_year / 365))
            mean, mean_square = eoq / 2, eoq**2 / 3
            answer = (mean_square + eoq**2) / (2 * mean)""",
    ),
    "4.3": Question(
        "All or nothing",
        EOQ
        + CYCLES
        + """
    A buyer's EOQ is {{eoq}} units. With probability {{failing}}, the supplier sends nothing, and
    the buyer orders again at once. Otherwise it sends everything. What is the best order, in
    units?""",
        numbers={"eoq": range(200, 2001, 10), "failing": steps(0.15, 0.45, 0.01)},
        key=_all_or_nothing,
        solution="""
            def G(Q):
                mean, mean_square = (1 - failing) * Q, (1 - failing) * Q**2
                return 2 * Q * mean - mean_square - eoq**2


            answer = brentq(G, eoq, 10 * eoq)""",
    ),
    "4.4": Question(
        "A supplier known from a record",
        _G
        + r"""
    All that a buyer knows of $x$ is a list of past `capacities`, each taken as equally likely.
    Write a function that gives the best order. Its arguments `lam`, `A` and `h` are $\lambda$, $A$
    and $h$. The root is below 100,000 in every case that is tried. Do not round it.""",
        key=_best_order_from_a_record,
        trial=lambda random: (
            [random.randint(0, 15), *random.sample(range(20, 200), random.randint(1, 4))],
            *rate_and_costs(random),
        ),
        solution="""
            def best_order(capacities, lam, A, h):
                def G(Q):
                    z = np.minimum(Q, capacities)
                    return 2 * Q * z.mean() - (z**2).mean() - 2 * A * lam / h

                return brentq(G, 0, 100_000)""",
    ),
}
