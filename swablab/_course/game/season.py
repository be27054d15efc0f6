"""A season as version 1 of the decisions file stores it, and the accounts of playing it.

A season holds its rules, its random draws and its rivals' orders, all as whole numbers. So a
stored file needs no random stream, solver or default of the release that reads it.
"""

import hashlib
import json
from collections.abc import Sequence
from dataclasses import asdict, dataclass

FORMAT, FORMAT_VERSION = "swabkit-game", 1
LARGEST_ORDER = 9999
RIVALS = {"eoq": "The EOQ", "paper": "The paper's policy", "optimal": "The optimal policy"}


@dataclass(frozen=True)
class Rules:
    """What every buyer is told. Each demand in the range is equally likely, as is each capacity."""

    weeks: int
    initial_stock: int
    order_cost: int
    holding_cost: int
    waiting_cost: int
    least_demand: int
    most_demand: int
    capacities: list[int]


@dataclass(frozen=True)
class Rival:
    """A rule's orders in this season, its levels in the first week, and its cost in general."""

    orders: list[int]
    reorder_point: int
    order_up_to: int
    expected_cost: int
    low_cost: int  # the 10th percentile over seasons
    high_cost: int  # the 90th
    beats_optimal: int  # percent of seasons


@dataclass(frozen=True)
class Season:
    seed: int
    rules: Rules
    demand: list[int]
    capacity: list[int]
    rivals: dict[str, Rival]

    @property
    def fingerprint(self) -> str:
        """Tells seasons apart, and shows an edit. It is no signature: anyone can work it out."""
        text = json.dumps(asdict(self), sort_keys=True, separators=(",", ":"))
        return hashlib.sha256(text.encode()).hexdigest()[:16]


@dataclass(frozen=True)
class Accounts:
    """`stock` starts with the opening stock, and then has each week's closing stock."""

    orders: Sequence[int]
    stock: list[int]
    ordering: int
    holding: int
    waiting: int

    @property
    def cost(self) -> int:
        return self.ordering + self.holding + self.waiting


def accounts(season: Season, orders: Sequence[int]) -> Accounts:
    """Play a whole season's orders. web/accounts.js does the same in the browser."""
    rules, stock = season.rules, [season.rules.initial_stock]
    for order, capacity, demand in zip(orders, season.capacity, season.demand, strict=True):
        stock.append(stock[-1] + min(order, capacity) - demand)
    return Accounts(
        orders=orders,
        stock=stock,
        ordering=rules.order_cost * sum(order > 0 for order in orders),
        holding=rules.holding_cost * sum(max(kits, 0) for kits in stock[1:]),
        waiting=rules.waiting_cost * sum(max(-kits, 0) for kits in stock[1:]),
    )
