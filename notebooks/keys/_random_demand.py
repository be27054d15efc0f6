"""What the keys of the notebooks on random demand share."""

from dataclasses import replace
from random import Random
from typing import Any

from scipy.optimize import brentq

from swabkit import Problem, evaluate, models
from swablab.exercises import (
    MIXED_UNITS,
    PERCENT,
    Number,
    Parameters,
)

# The opening of a question, and its numbers. The target stockout probability is below a quarter.
BUYER = """
    A buyer meets a demand of {{demand_rate}} units a year. An order costs {{order_cost}} dollars,
    keeping a unit for a year {{holding_cost}} dollars, and each unit backordered {{backorder_cost}}
    dollars."""
BUYER_NUMBERS = {
    "demand_rate": range(800, 2001, 20),
    "order_cost": range(120, 301, 5),
    "holding_cost": range(3, 8),
    "backorder_cost": range(25, 81),
}

# The paper's models, for a student who has only the question.
_POLICY = r"""
    Demand averages $\lambda$ units per unit of time. An order costs $A$, keeping a unit for a unit
    of time costs $h$, and each unit backordered costs $\pi$. The buyer orders $Q$ whenever the
    inventory position (stock on hand and on order, less backorders) falls to the reorder point $R$.
    Demand during the lead time is $D$. So a cycle has a stockout with probability $P(D > R)$, and
    its mean backorders are $b(R) = E[\max(D - R, 0)]$."""
MODEL_3 = (
    _POLICY
    + r"""
    In *Model 3*, every order comes in full, and the cost per unit of time is

    $$\frac{\lambda\,[A + \pi\,b(R)]}{Q} + h\left(\frac{Q}{2} + R - E[D]\right).$$
"""
)
MODEL_4 = (
    _POLICY
    + r"""
    In *Model 4*, an order brings only $z = \min(Q, x)$, where $x$ is the supplier's random
    capacity. The cost per unit of time is

    $$\frac{\lambda\,[A + \pi\,b(R)]}{E[z]} + h\left(\frac{E[z^2]}{2E[z]} + R - E[D]\right).$$
"""
)
ROUNDS = """
    It starts from the economic order quantity, the best $Q$ if demand were constant and orders came
    in full. Each round finds the $R$ with the lowest cost for the present $Q$, and then the $Q$
    with the lowest cost for that $R$."""

# What a student's iteration may get wrong, with the hint for it.
SLIPS = {
    "one round": "That is the first round's result. Repeat until Q stops changing.",
    "lower tail": "The target stockout probability is P(D > R), so R comes from isf, not ppf.",
    "no backorders": "Q has not felt the backorders. An order costs A + π b(R) in its condition.",
    "swapped": "Return Q first, and then R.",
}


def rate_and_prices(random: Random) -> tuple[int, int, float, int]:
    """λ, A, h and π for an unseen trial. The EOQ is between 70 and 220."""
    rate, order_cost = random.randint(12, 30), random.randint(50, 80)
    return rate, order_cost, random.randint(10, 25) / 100, random.randint(6, 12)


def iterate(
    lam: float, A: float, h: float, pi: float, capacity: Any, demand: Any, slip: str = ""
) -> tuple[float, float]:
    """Algorithm 2, as it should be or with one of the slips above."""
    ample = Problem(
        demand_rate=lam, order_cost=A, holding_cost=h, backorder_cost=pi, lead_time_demand=demand
    )
    problem = replace(ample, capacity=capacity)
    q = models.economic_order_quantity(problem)
    for _ in range(1 if slip == "one round" else 12):
        r = models.best_reorder_point(ample if slip == "ratio of Q" else problem, q)
        if slip == "lower tail":
            r = demand.ppf(demand.sf(r))
        q = models.best_order_quantity(ample if slip == "square root" else problem, r)
        if slip == "no backorders":
            q = models.model_2(problem).order_quantity
        if slip == "squared mean":
            q = _root_with_squared_mean(problem, r)
    return (r, q) if slip == "swapped" else (q, r)


def _root_with_squared_mean(problem: Problem, r: float) -> float:
    """The root of M, were E[z²] replaced by the square of E[z]."""
    costs = problem.order_cost + problem.backorder_cost * models.expected_backorders(problem, r)
    constant = 2 * problem.demand_rate * costs / problem.holding_cost

    def wrong_m(q: float) -> float:
        delivery = evaluate(problem, q, r).expected_delivery
        return 2 * q * delivery - delivery**2 - constant

    return brentq(wrong_m, constant**0.5 / 2, 100 * constant**0.5, rtol=1e-6)


def stockout_probability(p: Parameters, delivery: float, backorder_cost: float) -> Number:
    right = p["holding_cost_per_year"] / 365 * delivery / (backorder_cost * p["demand_rate"])
    mistakes = [
        (365 * right, MIXED_UNITS),
        (1 - right, "That is the probability of no stockout."),
        (100 * right, PERCENT),
    ]
    return Number(right, mistakes)
