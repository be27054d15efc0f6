"""Keys to the exercises of notebook 8."""

import numpy as np

from swablab.exercises import PERCENT, Number, Parameters, Question, steps
from swablab.paper import ledger

from ._random_demand import MODEL_3


def _entries_that_need_unit_steps(p: Parameters) -> Number:
    with_it, without = (
        ledger(without=left_out)["verdict"].eq("explained").sum()
        for left_out in ([], ["unit steps"])
    )
    hint = "Those are the entries that are still explained. How many were lost?"
    return Number(with_it - without, [(without, hint)])


def _share_of_years_with_eight_orders(p: Parameters) -> Number:
    capacities = np.random.default_rng(8).uniform(0, 80e6, (200_000, 8))
    covered = np.mean(np.minimum(72_267_587, capacities).cumsum(axis=1) >= 365e6, axis=0)
    right = covered[7] - covered[6]
    mistakes = [
        (100 * right, PERCENT),
        (covered[7], "Count exactly 8, and include the order that completes the year's demand."),
    ]
    return Number(right, mistakes, tolerance=0.05)


def _implied_backorder_cost(rate: float, h: float, top: float, Q: float, b: float) -> Number:
    def implied(stockout: float) -> float:
        return h * Q / (stockout * rate)

    stockout = np.sqrt(2 * b / top)
    mistakes = [
        (stockout, "That is the stockout probability. Which backorder cost makes it the best?"),
        (implied(b / Q), "b / Q is the share of demand backordered, not the stockout probability."),
        (implied(1 - stockout), "The condition for R holds P(D > R), and not P(D ≤ R)."),
        (implied(np.sqrt(b / top)), "The loss function is a triangle's area, so it has a half."),
    ]
    return Number(implied(stockout), mistakes)


KEYS = {
    "8.1": _entries_that_need_unit_steps,
    "8.2": _share_of_years_with_eight_orders,
    "8.3": lambda p: _implied_backorder_cost(1000, 5, 600, 301.5, 1.091),
}

QUESTIONS = {
    "8.3": Question(
        "The backorder cost behind a table",
        MODEL_3
        + r"""
    A synthetic report uses this model, with a demand of {{rate}} units a year. Keeping a unit for a
    year costs {{h}} dollars, and lead-time demand is uniform between zero and {{top}} units. It
    prints a best policy with $Q$ = {{Q}} and $b(R)$ = {{b}}, but leaves out $R$, $A$ and $\pi$.
    What backorder cost $\pi$ do its numbers imply, in dollars?""",
        numbers={
            "rate": range(800, 2001, 20),
            "h": range(3, 8),
            "top": range(400, 1001, 20),
            "Q": range(300, 501),
            "b": steps(0.5, 3, 0.01),
        },
        key=_implied_backorder_cost,
        solution="""
            demand = stats.uniform(0, top)
            R = brentq(lambda R: quad(demand.sf, R, top)[0] - b, 0, top)
            answer = h * Q / (rate * demand.sf(R))  # the cost's derivative in R is zero""",
    ),
}
