"""Keys to the exercises of notebook 10."""

from collections.abc import Callable
from functools import partial
from typing import Any

from scipy import stats

from swabkit import Problem, evaluate, from_moments, solve_service_level
from swablab.exercises import PERCENT, Code, Number, Parameters, Question, steps

_HOLDING_THROUGHOUT = "Holding is paid only while net stock is positive, and not all the time."


def _unpriced(p: Parameters) -> Problem:
    return Problem(
        demand_rate=p["exact_demand_rate"],
        order_cost=p["exact_order_cost"],
        holding_cost=p["exact_holding_cost"],
        lead_time_demand=from_moments(
            p["exact_family"], p["exact_demand_mean"], p["exact_demand_sd"]
        ),
    )


def _price_of_a_target(problem: Problem, targets: list[float]) -> Number:
    by_fill = solve_service_level(problem, fill_rate=targets).cost
    by_cycle = solve_service_level(problem, cycle_service=targets).cost
    mistakes = [
        (by_cycle[1] - by_cycle[0], "That is for cycle service. The question is about fill rate."),
        (by_fill[1], "That is the whole cost. Subtract the cost at the lower target."),
    ]
    return Number(by_fill[1] - by_fill[0], mistakes)


def _fill_rate_with_a_waiting_cost(h: float, p: float) -> Number:
    right = p / (h + p)
    mistakes = [
        (100 * right, PERCENT),
        (1 - right, "That is the share backordered. The fill rate is the rest."),
        (1 - h / p, _HOLDING_THROUGHOUT),
    ]
    return Number(right, mistakes)


def _backorders_with_a_waiting_cost(rate: float, h: float, p: float) -> Number:
    served = _fill_rate_with_a_waiting_cost(h, p).right
    mistakes = [
        (rate * served, "That is the demand that is served at once. Give the rest."),
        (1 - served, "That is the share backordered. Give units a year."),
        (rate * h / p, _HOLDING_THROUGHOUT),
    ]
    return Number(rate * (1 - served), mistakes)


def _exact_fill_rate() -> Code:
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
    # The question allows a grid, and a plain mean over 200 points is out by up to 0.6%.
    return Code(rate, trials, mistakes, tolerance=0.01)


KEYS = {
    "10.1": lambda p: _price_of_a_target(_unpriced(p), [0.95, 0.995]),
    "10.2": lambda p: _fill_rate_with_a_waiting_cost(1, 9),
    "10.3": lambda p: _exact_fill_rate(),
}

_NET_STOCK = """
    A buyer orders $Q$ whenever the inventory position (stock on hand and on order, less backorders)
    falls to $R$. At a random moment the position is $R + U$. One lead time later, net stock is
    $R + U - D$, where the lead-time demand $D$ is independent of $U$. Demand that finds net stock
    negative is backordered, and the *fill rate* is the share of demand that is not.
"""

QUESTIONS = {
    "10.1": Question(
        "The price of a promise",
        _NET_STOCK
        + """
    Capacity is ample, so $U$ is uniform between zero and $Q$. Demand is {{demand_rate}} units a
    year, and $D$ is normal, with a mean of {{mean}} and a standard deviation of {{sd}}. An order
    costs {{order_cost}} dollars, and each unit of positive net stock {{holding_cost}} dollars a
    year. A minister raises the promised fill rate from {{old}} to {{new}}, and the buyer chooses
    both $Q$ and $R$ again. How many dollars a year does that add to the lowest cost of ordering and
    holding? You may use `swabkit.solve_service_level`.""",
        numbers={
            "demand_rate": range(800, 2001, 20),
            "order_cost": range(120, 301, 5),
            "holding_cost": range(3, 10),
            "mean": range(600, 901, 10),
            "sd": range(60, 151, 5),
            "old": steps(0.9, 0.95, 0.01),
            "new": steps(0.98, 0.995, 0.005),
        },
        key=lambda mean, sd, old, new, **buyer: _price_of_a_target(
            Problem(**buyer, lead_time_demand=stats.norm(mean, sd)), [old, new]
        ),
        solution="""
            from scipy.optimize import minimize_scalar
            from scipy.special import ndtr


            def losses(y):
                "The first and second loss functions of lead-time demand."
                k = (y - mean) / sd
                density, tail = np.exp(-(k**2) / 2) / np.sqrt(2 * np.pi), ndtr(-k)
                first, second = density - k * tail, ((k**2 + 1) * tail - k * density) / 2
                return np.array([sd * first, sd**2 * second])


            def cost(Q, target):
                R = brentq(lambda R: 1 - (losses(R) - losses(R + Q))[0] / Q - target, -Q, 9 * mean)
                on_hand = R + Q / 2 - mean + (losses(R) - losses(R + Q))[1] / Q
                return order_cost * demand_rate / Q + holding_cost * on_hand


            before, after = (minimize_scalar(cost, bounds=(50, 2000), args=t) for t in (old, new))
            answer = after.fun - before.fun""",
    ),
    "10.2": Question(
        "A day's wait or a month's?",
        _NET_STOCK
        + r"""
    Demand is {{rate}} units a year, and keeping one for a year costs $h$ = {{h}} dollars. A
    backorder costs only a *waiting cost* of $p$ = {{p}} dollars a year, for as long as it lasts.
    The terms of the cost that depend on $R$ are then $h\,E(R + U - D)^+ + p\,E(D - R - U)^+$, where
    $y^+ = \max(y, 0)$. Differentiate in $R$. Under the best policy, how many units a year are
    backordered?""",
        numbers={"rate": range(800, 4001, 20), "h": range(3, 8), "p": range(25, 81)},
        key=_backorders_with_a_waiting_cost,
        solution="""
            # The derivative is h P(D <= R + U) - p P(D > R + U), and that last probability is the
            # share of demand that is backordered.
            answer = rate * brentq(lambda share: h * (1 - share) - p * share, 0, 1)""",
    ),
    "10.3": Question(
        "The exact fill rate",
        _NET_STOCK
        + r"""
    An order brings $z = \min(Q, x)$, where $x$ is the supplier's random capacity, and the buyer
    learns $z$ on ordering. So $U$ has the density $P(z > u)/E[z]$. Write a function that gives the
    fill rate for `Q` and `R`. `capacity` and `demand` are the SciPy distributions of $x$ and $D$.
    You may use `quad`, or a grid of a few hundred points.""",
        key=_exact_fill_rate,
        trial=lambda random: (
            random.randint(40, 120),
            random.randint(90, 130),
            stats.expon(scale=random.randint(30, 90)),
            stats.gamma(9, scale=random.randint(10, 14)),
        ),
        solution="""
            def fill_rate(Q, R, capacity, demand):
                u = Q * (np.arange(500) + 0.5) / 500
                return 1 - np.average(demand.sf(R + u), weights=capacity.sf(u))""",
    ),
}
