"""`plan`: today's order quantity and reorder point from a history of demand."""

import warnings
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Any, Literal, NamedTuple

import numpy as np

from swabplan._forecast import Forecast, check_enough, forecast
from swabplan._history import History, as_history
from swabplan._late_policy import LateShortfalls
from swabplan._open_orders import OpenOrders
from swabplan._policy import ChosenPolicy, best_policies
from swabplan._screening import screened
from swabplan._terms import Terms

# Below this mean demand in a protection interval, single units matter and demand is counted. It is
# the usual rule of thumb for when a continuous distribution will do.
_FEW_UNITS = 30

# Rules of thumb for when to add a note. They change no number.
_POOR_FILL_RATE = 0.8  # a lower one more likely comes from a slip in the inputs than from a wish
_NOTABLE_FALL = 0.1  # in the fill rate, if the record overstates the mean delivery
_MIN_SPELLS = 3  # that a history must hold, for its errors to say much

CAUTION = "Caution: "  # starts a note that must be read before the plan


@dataclass(frozen=True, kw_only=True)
class Plan:
    """Look at the stock at each review. While the inventory position is at
    or below ``reorder_point``, order ``order_quantity``. Plan again each week.

    Attributes
    ----------
    order_quantity, reorder_point
        Q and R, in units. They are whole numbers if demand is.
    cost
        Expected cost a day of ordering, holding and, where they have a price, backorders.
    fill_rate
        The expected share of demand served at once.
    demand_rate
        λ, the forecast in units a day, for the protection interval (lead time plus review).
    forecast_days
        How many of the latest days that forecast averages, in effect: the length of the moving
        average that would follow demand as closely.
    forecast_error
        Its typical error over the protection interval, as a share of the forecast.
    expected_delivery
        E[z], what an order brings on average.
    safety_stock
        R less the demand forecast for the protection interval.
    seasonal
        Whether the history shows a yearly season, which the forecast then uses.
    notes
        Sentences on whatever makes this plan less sure than usual. Those that start with
        "Caution:" come first, and should be read before acting on the plan.
    """

    order_quantity: float
    reorder_point: float
    cost: float
    fill_rate: float
    demand_rate: float
    forecast_days: int = field(repr=False)
    forecast_error: float = field(repr=False)
    expected_delivery: float = field(repr=False)
    safety_stock: float = field(default=np.nan, repr=False)
    seasonal: bool = field(default=False, repr=False)
    notes: tuple[str, ...]


def plan(
    history: Any,
    lead_time: float = 14,
    *,
    order_cost: float,
    holding_cost: float,
    backorder_cost: float | None = None,
    fill_rate: float | None = None,
    capacity: Any = None,
    shortfall_known: Literal["order", "delivery"] = "order",
    review: int = 1,
) -> Plan:
    """How much to order, and when, from a history of demand. The unit of time is the day.

    The forecast combines exponential smoothing methods, with a damped trend and a season where the
    history supports them. Demand over the lead time has the spread of that forecast's own past
    errors. It is lognormal, or negative binomial for a slow item. The policy minimises the exact
    cost.

    Parameters
    ----------
    history
        Demand in each day, week or month: a pandas Series indexed by date, as from `read_demand`,
        or a plain sequence of days. NaN is unknown, not zero. It needs 14 days, 4 weeks or
        4 months.
    lead_time
        τ, days from an order to its arrival.
    order_cost
        A, paid for each order.
    holding_cost
        h, per unit in stock per day.
    backorder_cost, fill_rate
        Give one: π, paid once for each unit backordered, or the share of demand to serve
        at once.
    capacity
        The most that the supplier can deliver on one order: a distribution as for `Problem`,
        perhaps from `fit_capacity`, whose uncertainty the plan then allows for. None: ample.
    shortfall_known
        When the buyer learns what an order brings: "order" if the supplier confirms the quantity
        at once, "delivery" if it shows only when the order arrives. With "delivery", count each
        open order in the inventory position at the quantity ordered; the reorder point then also
        covers what those orders will lack. It makes no difference with ample capacity.
    review
        Orders can be placed only every so many days.

    Returns
    -------
    Plan
        Q and R, what to expect of them, and notes on anything that makes them less sure.

    Examples
    --------
    >>> weeks = [700, 770, 665, 840, 910, 805, 980, 1050]
    >>> history = [week / 7 for week in weeks for day in range(7)]
    >>> today = plan(history, lead_time=5, order_cost=200, holding_cost=0.01, fill_rate=0.99)
    >>> print(f"Order {today.order_quantity:.0f} at {today.reorder_point:.0f}")
    Order 2539 at 949
    """
    costs = order_cost, holding_cost, backorder_cost
    terms = Terms(lead_time, *costs, fill_rate, capacity, shortfall_known, review)
    return plans([as_history(history)], [terms])[0]


