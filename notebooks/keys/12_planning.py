"""Keys to the exercises of notebook 12."""

from math import sqrt

from swablab.exercises import MIXED_UNITS, PERCENT, Number, Parameters, Question
from swabplan import example_file, fit_capacity, plan
from swabplan.reading import read_deliveries, read_demand


def _price_of_the_last_step(p: Parameters) -> Number:
    history = read_demand(example_file("synthetic_demand.csv"))
    orders = read_deliveries(example_file("synthetic_deliveries.csv"))
    capacity = fit_capacity(orders["ordered"], orders["received"])

    def step(holding_cost: float) -> float:
        terms = {"order_cost": p["plan_order_cost"], "holding_cost": holding_cost}
        low, high = (
            plan(history, p["plan_lead_time"], **terms, fill_rate=target, capacity=capacity).cost
            for target in (0.99, 0.999)
        )
        return high - low

    right = step(p["plan_holding_cost_per_year"] / 365)
    mistakes = [
        (step(p["plan_holding_cost_per_year"]), MIXED_UNITS),
        (365 * right, "That is for a year. Give dollars a day."),
    ]
    return Number(right, mistakes)


def _error_of_independent_days(p: Parameters) -> Number:
    history = read_demand(example_file("synthetic_demand.csv"))
    return _error_over_the_interval(history.mean(), history.std(), p["plan_lead_time"])


def _error_over_the_interval(mean: float, sd: float, lead_time: int) -> Number:
    daily, days = sd / mean, lead_time + 1
    mistakes = [
        (daily, "That is for one day. Over n days the mean grows as n, and the sd as √n."),
        (daily / sqrt(days - 1), "The protection interval is the lead time plus one day."),
        (100 * daily / sqrt(days), PERCENT),
    ]
    return Number(daily / sqrt(days), mistakes)


KEYS = {
    "12.1": _price_of_the_last_step,
    "12.2": _error_of_independent_days,
}

QUESTIONS = {
    "12.2": Question(
        "The textbook's error",
        """A day's demand has a mean of {{mean}} swabs and a standard deviation of {{sd}}, and days
        are independent. The buyer reviews the stock once a day, and the lead time is {{lead_time}}
        days. What is the standard deviation of demand over the protection interval, as a share of
        its mean?""",
        numbers={"mean": range(400, 901, 10), "sd": range(80, 301, 5), "lead_time": range(3, 22)},
        key=_error_over_the_interval,
        solution="""
            days = lead_time + 1
            answer = np.sqrt(days * sd**2) / (days * mean)""",
    ),
}
