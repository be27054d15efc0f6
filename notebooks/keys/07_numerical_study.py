"""Keys to the exercises of notebook 7."""

from math import sqrt
from typing import Any

import numpy as np

from swabkit import models
from swablab.exercises import Choice, Number, Parameters
from swablab.paper import Study, study_problem


def _study(p: Parameters, **changes: Any) -> Study:
    given = {name: p[f"study_{name}"] for name in Study.__dataclass_fields__ if name != "lead_time"}
    return Study(**given | changes, lead_time=p["study_lead_time_days"] / 365)


def _what_the_lead_time_changes(p: Parameters) -> Choice:
    yearly, scaled = (
        models.model_4(study_problem(_study(p), family=p["study_family"], lead_time_demand=kind))
        for kind in ("yearly", "scaled")
    )
    changes = {
        symbol: abs(np.median(getattr(scaled, name)) / np.median(getattr(yearly, name)) - 1)
        for symbol, name in (("Q", "order_quantity"), ("R", "reorder_point"), ("K", "cost"))
    }
    hint = "Another changes more. Divide each scaled median by the yearly one, and compare."
    return Choice(max(changes, key=changes.__getitem__), dict.fromkeys(changes, hint))


def _price_of_not_reacting(p: Parameters) -> Number:
    low, high = p["study_table_demand_low"], p["study_table_demand_high"]
    line = _study(
        p,
        capacity_means=[p["study_table_capacity_mean"]],
        demand_means=[(low + high) / 2],
        demand_sds=[(high - low) / sqrt(12)],
    )
    problem = study_problem(
        line, family=p["study_family"], lead_time_demand=p["study_lead_time_demand"]
    )
    best = models.model_4(problem)
    kept = models.total_cost(problem, best.order_quantity.flat[0], best.reorder_point.flat[0])
    mistakes = [
        (kept.flat[-1] - best.cost.flat[0], "That includes the rise that no policy can avoid."),
        (
            np.ptp(best.cost),
            "That is the rise that no policy can avoid. What does not reacting add?",
        ),
        (kept.flat[-1], "That is the whole cost. Subtract the cost of the best policy."),
    ]
    return Number(kept.flat[-1] - best.cost.flat[-1], mistakes)


KEYS = {
    "7.1": _what_the_lead_time_changes,
    "7.2": _price_of_not_reacting,
}
