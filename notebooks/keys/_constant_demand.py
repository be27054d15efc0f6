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


def eoq_of(p: Parameters) -> float:
    return models.economic_order_quantity(example_problem({"horizon": 1, **p}))


def rate_and_costs(random: Random) -> tuple[int, int, float]:
    """λ, A and h of a small clinic, for an unseen trial. The EOQ is between 35 and 220."""
    return random.randint(8, 30), random.randint(30, 80), random.randint(10, 40) / 100
