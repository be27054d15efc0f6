"""`simulate`: checks its arguments, sets the paths going and prices what happened."""

from typing import Any, Literal

import numpy as np

from swabkit._inputs.checks import (
    Array,
    Numbers,
    as_generator,
    check_choice,
    checked,
    checked_count,
    checked_number,
    warn,
)
from swabkit._inputs.labels import Labels
from swabkit._numerics.batches import check_problem
from swabkit.distributions._closed import Ample
from swabkit.horizon import HorizonPolicy
from swabkit.problem import CostBreakdown, Problem
from swabkit.simulation._buyer import SAMPLED_DELIVERIES, Supplier
from swabkit.simulation._demand import DemandModel, demand_model
from swabkit.simulation._late import settling_steps
from swabkit.simulation._results import Simulation, estimate, served_share
from swabkit.simulation._steps import Ordering, run
from swabkit.simulation._warehouse import Totals

_MAX_KEPT = 200_000_000  # stock levels: 1.6 GB


def simulate(
    problem: Problem,
    policy: Any,
    *,
    paths: int = 1000,
    demand: Any = None,
    demand_series: Numbers | None = None,
    step: float | None = None,
    review: Literal["continuous", "periodic"] = "continuous",
    shortfall_known: Literal["order", "delivery"] = "order",
    initial_stock: float | None = None,
    keep_paths: bool = False,
    confidence: float = 0.95,
    rng: int | np.random.Generator | None = None,
) -> Simulation:
    """Run a policy over the horizon on many random paths.

    The buyer orders Q while the inventory position is at or below R. Demand that finds no stock
    is backordered.

    Parameters
    ----------
    problem
        One instance. A price for backorders that was not given counts as zero.
    policy
        A `Policy`, a `HorizonPolicy`, or a pair ``(order_quantity, reorder_point)``. With
        ``demand_series``, each of the pair may hold one value for every step.
    paths
        How many independent runs.
    demand
        The distribution of one step's demand, drawn afresh for each step; draws below zero count as
        zero.
    demand_series
        The demand of each step, the same on all paths. Its length sets the horizon.
        Without either, demand flows at ``demand_rate``, and each path draws the amount that flows
        in its lead time from ``lead_time_demand``. That gives any distribution its exact long-run
        cost.
    step
        The length of a step; by default one unit of time with ``demand``, ``demand_series`` or
        periodic review.
    review
        "continuous" orders the moment that R is reached; "periodic" looks as each step begins.
    shortfall_known
        When the buyer learns what an order brings. With "order" it is at once, as the solvers
        assume. With "delivery", an open order counts in the inventory position at the quantity
        ordered until it arrives. Give random demand as ``demand`` then, since the number of open
        orders depends on how demand runs from one lead time to the next.
    initial_stock
        Stock at time zero, with nothing on order; a backlog is negative. By default paths start
        in the long-run state, a series starts with R + Q, and a `HorizonPolicy` with nothing.
    keep_paths
        Also return each path's stock and orders.
    confidence
        The level of the intervals.
    rng
        A seed or generator. With one seed, all policies meet the same capacity in each step.

    Returns
    -------
    Simulation
        The cost, the fill rate and other totals, each with its confidence interval.

    Examples
    --------
    >>> from scipy import stats
    >>> from swabkit import solve
    >>> problem = Problem(demand_rate=1000, order_cost=200, holding_cost=5,
    ...                   capacity=stats.expon(scale=300))
    >>> policy = solve(problem)
    >>> policy.cost in simulate(problem, policy, paths=10_000, rng=0).cost
    True
    """
    check_problem(problem)
    if problem.shape or problem._faults:
        raise ValueError(f"problem has shape {problem.shape}; simulate takes one valid instance.")
    check_choice("review", review, ("continuous", "periodic"))
    check_choice("shortfall_known", shortfall_known, ("order", "delivery"))
    paths = checked_count("paths", paths)
    confidence = checked_number("confidence", confidence, "share")
    try:
        demand_rng, supply_rng, start_rng = as_generator(rng).spawn(3)
    except TypeError:  # such as NumPy's older RandomState
        raise ValueError(f"rng is {rng!r}, which cannot be split; give a seed.") from None

    ends = isinstance(policy, HorizonPolicy)
    if ends and not (demand is demand_series is problem.lead_time_demand is None):
        raise ValueError("policy is a HorizonPolicy, which is for constant demand alone.")
    q, r = _policy_values(policy, demand_series)
    if step is None and review == "periodic":
        step = 1.0
    model = demand_model(problem, demand, demand_series, step, paths, q.min(), demand_rng)
    _check_policy_shape("order_quantity", q, model, demand_series)
    _check_policy_shape("reorder_point", r, model, demand_series)
    if keep_paths and paths * model.steps > _MAX_KEPT:
        raise ValueError(f"keep_paths would hold {paths * model.steps:,} values; use fewer paths.")

    late = shortfall_known == "delivery" and _can_hide_a_shortfall(problem, model, ends=ends)
    periodic = review == "periodic"
    supplier = Supplier(problem._capacity, supply_rng, whole_units=model.whole_units)
    warm_up = 0
    if initial_stock is not None:
        stock = np.full(paths, checked_number("initial_stock", initial_stock, "finite"))
    elif ends or demand_series is not None:
        stock = np.full(paths, 0.0 if ends else q.flat[0] + r.flat[0])
    else:
        stock = r + supplier.long_run_excess(q.item(), paths, start_rng)
        warm_up = int(np.ceil(model.lead_time.max()))
        if periodic:
            warm_up += 1  # an order may wait a step for its review
        if late:
            deliveries = supplier.sample(q.item(), SAMPLED_DELIVERIES, start_rng)
            warm_up += settling_steps(model, q.item(), deliveries, periodic=periodic)
    q, r = (np.broadcast_to(values, model.steps) for values in (q, r))
    plan = policy if ends else None
    ordering = Ordering(q, r, periodic, plan, problem.demand_rate * problem.horizon, late)
    totals, kept = run(model, supplier, ordering, stock, warm_up, keep_paths=keep_paths)
    return _summarise(problem, totals, model.step, confidence, kept)


