"""Keys to the exercises of notebook 9."""

from typing import Any

from swabkit import Problem, from_moments, models
from swablab.exercises import Choice, Number, Parameters, Question

from ._random_demand import BUYER, BUYER_NUMBERS, MODEL_4


def _pull_of_fewer_backorders(
    capacity_mean: float, capacity_sd: float, demand_mean: float, demand_sd: float, **buyer: Any
) -> Number:
    problem = Problem(
        **buyer,
        capacity=from_moments("uniform", capacity_mean, capacity_sd),
        lead_time_demand=from_moments("exponential", demand_mean, demand_sd),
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
    "9.1": lambda p: _pull_of_fewer_backorders(
        300, 100, 1000, 400, demand_rate=1000, order_cost=200, holding_cost=5, backorder_cost=50
    ),
    "9.2": _plain_exponential,
}

QUESTIONS = {
    "9.1": Question(
        "The two forces on Q",
        MODEL_4
        + BUYER
        + r"""
    Lead-time demand is a constant plus an exponential, with a mean of {{demand_mean}} and a
    standard deviation of {{demand_sd}} in all. Capacity is uniform, with a mean of
    {{capacity_mean}} and a standard deviation of {{capacity_sd}}. `swabkit.from_moments` makes
    both, and you may use `swabkit.solve`.

    Compare the best policy with that for ample capacity, where $z = Q$. Limited capacity changes
    $Q^2$ by $E[s^2] + (2\lambda\pi/h)\,\Delta b$. Here $s = Q - z$ is the shortfall, and $\Delta b$
    is $b(R)$ with limited capacity, less $b(R)$ with ample capacity. Give the second term, with its
    sign.""",
        numbers=BUYER_NUMBERS
        | {
            "demand_mean": range(800, 1201, 50),
            "demand_sd": range(250, 501, 10),
            "capacity_mean": range(250, 351, 5),
            "capacity_sd": range(60, 121, 5),
        },
        key=_pull_of_fewer_backorders,
        solution="""
            def backorders(capacities):
                Q = capacity_mean
                for _ in range(100):
                    z = np.minimum(Q, capacities)
                    # For an exponential tail, b is the sd times the stockout probability.
                    b = demand_sd * holding_cost * z.mean() / (backorder_cost * demand_rate)
                    constant = 2 * demand_rate * (order_cost + backorder_cost * b) / holding_cost
                    Q = ((z**2).mean() + constant) / (2 * z.mean())
                return b


            limited = capacity_mean + np.sqrt(3) * capacity_sd * np.linspace(-1, 1, 2001)
            change = backorders(limited) - backorders([np.inf])
            answer = 2 * demand_rate * backorder_cost / holding_cost * change""",
    ),
}
