"""The best Q and R for a buyer who learns of a shortfall only on delivery.

An order placed at a review arrives τ later, and the next one a review later still. So between
those two moments, the net stock is the true position at that review less the demand since.
"""

import math

import numpy as np

from swabkit.distributions import from_moments
from swabkit.support import Array, as_distribution
from swabplan._open_orders import OpenOrders
from swabplan._policy import ROUNDING_SLACK, ChosenPolicy
from swabplan._terms import Terms

# The sizes and tolerances of the two searches trade accuracy for time, and are not derived.
# tools/benchmarks/shortfalls.py measures the accuracy that they give.
_PATHS_TO_COMPARE = 2048  # few will do to rank the order quantities, which meet the same draws
_PATHS_TO_PRICE = 16_384  # the chosen one's R and fill rate are promised, and need more

# The search for Q halves it, and then steps by these ever smaller ratios.
_REFINING_RATIOS = (2 ** (1 / 2), 2 ** (1 / 4), 2 ** (1 / 8))
_MIN_Q_SHARE = 1e-6  # of the largest Q; it ends the halving if the cost never turns up
_NEGLIGIBLE_TAIL = 1e-3  # a capacity without an upper end is taken to end with this much left
_CORNER_PROBES = np.array([0.8, 0.9, 1])  # times Q: where to look for a capacity's nearby atoms

# The search for R first looks at these probabilities of a stockout, which span every target.
_STOCKOUT_PROBABILITIES = np.array(
    [0.999, 0.95, 0.8, 0.5, 0.25, 0.1, 0.03, 0.01, 1e-3, 1e-5, 1e-8, 1e-15]
)
_GRID_POINTS = 9  # so that each narrowing leaves a quarter of the range, or less
_MAX_NARROWINGS = 40  # more than a float's digits could use
_COST_TOLERANCE = 1e-5  # as a share of the cost
_FILL_RATE_TOLERANCE = 1e-3  # as a share of the target or of what it leaves unserved

_NO_SERVICE = 0.01  # a cheapest fill rate this low means that stock does not pay
# Standard errors by which a record could well overstate the mean delivery: the usual 95% margin.
_PESSIMISTIC_Z = 2


