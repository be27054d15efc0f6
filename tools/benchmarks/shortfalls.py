"""Do plans keep their promises when a shortfall shows only on delivery?

    python tools/benchmarks/shortfalls.py [--cases 300] [--seed 3]

Each case draws a supplier, a lead time, costs and a kind of synthetic demand. `plan` sees a history
of that demand. Its policy then runs in the day-by-day simulation below, which uses nothing from
the package. A second plan is given the true mean and spread of demand in place of a history, which
tells the method's error apart from the forecast's.
"""

import argparse
import math
import warnings
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import stats

from swabplan import fit_capacity, plan
from swabplan._late_policy import LateShortfalls
from swabplan._open_orders import OpenOrders
from swabplan._terms import Terms

RATE, HOLDING = 100, 0.01
LEAD_TIMES = [0, 1, 2, 3.5, 7, 14, 30, 60, 120]
CAPACITY_QUANTILES = 2**15  # evenly spaced, which stand for the true supplier
# The length of a simulation. These are round numbers, traded against the time that a case takes.
# The warm-up is longer where an order brings a small share of Q, since the start then fades slowly.
WARM_UP_LEAD_TIMES = 10
MAX_WARM_UP_LEAD_TIMES = 100
MIN_MEASURED_DAYS = 600
MIN_MEASURED_LEAD_TIMES = 20
DEMANDS: dict[str, Callable[[np.random.Generator, Any], np.ndarray]] = {
    "steady": lambda rng, size: np.full(size, float(RATE)),
    "Poisson": lambda rng, size: rng.poisson(RATE, size).astype(float),
    "noisy": lambda rng, size: rng.gamma(9, RATE / 9, size),
    "very noisy": lambda rng, size: rng.exponential(RATE, size),
}
VARIATION = {"steady": 0, "Poisson": 0.1, "noisy": 1 / 3, "very noisy": 1}  # sd over mean, of a day
SUPPLIERS: dict[str, Callable[[float], Any]] = {
    "constant": lambda mean: stats.rv_discrete(values=([mean], [1]))(),
    "uniform": lambda mean: stats.uniform(0, 2 * mean),
    "narrow": lambda mean: stats.uniform(0.8 * mean, 0.4 * mean),
    "normal": lambda mean: stats.norm(mean, 0.6 * mean),
    "exponential": lambda mean: stats.expon(scale=mean),
    "gamma": lambda mean: stats.gamma(4, scale=mean / 4),
    "lognormal": lambda mean: stats.lognorm(1, scale=mean / math.exp(0.5)),
    "all or nothing": lambda mean: stats.rv_discrete(values=([0, mean / 0.8], [0.2, 0.8]))(),
    "fitted": lambda mean: fitted(stats.gamma(2, scale=mean / 2), mean),
}


class Case(NamedTuple):
    demand: str
    supplier: str
    capacity_mean: float
    lead_time: float
    order_cost: float
    backorder_cost: float
    paths: int = 200  # of the simulation


def fitted(truth: Any, mean: float) -> Any:
    """The estimate from 60 past orders, without its record, which then serves as the supplier."""
    rng = np.random.default_rng(int(mean))
    ordered = rng.uniform(0.5 * mean, 1.5 * mean, 60)
    with warnings.catch_warnings(action="ignore"):
        return fit_capacity(ordered, np.minimum(ordered, truth.rvs(60, random_state=rng))).dist()


def draw_case(rng: np.random.Generator) -> Case:
    def between(low: float, high: float) -> int:
        return round(np.exp(rng.uniform(np.log(low), np.log(high))))

    order_cost = between(10, 1000)
    economic = math.sqrt(2 * order_cost * RATE / HOLDING)
    demand, supplier = (str(rng.choice(list(names))) for names in (DEMANDS, SUPPLIERS))
    capacity, lead_time = between(0.05 * economic, 5 * economic), float(rng.choice(LEAD_TIMES))
    return Case(demand, supplier, capacity, lead_time, order_cost, between(1, 30))


