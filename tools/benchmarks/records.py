"""Does a plan made from a record of deliveries keep its promise under the true supplier?

    python tools/benchmarks/records.py [--cases 1000] [--seed 12]

Each case draws a synthetic supplier and a record of 20 to 200 orders, of a size below, near or
above the best Q. Demand is steady, so that every miss comes from the record. A plan for 95% is made
as `swabkit plan --deliveries` makes it, and in Python by someone who ignores `fit_capacity`'s
warning. Both run under the true supplier, in a simulation that uses nothing from the package.
"""

import argparse
import math
import warnings
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats
from timing import finish, report

from swabplan import fit_capacity, plan
from swabplan._capacity import estimate_capacity

RATE, HOLDING = 100, 0.01
# The size of the simulation. These are round numbers, traded against the time that a case takes.
PATHS = 200
WARM_UP_LEAD_TIMES = 12
MEASURED_DAYS = 300
CAPACITY_QUANTILES = 2000  # evenly spaced, which stand for the true supplier
SUPPLIERS = [  # each has a mean of about 1
    stats.uniform(0, 2),
    stats.uniform(0.8, 0.4),
    stats.norm(1, 0.5),
    stats.expon(),
    stats.gamma(4, scale=0.25),
    stats.lognorm(1, scale=0.6),
    stats.rv_discrete(values=([1], [1])),
    stats.rv_discrete(values=([0, 1.25], [0.2, 0.8])),
    stats.rv_discrete(values=([0.3, 1.3], [0.3, 0.7])),
]


def outcome(made: Any, capacities: np.ndarray, terms: dict[str, Any]) -> tuple[float, float]:
    """The simulated fill rate, and cost a day."""
    rng = np.random.default_rng(0)
    q, lead_time = made.order_quantity, terms["lead_time"]
    deliveries = np.clip(capacities, 0, q)
    warm_up = WARM_UP_LEAD_TIMES * lead_time
    days = warm_up + MEASURED_DAYS
    net = made.reorder_point + rng.uniform(0, deliveries.mean(), PATHS)
    position = net.copy()  # as the buyer sees it
    arriving, hidden_shortfall = np.zeros((2, days + lead_time, PATHS))
    served = cost = 0.0
    for day in range(days):
        net += arriving[day]
        position -= hidden_shortfall[day]
        while (low := np.flatnonzero(position <= made.reorder_point)).size:
            brings = deliveries[rng.integers(deliveries.size, size=low.size)]
            arriving[day + lead_time, low] += brings
            if terms["shortfall_known"] == "delivery":
                position[low] += q
                hidden_shortfall[day + lead_time, low] += q - brings
            else:
                position[low] += brings
            if day >= warm_up:
                cost += terms["order_cost"] * low.size
        if day >= warm_up:
            used = np.clip(net, 0, RATE)
            served += used.sum()
            cost += HOLDING * np.sum((net - used / 2) * used / RATE)
        net -= RATE
        position -= RATE
    path_days = PATHS * MEASURED_DAYS
    return served / (RATE * path_days), cost / path_days


def trial(rng: np.random.Generator, known: str) -> dict[str, Any]:
    order_cost = np.exp(rng.uniform(np.log(20), np.log(500)))
    terms = {"order_cost": order_cost, "holding_cost": HOLDING, "shortfall_known": known}
    terms |= {"lead_time": int(rng.choice([3, 7, 14, 30, 60])), "fill_rate": 0.95}
    mean = math.sqrt(2 * order_cost * RATE / HOLDING) * np.exp(rng.uniform(np.log(0.15), np.log(3)))
    shares = (np.arange(CAPACITY_QUANTILES) + 0.5) / CAPACITY_QUANTILES
    capacities = np.maximum(mean * SUPPLIERS[rng.integers(len(SUPPLIERS))].ppf(shares), 0).round()

    def planned(capacity: Any) -> Any:
        return plan([RATE] * 365, **terms, capacity=capacity)

    informed = planned(capacities)
    size, spread = rng.choice([0.25, 0.5, 1, 2]), rng.choice([0, 0.5])
    sizes = size * rng.uniform(1 - spread, 1 + spread, rng.choice([20, 40, 60, 100, 200]))
    ordered = np.ceil(informed.order_quantity * sizes)
    received = np.minimum(ordered, rng.choice(capacities, ordered.size))
    with warnings.catch_warnings(action="ignore"):
        fitted = fit_capacity(ordered, received)
    command = planned(estimate_capacity(ordered, received).distribution)
    fill, cost = outcome(command, capacities, terms)
    return {
        "known": known,
        "size": size,
        "orders": ordered.size,
        "never short": fitted is None,
        "cautioned": any("record is too short" in note for note in command.notes),
        "command": fill,
        "Python": fill if fitted else outcome(planned(None), capacities, terms)[0],
        "cost": cost / outcome(informed, capacities, terms)[1],
    }


def trials(count: int, seed: int) -> pd.DataFrame:
    """Fill rates, and the command's cost over that of a plan that knows the true capacity."""
    rng = np.random.default_rng(seed)
    return pd.DataFrame([trial(rng, ("order", "delivery")[i % 2]) for i in range(count)])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cases", type=int, default=1000)
    parser.add_argument("--seed", type=int, default=12)
    given = parser.parse_args()
    found = trials(given.cases, given.seed)
    for by in [], ["size"], ["orders"], ["never short"], ["cautioned"]:
        groups = found.groupby(["known", *by])[["command", "Python", "cost"]]
        quantiles = groups.quantile(np.array([0.1, 0.5, 0.9])).unstack().round(3)
        print(quantiles.set_index(groups.size().rename("cases"), append=True).to_string())
    for way in "command", "Python":
        for share, target in (0.5, ">= 93"), (0.1, ">= 85"):
            value = 100 * found[way].quantile(share)
            report(f"Fill rate, {way}, quantile {share}", value, target, f"{len(found)} cases")
    finish()


if __name__ == "__main__":
    main()
