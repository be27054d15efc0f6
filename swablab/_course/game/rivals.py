"""The game's rules, its three rivals, and the random draws of a seed."""

import random
from collections.abc import Callable
from typing import Any

import numpy as np

from swabkit.distributions import from_observations
from swabkit.models import model_4
from swabkit.periodic import PeriodicProblem, evaluate_periodic, solve_periodic
from swabkit.problem import Problem
from swablab._course.game.season import Rival, Rules, Season

# The season is steady, as the paper assumes, so the rivals differ only in what they make of the
# supplier. One who is usually short and sometimes ample sets their costs well apart.
RULES = Rules(
    weeks=20,
    initial_stock=60,
    order_cost=200,
    holding_cost=1,
    waiting_cost=10,
    least_demand=20,
    most_demand=60,
    capacities=[10, 20, 40, 80, 300, 300],
)
# With this many, the share of seasons that a rival wins is known to within a percentage point.
_OTHER_SEASONS = 10_000

# The order, from the week, the inventory position and the regime. It is shown nothing else.
Rule = Callable[..., Any]


def new_season(seed: int, rules: Rules = RULES) -> Season:
    """Draw a season, and play the rivals on it and on many other seasons."""
    problem = periodic_problem(rules)
    buyers = rival_rules(rules)
    demand, capacity = _draw_seasons(rules, f"season {seed}", 1)
    others = _draw_seasons(rules, "other seasons", _OTHER_SEASONS)
    costs = {name: _play_rule(rules, rule, *others)[1] for name, rule in buyers.items()}
    positions = np.arange(rules.weeks * rules.most_demand)
    rivals = {}
    for name, rule in buyers.items():
        first_orders = rule(0, positions, 0)
        low, high = np.percentile(costs[name], [10, 90])
        rivals[name] = Rival(
            orders=_play_rule(rules, rule, demand, capacity)[0][:, 0].tolist(),
            reorder_point=int(positions[first_orders > 0].max()),
            order_up_to=round(first_orders[0]),
            expected_cost=round(evaluate_periodic(problem, rule)),
            low_cost=round(low),
            high_cost=round(high),
            beats_optimal=round(100 * np.mean(costs[name] < costs["optimal"])),
        )
    return Season(seed, rules, demand[:, 0].tolist(), capacity[:, 0].tolist(), rivals)


def periodic_problem(rules: Rules) -> PeriodicProblem:
    return PeriodicProblem(
        demand=[_demands(rules)] * rules.weeks,
        capacity=from_observations(rules.capacities),
        order_cost=rules.order_cost,
        holding_cost=rules.holding_cost,
        waiting_cost=rules.waiting_cost,
        initial_stock=rules.initial_stock,
    )


def rival_rules(rules: Rules) -> dict[str, Rule]:
    """The EOQ and Model 4 get the same help with weekly review: that of notebook 16.

    The reorder point covers the undershoot, which has the equilibrium distribution of a week's
    demand. A backorder waits at least a week, so it is priced at a week's waiting, though after
    several short deliveries it costs more.
    """
    demands = _demands(rules)
    undershoot = np.concatenate([np.arange(demand) for demand in demands])
    steady = Problem(
        demand_rate=demands.mean(),
        order_cost=rules.order_cost,
        holding_cost=rules.holding_cost,
        backorder_cost=rules.waiting_cost,
        capacity=rules.capacities,
        lead_time_demand=undershoot,
    )
    paper = model_4(steady)
    eoq = np.sqrt(2 * rules.order_cost * demands.mean() / rules.holding_cost)
    # The EOQ has no safety stock of its own. It gets the best one for an ample supplier.
    stockout = rules.holding_cost * eoq / (rules.waiting_cost * demands.mean())
    safe = np.quantile(undershoot, 1 - stockout)
    return {
        "eoq": _weekly_rule(rules, eoq, safe, undershoot.mean()),
        "paper": _weekly_rule(rules, paper.order_quantity, paper.reorder_point, undershoot.mean()),
        "optimal": solve_periodic(periodic_problem(rules)).order_size,
    }


def _weekly_rule(rules: Rules, quantity: Any, reorder_point: Any, undershoot: float) -> Rule:
    """(Q, R) as an (s, S) rule that orders Q on average, and winds down as the season ends."""
    point = round(float(reorder_point))
    level = round(float(reorder_point + quantity - undershoot))
    one_week = np.bincount(_demands(rules)) / _demands(rules).size
    remaining = np.ones(1)  # the distribution of the demand that is still to come
    enough = {}
    for left in range(1, rules.weeks + 1):
        # The newsvendor level for all the demand that is still to come
        remaining = np.convolve(remaining, one_week)
        ratio = rules.waiting_cost / (rules.waiting_cost + rules.holding_cost * left)
        enough[rules.weeks - left] = int(np.searchsorted(remaining.cumsum(), ratio))
    repays_its_cost = rules.order_cost / rules.waiting_cost

    def order(week: int, position: Any, regime: int) -> Any:
        low = position <= min(point, enough[week] - repays_its_cost)
        return np.where(low, min(level, enough[week]) - position, 0)

    return order


def _demands(rules: Rules) -> np.ndarray:
    return np.arange(rules.least_demand, rules.most_demand + 1)


def _draw_seasons(rules: Rules, seed: str, seasons: int) -> tuple[np.ndarray, np.ndarray]:
    """Demand and capacity, with a row for each week and a column for each season."""
    # Python promises that random() keeps its stream from version to version. NumPy does not.
    stream = random.Random(seed)
    shape = (2, rules.weeks, seasons)
    for_demand, for_capacity = np.reshape([stream.random() for _ in range(np.prod(shape))], shape)
    demands = _demands(rules)
    capacities = np.array(rules.capacities)
    return (
        demands[(for_demand * demands.size).astype(int)],
        capacities[(for_capacity * capacities.size).astype(int)],
    )


def _play_rule(
    rules: Rules, rule: Rule, demand: np.ndarray, capacity: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """A rule's orders in each week and season, and each season's cost."""
    orders = np.zeros_like(demand)
    stock = np.full(demand.shape[1], rules.initial_stock)
    cost = np.zeros_like(stock)
    for week in range(rules.weeks):
        orders[week] = np.rint(rule(week, stock, 0))
        stock = stock + np.minimum(orders[week], capacity[week]) - demand[week]
        cost += rules.order_cost * (orders[week] > 0)
        cost += np.maximum(rules.holding_cost * stock, -rules.waiting_cost * stock)
    return orders, cost
