"""Keys to the exercises of notebook 21."""

from itertools import product
from math import sqrt
from statistics import fmean

from swablab.exercises import Code, Number, Parameters, Question, steps

from ._constant_demand import EOQ


def _mean_capacity(a: int, small: int, b: int, c: int, medium: int, d: int, large: int) -> Number:
    """Orders of small, medium and large, twice each, bring small, a, medium, b, c and d.

    The arguments are in rising order.
    """
    mistakes = [
        (fmean([small, a, medium, b, c, d]), "A full delivery shows only that x is at least Q."),
        (fmean([a, b, c, d]), "The full deliveries count too: they are at risk at lower levels."),
        (
            (a + b + c) / 6 + d / 2,
            "A full delivery is at risk only below its order. Count again at each level.",
        ),
    ]
    return Number(a / 6 + 5 * (b + c) / 24 + 5 * d / 12, mistakes)


def _yield_taken_for_capacity(lam: float, A: float, h: float, share: float) -> Number:
    lowest = sqrt(2 * A * lam * h)
    excess = (1 - share) ** 2 / (2 * share)
    mistakes = [
        (lowest * (1 + excess), "That is the whole cost a day. Take off the lowest cost."),
        (excess, "That is as a share of the lowest cost. Give it in dollars a day."),
        (lowest / 2 * (1 / share - 1), "Smaller deliveries also cost less to hold."),
    ]
    return Number(lowest * excess, mistakes)


def _yield_in_the_notebook(p: Parameters) -> Number:
    names = "demand_rate", "order_cost", "holding_cost", "mean_share"
    return _yield_taken_for_capacity(*(p[f"supplier_{name}"] for name in names))


def _score(p: Parameters | None = None) -> Code:
    def score(forecast: list[float], z: float, weight: float = 0.5) -> float:
        spread = fmean(abs(one - other) for one, other in product(forecast, repeat=2))
        return fmean(abs(value - z) for value in forecast) - weight * spread

    mistakes = [
        (lambda *given: score(*given, 0), "That is the mean miss. Take off half of the spread."),
        (lambda *given: score(*given, 1), "Only half of the spread is taken off."),
        (
            lambda forecast, z: score(forecast, z, len(forecast) / (2 * len(forecast) - 2)),
            "The two draws are independent, so a value can be paired with itself.",
        ),
    ]
    return Code(score, [([60, 100], 60), ([100, 0, 35, 100], 80), ([7, 3, 9], 12)], mistakes)


KEYS = {
    "21.1": lambda p: _mean_capacity(30, 60, 70, 90, 100, 150, 200),
    "21.2": _yield_in_the_notebook,
    "21.3": _score,
}

QUESTIONS = {
    "21.1": Question(
        "Kaplan–Meier by hand",
        r"""An order of $Q$ brings $\min(Q, x)$, where $x$ is the supplier's random capacity. So a
        short delivery shows $x$, and a full one only that $x \ge Q$. The *Kaplan–Meier estimate*
        climbs through the short deliveries, and at each asks: of the orders that could have shown a
        capacity of this size, what share stopped here?

        Two orders of 60 boxes brought 60 and {{a}}. Two of 100 boxes brought 100 and {{b}}. Two of
        400 boxes brought 90 and {{d}}. A box holds {{box}} kits. Use that estimate to find the mean
        capacity, in kits.""",
        numbers={
            "a": range(10, 56),
            "b": range(62, 89),
            "d": range(120, 381, 5),
            "box": range(10, 51),
        },
        key=lambda a, b, d, box: _mean_capacity(*(box * n for n in (a, 60, b, 90, 100, d, 400))),
        solution="""
            ordered = np.array([60, 60, 100, 100, 400, 400])
            received = np.array([60, a, 100, b, 90, d])
            survival, boxes = 1, 0
            for level in np.sort(received[received < ordered]):
                stops = survival / ((received >= level) & (ordered > level)).sum()
                survival, boxes = survival - stops, boxes + stops * level
            answer = box * boxes""",
    ),
    "21.2": Question(
        "A yield taken for a capacity",
        EOQ
        + """
    A clinic uses {{lam}} kits a day. An order costs {{A}} dollars, and keeping a kit for a day
    costs {{h}} dollars. It has always ordered the EOQ, and has always received a share {{share}} of
    it. The buyer concludes that this is the supplier's capacity, and sees no reason to order more.
    In truth the supplier sends that share of any order. How many dollars a day would the best order
    save?""",
        numbers={
            "lam": range(8, 41),
            "A": range(40, 201, 5),
            "h": steps(0.05, 0.3, 0.01),
            "share": steps(0.4, 0.8, 0.01),
        },
        key=_yield_taken_for_capacity,
        solution="""
            eoq = np.sqrt(2 * A * lam / h)
            z = share * eoq
            answer = A * lam / z + h * z / 2 - h * eoq""",
    ),
    "21.3": Question(
        "The score from its definition",
        """A `forecast` is a list of equally likely deliveries, in any order, and `z` is the
        delivery that came. Write a function that gives the continuous ranked probability score,
        $E|Z - z| - \\tfrac12 E|Z - Z'|$, where $Z$ and $Z'$ are independent draws from the
        forecast.""",
        key=_score,
        trial=lambda random: (
            random.sample(range(200), random.randint(2, 7)),
            random.randint(0, 200),
        ),
        solution="""
            def forecast_score(forecast, z):
                Z = np.array(forecast)
                return abs(Z - z).mean() - abs(Z - Z[:, None]).mean() / 2""",
    ),
}