def _check_policy_shape(name: str, values: Array, model: DemandModel, series: Any) -> None:
    if values.ndim and (series is None or values.shape != (model.steps,)):
        raise ValueError(
            f"{name} has shape {values.shape}; give one number, or with demand_series one "
            "for each of its values."
        )


def _can_hide_a_shortfall(problem: Problem, model: DemandModel, *, ends: bool) -> bool:
    """Whether it matters when a shortfall is known. Objects where "delivery" has no clear sense."""
    if isinstance(problem._capacity, Ample) or not model.lead_time.any():
        return False
    if ends:
        raise ValueError(
            "policy is a HorizonPolicy, which sizes each order by what the earlier ones brought, "
            "so it cannot run with shortfall_known='delivery' and a lead time. Give a pair "
            "(order_quantity, reorder_point)."
        )
    if np.ptp(model.lead_time) > 0:
        warn(
            "With shortfall_known='delivery', lead_time_demand is simulated as steady demand with "
            "a random lead time that each path keeps. That is not the same as random demand; for "
            "that, give the distribution of a step's demand as demand."
        )
    return True


def _policy_values(policy: Any, series: Any) -> tuple[Array, Array]:
    if isinstance(policy, HorizonPolicy):
        policy = policy.order_quantity, 0.0
    elif hasattr(policy, "order_quantity"):
        policy = policy.order_quantity, policy.reorder_point
    if not (isinstance(policy, tuple | list) and len(policy) == 2):
        raise ValueError(
            "policy must be a solved policy or a pair (order_quantity, reorder_point)."
        )
    labels = Labels()
    labels.align("demand_series", series)
    q, r = labels.align("order_quantity", policy[0]), labels.align("reorder_point", policy[1])
    return checked("order_quantity", q, "positive"), checked("reorder_point", r, "finite")


def _summarise(
    problem: Problem, totals: Totals, step: float, confidence: float, kept: dict[str, Any]
) -> Simulation:
    parts = {
        "ordering": problem.order_cost * totals.orders,
        "holding": problem.holding_cost * step * (totals.net_area + totals.backlog_area),
        "backorders": (problem.backorder_cost or 0.0) * totals.late,
        "waiting": (problem.waiting_cost or 0.0) * step * totals.backlog_area,
    }
    per_path = {
        "cost": np.sum(list(parts.values()), axis=0),
        "cycles": totals.orders,
        "demand": totals.demand,
        "delivered": totals.delivered,
        "opening_stock": totals.opening_stock,
        "closing_stock": totals.stock,
    }
    if problem.unit_cost is not None:
        parts["purchases"] = problem.unit_cost * totals.bought
    fields: dict[str, Any] = {name: estimate(v, confidence) for name, v in per_path.items()}
    return Simulation(
        fill_rate=served_share(totals.late, totals.demand, confidence),
        breakdown=CostBreakdown(**{k: estimate(v, confidence) for k, v in parts.items()}),
        **fields,
        **kept,
    )