class LateShortfalls:
    """The policies for one forecast: a rate, and its error over the protection interval."""

    def __init__(self, terms: Terms, orders: OpenOrders, rate: float, error: float) -> None:
        self._terms, self._orders, self._rate = terms, orders, rate
        self._capacity = terms.capacity.flat((1,))
        interval = terms.protection_interval
        self._review = interval - terms.lead_time
        # A shortfall is seen at the first review after its delivery.
        days_unseen = self._review * math.ceil(round(terms.lead_time / self._review, 9))
        self._demand_while_open = (
            rate * days_unseen,
            rate * error * math.sqrt(days_unseen * interval),
        )
        self._demand_over_forecast = as_distribution("demand", from_moments("lognormal", 1, error))

    def best(self, known_at_once: float, *, whole_units: bool = False) -> ChosenPolicy:
        """The cheapest policy, given the best Q when shortfalls are known at once."""
        # Asking for more than is ever sent brings nothing, and hides more.
        largest = self._capacity.support[1].item()
        if largest == np.inf:
            largest = self._capacity.isf(_NEGLIGIBLE_TAIL * self._capacity.sf(0.0)).item()
        max_q = min(2 * known_at_once, largest, self._terms.largest_seen)
        q = self._order_quantity(max_q)
        if whole_units:
            q = max(round(q), 1)
        q = self._terms.round_to_lots(q).item()

        choice = self._choice(q, _PATHS_TO_PRICE)
        if self._terms.fill_rate is None and choice.fill_rate < _NO_SERVICE:
            return self._choice(min(known_at_once, max_q), _PATHS_TO_PRICE, holds_no_stock=True)
        r = choice.reorder_point
        if whole_units:
            r = float(math.ceil(r - ROUNDING_SLACK))
        if self._terms.largest_seen < np.inf:
            worse = self._orders.true_position(
                q, *self._demand_while_open, _PATHS_TO_COMPARE, _PESSIMISTIC_Z
            )
            short = self._price(np.array([r]), *worse)[1].item()
            choice = choice._replace(pessimistic_fill_rate=1 - short)
        return choice._replace(reorder_point=r)

    def _order_quantity(self, max_q: float) -> float:
        """The cheapest Q up to ``max_q``, each with its best R."""
        costs: dict[float, float] = {}

        def cheapest(*quantities: float) -> float:
            """Try these too, and return the best so far."""
            for q in {min(q, max_q) for q in quantities} - costs.keys():
                costs[q] = self._choice(q, _PATHS_TO_COMPARE).cost
            return min(costs, key=costs.__getitem__)

        q = cheapest(max_q, max_q / 2, max_q / 4, max_q / 8)
        while q == min(costs) and q > _MIN_Q_SHARE * max_q:
            q = cheapest(q / 2)
        for ratio in _REFINING_RATIOS:
            q = cheapest(q / ratio, q * ratio)
        # Where a capacity has a probability of its own, the cost has a corner.
        corners = self._capacity.isf(self._capacity.sf(q * _CORNER_PROBES))
        return cheapest(*corners.clip(q / 2))

    def _choice(self, q: float, paths: int, *, holds_no_stock: bool = False) -> ChosenPolicy:
        """This Q with its best R."""
        position = self._orders.true_position(q, *self._demand_while_open, paths)
        r = 0.0 if holds_no_stock else self._reorder_point(*position)
        running, short = self._price(np.array([r]), *position)
        delivery = self._capacity.limited_moments(min(q, self._terms.largest_seen))[0].item()
        ordering = self._terms.order_cost * self._rate / delivery
        return ChosenPolicy(
            q, r, ordering + running.item(), 1 - short.item(), delivery, holds_no_stock
        )

    def _reorder_point(self, y: Array, weights: Array) -> float:
        """Found on a grid that narrows, since the cost may have several local minima in R."""
        target = self._terms.fill_rate
        mean = self._rate * self._terms.protection_interval
        # The grid runs from no stock ever, through matching quantiles of D and −y, to no backorder.
        demand = mean * self._demand_over_forecast.isf(_STOCKOUT_PROBABILITIES)
        r = np.append(-y[-1], demand - np.interp(_STOCKOUT_PROBABILITIES, weights.cumsum(), y))
        for _ in range(_MAX_NARROWINGS):
            running, short = self._price(r, y, weights)
            if target is None:
                at = int(running.argmin())
                ends = np.clip([at - 1, at + 1], 0, r.size - 1)
                best = r[at]
                converged = np.ptp(running[[at, *ends]]) <= _COST_TOLERANCE * running[at]
            else:
                at = int(np.sum(short > 1 - target))
                ends = np.clip([at - 1, at], 0, r.size - 1)
                best = np.interp(target, 1 - short[ends], r[ends])
                converged = np.ptp(short[ends]) <= _FILL_RATE_TOLERANCE * min(target, 1 - target)
            if converged:
                break
            r = np.linspace(r[ends[0]], r[ends[1]], _GRID_POINTS)
        return float(best)

    def _price(self, r: Array, y: Array, weights: Array) -> tuple[Array, Array]:
        """For each R: the daily cost apart from ordering, and the share of demand backordered."""
        terms = self._terms
        position = r[:, None] + y
        # The forecast demand by the start, middle and end of the spell, and the mean backlog then.
        # The forecast errs by the same share throughout, so a busy spell holds more of the demand.
        expected = self._rate * (terms.lead_time + self._review * np.array([0, 0.5, 1]))
        scale = np.maximum(expected, 1e-12 * expected[-1])[:, None, None]  # never zero
        start, middle, end = scale * self._demand_over_forecast.loss(position / scale) @ weights
        short = np.clip((end - start) / (self._rate * self._review), 0, 1)
        backlog = (start + 4 * middle + end) / 6  # Simpson's rule
        stock = np.maximum(position @ weights - expected[1] + backlog, 0)
        backordering = (terms.backorder_cost or 0) * self._rate * short
        return terms.holding_cost * stock + backordering, short
