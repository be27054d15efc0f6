"""Keys to the exercises of notebook 5."""

from dataclasses import replace
from functools import partial

from scipy import stats

from swablab.exercises import Choice, Code, Number, Parameters, Question, steps

from ._constant_demand import LABORATORY, LABORATORY_NUMBERS, eoq_of
from ._random_demand import MODEL_3, ROUNDS, SLIPS, iterate, rate_and_prices, stockout_probability


def _algorithm_1() -> Code:
    def normal(*given: float, slip: str = "") -> tuple[float, float]:
        lam, A, h, pi, mean, sd = given
        return iterate(lam, A, h, pi, None, stats.norm(mean, sd), slip)

    trials = [(12, 60, 0.1, 5, 60, 15), (1000, 200, 5, 50, 180, 60), (40, 25, 0.3, 9, 200, 20)]
    mistakes = [(partial(normal, slip=slip), hint) for slip, hint in SLIPS.items()]
    return Code(normal, trials, mistakes, tolerance=1e-3)


def _first_round(p: Parameters, times: int) -> Number:
    key = stockout_probability(p, eoq_of(p), times * p["backorder_cost"])
    forgot = (times * key.right, f"This buyer's backorder cost is {times} times as high.")
    return replace(key, mistakes=[forgot, *key.mistakes])


def _backorders_without_safety_stock(width: float) -> Number:
    mistakes = [
        (width / 4, "That is the mean shortage when there is one. Half the cycles have none."),
        (0.5, "That is the stockout probability. b(R) counts units."),
        (0, "Cycles with stock to spare do not cancel those that run short."),
    ]
    return Number(width / 8, mistakes)


def _cost_below_zero(p: Parameters) -> Choice:
    hints = {
        "rise": "Backorders do cost more. Compare that with what the holding term gives back.",
        "level off": "Write down ∂K/∂R where P(D > R) = 1. Does it approach zero?",
    }
    return Choice("fall for ever", hints)


KEYS = {
    "5.1": lambda p: _first_round(p, 4),
    "5.2": lambda p: _backorders_without_safety_stock(p["demand_rate"]),
    "5.3": _cost_below_zero,
    "5.4": lambda p: _algorithm_1(),
}

_ALGORITHM_1 = f"{MODEL_3}\n    *Algorithm 1* looks for the best policy.{ROUNDS}\n"

QUESTIONS = {
    "5.1": Question(
        "The first round by hand",
        _ALGORITHM_1
        + LABORATORY
        + """
    Its accountant puts the cost of a backordered swab at {{backorder_cost}} dollars, but a cautious
    buyer takes {{times}} times that. What stockout probability does the cautious buyer's first
    reorder point allow?""",
        numbers=LABORATORY_NUMBERS | {"backorder_cost": steps(0.3, 1, 0.05), "times": range(2, 6)},
        key=lambda times, **p: _first_round(p, times),
        solution="""
            h = holding_cost_per_year / 365
            eoq = np.sqrt(2 * order_cost * demand_rate / h)
            answer = h * eoq / (times * backorder_cost * demand_rate)""",
    ),
    "5.2": Question(
        "No safety stock",
        """A buyer orders when stock falls to the reorder point. Any demand beyond that, before the
        order arrives, is backordered. Lead-time demand is uniform between {{low}} and {{high}}
        units, and the reorder point is its mean. How many units are backordered in an average
        cycle?""",
        numbers={"low": range(100, 501, 10), "high": range(700, 3001, 10)},
        key=lambda low, high: _backorders_without_safety_stock(high - low),
        solution="""
            demand = stats.uniform(low, high - low)
            answer = quad(demand.sf, demand.mean(), high)[0]""",
    ),
    "5.4": Question(
        "Algorithm 1 for normal demand",
        _ALGORITHM_1
        + r"""
    Here $D$ is normal, with some `mean` and standard deviation `sd`, so

    $$b(R) = \text{sd} \times [\varphi(k) - k\,P(Z > k)],$$

    where $k = (R - \text{mean}) / \text{sd}$ and $Z$ is standard normal. Its density $\varphi(k)$
    is `stats.norm.pdf(k)`, and $P(Z > k)$ is `stats.norm.sf(k)`. Write Algorithm 1 for this case.
    The arguments `lam`, `A`, `h` and `pi` are $\lambda$, $A$, $h$ and $\pi$. Return the pair
    $(Q, R)$ once $Q$ changes by less than 0.01.""",
        key=_algorithm_1,
        trial=lambda random: (
            *rate_and_prices(random),
            random.randint(100, 200),
            random.randint(15, 30),
        ),
        solution="""
            def normal_policy(lam, A, h, pi, mean, sd):
                Q, previous = np.sqrt(2 * A * lam / h), 0
                while abs(Q - previous) >= 0.01:
                    k = stats.norm.isf(h * Q / (pi * lam))
                    b = sd * (stats.norm.pdf(k) - k * stats.norm.sf(k))
                    previous, Q = Q, np.sqrt(2 * lam * (A + pi * b) / h)
                return Q, mean + k * sd""",
    ),
}
