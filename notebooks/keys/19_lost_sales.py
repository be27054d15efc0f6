"""Keys to the exercises of notebook 19."""

from scipy import stats

from swablab.exercises import PERCENT, Choice, Code, Number, Parameters, Question, steps


def _stockout_probability(Q: float, rate: float, h: float, pi: float) -> Number:
    holding, losing = Q * h, pi * rate
    right = holding / (losing + holding)
    return Number(
        right,
        [
            (holding / losing, "That is the formula for backorders. Lost sales add a term."),
            (1 - right, "That is the probability of no stockout."),
            (100 * right, PERCENT),
        ],
    )


def _fill_rate() -> Code:
    def lost(r: int, mean: float) -> float:
        return mean - r + sum((r - d) * stats.poisson.pmf(d, mean) for d in range(r))

    return Code(
        lambda q, r, mean: q / (q + lost(r, mean)),
        [(4, 0, 1), (20, 8, 10), (7, 5, 6.5)],
        [
            (
                lambda q, r, mean: 1 - lost(r, mean) / q,
                "That takes a cycle to see Q patients. It also sees those who are lost.",
            ),
            (
                lambda q, r, mean: stats.poisson.cdf(r, mean),
                "That is the share of cycles without a stockout. Count patients.",
            ),
            (
                lambda q, r, mean: lost(r, mean) / (q + lost(r, mean)),
                "That is the share of patients who are lost.",
            ),
        ],
    )


def _how_often(_: Parameters) -> Choice:
    hint = "Each order brings Q kits. How many kits does each clinic use in a year?"
    return Choice("fewer", {"more": hint, "as many": hint})


KEYS = {
    "19.1": lambda p: _stockout_probability(
        30, p["lost_demand_rate"], p["lost_holding_cost"], p["lost_sale_cost"]
    ),
    "19.2": lambda p: _fill_rate(),
    "19.3": _how_often,
}

QUESTIONS = {
    "19.1": Question(
        "The target stockout probability",
        r"""A clinic sees $\lambda$ = {{rate}} patients a day, who each need one kit. It must order
        $Q$ = {{Q}} kits at a time, and does so when its stock falls to $R$. Keeping a kit for a day
        costs $h$ = {{h}} dollars. A patient who finds no kit is lost, at a cost of $\pi$ = {{pi}}
        dollars. With lead-time demand $D$, a cycle loses $b(R) = E[\max(D - R, 0)]$ patients on
        average. By the usual approximation, the terms of the daily cost that depend on $R$ are

        $$\frac{\lambda\pi\,b(R)}{Q} + h\,[R + b(R)].$$

        Take $D$ as continuous. At the best $R$, what is the stockout probability $P(D > R)$?""",
        numbers={
            "rate": range(8, 21),
            "Q": range(30, 61),
            "h": steps(0.2, 0.8, 0.05),
            "pi": range(6, 16),
        },
        key=_stockout_probability,
        solution="""
            # One more kit of R is held through a cycle with no stockout, or else saves a patient.
            answer = brentq(lambda risk: h * Q / rate * (1 - risk) - pi * risk, 0, 1)""",
    ),
    "19.2": Question(
        "The fill rate",
        """A clinic orders $Q$ kits when its stock falls to $R$, where $R < Q$. Each patient needs
        one kit, and those who find none are lost. Lead-time demand is Poisson with the given
        `mean`. Write a function that gives the exact share of patients who get a kit, in the long
        run.""",
        key=_fill_rate,
        trial=lambda random: (random.randint(12, 30), random.randint(2, 9), random.randint(6, 12)),
        solution="""
            def fill_rate(Q, R, mean):
                demands = np.arange(R, 1000)
                lost = np.sum((demands - R) * stats.poisson.pmf(demands, mean))
                return Q / (Q + lost)""",
    ),
}
