"""The two parties of a simulation: who orders, and who delivers."""

import numpy as np

from swabkit._inputs.checks import TINY, Array, Index
from swabkit.distributions._base import Distribution
from swabkit.distributions._closed import Ample
from swabkit.horizon import HorizonPolicy
from swabkit.simulation._results import Orders
from swabkit.simulation._warehouse import Warehouse

# A sample this large gives the mean delivery to 0.3% of its standard deviation.
SAMPLED_DELIVERIES = 100_000
_DELIVERIES_PER_PATH = 20  # at least, so that few paths start within the same delivery
# A position that reaches R just as a step ends orders in the next one, whatever the rounding.
ALMOST_WHOLE_STEP = 1 - 1e-12
_NOTHING_LEFT = 1e-9  # of Q: what remains to be bought is only rounding error
MAX_ORDERS = 100_000  # on one path in one step; it ends a loop in which nothing is ever delivered
TOO_MANY_ORDERS = (
    f"More than {MAX_ORDERS:,} orders fall in one step; check order_quantity and capacity "
    "against demand and initial_stock."
)


class Supplier:
    """Capacity draws that depend on the path, the step and the order's turn within it alone."""

    def __init__(
        self, capacity: Distribution, rng: np.random.Generator, *, whole_units: bool
    ) -> None:
        self._capacity, self._rng, self._whole_units = capacity.flat((1,)), rng, whole_units

    def serve(self, paths: int) -> None:
        """Turn to a new block of paths, with draws of its own."""
        self._paths, self._key = paths, int(self._rng.integers(2**63))

    def deliver(self, step: int, turn: int, paths: Index, order: Array) -> Array:
        if isinstance(self._capacity, Ample):
            return order
        draws = np.random.default_rng([self._key, step % 2**32, turn]).random(self._paths)
        return np.minimum(order, self._usable(self._capacity.isf(1 - draws[paths])))

    def _usable(self, capacity: Array) -> Array:
        capacity = np.maximum(capacity, 0)
        return np.floor(capacity) if self._whole_units else capacity

    def sample(self, order: float, count: int, rng: np.random.Generator) -> Array:
        """What ``count`` orders of one size would bring."""
        return np.minimum(order, self._usable(self._capacity.sample(rng, count)))

    def long_run_excess(self, order: float, paths: int, rng: np.random.Generator) -> Array:
        """How far above R each path starts: a random point among the units of many deliveries."""
        count = max(_DELIVERIES_PER_PATH * paths, SAMPLED_DELIVERIES)
        ends = np.cumsum(self.sample(order, count, rng))
        points = rng.random(paths) * ends[-1]
        excess = ends[np.searchsorted(ends, points)] - points
        return np.ceil(excess) if self._whole_units else excess


class Buyer:
    """Places orders for all paths, and moves the warehouse on."""

    def __init__(self, warehouse: Warehouse, supplier: Supplier, *, periodic: bool) -> None:
        self._warehouse, self._supplier, self._periodic = warehouse, supplier, periodic
        self._plan: HorizonPolicy | None = None
        self.log: list[tuple[Index, Array, Array, Array]] | None = None

    def follow(self, plan: HorizonPolicy, to_buy: Array) -> None:
        """Size each order by what is left of ``to_buy``, and stop when that is nothing."""
        self._plan, self._to_buy = plan, to_buy

    def run_step(self, step: int, demand: Array, length: float, q: float, r: float) -> Array:
        """Order and serve through one step. With a log, returns what came at once as it began."""
        warehouse = self._warehouse
        # Orders follow the position, which does not depend on when deliveries arrive. So all of
        # a step's orders can be placed first, each stamped with the moment that R is reached.
        trigger = np.full(demand.size, r) if self._periodic else r + demand * ALMOST_WHOLE_STEP
        paths = (warehouse.position <= trigger).nonzero()[0]
        at_once = np.zeros(0 if self.log is None else demand.size)
        for turn in range(MAX_ORDERS):
            if self._plan:
                left = self._to_buy[paths] - warehouse.bought[paths]
                unfinished = left > _NOTHING_LEFT * q
                paths, left = paths[unfinished], left[unfinished]
            if not paths.size:
                break
            size = self._plan.order_size(left) if self._plan else np.full(paths.size, q)
            above = np.maximum(warehouse.position[paths] - r, 0)
            time = step + length * above / np.maximum(demand[paths], TINY)
            self._place(step, turn, paths, time, size, at_once)
            paths = paths[warehouse.position[paths] <= trigger[paths]]
        else:
            raise ValueError(TOO_MANY_ORDERS)
        warehouse.run_step(step, demand, length)
        return at_once

    def _place(
        self, step: int, turn: int, paths: Index, time: Array, size: Array, at_once: Array
    ) -> Array:
        """Place one order on each of ``paths``, and return what the supplier sends."""
        warehouse = self._warehouse
        amount = self._supplier.deliver(step, turn, paths, size)
        warehouse.order(paths, time, amount)
        if self.log is not None:
            self.log.append((paths, time, size, amount))
            at_once[paths] += amount * (time + warehouse.lead_time[paths] == step)
        return amount

    def orders(self, step: float, first_path: int) -> Orders:
        nothing = (np.zeros(0, np.intp), np.zeros(0), np.zeros(0), np.zeros(0))
        columns = [np.concatenate(parts) for parts in zip(nothing, *self.log or [], strict=True)]
        by_path = np.argsort(columns[0], kind="stable")
        path, time, ordered, received = (column[by_path] for column in columns)
        arrives = (time + self._warehouse.lead_time[path]) * step
        path = path + first_path
        return Orders(
            path=path, placed=time * step, arrives=arrives, ordered=ordered, received=received
        )
