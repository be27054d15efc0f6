"""Keys to the exercises of notebook 2."""

from swablab.exercises import MIXED_UNITS, Number, Parameters


def _cost_of_a_month_in_stock(p: Parameters) -> Number:
    right = 30 * p["demand_rate"] * 30 * p["holding_cost_per_year"] / 365 / 2
    mistakes = [
        (365 * right, MIXED_UNITS),
        (2 * right, "Stock falls steadily to zero, so on average only half of it is there."),
        (right + p["order_cost"], "That includes the order cost. Give the holding cost alone."),
        (right / 30, "That is for one day. The stock lasts thirty."),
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
    "2.1": _cost_of_a_month_in_stock,
    "2.2": _mean_delivery,
}
