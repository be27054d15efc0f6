"""Keys to the exercises of notebook 2."""

from swablab.exercises import MIXED_UNITS, Number, Parameters, Question

from ._constant_demand import LABORATORY, LABORATORY_NUMBERS


def _cost_of_stock(p: Parameters, days: int) -> Number:
    right = days * p["demand_rate"] * days * p["holding_cost_per_year"] / 365 / 2
    mistakes = [
        (365 * right, MIXED_UNITS),
        (2 * right, "Stock falls steadily to zero, so on average only half of it is there."),
        (right + p["order_cost"], "That includes the order cost. Give the holding cost alone."),
        (right / days, f"That is for one day. The stock lasts {days}."),
    ]
    return Number(right, mistakes)


def _mean_delivery(p: Parameters) -> Number:
    mean = p["tight_capacity_mean"]
    mistakes = [
        (mean, "The mean of a minimum is not the minimum of the means: some orders fall short."),
        (0.25 * mean, "That counts the short deliveries only. Add those that are met in full."),
        (0.5 * mean, "That counts one kind of delivery. Average the full and the short ones."),
    ]
    return Number(0.75 * mean, mistakes)


KEYS = {
    "2.1": lambda p: _cost_of_stock(p, 30),
    "2.2": _mean_delivery,
}

QUESTIONS = {
    "2.1": Question(
        "The cost of holding a delivery",
        LABORATORY
        + """
    The demand of {{days}} days arrives at once and is used up evenly. What does it cost to hold, in
    dollars?""",
        numbers=LABORATORY_NUMBERS | {"days": range(20, 61)},
        key=lambda days, **p: _cost_of_stock(p, days),
        solution="""
            swab_days = quad(lambda t: demand_rate * (days - t), 0, days)[0]
            answer = swab_days * holding_cost_per_year / 365""",
    ),
    "2.2": Question(
        "Ordering the mean capacity",
        """A supplier's capacity is uniform between zero and twice its mean of {{mean}} units. It
        sends what is ordered or its capacity, whichever is less. The buyer orders exactly that
        mean. How many units arrive on average?""",
        numbers={"mean": range(500, 9001, 10)},
        key=lambda mean: _mean_delivery({"tight_capacity_mean": mean}),
        solution="answer = stats.uniform(0, 2 * mean).expect(lambda x: min(mean, x))",
    ),
}
