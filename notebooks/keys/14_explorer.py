"""Keys to the exercises of notebook 14."""

from swabkit import Problem, from_moments, models
from swablab.exercises import (
    Choice,
    Parameters,
)


def _family_with_the_highest_reorder_point(p: Parameters) -> Choice:
    rate, days = p["explorer_demand_rate"], p["explorer_lead_time"]
    sd = p["explorer_demand_variation"] * rate * days**0.5
    points = {
        family: models.model_3(
            Problem(
                demand_rate=rate,
                order_cost=p["explorer_order_cost"],
                holding_cost=p["explorer_holding_cost"],
                backorder_cost=10 * p["explorer_backorder_cost"],
                lead_time_demand=from_moments(family, rate * days, sd),
            )
        ).reorder_point
        for family in ("uniform", "normal", "exponential", "gamma", "lognormal")
    }
    hint = "Another family has a higher quantile there. Try each one in Model 3."
    return Choice(max(points, key=points.__getitem__), dict.fromkeys(points, hint))


KEYS = {
    "14.2": _family_with_the_highest_reorder_point,
}
