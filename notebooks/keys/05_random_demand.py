"""Keys to the exercises of notebook 5."""

from dataclasses import replace
from functools import partial

from scipy import stats

from swabkit import models
from swablab.exercises import (
    Choice,
    Code,
    Number,
    Parameters,
)
from swablab.paper.examples import example_problem

from ._random_demand import SLIPS, iterate, stockout_probability


def _algorithm_1(p: Parameters) -> Code:
    def normal(*given: float, slip: str = "") -> tuple[float, float]:
        lam, A, h, pi, mean, sd = given
        return iterate(lam, A, h, pi, None, stats.norm(mean, sd), slip)

    trials = [(12, 60, 0.1, 5, 60, 15), (1000, 200, 5, 50, 180, 60), (40, 25, 0.3, 9, 200, 20)]
    mistakes = [(partial(normal, slip=slip), hint) for slip, hint in SLIPS.items()]
    return Code(normal, trials, mistakes, tolerance=1e-3)


def _first_round(p: Parameters) -> Number:
    eoq = models.economic_order_quantity(example_problem(p))
    key = stockout_probability(p, eoq, 4 * p["backorder_cost"])
    forgot = (4 * key.right, "This buyer's backorder cost is four times as high.")
    return replace(key, mistakes=[forgot, *key.mistakes])


def _backorders_without_safety_stock(p: Parameters) -> Number:
    rate = p["demand_rate"]
    mistakes = [
        (rate / 4, "That is the mean shortage when there is one. Half the cycles have none."),
        (0.5, "That is the stockout probability. b(R) counts units."),
        (0, "Cycles with stock to spare do not cancel those that run short."),
    ]
    return Number(rate / 8, mistakes)


def _cost_below_zero(p: Parameters) -> Choice:
    hints = {
        "rise": "Backorders do cost more. Compare that with what the holding term gives back.",
        "level off": "Write down ∂K/∂R where P(D > R) = 1. Does it approach zero?",
    }
    return Choice("fall for ever", hints)


KEYS = {
    "5.1": _first_round,
    "5.2": _backorders_without_safety_stock,
    "5.3": _cost_below_zero,
    "5.4": _algorithm_1,
}
