"""Takes the paths through the steps, in blocks that fit the processor's cache."""

from dataclasses import fields
from math import ceil
from typing import Any, NamedTuple

import numpy as np

from swabkit._inputs.checks import Array
from swabkit.horizon import HorizonPolicy
from swabkit.simulation._buyer import Buyer, Supplier
from swabkit.simulation._demand import DemandModel
from swabkit.simulation._late import LateBuyer
from swabkit.simulation._results import Orders
from swabkit.simulation._warehouse import Totals, Warehouse

# Paths, at about 100 kB an array. Each block has draws of its own, so another size would change
# the results of a seeded simulation.
_BLOCK = 12_000


class Ordering(NamedTuple):
    """How to order: Q and R for each step, or by a plan until ``total`` has been bought."""

    q: Array
    r: Array
    periodic: bool
    plan: HorizonPolicy | None
    total: float
    late: bool  # shortfalls show only on delivery


def run(
    model: DemandModel,
    supplier: Supplier,
    ordering: Ordering,
    stock: Array,
    warm_up: int,
    *,
    keep_paths: bool,
) -> tuple[Totals, dict[str, Any]]:
    """Every path's totals, and the `Simulation` fields that ``keep_paths`` asks for."""
    totals, orders = [], []
    levels = np.zeros((model.steps + 1, stock.size) if keep_paths else 0)
    for block in np.array_split(np.arange(stock.size), ceil(stock.size / _BLOCK)):
        supplier.serve(block.size)
        # A lead time changes none of a plan's costs, so a plan runs without one.
        lead_time = np.zeros(block.size) if ordering.plan else model.lead_time[block]
        warehouse = Warehouse(stock[block], lead_time)
        buyer_class = LateBuyer if ordering.late else Buyer
        buyer = buyer_class(warehouse, supplier, periodic=ordering.periodic)
        if ordering.plan:
            buyer.follow(ordering.plan, ordering.total - stock[block])
        for index in range(-warm_up, 0):
            buyer.run_step(index, model.draw(index, block.size), 1.0, ordering.q[0], ordering.r[0])
        warehouse.reset_totals()
        if keep_paths:
            buyer.log = []
            levels[0, block] = warehouse.stock
        for index in range(model.steps):
            length = min(model.length - index, 1.0)
            demand = model.draw(index, block.size)
            if length < 1:
                demand = demand * length
            arrived = buyer.run_step(index, demand, length, ordering.q[index], ordering.r[index])
            if keep_paths:
                levels[index, block] += arrived
                levels[index + 1, block] = warehouse.stock
        totals.append(warehouse.totals())
        if keep_paths:
            orders.append(buyer.orders(model.step, block[0]))

    kept: dict[str, Any] = dict.fromkeys(["time", "stock", "orders"])
    if keep_paths:
        time = np.minimum(np.arange(model.steps + 1), model.length) * model.step
        kept = {"time": time, "stock": levels.T, "orders": _join_orders(orders)}
    columns = [np.concatenate(blocks) for blocks in zip(*totals, strict=True)]
    return Totals._make(columns), kept


def _join_orders(blocks: list[Orders]) -> Orders:
    columns = {}
    for field in fields(Orders):
        columns[field.name] = np.concatenate([getattr(block, field.name) for block in blocks])
    return Orders(**columns)
