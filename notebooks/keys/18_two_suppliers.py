"""Keys to the exercises of notebook 18."""

from math import sqrt

from swablab.exercises import Choice, Code, Number, Parameters, Question

from ._constant_demand import CYCLES, rate_and_costs
from ._neighbours import MEAN_LEFT_OUT, VARIANCE_LEFT_OUT, priced


def _split_by_hand(first: float, second: float, Q: float) -> Number:
    return Number(
        Q * sqrt(second / first),
        [
            (
                Q * second / first,
                "That is in proportion to capacity. Make the expected shortfalls equal.",
            ),
            (Q, "It is the expected shortfalls that are equal, not the orders."),
            (
                Q**2 / (2 * first),
                "That is the expected shortfall. Which order gives it at the second supplier?",
            ),
        ],
    )


def _pooled_cost() -> Code:
    return Code(
        priced(lambda q, n, p: (n * p * q, n * p * (1 - p) * q**2 + (n * p * q) ** 2)),
        [(100, 3, 0.5, 200, 100, 1), (40, 5, 0.8, 1000, 20, 5), (300, 1, 0.9, 50, 70, 2)],
        [
            (priced(lambda q, n, p: (n * p * q, (n * p * q) ** 2)), VARIANCE_LEFT_OUT),
            (priced(lambda q, n, p: (n * p * q, n * p * (1 - p) * q**2)), MEAN_LEFT_OUT),
            (
                priced(lambda q, n, p: (n * p * q, n * p * q**2)),
                "Variances add up over independent suppliers, but second moments do not.",
            ),
            (
                priced(lambda q, n, p: (n * p * q, p * (n * q) ** 2)),
                "That is for suppliers who all fail together. These are independent.",
            ),
        ],
    )


def _reliable_second_source(_: Parameters) -> Choice:
    hint = "What is the reliable supplier's expected shortfall? The first one's must match it."
    return Choice("nothing", {"half": hint, "mean capacity": hint})


KEYS = {
    "18.1": lambda p: _split_by_hand(900, 400, 180),
    "18.2": lambda p: _pooled_cost(),
    "18.3": _reliable_second_source,
}

QUESTIONS = {
    "18.1": Question(
        "A split by hand",
        CYCLES
        + r"""
    The buyer splits each order between two suppliers, and pays one order cost for both. Each sends
    what it is asked for or its capacity, whichever is less. The capacities are independent and
    uniform, from zero to {{first}} and from zero to {{second}} units. The best split asks the first
    for {{Q}} units. How many does it ask of the second? *Hint: compare their expected shortfalls.
    For a capacity uniform on $[0, c]$ and an order $Q \le c$, the mean delivery is
    $Q - Q^2/(2c)$.*""",
        numbers={
            "first": range(800, 1501, 20),
            "second": range(300, 701, 10),
            "Q": range(100, 401, 5),
        },
        key=_split_by_hand,
        solution="""
            def shortfall(order, top):
                return order - (order - order**2 / (2 * top))


            answer = brentq(lambda q: shortfall(q, second) - shortfall(Q, first), 0, second)""",
    ),
    "18.2": Question(
        "Many suppliers",
        CYCLES
        + """
    Each of $n$ independent suppliers sends everything with probability $p$, and otherwise nothing.
    The buyer asks each for $Q$, and pays one order cost, `A`. Demand is `lam` units a day, and
    keeping a unit for a day costs `h`. Write a function that gives the cost per day.""",
        key=_pooled_cost,
        trial=lambda random: (
            random.randint(20, 90),
            random.randint(2, 6),
            random.randint(40, 90) / 100,
            *rate_and_costs(random),
        ),
        solution="""
            def pooled_cost(Q, n, p, lam, A, h):
                delivered = Q * np.arange(n + 1)
                chances = stats.binom.pmf(np.arange(n + 1), n, p)
                return (A * lam + h * chances @ delivered**2 / 2) / (chances @ delivered)""",
    ),
}
