"""Keys to the exercises of notebook 22."""

from math import ceil, log, sqrt
from typing import Any

import numpy as np
from scipy import stats

from swablab.exercises import Code, Number, Parameters, Question, steps


def _wait(Q: Any, lam: float, alpha: float, beta: float) -> Any:
    return -np.expm1(-(alpha + beta) * Q / lam) * alpha / (alpha + beta) / beta


def _lost_sales(lam: float, A: float, h: float, alpha: float, beta: float) -> Number:
    lasts = sqrt(2 * A / (lam * h))
    wait, steady_wait = _wait(lam * lasts, lam, alpha, beta), alpha / (alpha + beta) / beta
    mistakes = [
        (lam * wait, "That is the loss in one cycle. Divide by the cycle's mean length."),
        (lam * wait / lasts, "The wait is part of the cycle's length too."),
        (
            lam * alpha / (alpha + beta),
            "Stock on the shelf carries the buyer through some outages.",
        ),
        (
            lam * steady_wait / (lasts + steady_wait),
            "A cycle starts with the supplier up, so ψ is below the long-run share.",
        ),
    ]
    return Number(lam * wait / (lasts + wait), mistakes)


def _rarer_but_longer(
    lam: float, A: float, h: float, pi: float, alpha: float, beta: float
) -> Number:
    Q = sqrt(2 * A * lam / h) * np.geomspace(1e-2, 1e4, 20_000)

    def costs(fails: float, recovers: float) -> Any:
        wait = _wait(Q, lam, fails, recovers)
        return (A + h * Q**2 / (2 * lam) + pi * lam * wait) / (Q / lam + wait)

    before, after = costs(alpha, beta), costs(alpha / 2, beta / 2)
    mistakes = [
        (before.min(), "That is the first supplier. The length of an outage matters too."),
        (after[before.argmin()], "Find the best order again for the new supplier."),
        (costs(alpha / 2, 2 * beta).min(), "Twice as long to recover is half of the rate β."),
        (Q[after.argmin()], "That is the order. Give its cost."),
    ]
    return Number(after.min(), mistakes)


def _fewer_failures(
    mean: float, A: float, h: float, p: float, fails: float, recovers: float
) -> Number:
    demands = np.arange(stats.poisson.ppf(1 - 1e-9, mean) + 1)
    chances = stats.poisson.pmf(demands, mean)
    reach = int((mean + 1) * (5 + 10 / recovers) + 2 * sqrt(2 * A * mean / h))
    closing = np.arange(-reach, reach + 1)[:, None] - demands
    weekly = np.maximum(h * closing, -p * closing) @ chances
    below = np.maximum(np.arange(1 - demands.size, weekly.size), 0)

    def cost(failing: float) -> float:
        """By relative value iteration."""
        chain = np.array([[1 - failing, failing], [recovers, 1 - recovers]])
        values = np.zeros((2, weekly.size))
        for _ in range(50_000):
            up, down = (
                weekly + np.convolve(row[below], chances, "valid") for row in chain @ values
            )
            gaps = [np.minimum(up, A + np.minimum.accumulate(up[::-1])[::-1]), down] - values
            if np.ptp(gaps) < 1e-4 * gaps.max():
                return float(gaps.mean())
            values += 0.8 * (gaps - gaps[0, 0])
        raise RuntimeError("The long-run cost did not settle. Try a smaller order cost.")

    share = fails / (fails + recovers) / 2
    mistakes = [
        (cost(fails), "That is the cost before the maintenance."),
        (
            cost(recovers * share / (1 - share)),
            "Halve the probability of a failure, and not the share of weeks that are down.",
        ),
    ]
    return Number(cost(fails / 2), mistakes)


def _weeks_of_stock(p: Parameters | None = None) -> Code:
    def level(risk: float, down_share: float, goes_on: float) -> int:
        return 1 + max(0, ceil(log(risk / down_share) / log(goes_on)))

    def right(h: float, p: float, down_share: float, mean_weeks: float) -> int:
        return level(h / (h + p), down_share, 1 - 1 / mean_weeks)

    mistakes = [
        (
            lambda *given: right(*given) - 1,
            "The week in which the supplier is up needs a unit too.",
        ),
        (
            lambda h, p, share, _: level(h / (h + p), share, share),
            "That takes the weeks to be independent. An outage ends with probability 1/mean_weeks.",
        ),
        (
            lambda h, p, _, weeks: level(h / (h + p), 1, 1 - 1 / weeks),
            "Not every week is in an outage. Start from the share of weeks that are down.",
        ),
    ]
    trials = [(1, 9, 0.2, 2.5), (1, 50, 0.3, 6), (2, 5, 0.1, 4), (0.25, 30, 0.15, 3)]
    return Code(right, trials, mistakes)


def _of_the_eoq_model(p: Parameters, *costs: str) -> list[float]:
    names = "demand_rate", "order_cost", "holding_cost", *costs, "failure_rate", "recovery_rate"
    return [p[f"outage_{name}"] for name in names]