def simulated_stock(case: Case, q: float) -> tuple[np.ndarray, np.ndarray, float]:
    """Net stock less R as each part of a day begins, that part's demand, and orders a day.

    A policy's orders depend only on its stock relative to R, so one run serves every R. A day has
    two parts, for the lead times that end at noon.
    """
    rng, paths = np.random.default_rng(0), case.paths
    shares = (np.arange(CAPACITY_QUANTILES) + 0.5) / CAPACITY_QUANTILES
    deliveries = np.clip(SUPPLIERS[case.supplier](case.capacity_mean).ppf(shares), 0, q)
    wait = round(2 * case.lead_time)  # in half days
    delivery = deliveries.mean()
    lead_times = min(WARM_UP_LEAD_TIMES * q / delivery, MAX_WARM_UP_LEAD_TIMES)
    warm_up = math.ceil(lead_times * (case.lead_time + 1) + 2 * q / RATE)
    days = warm_up + max(MIN_MEASURED_DAYS, MIN_MEASURED_LEAD_TIMES * wait // 2)
    asked, sent = np.zeros((2, 2 * days + wait, paths))
    net = rng.uniform(0, delivery, paths)
    position = net.copy()  # the inventory position, as the buyer sees it
    stock = []
    orders = 0
    demand = np.repeat(DEMANDS[case.demand](rng, (days, paths)) / 2, 2, axis=0)

    def receive(now: int) -> None:
        net[:] += sent[now]
        position[:] -= asked[now] - sent[now]
        asked[now] = sent[now] = 0

    for now, used in enumerate(demand):
        receive(now)
        while now % 2 == 0 and (low := np.flatnonzero(position <= 0)).size:
            position[low] += q
            asked[now + wait, low] += q
            sent[now + wait, low] += deliveries[rng.integers(deliveries.size, size=low.size)]
            if now >= 2 * warm_up:
                orders += low.size
            receive(now)
        if now >= 2 * warm_up:
            stock.append(net.copy())
        net -= used
        position -= used
    return np.ravel(stock), demand[2 * warm_up :].ravel(), orders / paths / (days - warm_up)


def pricing(case: Case, q: float, price: float) -> Callable[[float], tuple[float, float]]:
    """The simulated cost a day and fill rate of this Q, as a function of R."""
    stock, demand, orders = simulated_stock(case, q)

    def outcome(r: float) -> tuple[float, float]:
        on_hand = np.maximum(stock + r, 0)
        served = np.minimum(on_hand, demand)
        held = np.mean((on_hand - served / 2) * served / np.maximum(demand, 1e-300))
        fill_rate = served.sum() / demand.sum()
        cost = case.order_cost * orders + HOLDING * held + price * RATE * (1 - fill_rate)
        return cost, fill_rate

    return outcome


def plans(case: Case, seed: int, days: int, **goal: float) -> dict[str, Any]:
    """Plans from a history, from the true moments, and from a history but unaware of the delay."""
    history = DEMANDS[case.demand](np.random.default_rng(seed), days)
    given: dict[str, Any] = {
        "lead_time": case.lead_time,
        "order_cost": case.order_cost,
        "holding_cost": HOLDING,
        "capacity": SUPPLIERS[case.supplier](case.capacity_mean),
    } | {"backorder_cost": None, "fill_rate": None, **goal}
    unaware, terms = plan(history, **given), Terms(**given)
    error = VARIATION[case.demand] / math.sqrt(case.lead_time + 1)
    informed = LateShortfalls(terms, OpenOrders(terms.capacity), RATE, error)
    return {
        "history": plan(history, **given, shortfall_known="delivery"),
        "moments": informed.best(unaware.order_quantity),
        "unaware": unaware,
    }


def try_target(case: Case, seed: int, days: int, target: float) -> dict[str, float]:
    """What each plan for a fill rate fills, and its stated cost over its simulated one."""
    made = plans(case, seed, days, fill_rate=target)
    row = {}
    for name, each in made.items():
        cost, row[f"fill: {name}"] = pricing(case, each.order_quantity, 0)(each.reorder_point)
        if name != "unaware":
            row[f"stated cost: {name}"] = each.cost / cost
    return row | {"forecast": made["history"].demand_rate / RATE}


def try_price(case: Case, seed: int, days: int) -> dict[str, float]:
    """Each plan for a backorder cost, beside the best policy that a simulated search finds."""
    price = case.backorder_cost
    made = plans(case, seed, days, backorder_cost=price)
    found = {k: pricing(case, p.order_quantity, price)(p.reorder_point) for k, p in made.items()}
    least = min(cost for cost, _ in found.values())
    start = made["moments"]
    for q in start.order_quantity * np.array([0.5, 0.7, 0.85, 1, 1.15, 1.4, 2]):
        outcome = pricing(case, q, price)
        centre, reach = start.reorder_point, start.reorder_point + 2 * q
        for _ in range(6):
            costs = {r: outcome(r)[0] for r in centre + reach * np.linspace(-1, 1, 7)}
            centre, reach = min(costs, key=costs.__getitem__), reach / 3
        least = min(least, costs[centre])
    return {f"excess: {name}": cost / least - 1 for name, (cost, _) in found.items()} | {
        "stated cost": made["history"].cost / found["history"][0],
        "stated fill less real": made["history"].fill_rate - found["history"][1],
    }


def table(count: int, seed: int, trial: Callable[[Case, int], dict[str, float]]) -> pd.DataFrame:
    rng = np.random.default_rng(seed)
    cases = [draw_case(rng) for _ in range(count)]
    rows = pd.DataFrame([trial(case, 1000 * seed + i) for i, case in enumerate(cases)])
    print(rows.quantile([0, 0.05, 0.5, 0.95, 1]).round(4).to_string(), flush=True)
    return pd.DataFrame(cases).join(rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cases", type=int, default=300)
    parser.add_argument("--priced", type=int, default=40, help="cases with a backorder cost")
    parser.add_argument("--days", type=int, default=1460, help="the length of each history")
    parser.add_argument("--target", type=float, default=0.95)
    parser.add_argument("--seed", type=int, default=3)
    given = parser.parse_args()

    print(f"Plans for a fill rate of {given.target:.1%}: quantiles over {given.cases} cases")
    found = table(given.cases, given.seed, lambda c, i: try_target(c, i, given.days, given.target))
    low, high = 1 - 1.4 * (1 - given.target), 1 - 0.5 * (1 - given.target)
    inside = found.filter(like="fill").apply(lambda fill: fill.between(low, high))
    print(f"Plans that fill {low:.1%} to {high:.1%}, by kind of demand")
    print(inside.assign(cases=1).groupby(found["demand"]).sum().to_string())
    missed = found[~(inside["fill: history"] & inside["fill: moments"])]
    print(missed.filter(regex="^(?!stated|backorder|paths)").round(3).to_string(), flush=True)
    if given.priced:
        print(f"Plans for a backorder cost: quantiles over {given.priced} cases")
        found = table(given.priced, given.seed, lambda c, i: try_price(c, i, given.days))
        print(found.nlargest(5, "excess: moments").round(3).to_string())


if __name__ == "__main__":
    main()
