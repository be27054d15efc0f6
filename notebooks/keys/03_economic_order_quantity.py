"""Keys to the exercises of notebook 3."""

from math import sqrt

import numpy as np

from swablab.exercises import MIXED_UNITS, PERCENT, Code, Number, Parameters, Question, steps

from ._constant_demand import EOQ, LABORATORY, LABORATORY_NUMBERS, eoq_of, rate_and_costs


def _laboratory_eoq(p: Parameters, times: float) -> Number:
    right = eoq_of(p) / sqrt(times)
    mistakes = [
        (right / sqrt(365), MIXED_UNITS),
        (right / sqrt(2), "The 2 under the square root is missing."),
        (right / sqrt(times), "Q grows with the square root of demand, not in proportion to it."),
    ]
    return Number(right, mistakes)


def _cost_of_ordering_more(multiple: float) -> Number:
    right = (multiple + 1 / multiple) / 2 - 1
    mistakes = [
        (100 * right, PERCENT),
        (1 + right, "That is the ratio of the costs. Subtract 1."),
        ((multiple - 1) / 2, "Holding cost rises, but ordering cost falls as well."),
    ]
    return Number(right, mistakes)


def _cost_of_a_plan() -> Code:
    def cycle_costs(sizes: list[int], lam: float, A: float, h: float) -> np.ndarray:
        return A + h * np.square(sizes) / (2 * lam)

    def right(sizes: list[int], lam: float, A: float, h: float) -> float:
        return cycle_costs(sizes, lam, A, h).sum() * lam / sum(sizes)

    mistakes = [
        (
            lambda *given: cycle_costs(*given).sum(),
            "That is the plan's total. Divide it by the number of days that the plan lasts.",
        ),
        (
            lambda sizes, lam, A, h: np.mean(cycle_costs(sizes, lam, A, h) * lam / np.array(sizes)),
            "That gives each cycle the same weight. Divide the total cost by the total length.",
        ),
        (
            lambda sizes, lam, A, h: right(sizes, lam, A, 2 * h),
            "Stock falls steadily to zero, so on average only half of each order is there.",
        ),
    ]
    trials = [([120, 120], 12, 60, 0.1), ([30, 300], 12, 60, 0.1), ([50, 20, 400], 5, 9, 0.4)]
    return Code(right, trials, mistakes)


KEYS = {
    "3.1": lambda p: _laboratory_eoq(p, 100),
    "3.2": lambda p: _cost_of_ordering_more(1.5),
    "3.3": lambda p: _cost_of_a_plan(),
}

QUESTIONS = {
    "3.1": Question(
        "A smaller laboratory",
        LABORATORY
        + """
    A second laboratory has the same costs, but the first uses {{times}} times as many swabs. Each
    order comes in full, just as stock runs out. How many swabs should the second order at a time,
    for the lowest cost of ordering and holding?""",
        numbers=LABORATORY_NUMBERS | {"times": range(3, 10)},
        key=lambda times, **p: _laboratory_eoq(p, times),
        solution="""
            h = holding_cost_per_year / 365
            answer = np.sqrt(2 * order_cost * (demand_rate / times) / h)""",
    ),
    "3.2": Question(
        "Filling the container",
        EOQ
        + """
    To fill a container, a buyer orders {{multiple}} times the EOQ. By what share does the cost of
    ordering and holding rise? (A share of 0.2 means 20%.)""",
        numbers={"multiple": steps(1.2, 3.5, 0.005)},
        key=_cost_of_ordering_more,
        solution="""
            # At the EOQ, ordering and holding each make up half of the cost.
            ordering, holding = 0.5 / multiple, 0.5 * multiple
            answer = ordering + holding - 1""",
    ),
    "3.3": Question(
        "The cost of any plan",
        """A buyer places the orders in the list `sizes`, one after another. Each arrives just as
        the last runs out. Demand is `lam` units a day, an order costs `A`, and keeping a unit for a
        day costs `h`. Write a function that gives the average cost per day of that plan.""",
        key=_cost_of_a_plan,
        trial=lambda random: (
            random.sample(range(20, 400), random.randint(2, 5)),
            *rate_and_costs(random),
        ),
        solution="""
            def plan_cost_per_day(sizes, lam, A, h):
                total_cost = sum(A + h * Q**2 / (2 * lam) for Q in sizes)
                return total_cost / (sum(sizes) / lam)""",
    ),
}
