"""Keys to the exercises of notebook 9."""

from swabkit import Problem, from_moments, models
from swablab.exercises import Choice, Number, Parameters


def _pull_of_fewer_backorders(p: Parameters) -> Number:
    problem = Problem(
        demand_rate=1000,
        order_cost=200,
        holding_cost=5,
        backorder_cost=50,
        capacity=from_moments("uniform", 300, 100),
        lead_time_demand=from_moments("exponential", 1000, 400),
    )
    ample, limited = models.model_3(problem), models.model_4(problem)
    change = limited.backorders - ample.backorders
    right = 2 * problem.demand_rate * problem.backorder_cost / problem.holding_cost * change
    mistakes = [
        (-right, "Mind the sign: take limited capacity less ample capacity."),
        (
            limited.order_quantity**2 - ample.order_quantity**2 - right,
            "That is the first term, E[s²]. Give the second.",
        ),
        (change, "That is Δb. Multiply it by 2λπ/h."),
    ]
    return Number(right, mistakes)


def _plain_exponential(p: Parameters) -> Choice:
    hint = "That guideline spreads capacity about a fixed mean. Here every capacity grows."
    return Choice("Guideline 2", {"Guideline 1": hint})


KEYS = {
    "9.1": _pull_of_fewer_backorders,
    "9.2": _plain_exponential,
}
