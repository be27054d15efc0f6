"""The least that any buyer could have paid, knowing all demand in advance."""

import numpy as np

from swabkit.support import Array


def hindsight_cost(
    demand: Array,
    opening_stock: float,
    *,
    lead_time: int,
    order_cost: float,
    holding_cost: float,
    backorder_cost: float,
) -> float:
    """A lower bound on the cost of every policy that orders as days begin, whatever the capacity.

    The opening stock goes first, so the cost of holding it is the same for all. Any later unit
    is either backordered, at π, or came in a delivery and has been held at least since the latest
    one. So a policy pays at least A for each day with an arrival, and for each unit the lesser of π
    and h times the time since the latest arrival. The best set of arrival days is found by
    Wagner and Whitin's recursion. A limit on capacity can only add to this.
    """
    opening_left = np.maximum(opening_stock - np.append(0, demand.cumsum()), 0)
    from_opening = -np.diff(opening_left)
    share_of_day = np.divide(from_opening, demand, out=np.ones(demand.size), where=demand > 0)
    opening_cost = holding_cost * np.sum((opening_left[1:] + from_opening / 2) * share_of_day)
    net_demand = demand - from_opening

    # A unit's cost is concave in time, so the mean of a day's two ends does not overstate it.
    unit_cost = np.minimum(holding_cost * np.arange(demand.size + 1), backorder_cost)
    mean_unit_cost = (unit_cost[:-1] + unit_cost[1:]) / 2
    # best[t] is the least cost of the days before t. To begin with, nothing arrives at all.
    best = np.append(0, backorder_cost * net_demand.cumsum())
    for day in range(lead_time, demand.size):
        cost_since_arrival = np.cumsum(net_demand[day:] * mean_unit_cost[: demand.size - day])
        best[day + 1 :] = np.minimum(best[day + 1 :], best[day] + order_cost + cost_since_arrival)
    return float(opening_cost + best[-1])
