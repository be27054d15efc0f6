"""Keys to the exercises of notebook 10."""

from collections.abc import Callable
from functools import partial
from typing import Any

from scipy import stats

from swabkit import Problem, evaluate, from_moments, solve_service_level
from swablab.exercises import (
    PERCENT,
    Code,
    Number,
    Parameters,
)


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


KEYS = {
    "10.1": _price_of_a_target,
    "10.2": _fill_rate_with_a_waiting_cost,
    "10.3": _exact_fill_rate,
}