class PlanWithCautions(NamedTuple):
    plan: Plan
    cautions: tuple[str, ...]  # the first of the plan's notes, which must be read before it


def plans(histories: Sequence[History], terms: Sequence[Terms]) -> list[Plan]:
    """A plan for each history, on its own terms."""
    return [each.plan for each in plans_with_cautions(histories, terms)]


def plans_with_cautions(
    histories: Sequence[History], terms: Sequence[Terms]
) -> list[PlanWithCautions]:
    """The same, with the cautions set apart. Items of one kind are solved as one batch."""
    items = [_forecast_item(history, own) for history, own in zip(histories, terms, strict=True)]
    batches = defaultdict(list)
    for position, item in enumerate(items):
        batches[item.terms.kind, item.whole_units, item.counted].append(position)
    results = {}
    for positions in batches.values():
        choices = _solve_batch([items[position] for position in positions])
        for position, choice in zip(positions, choices, strict=True):
            results[position] = _make_plan(items[position], choice)
    return [results[position] for position in range(len(items))]


class _Item(NamedTuple):
    terms: Terms
    forecast: Forecast
    variance: float  # of demand over the protection interval
    whole_units: bool
    counted: bool  # so few units come in that time that they need a count distribution
    notes: list[str]


def _forecast_item(history: History, terms: Terms) -> _Item:
    check_enough(history)
    interval = terms.protection_interval
    whole_units = history.whole_units and not _never_delivers_a_unit(terms)
    usable, screening_notes = screened(history)
    predicted = forecast(usable, interval)
    mean = predicted.rate * interval
    variance = (predicted.error * mean) ** 2
    if whole_units and history.period != "day":
        # A spell cuts through a period at each end, and that period's units fall on either side.
        # A cut at the share u splits them with a variance of u(1 − u) each, or 1/6 on average.
        variance += predicted.rate * min(history.period_days / 3, interval)
    # A count distribution has a variance of at least its mean, which is too much for steady use.
    irregular = predicted.intermittent or variance > mean / 2
    counted = whole_units and mean < _FEW_UNITS and irregular
    notes = [*_history_notes(history, interval), *screening_notes]
    return _Item(terms, predicted, variance, whole_units, bool(counted), notes)


def _never_delivers_a_unit(terms: Terms) -> bool:
    """Whether every delivery is less than one unit, but for rounding error."""
    return terms.capacity is not None and bool(terms.capacity.flat((1,)).sf(1 - 1e-12) < 1e-9)


def _solve_batch(batch: Sequence[_Item]) -> list[ChosenPolicy]:
    """The best policy for each of some items of one kind."""
    whole_units, counted = batch[0].whole_units, batch[0].counted
    rates, variances = np.transpose([(item.forecast.rate, item.variance) for item in batch])
    terms = Terms.stacked([item.terms for item in batch])
    # The solvers' warnings are of holding no stock, which the plan's notes explain.
    with warnings.catch_warnings(action="ignore", category=UserWarning):
        choices = best_policies(terms, rates, variances, whole_units=whole_units, counted=counted)

    open_orders = cache(OpenOrders)  # items with one supplier share the draws of capacity
    for i, item in enumerate(batch):
        if item.terms.shortfall_known == "delivery" and item.terms.capacity is not None:
            rate = item.forecast.rate
            error = item.variance**0.5 / (rate * item.terms.protection_interval)
            late = LateShortfalls(item.terms, open_orders(item.terms.capacity), rate, error)
            choices[i] = late.best(choices[i].order_quantity, whole_units=whole_units)
    return choices


