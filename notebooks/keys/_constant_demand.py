"""What the keys of the notebooks on constant demand share."""

from random import Random

from swabkit import models
from swablab.exercises import Parameters, steps
from swablab.paper.examples import example_problem

# The opening of a question, and its numbers. The EOQ is between about 2,000 and 23,000 swabs.
LABORATORY = """
    A laboratory uses {{demand_rate}} swabs a day. An order costs {{order_cost}} dollars, and
    keeping one swab for a year of 365 days costs {{holding_cost_per_year}} dollars."""
LABORATORY_NUMBERS = {
    "demand_rate": range(100, 901, 10),
    "order_cost": range(60, 401, 5),
    "holding_cost_per_year": steps(0.5, 1.2, 0.05),
}

# Paragraphs for a student who has only the question.
EOQ = """
    The *economic order quantity* (EOQ) is the order with the lowest cost of ordering and holding,
    when demand is constant and each order comes in full, just as stock runs out.
"""
SHORT_DELIVERIES = r"""
    An order of $Q$ brings $z = \min(Q, x)$, where the supplier's capacity $x$ is drawn afresh each
    time. The rest is never sent. Each delivery arrives just as stock runs out.
"""
CYCLES = """
    Demand is constant, and the buyer orders whenever stock runs out, with no lead time. An order
    costs the same whatever it brings. The cost that counts is that of ordering and holding, on
    average over the long run.
"""


def eoq_of(p: Parameters) -> float:
    return models.economic_order_quantity(example_problem({"horizon": 1, **p}))


def rate_and_costs(random: Random) -> tuple[int, int, float]:
    """λ, A and h of a small clinic, for an unseen trial. The EOQ is between 35 and 220."""
    return random.randint(8, 30), random.randint(30, 80), random.randint(10, 40) / 100
