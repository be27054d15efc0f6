"""Keys to the exercises of notebook 4."""

from math import sqrt

import numpy as np

from swabkit import Problem, evaluate, from_observations, models
from swablab.exercises import MIXED_UNITS, Code, Number, Parameters
from swablab.paper.examples import example_problem

from ._constant_demand import eoq_of


def _orders_from_the_tight_supplier(p: Parameters) -> Number:
    policy = evaluate(example_problem(p, tight=True), eoq_of(p))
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


def _all_or_nothing(p: Parameters) -> Number:
    mistakes = [
        (4 / 3, "G holds Q², so take a square root."),
        (1, "An order that brings nothing still costs A. Write out E[z] and E[z²]."),
        (2, "It is one order in four that fails, and three that succeed."),
        (sqrt(16 / 15), "E[z²] is not the square of E[z]."),
    ]
    return Number(sqrt(4 / 3), mistakes)


def _best_order_from_a_record(p: Parameters) -> Code:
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
    "4.3": _all_or_nothing,
    "4.4": _best_order_from_a_record,
}