def _of_the_weekly_model(p: Parameters) -> list[float]:
    names = "demand_mean", "order_cost", "holding_cost", "waiting_cost"
    share, recovers = p["outage_down_share"], 1 / p["outage_mean_weeks"]
    return [
        *(p[f"outage_weekly_{name}"] for name in names),
        recovers * share / (1 - share),
        recovers,
    ]


KEYS = {
    "22.1": lambda p: _lost_sales(*_of_the_eoq_model(p)),
    "22.2": lambda p: _rarer_but_longer(*_of_the_eoq_model(p, "lost_sale_cost")),
    "22.3": lambda p: _fewer_failures(*_of_the_weekly_model(p)),
    "22.4": _weeks_of_stock,
}

_BUYER = """
    A buyer uses {{lam}} units a year. An order costs {{A}} dollars, and keeping a unit for a year
    costs {{h}}. The supplier is up and down for exponential times. It fails at a rate of {{alpha}}
    a year, and recovers at a rate of {{beta}}. The buyer orders when stock runs out, with no lead
    time. If the supplier is down then, demand is lost until it recovers."""
_NUMBERS = {
    "lam": range(500, 5001, 50),
    "A": range(100, 301, 10),
    "h": steps(4, 10, 0.5),
    "alpha": steps(1.5, 4, 0.1),
    "beta": range(6, 15),
}

QUESTIONS = {
    "22.1": Question(
        "The sales that the EOQ loses",
        _BUYER
        + """
    They order the economic order quantity, which would be best if the supplier never failed. How
    many units of demand do they lose in a year, on average?""",
        numbers=_NUMBERS,
        key=_lost_sales,
        solution="""
            lasts = np.sqrt(2 * A * lam / h) / lam
            down = alpha / (alpha + beta) * (1 - np.exp(-(alpha + beta) * lasts))
            answer = lam * (down / beta) / (lasts + down / beta)""",
    ),
    "22.2": Question(
        "Rarer but longer",
        _BUYER
        + """
    A lost unit costs {{pi}} dollars. Another supplier fails at half the rate, and takes twice as
    long to recover. With the best order for that supplier, what is the long-run cost of ordering,
    holding and lost demand, in dollars a year?""",
        numbers=_NUMBERS | {"pi": range(20, 81, 5)},
        key=_rarer_but_longer,
        solution="""
            from scipy.optimize import minimize_scalar


            def cost(Q, fails=alpha / 2, recovers=beta / 2):
                rates = fails + recovers
                wait = fails / rates * (1 - np.exp(-rates * Q / lam)) / recovers
                return (A + h * Q**2 / (2 * lam) + pi * lam * wait) / (Q / lam + wait)


            answer = minimize_scalar(cost, bounds=(1, 10 * lam)).fun""",
    ),
    "22.3": Question(
        "Fewer failures",
        """Weekly demand is Poisson with a mean of {{mean}}. An order costs {{A}} dollars. Each unit
        in stock at a week's end costs {{h}}, and each unit backordered then costs {{p}}. The buyer
        sees whether the supplier is up, and can order only if it is. An order comes in full, before
        that week's demand. A supplier who is down is up the next week with probability
        {{recovers}}. One who is up used to be down the next week with probability {{fails}}, but
        better maintenance has halved that. What is the lowest long-run cost now, in dollars a
        week?""",
        numbers={
            "mean": range(3, 21),
            "A": range(20, 81, 2),
            "h": steps(1, 3, 0.25),
            "p": range(8, 25),
            "fails": steps(0.1, 0.2, 0.02),
            "recovers": steps(0.35, 0.6, 0.05),
        },
        key=_fewer_failures,
        solution="""
            def total(weeks):
                problem = swabkit.PeriodicProblem(
                    demand=stats.poisson(np.full((weeks, 1), mean)),
                    capacity=swabkit.constant([np.inf, 0]),
                    transition=[[1 - fails / 2, fails / 2], [recovers, 1 - recovers]],
                    order_cost=A,
                    holding_cost=h,
                    waiting_cost=p,
                )
                return swabkit.solve_periodic(problem).cost


            # Relative value iteration gives this too. Each extra week adds the long-run cost.
            answer = (total(80) - total(40)) / 40""",
    ),
    "22.4": Question(
        "How many weeks of stock?",
        """Demand is exactly one unit a week, and orders are free. In every week that the supplier
        is up, the buyer clears any backorders and brings the stock up to $S$, before that week's
        demand. In other weeks nothing arrives. The supplier is a Markov chain that is down in
        `down_share` of all weeks, for `mean_weeks` at a time on average. A unit in stock at a
        week's end costs `h`, and a unit backordered then costs `p`. Write a function that gives the
        whole $S$ with the lowest long-run cost.""",
        key=_weeks_of_stock,
        trial=lambda random: (
            round(random.uniform(0.5, 2), 3),
            round(random.uniform(20, 90), 2),
            round(random.uniform(0.1, 0.4), 3),
            round(random.uniform(3, 12), 2),
        ),
        solution="""
            def weeks_of_stock(h, p, down_share, mean_weeks):
                S, stockout = 1, down_share
                while stockout > h / (h + p):
                    S, stockout = S + 1, stockout * (1 - 1 / mean_weeks)
                return S""",
    ),
}
