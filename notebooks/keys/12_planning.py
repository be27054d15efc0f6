"""Keys to the exercises of notebook 12."""

from math import sqrt

from swablab.exercises import MIXED_UNITS, PERCENT, Number, Parameters, Question, steps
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


def _smoothed_forecast(
    alpha: float, level: float, first: float, second: float, third: float, lead_time: int
) -> Number:
    def smoothed(share: float) -> float:
        kept = 1 - share
        return kept**3 * level + share * (kept**2 * first + kept * second + third)

    rate, days = smoothed(alpha), lead_time + 1
    mistakes = [
        (rate, "That is for one day. Multiply by the days in the protection interval."),
        (rate * lead_time, "The protection interval is the lead time plus one day."),
        (smoothed(1 - alpha) * days, "α is the weight of the new week, and not of the old level."),
        ((level + alpha * (third - level)) * days, "Move the level after each of the three weeks."),
    ]
    return Number(rate * days, mistakes)


KEYS = {
    "12.1": _price_of_the_last_step,
    "12.2": _error_of_independent_days,
    "12.3": lambda p: _smoothed_forecast(0.25, 400, 480, 620, 850, p["plan_lead_time"]),
}

_INTERVAL = """
    A buyer reviews the stock once a day, and an order takes {{lead_time}} days to arrive. The
    *protection interval* runs from one review until an order placed at the next would arrive.
"""

QUESTIONS = {
    "12.2": Question(
        "The textbook's error",
        _INTERVAL
        + """
    A day's demand has a mean of {{mean}} swabs and a standard deviation of {{sd}}, and days are
    independent. What is the standard deviation of demand over the protection interval, as a share
    of its mean? (A share of 0.2 means 20%.)""",
        numbers={"mean": range(400, 901, 10), "sd": range(80, 301, 5), "lead_time": range(3, 22)},
        key=_error_over_the_interval,
        solution="""
            days = lead_time + 1
            answer = np.sqrt(days * sd**2) / (days * mean)""",
    ),
    "12.3": Question(
        "A forecast by hand",
        _INTERVAL
        + r"""
    The buyer forecasts by *simple exponential smoothing*. It keeps one number, the level, which is
    its forecast for every day to come. After each week, it moves the level a share
    $\alpha$ = {{alpha}} of the way towards that week's average. The level is {{level}} swabs a day.
    The next three weeks then average {{first}}, {{second}} and {{third}} swabs a day. After the
    third, how many swabs does the method forecast for the protection interval?""",
        numbers={
            "alpha": steps(0.15, 0.4, 0.05),
            "level": range(300, 451, 10),
            "first": range(460, 561, 10),
            "second": range(580, 761, 10),
            "third": range(780, 1101, 10),
            "lead_time": range(3, 22),
        },
        key=_smoothed_forecast,
        solution="""
            forecast = level
            for week in first, second, third:
                forecast += alpha * (week - forecast)
            answer = forecast * (lead_time + 1)""",
    ),
}
