"""A buyer who learns of a shortfall only on delivery, and how long such a buyer takes to settle."""

import math

import numpy as np

from swabkit._inputs.checks import TINY, Array, Index, warn
from swabkit.simulation._buyer import (
    ALMOST_WHOLE_STEP,
    MAX_ORDERS,
    TOO_MANY_ORDERS,
    Buyer,
    Supplier,
)
from swabkit.simulation._demand import DemandModel
from swabkit.simulation._queue import Queue
from swabkit.simulation._warehouse import Warehouse

_WARM_UP_RESIDUE = (
    1e-4  # of the start, that a warm-up may leave: far less than the noise of a simulation
)
_MAX_LEAD_TIMES = 1000  # in a warm-up, which bounds its time
_ESCAPE_SAFETY_FACTOR = 3  # the time to leave a stuck state is known only roughly
# Shares of a step or of an order that are only rounding error.
_END_OF_STEP = 1e-9
_NO_SHORTFALL = 1e-12
_NO_DRIFT = 1e-9


class LateBuyer(Buyer):
    """Counts each open order in the inventory position at the quantity ordered."""

    def __init__(self, warehouse: Warehouse, supplier: Supplier, *, periodic: bool) -> None:
        super().__init__(warehouse, supplier, periodic=periodic)
        self._shortfalls = Queue(warehouse.stock.size)
        self._hidden = np.zeros(warehouse.stock.size)  # their total, which the buyer still expects

    def run_step(self, step: int, demand: Array, length: float, q: float, r: float) -> Array:
        # All of a step's orders can still be placed first, as long as each path takes in the
        # shortfalls that show before its next order.
        paths, now = np.arange(demand.size), np.full(demand.size, float(step))
        at_once = np.zeros(0 if self.log is None else demand.size)
        for turn in range(MAX_ORDERS):
            time = self._next_order(paths, now, step, demand, length, r)
            paths, time = paths[time < np.inf], time[time < np.inf]
            if not paths.size:
                break
            size = np.full(paths.size, q)
            missing = size - self._place(step, turn, paths, time, size, at_once)
            short = missing > 0
            due = time + self._warehouse.lead_time[paths]
            self._shortfalls.add(paths[short], due[short], missing[short])
            self._hidden[paths] += missing
        else:
            raise ValueError(TOO_MANY_ORDERS)
        self._warehouse.run_step(step, demand, length)
        return at_once

    def _next_order(
        self, paths: Index, now: Array, step: int, demand: Array, length: float, r: float
    ) -> Array:
        """When each path next orders in this step, or infinity. ``now`` follows its deliveries."""
        # A periodic review sees what has come by the step's start. What comes at the very end of
        # a step belongs to the next one.
        last = step if self._periodic else step + length * (1 - _END_OF_STEP)
        time, active = np.empty(paths.size), np.arange(paths.size)
        while active.size:  # ends: each round takes one shortfall from every path that stays
            these = paths[active]
            above = self._warehouse.position[these] + self._hidden[these] - r
            used = 0.0 if self._periodic else demand[these] * ALMOST_WHOLE_STEP
            reached = step + length * np.clip(above, 0, used) / np.maximum(demand[these], TINY)
            time[active] = np.where(above <= used, np.maximum(reached, now[these]), np.inf)
            due = self._shortfalls.next_due[these]
            shows = due <= np.minimum(time[active], last)
            active, these = active[shows], these[shows]
            now[these] = np.maximum(now[these], due[shows])
            missing, following = self._shortfalls.take(these)
            # With nothing left open, start again from zero so that rounding cannot build up.
            self._hidden[these] = np.where(following < np.inf, self._hidden[these] - missing, 0)
        return time


def settling_steps(model: DemandModel, order: float, deliveries: Array, *, periodic: bool) -> int:
    """How many steps it takes to forget a start with nothing on order.

    A share ρ of what is ordered in one lead time fails to come, and is ordered again in the next.
    So the start fades as ρ to the power of the lead times that have passed.
    """
    lead_time = np.ceil(model.lead_time) if periodic else model.lead_time
    delivery = deliveries.mean()
    missing = order - delivery
    if not _NO_SHORTFALL * order < missing < order:
        return 0
    lead_times = math.log(_WARM_UP_RESIDUE) / math.log(missing / order)

    # That fails where a whole number of deliveries nearly matches a lead time's demand. The number
    # of open orders then sticks, until drift or chance has moved the stock by about a shortfall.
    demand = model.mean * lead_time.mean()
    count = max(round(demand / delivery), 1)
    drift = abs(count * delivery - demand)
    variance = count * deliveries.var() + lead_time.mean() * model.standard_deviation**2
    pace = max(drift, variance / missing)
    if pace > _NO_DRIFT * order:
        lead_times += _ESCAPE_SAFETY_FACTOR * missing / pace

    if lead_times > _MAX_LEAD_TIMES:
        warn(
            f"With shortfall_known='delivery', this policy may take more than {_MAX_LEAD_TIMES:,} "
            f"lead times to reach its long-run state: it orders {order:g}, and an order brings "
            f"{delivery:.4g} on average. The paths start after that many. Order less, or give "
            "initial_stock."
        )
    return math.ceil(min(lead_times, _MAX_LEAD_TIMES) * lead_time.max())
