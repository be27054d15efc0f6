"""What the keys of the notebooks on constant demand share."""

from swabkit import models
from swablab.exercises import Parameters
from swablab.paper.examples import example_problem


def eoq_of(p: Parameters) -> float:
    return models.economic_order_quantity(example_problem(p))
