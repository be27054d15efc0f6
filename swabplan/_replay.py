"""`replay`: how planning each week would have done, beside three simpler rules."""

import math
from dataclasses import dataclass, field, replace
from typing import Any, Literal

import numpy as np
import pandas as pd

from swabkit.simulation import simulate
from swabkit.support import Array, Index, as_generator, checked_count
from swabplan import _rivals
from swabplan._hindsight import hindsight_cost
from swabplan._history import History, as_history
from swabplan._planner import plans
from swabplan._rivals import Policies
from swabplan._terms import Terms

# In strides, which are weeks unless the data come monthly. Both are conventions and not tuned:
# `replay` states them as part of its rules.
_WARM_UP = 8
_TEXTBOOK_WINDOW = 4

_MAX_ORDERS = 50_000  # the simulator places each in turn, so many more would seem to hang
_NEVER = 1e300  # no inventory position falls this far below zero


@dataclass(frozen=True, kw_only=True, eq=False)
class Replay:
    """What each rule would have done. The rules are "solved once", "textbook", "plan", "smoothing".

    Attributes
    ----------
    summary
        One row a rule: its total "cost", its "fill_rate", the fill rate that it "promised"
        (weighted by the demand that came) and its number of "orders". Means over the paths.
    lower_bound
        A cost that no rule could beat, even knowing all demand. None with a target fill rate.
    demand
        The demand of each day replayed.
    forecast, order_quantity, reorder_point
        For each day and rule: the rate of demand that it assumed, and its Q and R.
    stock
        For each day and rule, stock less backorders as the day begins, on the first path.
    """

    summary: pd.DataFrame
    lower_bound: float | None
    demand: pd.Series = field(repr=False)
    forecast: pd.DataFrame = field(repr=False)
    order_quantity: pd.DataFrame = field(repr=False)
    reorder_point: pd.DataFrame = field(repr=False)
    stock: pd.DataFrame = field(repr=False)


def replay(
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
    paths: int = 100,
    rng: int | np.random.Generator | None = 0,
) -> Replay:
    """Live through a history again, knowing each week only what had happened by then.

    The first eight weeks are only learnt from. Then four rules meet the same demand and the
    same capacities, from the same opening stock, and each looks at its stock at every review:

    - "solved once": the paper's model, fitted to those eight weeks and never changed;
    - "textbook": the paper's model each week, on the last four weeks, with normal lead-time
      demand of standard deviation σ√(τ + 1);
    - "plan": `plan` each week;
    - "smoothing": the paper's model each week, on a forecast by simple exponential smoothing,
      with normal safety stock from its errors.

    With monthly data, read months for weeks. A week's or month's demand is spread evenly over
    its days, and periods of unknown demand are left out.

    Parameters
    ----------
    history, lead_time, order_cost, holding_cost, backorder_cost, fill_rate, capacity, review
        As for `plan`. The lead time is rounded up to whole days.
    shortfall_known
        As for `plan`. All four rules meet it, but only "plan" allows for "delivery": the paper's
        model takes each shortfall as known on ordering.
    paths
        How many sets of capacity draws to average over.
    rng
        A seed or generator for those draws.

    Returns
    -------
    Replay
        Each rule's cost and fill rate, and its policy and stock on each day.

    Examples
    --------
    >>> growing = 100 * 1.02 ** np.arange(150)
    >>> result = replay(growing, order_cost=200, holding_cost=0.01, backorder_cost=5)
    >>> result.summary["cost"].idxmin()
    'plan'
    """
    costs = order_cost, holding_cost, backorder_cost
    terms = Terms(lead_time, *costs, fill_rate, capacity, shortfall_known, review)
    return replay_on_terms(history, terms, paths, rng)


