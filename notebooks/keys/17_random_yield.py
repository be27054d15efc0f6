"""Keys to the exercises of notebook 17."""

from math import sqrt

from swablab.exercises import Code, Number, Question, steps

from ._constant_demand import CYCLES, rate_and_costs
from ._neighbours import MEAN_LEFT_OUT, VARIANCE_LEFT_OUT, priced


def _spoilt_batch(rate: float, A: float, h: float, spoilt: float) -> Number:
    eoq = sqrt(2 * A * rate / h)
    return Number(
        eoq / sqrt(1 - spoilt),
        [
            (
                eoq / (1 - spoilt),
                "That restores the mean delivery. The formula needs E[U²], not E[U]².",
            ),
            (eoq, "That is the order for a reliable supplier. Allow for the yield."),
            (eoq / sqrt(spoilt), "U is the usable share, so it is 0 in a spoilt batch, and not 1."),
        ],
    )


def _binomial_cost() -> Code:
    return Code(
        priced(lambda q, p: (p * q, p * (1 - p) * q + (p * q) ** 2)),
        [(10, 0.5, 20, 3, 2), (250, 0.8, 200, 100, 1), (4, 0.9, 1, 5, 7)],
        [
            (priced(lambda q, p: (p * q, (p * q) ** 2)), VARIANCE_LEFT_OUT),
            (priced(lambda q, p: (p * q, p * (1 - p) * q)), MEAN_LEFT_OUT),
            (
                priced(lambda q, p: (p * q, p * q**2)),
                "That is for a whole batch that fails together. Here units fail one by one.",
            ),
        ],
    )


def _hidden_shortfall(rate: float, lead_time: float, Q: float, top: float) -> Number:
    demand, short = rate * lead_time, Q**2 / (2 * top)
    capped = min(Q, top / 2)
    return Number(
        demand / (Q - short) * short,
        [
            (demand / Q * short, "Shortfalls are ordered again: divide λτ by E[z], not by Q."),
            (
                demand / capped * (Q - capped),
                "E[z] is the mean of min(Q, x), which is below the mean of x.",
            ),
            (short, "That is what one order lacks. How many orders are open?"),
        ],
    )


KEYS = {
    "17.1": lambda p: _spoilt_batch(
        p["neighbour_demand_rate"], p["neighbour_order_cost"], p["neighbour_holding_cost"], 0.25
    ),
    "17.2": lambda p: _binomial_cost(),
    "17.3": lambda p: _hidden_shortfall(p["neighbour_demand_rate"], 0.25, 400, 500),
}

QUESTIONS = {
    "17.1": Question(
        "A spoilt batch",
        CYCLES
        + """
    A buyer meets a demand of {{rate}} units a year. An order costs {{A}} dollars, and keeping a
    unit for a year {{h}} dollars. With probability {{spoilt}}, a batch is spoilt in transit, and
    all of it is thrown away. The others are flawless, and capacity is ample. What is the best
    order, in units?""",
        numbers={
            "rate": range(500, 4001, 20),
            "A": range(80, 401, 5),
            "h": range(2, 10),
            "spoilt": steps(0.1, 0.35, 0.01),
        },
        key=_spoilt_batch,
        solution="""
            Q = np.arange(1, 3000, 0.1)
            mean, mean_square = (1 - spoilt) * Q, (1 - spoilt) * Q**2
            answer = Q[np.argmin((A * rate + h * mean_square / 2) / mean)]""",
    ),
    "17.2": Question(
        "Units that fail one by one",
        CYCLES
        + """
    Under *binomial yield*, each unit is usable with probability $p$, independently of the others,
    and the rest are thrown away. So the usable part of an order of $Q$ has mean $pQ$ and variance
    $p(1 - p)Q$. Demand is `lam` units a day, an order costs `A`, and keeping a unit for a day costs
    `h`. Write a function that gives the cost per day.""",
        key=_binomial_cost,
        trial=lambda random: (
            random.randint(10, 90),
            random.randint(40, 90) / 100,
            *rate_and_costs(random),
        ),
        solution="""
            def binomial_cost(Q, p, lam, A, h):
                Ez, Ez2 = p * Q, p * (1 - p) * Q + (p * Q) ** 2
                return (2 * A * lam + h * Ez2) / (2 * Ez)""",
    ),
    "17.3": Question(
        "What the books overstate",
        """A buyer meets a demand of {{rate}} units a year, and orders {{Q}} units at a time. The
        supplier sends the order or its capacity, whichever is less, and that capacity is uniform
        between zero and {{top}}. The lead time is {{lead_time}} years. Shortfalls show only on
        delivery, so until then the buyer's books count each order in full. By how many units do the
        books overstate what is on its way, on average over time?""",
        numbers={
            "rate": range(800, 2501, 20),
            "Q": range(320, 451, 10),
            "top": range(460, 601, 10),
            "lead_time": steps(0.1, 0.5, 0.05),
        },
        key=_hidden_shortfall,
        solution="""
            delivery = quad(stats.uniform(0, top).sf, 0, Q)[0]
            open_orders = rate / delivery * lead_time  # by Little's law
            answer = open_orders * (Q - delivery)""",
    ),
}
