"""Keys for random demand: notebooks 5, 6, 10 and 14."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from scipy import stats

from swabkit import Problem, evaluate, from_moments, from_observations, models, solve_service_level
from swabkit._book._answers._kinds import (
    MIXED_UNITS,
    PERCENT,
    Choice,
    Code,
    Example,
    Key,
    Number,
    Parameters,
)
from swabkit.paper.examples import example_problem

# What a student's iteration may get wrong, with the hint for it.
_SLIPS = {
    "one round": "That is the first round's result. Repeat until Q stops changing.",
    "lower tail": "The target stockout probability is P(D > R), so R comes from isf, not ppf.",
    "no backorders": "Q has not felt the backorders. An order costs A + π b(R) in its condition.",
    "swapped": "Return Q first, and then R.",
}
_CAPACITY_SLIPS = {
    "ratio of Q": "The target stockout probability holds the mean delivery E[z], not the order Q.",
    "square root": "Model 3's square root is for ample capacity. Here Q is the root of M.",
}


def _iterate(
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
    return (r, q) if slip == "swapped" else (q, r)


def _algorithm_1(p: Parameters) -> Code:
    def normal(*given: float, slip: str = "") -> tuple[float, float]:
        lam, A, h, pi, mean, sd = given
        return _iterate(lam, A, h, pi, None, stats.norm(mean, sd), slip)

    trials = [(12, 60, 0.1, 5, 60, 15), (1000, 200, 5, 50, 180, 60), (40, 25, 0.3, 9, 200, 20)]
    mistakes = [(partial(normal, slip=slip), hint) for slip, hint in _SLIPS.items()]
    return Code(normal, trials, mistakes, tolerance=1e-3)


def _algorithm_2(p: Parameters) -> Code:
    trials = [
        (12, 60, 0.1, 5, stats.uniform(0, 300), stats.uniform(20, 80)),
        (1000, 200, 5, 50, stats.expon(scale=300), stats.gamma(9, scale=20)),
    ]
    hints = _SLIPS | _CAPACITY_SLIPS
    mistakes = [(partial(_iterate, slip=slip), hint) for slip, hint in hints.items()]
    return Code(_iterate, trials, mistakes, tolerance=1e-3)


def _stockout_probability(p: Parameters, delivery: float, backorder_cost: float) -> Number:
    right = p["holding_cost_per_year"] / 365 * delivery / (backorder_cost * p["demand_rate"])
    mistakes = [
        (365 * right, MIXED_UNITS),
        (1 - right, "That is the probability of no stockout."),
        (100 * right, PERCENT),
    ]
    return Number(right, mistakes)


def _first_round(p: Parameters) -> Number:
    eoq = models.economic_order_quantity(example_problem(p))
    key = _stockout_probability(p, eoq, 4 * p["backorder_cost"])
    forgot = (4 * key.right, "This buyer's backorder cost is four times as high.")
    return replace(key, mistakes=[forgot, *key.mistakes])


def _risk_with_short_deliveries(p: Parameters) -> Number:
    policy = models.model_4(example_problem(p, tight=True))
    key = _stockout_probability(p, policy.expected_delivery, p["backorder_cost"])
    with_q = key.right * policy.order_quantity / policy.expected_delivery
    hint = "A cycle lasts as long as the delivery: use E[z], not Q."
    return replace(key, mistakes=[(with_q, hint), *key.mistakes])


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


def _fool_the_algorithm(p: Parameters) -> Example:
    same = "Algorithm 2 finds the cheapest policy for this list. Make the surge large, and a "
    same += "little more likely than the first target stockout probability."

    def fault(observations: Any) -> str | None:
        costs: dict[str, Any] = {"order_cost": 200, "holding_cost": 5, "backorder_cost": 25}
        try:
            demand = from_observations(observations)
            buyer = Problem(demand_rate=1000, **costs, lead_time_demand=demand)
            stopped, lowest = models.algorithm_2(buyer).cost[-1], models.model_4(buyer).cost
        except ValueError:
            return "Give a list of demands, none so large that the method has no solution."
        return None if stopped > lowest * (1 + 1e-6) else same

    return Example([100] * 15 + [1100], fault, [([100] * 30 + [1100], same), ([9, 9, 800], same)])


def _price_of_a_target(p: Parameters) -> Number:
    problem = Problem(
        demand_rate=p["exact_demand_rate"],
        order_cost=p["exact_order_cost"],
        holding_cost=p["exact_holding_cost"],
        lead_time_demand=from_moments(
            p["exact_family"], p["exact_demand_mean"], p["exact_demand_sd"]
        ),
    )
    by_fill = solve_service_level(problem, fill_rate=[0.95, 0.995]).cost
    by_cycle = solve_service_level(problem, cycle_service=[0.95, 0.995]).cost
    mistakes = [
        (by_cycle[1] - by_cycle[0], "That is for cycle service. The question is about fill rate."),
        (by_fill[1], "That is the whole cost. Subtract the cost at the lower target."),
    ]
    return Number(by_fill[1] - by_fill[0], mistakes)


def _fill_rate_with_a_waiting_cost(p: Parameters) -> Number:
    mistakes = [
        (90, PERCENT),
        (0.1, "That is the share backordered. The fill rate is the rest."),
        (8 / 9, "Holding is paid only while net stock is positive, and not all the time."),
    ]
    return Number(0.9, mistakes)


def _exact_fill_rate(p: Parameters) -> Code:
    def rate(q: float, r: float, capacity: Any, demand: Any, method: Any = "exact") -> float:
        costs: dict[str, Any] = {"order_cost": 1, "holding_cost": 1, "backorder_cost": 1}
        problem = Problem(demand_rate=1, **costs, capacity=capacity, lead_time_demand=demand)
        return evaluate(problem, q, r, method).fill_rate

    mistakes: list[tuple[Callable[..., Any], str]] = [
        (lambda *given: 1 - rate(*given), "That is the share backordered. Take it from 1."),
        (
            lambda q, r, _, demand: rate(q, r, None, demand),
            "That is for ample capacity. Weight each position R + u by P(x > u).",
        ),
        (partial(rate, method="paper"), "That is the paper's 1 − b(R) / E[z], which counts twice."),
        (
            lambda q, r, _, demand: demand.cdf(r),
            "That is the cycle service level. The position is R + U, and not R.",
        ),
    ]
    trials = [
        (20, 66, stats.uniform(0, 30), stats.uniform(30, 60)),
        (300, 200, stats.expon(scale=100), stats.gamma(9, scale=20)),
    ]
    return Code(rate, trials, mistakes, tolerance=2e-3)


def _family_with_the_highest_reorder_point(p: Parameters) -> Choice:
    rate, days = p["explorer_demand_rate"], p["explorer_lead_time"]
    sd = p["explorer_demand_variation"] * rate * days**0.5
    points = {
        family: models.model_3(
            Problem(
                demand_rate=rate,
                order_cost=p["explorer_order_cost"],
                holding_cost=p["explorer_holding_cost"],
                backorder_cost=10 * p["explorer_backorder_cost"],
                lead_time_demand=from_moments(family, rate * days, sd),
            )
        ).reorder_point
        for family in ("uniform", "normal", "exponential", "gamma", "lognormal")
    }
    hint = "Another family has a higher quantile there. Try each one in Model 3."
    return Choice(max(points, key=points.__getitem__), dict.fromkeys(points, hint))


KEYS: dict[str, Callable[[Parameters], Key]] = {
    "5.1": _first_round,
    "5.2": _backorders_without_safety_stock,
    "5.3": _cost_below_zero,
    "5.4": _algorithm_1,
    "6.1": _risk_with_short_deliveries,
    "6.2": _fool_the_algorithm,
    "6.3": _algorithm_2,
    "10.1": _price_of_a_target,
    "10.2": _fill_rate_with_a_waiting_cost,
    "10.3": _exact_fill_rate,
    "14.2": _family_with_the_highest_reorder_point,
}