def _make_plan(item: _Item, choice: ChosenPolicy) -> PlanWithCautions:
    rate, terms = item.forecast.rate, item.terms
    doubts = [*_service_cautions(choice, terms), *_record_cautions(choice, terms, rate)]
    cautions = tuple(CAUTION + doubt for doubt in doubts)
    result = Plan(
        order_quantity=choice.order_quantity,
        reorder_point=choice.reorder_point,
        cost=choice.cost,
        fill_rate=choice.fill_rate,
        demand_rate=rate,
        forecast_days=item.forecast.window,
        forecast_error=item.forecast.error,
        expected_delivery=choice.expected_delivery,
        safety_stock=choice.reorder_point - rate * terms.protection_interval,
        seasonal=item.forecast.seasonal,
        notes=(*cautions, *item.notes, *_frequent_orders(choice, rate, terms.review)),
    )
    return PlanWithCautions(result, cautions)


def _history_notes(history: History, interval: float) -> list[str]:
    notes = []
    period = history.period
    if history.missing:
        notes.append(
            f"Demand is unknown for {history.missing:,} of {len(history) + history.missing:,} "
            f"{period}s, which were left out. If nothing was used then, the forecast is too high."
        )
    if history.days.sum() < _MIN_SPELLS * (interval + history.stride * history.period_days):
        notes.append(
            "The history is short beside the lead time, so the forecast's error and the fill "
            "rate are rough."
        )
    if interval < history.period_days:
        notes.append(
            f"The lead time is under a {period}, and totals by {period} hide the swings from day "
            "to day. The forecast's error was widened to allow for them."
        )
    return notes


def _service_cautions(choice: ChosenPolicy, terms: Terms) -> Iterator[str]:
    """Why the plan serves little demand at once, if it does."""
    serves = f"this plan serves only {choice.fill_rate:.1%} of demand at once."
    if choice.holds_no_stock:
        yield (
            f"{serves} A backorder costs so little that holding stock does not pay: it would be "
            "cheapest to leave a standing backlog. This is the best plan that leaves none. Check "
            "the costs, or set a target fill rate."
        )
    elif choice.fill_rate < _POOR_FILL_RATE and terms.backorder_cost:
        yield (
            f"{serves} A backorder, however long it waits, costs only as much as holding a unit "
            f"for {terms.backorder_cost / terms.holding_cost:,.3g} days, so it is cheapest to let "
            "demand wait. Check the costs and their units, or set a target fill rate."
        )
    elif terms.fill_rate and terms.fill_rate < _POOR_FILL_RATE:
        yield f"{serves} The target fill rate is only {100 * terms.fill_rate:.3g}%. Check it."


def _record_cautions(choice: ChosenPolicy, terms: Terms, rate: float) -> Iterator[str]:
    """What the plan hangs on, that a record of deliveries cannot show."""
    largest = terms.largest_seen
    late = terms.shortfall_known == "delivery"
    unknown = f"the record cannot show whether the supplier can send over {largest:,.10g} units."
    if choice.order_quantity > largest:
        yield (
            f"{unknown} This plan asks for more. Its reorder point and fill rate assume that no "
            f"more comes{'' if late else ', but in that case it will cost more than shown'}."
        )
    elif late and _is_below_eoq(largest, terms, rate) and _may_send_more(terms):
        yield (
            f"{unknown} Larger orders might be cheaper, but a shortfall would show too late, so "
            "this plan asks for no more. Ask the supplier, or try one larger order."
        )
    if choice.pessimistic_fill_rate < choice.fill_rate - _NOTABLE_FALL:
        yield (
            "the record is too short to show what an order brings on average, and any error is "
            "repeated in every open order. With a mean delivery two standard errors lower, this "
            f"plan serves only about {choice.pessimistic_fill_rate:.0%} of demand at once. Plan "
            "again as deliveries come, or ask the supplier to confirm each quantity."
        )


def _is_below_eoq(quantity: float, terms: Terms, rate: float) -> bool:
    return quantity**2 * terms.holding_cost < 2 * terms.order_cost * rate


def _may_send_more(terms: Terms) -> bool:
    """Whether the fit leaves any chance of a capacity above the largest delivery on record."""
    return bool(terms.capacity.flat((1,)).sf(terms.largest_seen) > 0)


def _frequent_orders(choice: ChosenPolicy, rate: float, review: float) -> Iterator[str]:
    orders = rate * review / choice.expected_delivery
    if orders > 1:
        span, each = ("a day", "a day") if review == 1 else ("the time between reviews", "a review")
        yield (
            f"One delivery lasts less than {span}, so the plan needs {orders:,.1f} orders {each}. "
            "It assumes that the supplier takes each as a fresh order."
        )