def replay_on_terms(history: Any, terms: Terms, paths: int = 100, rng: Any = 0) -> Replay:
    """`replay`, for terms that may also have a pack size and a minimum order."""
    terms = replace(terms, lead_time=math.ceil(terms.lead_time))
    paths = checked_count("paths", paths)
    known = as_history(history)
    cuts = _planning_points(known)
    time = np.append(0, known.days.cumsum())
    first_day = time[cuts[0]]
    demand = np.repeat(known.demand / known.days, known.days)[first_day:]
    plan_in_force = np.repeat(np.arange(cuts.size), np.diff(time[cuts], append=time[-1]))
    rules = _daily_policies(known, cuts, plan_in_force, terms)

    orders = max(np.sum(demand / rule.expected_delivery) for rule in rules.values())
    if orders > _MAX_ORDERS:
        raise ValueError(
            f"A replay would take some {orders:,.0f} orders, as deliveries are tiny beside "
            "demand. Check the capacity and the order cost."
        )
    first = rules["solved once"]
    opening_stock = max(first.order_quantity[0] + first.reorder_point[0], 0)
    seed = int(as_generator(rng).integers(2**63))  # so that all rules meet the same capacities
    problem = terms.problem(demand.mean(), lead_time=terms.lead_time)
    reviewed = np.arange(demand.size) % terms.review == 0
    rows, stock = {}, {}
    for name, rule in rules.items():
        outcome = simulate(
            problem,
            (rule.order_quantity, np.where(reviewed, rule.reorder_point, -_NEVER)),
            demand_series=demand,
            review="periodic",
            shortfall_known=terms.shortfall_known,
            initial_stock=opening_stock,
            paths=1 if terms.capacity is None else paths,
            keep_paths=True,
            rng=seed,
        )
        assert outcome.stock is not None
        stock[name] = outcome.stock[0, :-1]
        rows[name] = {
            "cost": outcome.cost.mean,
            "fill_rate": outcome.fill_rate.mean,
            "promised": np.average(rule.fill_rate, weights=demand),
            "orders": outcome.cycles.mean,
        }

    days = _day_labels(known)[first_day:]

    def by_rule(attribute: str) -> pd.DataFrame:
        return pd.DataFrame({name: getattr(rule, attribute) for name, rule in rules.items()}, days)

    return Replay(
        summary=pd.DataFrame.from_dict(rows, orient="index"),
        lower_bound=_lower_bound(demand, opening_stock, terms),
        demand=pd.Series(demand, days, name="demand"),
        forecast=by_rule("forecast"),
        order_quantity=by_rule("order_quantity"),
        reorder_point=by_rule("reorder_point"),
        stock=pd.DataFrame(stock, days),
    )


def _daily_policies(
    history: History, cuts: Index, plan_in_force: Index, terms: Terms
) -> dict[str, Policies]:
    """Each rule's policy on each day. ``plan_in_force`` is the day's position in ``cuts``."""
    pasts = [history.part(None, cut) for cut in cuts]
    # "Solved once" is the textbook rule on the whole warm-up, so it leads the same batch.
    windows = [(pasts[0], cuts[0])]
    windows += [(past, _TEXTBOOK_WINDOW * past.stride) for past in pasts]
    textbook = _rivals.textbook(windows, terms)
    planned = [
        (p.demand_rate, p.order_quantity, p.reorder_point, p.fill_rate, p.expected_delivery)
        for p in plans(pasts, [terms] * len(pasts))
    ]
    return {
        "solved once": textbook.take(np.zeros_like(plan_in_force)),
        "textbook": textbook.take(1 + plan_in_force),
        "plan": Policies(*np.transpose(planned)).take(plan_in_force),
        "smoothing": _rivals.smoothing(pasts, terms).take(plan_in_force),
    }


def _planning_points(history: History) -> Index:
    """How many periods are known at each new plan. The first waits until there is some demand."""
    stride = history.stride
    used = np.flatnonzero(history.demand)
    cuts = np.arange(_WARM_UP * stride, len(history), stride)
    cuts = cuts[cuts > used[0]] if used.size else cuts[:0]
    if not cuts.size or cuts[0] > used[-1]:
        raise ValueError(
            f"A replay needs {_WARM_UP * stride} {history.period}s with some demand to learn "
            f"from, and more demand after them. The history has {len(history)} in all, "
            f"{used.size} of them with demand."
        )
    return cuts


def _lower_bound(demand: Array, opening_stock: float, terms: Terms) -> float | None:
    if terms.backorder_cost is None:
        return None
    return hindsight_cost(
        demand,
        opening_stock,
        lead_time=int(terms.lead_time),
        order_cost=terms.order_cost,
        holding_cost=terms.holding_cost,
        backorder_cost=terms.backorder_cost,
    )


def _day_labels(history: History) -> pd.Index:
    """A label for each day, taking a week's or month's date as its first day."""
    if history.period == "day":
        return history.labels
    within = np.concatenate([np.arange(days) for days in history.days])
    return history.labels.repeat(history.days) + pd.to_timedelta(within, unit="D")
