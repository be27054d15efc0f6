"""The best Q and R for a buyer who learns of a shortfall only on delivery.

An order placed at a review arrives τ later, and the next one a review later still. So between
those two moments, the net stock is the true position at that review less the demand since.
"""

import math

import numpy as np

from swabkit.distributions import from_moments
from swabkit.support import Array, as_distribution
from swabplan._open_orders import OpenOrders
from swabplan._policy import Choice
from swabplan._terms import Terms

_PATHS_TO_COMPARE, _PATHS_TO_PRICE = 2048, 16_384
_MOST_NARROWINGS = 40
# Where the search for R first looks, as probabilities of a stockout.
_SHARES = np.array([0.999, 0.95, 0.8, 0.5, 0.25, 0.1, 0.03, 0.01, 1e-3, 1e-5, 1e-8, 1e-15])
_NO_SERVICE = 0.01  # a cheapest fill rate this low means that stock does not pay
_FLATTERY = 2  # standard errors by which a record could well overstate the mean delivery


class LateShortfalls:
    """The policies for one forecast: a rate, and its error over the protection interval."""

    def __init__(self, terms: Terms, orders: OpenOrders, rate: float, error: float) -> None:
        self._terms, self._orders, self._rate = terms, orders, rate
        self._capacity = terms.capacity.flat((1,))
        interval = terms.protection_interval
        self._review = interval - terms.lead_time
        # A shortfall is seen at the first review after its delivery.
        unseen = self._review * math.ceil(round(terms.lead_time / self._review, 9))
        self._while_open = rate * unseen, rate * error * math.sqrt(unseen * interval)
        self._demand_over_forecast = as_distribution("demand", from_moments("lognormal", 1, error))

    def best(self, known_at_once: float, *, whole_units: bool = False) -> Choice:
        """The cheapest policy, given the best Q when shortfalls are known at once."""
        # Asking for more than is ever sent brings nothing, and hides more.
        largest = self._capacity.support[1].item()
        if largest == np.inf:
            largest = self._capacity.isf(1e-3 * self._capacity.sf(0.0)).item()
        most = min(2 * known_at_once, largest, self._terms.largest_seen)
        tried: dict[float, float] = {}

        def cheapest(*quantities: float) -> float:
            for q in {min(q, most) for q in quantities} - tried.keys():
                tried[q] = self._choice(q, _PATHS_TO_COMPARE).cost
            return min(tried, key=tried.__getitem__)

        q = cheapest(most, most / 2, most / 4, most / 8)
        while q == min(tried) and q > 1e-6 * most:
            q = cheapest(q / 2)
        for ratio in 2 ** (1 / 2), 2 ** (1 / 4), 2 ** (1 / 8):
            q = cheapest(q / ratio, q * ratio)
        # Where a capacity has a probability of its own, the cost has a corner.
        q = cheapest(
            *self._capacity.isf(self._capacity.sf(q * np.array([0.8, 0.9, 1]))).clip(q / 2)
        )
        q = self._terms.in_lots(max(round(q), 1) if whole_units else q).item()
        choice = self._choice(q, _PATHS_TO_PRICE)
        if self._terms.fill_rate is None and choice.fill_rate < _NO_SERVICE:
            return self._choice(min(known_at_once, most), _PATHS_TO_PRICE, idle=True)
        r = float(math.ceil(choice.reorder_point - 1e-6)) if whole_units else choice.reorder_point
        if self._terms.largest_seen < np.inf:
            worse = self._orders.true_position(q, *self._while_open, _PATHS_TO_COMPARE, _FLATTERY)
            short = self._price(np.array([r]), *worse)[1].item()
            choice = choice._replace(fill_rate_if_flattered=1 - short)
        return choice._replace(reorder_point=r)

    def _choice(self, q: float, paths: int, *, idle: bool = False) -> Choice:
        """This Q with its best R."""
        position = self._orders.true_position(q, *self._while_open, paths)
        r = 0.0 if idle else self._reorder_point(*position)
        running, short = (values.item() for values in self._price(np.array([r]), *position))
        delivery = self._capacity.limited_moments(min(q, self._terms.largest_seen))[0].item()
        ordering = self._terms.order_cost * self._rate / delivery
        return Choice(q, r, ordering + running, 1 - short, delivery, idle)

    def _reorder_point(self, y: Array, weights: Array) -> float:
        """Found on a grid that narrows, since the cost may have several local minima in R."""
        target, mean = self._terms.fill_rate, self._rate * self._terms.protection_interval
        # The grid runs from no stock ever, through matching quantiles of D and −y, to no backorder.
        demand = mean * self._demand_over_forecast.isf(_SHARES)
        r = np.append(-y[-1], demand - np.interp(_SHARES, weights.cumsum(), y))
        for _ in range(_MOST_NARROWINGS):
            running, short = self._price(r, y, weights)
            if target is None:
                at = int(running.argmin())
                ends = np.clip([at - 1, at + 1], 0, r.size - 1)
                best, close = r[at], np.ptp(running[[at, *ends]]) <= 1e-5 * running[at]
            else:
                at = int(np.sum(short > 1 - target))
                ends = np.clip([at - 1, at], 0, r.size - 1)
                best = np.interp(target, 1 - short[ends], r[ends])
                close = np.ptp(short[ends]) <= 1e-3 * min(target, 1 - target)
            if close:
                break
            r = np.linspace(r[ends[0]], r[ends[1]], 9)
        return float(best)

    def _price(self, r: Array, y: Array, weights: Array) -> tuple[Array, Array]:
        """For each R: the daily cost apart from ordering, and the share of demand backordered."""
        terms, position = self._terms, r[:, None] + y
        # The forecast demand by the start, middle and end of the spell, and the mean backlog then.
        # The forecast errs by the same share throughout, so a busy spell holds more of the demand.
        by = self._rate * (terms.lead_time + self._review * np.array([0, 0.5, 1]))
        scale = np.maximum(by, 1e-12 * by[-1])[:, None, None]
        start, middle, end = scale * self._demand_over_forecast.loss(position / scale) @ weights
        short = np.clip((end - start) / (self._rate * self._review), 0, 1)
        backlog = (start + 4 * middle + end) / 6  # Simpson's rule
        stock = np.maximum(position @ weights - by[1] + backlog, 0)
        backordering = (terms.backorder_cost or 0) * self._rate * short
        return terms.holding_cost * stock + backordering, short
