"""The bookkeeping of many paths at once.

Time is counted in steps. Within a step demand flows evenly, and orders and arrivals happen at
their exact moments, so the size of the step adds no error of its own.
"""

from typing import NamedTuple

import numpy as np

from swabkit._inputs.checks import Array, Index
from swabkit.simulation._queue import Queue


class Totals(NamedTuple):
    """Each path's totals since they were last reset."""

    opening_stock: Array
    stock: Array
    orders: Array
    bought: Array
    delivered: Array
    demand: Array
    late: Array  # units that were backordered
    net_area: Array  # net stock, integrated over the steps
    backlog_area: Array  # the same for backorders


class Warehouse:
    """Stock, orders on their way, and running totals, for each path."""

    def __init__(self, stock: Array, lead_time: Array) -> None:
        self.stock = stock.copy()  # on hand less backlog
        self.position = stock.copy()  # with what is on its way
        self.lead_time = lead_time
        self._on_the_way = Queue(stock.size)
        self.reset_totals()

    def reset_totals(self) -> None:
        self.opening_stock = self.stock.copy()
        self.orders, self.bought, self.delivered, self.demand = np.zeros((4, self.stock.size))
        self.late, self.net_area, self.backlog_area = np.zeros((3, self.stock.size))

    def totals(self) -> Totals:
        return Totals._make(getattr(self, name) for name in Totals._fields)

    def order(self, paths: Index, time: Array, amount: Array) -> None:
        """Record that the supplier has sent ``amount`` to each of ``paths``."""
        self.orders[paths] += 1
        any_sent = amount > 0
        if not any_sent.all():
            paths, time, amount = paths[any_sent], time[any_sent], amount[any_sent]
        self.bought[paths] += amount
        self.position[paths] += amount
        self._on_the_way.add(paths, time + self.lead_time[paths], amount)

    def run_step(self, start: int, demand: Array, length: float) -> None:
        """Let ``demand`` flow out during one step, taking in deliveries as they come."""
        rate = demand if length == 1 else demand / length
        left, until = np.full(demand.size, length, float), start + length
        next_due = self._on_the_way.next_due
        paths = (next_due <= until).nonzero()[0]
        while paths.size:  # ends: each round takes one order from every queue it touches
            later = length - (next_due[paths] - start)
            self._drain(paths, rate[paths], left[paths] - later)
            left[paths] = later
            amount, due = self._on_the_way.take(paths)
            self.stock[paths] += amount
            self.delivered[paths] += amount
            paths = paths[due <= until]
        self._drain(slice(None), rate, left)
        self.position -= demand
        self.demand += demand

    def _drain(self, paths: Index | slice, rate: Array, duration: Array) -> None:
        used = rate * duration
        after = self.stock[paths] - used
        self.stock[paths] = after
        area = used * 0.5
        area += after
        area *= duration
        self.net_area[paths] += area
        short = (after < 0).nonzero()[0]
        if short.size:
            where = short if isinstance(paths, slice) else paths[short]
            backlog, used = -after[short], used[short]
            late = np.minimum(backlog, used)
            share = np.divide(late, used, out=np.ones(short.size), where=used > 0)
            self.late[where] += late
            self.backlog_area[where] += (backlog - late / 2) * share * duration[short]
