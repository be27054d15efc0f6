"""Keys to the exercises of notebook 6."""

from dataclasses import replace
from functools import partial
from typing import Any

from scipy import stats

from swabkit import Problem, from_observations, models
from swablab.exercises import Code, Example, Number, Parameters, Question, steps
from swablab.paper.examples import example_problem

from ._constant_demand import LABORATORY, LABORATORY_NUMBERS
from ._random_demand import MODEL_4, ROUNDS, SLIPS, iterate, rate_and_prices, stockout_probability

_CAPACITY_SLIPS = {
    "ratio of Q": "The target stockout probability holds the mean delivery E[z], not the order Q.",
    "square root": "Model 3's square root is for ample capacity. Here Q is the root of M.",
    "squared mean": "M holds E[z²], the mean of the squares, and not the square of the mean.",
}


def _algorithm_2() -> Code:
    trials = [
        (12, 60, 0.1, 5, stats.uniform(0, 300), stats.uniform(20, 80)),
        (1000, 200, 5, 50, stats.expon(scale=300), stats.gamma(9, scale=20)),
    ]
    hints = SLIPS | _CAPACITY_SLIPS
    mistakes = [(partial(iterate, slip=slip), hint) for slip, hint in hints.items()]
    return Code(iterate, trials, mistakes, tolerance=1e-3)


def _risk_with_short_deliveries(p: Parameters, problem: Problem) -> Number:
    policy = models.model_4(problem)
    key = stockout_probability(p, policy.expected_delivery, p["backorder_cost"])
    with_q = key.right * policy.order_quantity / policy.expected_delivery
    hint = "A cycle lasts as long as the delivery: use E[z], not Q."
    return replace(key, mistakes=[(with_q, hint), *key.mistakes])


def _risk_at_the_laboratory(top: int, low: int, high: int, **p: float) -> Number:
    problem = replace(
        example_problem(p | {"horizon": 1}),
        backorder_cost=p["backorder_cost"],
        capacity=stats.uniform(0, top),
        lead_time_demand=stats.uniform(low, high - low),
    )
    return _risk_with_short_deliveries(p, problem)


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


KEYS = {
    "6.1": lambda p: _risk_with_short_deliveries(p, example_problem(p, tight=True)),
    "6.2": _fool_the_algorithm,
    "6.3": lambda p: _algorithm_2(),
}

_ALGORITHM_2 = f"{MODEL_4}\n    *Algorithm 2* looks for the best policy.{ROUNDS}\n"

QUESTIONS = {
    "6.1": Question(
        "The risk in each cycle",
        _ALGORITHM_2
        + LABORATORY
        + """
    Each swab backordered costs {{backorder_cost}} dollars. Lead-time demand is uniform between
    {{low}} and {{high}} swabs, and capacity between zero and {{top}}. Find the best policy, with
    Algorithm 2 or with `swabkit.solve`. What is its stockout probability?""",
        numbers=LABORATORY_NUMBERS
        | {
            "backorder_cost": steps(0.5, 2, 0.05),
            "low": range(500, 1001, 50),
            "high": range(2000, 4001, 50),
            "top": range(8000, 18_001, 100),
        },
        key=_risk_at_the_laboratory,
        solution="""
            h, Q = holding_cost_per_year / 365, 1000
            for _ in range(200):
                z = min(Q, top)
                mean, mean_square = z - z**2 / (2 * top), z**2 - 2 * z**3 / (3 * top)
                answer = h * mean / (backorder_cost * demand_rate)  # the condition for R
                b = (high - low) * answer**2 / 2
                per_cycle = order_cost + backorder_cost * b
                Q = (mean_square + 2 * demand_rate * per_cycle / h) / (2 * mean)  # M(Q) = 0""",
    ),
    "6.3": Question(
        "Algorithm 2 from a blank cell",
        _ALGORITHM_2
        + r"""
    Write Algorithm 2. The arguments `lam`, `A`, `h` and `pi` are $\lambda$, $A$, $h$ and $\pi$.
    `capacity` and `demand` are the SciPy distributions of $x$ and $D$, so you have their `sf` and
    `isf`. Return the pair $(Q, R)$ once $Q$ changes by less than 0.01. In every case that is tried,
    $Q$ is below 1,000 and ten rounds are enough.""",
        key=_algorithm_2,
        trial=lambda random: (
            *rate_and_prices(random),
            stats.expon(scale=random.randint(100, 300)),
            stats.uniform(random.randint(20, 60), random.randint(60, 120)),
        ),
        solution="""
            def my_algorithm_2(lam, A, h, pi, capacity, demand):
                def moment(Q, power):
                    return quad(lambda u: power * u ** (power - 1) * capacity.sf(u), 0, Q)[0]

                def M(Q, b):
                    return 2 * Q * moment(Q, 1) - moment(Q, 2) - 2 * lam * (A + pi * b) / h

                Q, previous = np.sqrt(2 * A * lam / h), 0
                while abs(Q - previous) >= 0.01:
                    R = demand.isf(h * moment(Q, 1) / (pi * lam))
                    b = quad(demand.sf, R, demand.isf(1e-12))[0]
                    previous, Q = Q, brentq(M, 0, 1000, args=(b,))
                return Q, R""",
    ),
}
