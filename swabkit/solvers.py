"""`solve`, `evaluate` and `solve_service_level`: the ways in to the long-run models."""

from dataclasses import replace
from typing import Literal

import numpy as np

from swabkit import models
from swabkit._exact import cost, loss_warning, optimum, service
from swabkit._inputs.checks import Numbers, check_choice, warn
from swabkit._numerics import tuned
from swabkit._numerics.batches import check_problem, compute
from swabkit._numerics.decorators import require_backorder_cost
from swabkit._numerics.results import make_policy, warn_if_backorders_pay
from swabkit.problem import Policy, Problem

__all__ = ["evaluate", "solve", "solve_service_level"]

_ROUNDING = 1e-12  # a fill rate this close to 1 has no backorders

# When to warn that demand may come in whole units. These are judgements: its mean is small, and
# rounding R down could add a tenth to the share that is backordered. A loss in the fill rate below
# the first bound never warns, and one above the second always does.
_SMALL_COUNT = 50
_SHORTAGE_DIVISOR = 10
_FILL_RATE_LOSS_BOUNDS = (0.001, 0.005)
_WHOLE_TOLERANCE = 1e-6  # an R this little below a whole number is that number


def solve(problem: Problem, method: Literal["paper", "exact"] = "paper") -> Policy:
    """The best order quantity and reorder point.

    Parameters
    ----------
    problem
        One instance or a batch. Its ``capacity`` and ``lead_time_demand`` choose the model.
    method
        "paper" follows the paper's equations to the cheapest local minimum of its cost K, and
        warns if the true long-run cost of that policy is over 5% above the lowest, in any instance.
        "exact" minimises that cost, and also takes a waiting cost and a backorder cost too low for
        the paper's method.

    Returns
    -------
    Policy
        Q and R, with their cost and service. For a batch, each is an array of the problem's
        shape.

    Examples
    --------
    >>> from scipy import stats
    >>> problem = Problem(demand_rate=1000, order_cost=200, holding_cost=5,
    ...                   capacity=stats.expon(scale=300))
    >>> policy = solve(problem)
    >>> print(f"{policy.order_quantity:.2f} units, costing {policy.cost:.2f}")
    335.18 units, costing 1675.91
    """
    _check(problem, method)
    if problem.lead_time_demand is None and not (method == "exact" and _prices_shortage(problem)):
        # Nothing is ever backordered, and then the paper's cost is exact.
        policy = models.model_1(problem) if problem.capacity is None else models.model_2(problem)
        if problem.waiting_cost is not None and np.any(problem.waiting_cost > 0):
            warn_if_backorders_pay(problem, policy.order_quantity)
        elif problem.backorder_cost is not None:
            loss_warning.warn_if_costly(problem, policy)
        return replace(policy, method=method)
    if method == "paper":
        policy = models.model_3(problem) if problem.capacity is None else models.model_4(problem)
        loss_warning.warn_if_costly(problem, policy)
        return policy
    if not _prices_shortage(problem):
        raise ValueError(
            "backorder_cost is missing, and demand may be backordered. Give backorder_cost, "
            "waiting_cost or both, or state a target with solve_service_level."
        )
    policy = make_policy(problem, compute(problem, optimum.optimum), method)
    count = np.count_nonzero(policy.holds_no_stock)
    if count:
        where = f" in {count} of {np.size(policy.cost)} instances" if problem.shape else ""
        warn(
            f"Holding no stock is best{where}: backorder_cost is so low that it is cheapest to "
            "backorder all demand. See holds_no_stock; a waiting_cost would rule this out."
        )
    _warn_if_units_matter(problem, policy)
    return policy


def evaluate(
    problem: Problem,
    order_quantity: Numbers,
    reorder_point: Numbers | None = None,
    method: Literal["paper", "exact"] = "paper",
) -> Policy:
    """The cost and service of a given policy.

    Parameters
    ----------
    problem
        One instance or a batch.
    order_quantity, reorder_point
        Q and R; arrays broadcast with the problem. With constant demand, R defaults to
        ``demand_rate * lead_time``.
    method
        "paper" is the paper's K; "exact" is the true long-run cost, in which a price for backorders
        that was not given counts as zero. With a discrete distribution of whole units it rounds Q,
        and rounds R down.

    Returns
    -------
    Policy
        The given Q and R, with their cost and service.

    Examples
    --------
    >>> from scipy import stats
    >>> problem = Problem(demand_rate=1000, order_cost=200, holding_cost=5, backorder_cost=50,
    ...     capacity=stats.expon(scale=300), lead_time_demand=stats.gamma(9, scale=20))
    >>> policy = evaluate(problem, order_quantity=300, reorder_point=250, method="exact")
    >>> print(f"{policy.cost:.3f}, with {policy.fill_rate:.2%} served at once")
    3215.096, with 97.64% served at once
    """
    _check(problem, method)
    problem, q = problem._with_argument("order_quantity", order_quantity, "positive")
    if reorder_point is not None:
        problem, r = problem._with_argument("reorder_point", reorder_point, "finite")
    elif problem.lead_time_demand is None:
        r = problem._lead_time_demand.mean
    else:
        raise ValueError("reorder_point is missing; with random demand, a policy needs one.")

    formula = cost.evaluate if method == "exact" else tuned.policy
    columns = compute(problem, formula, order_quantity=q, reorder_point=r)
    may_backorder = problem.lead_time_demand is not None or np.any(
        columns["fill_rate"] < 1 - _ROUNDING
    )
    if method == "paper" and may_backorder:
        require_backorder_cost(problem)
    policy = make_policy(problem, columns, method)
    _warn_if_units_matter(problem, policy)
    return policy


def solve_service_level(
    problem: Problem, *, fill_rate: Numbers | None = None, cycle_service: Numbers | None = None
) -> Policy:
    """The policy with the lowest exact ordering and holding cost that meets a service target.

    The target takes the place of a price for backorders, and the policy's
    ``implied_backorder_cost`` is the price that it amounts to.

    Parameters
    ----------
    problem
        One instance or a batch, without ``backorder_cost`` or ``waiting_cost``.
    fill_rate
        The share of demand that must be served at once.
    cycle_service
        The probability of no stockout in a cycle, P(lead-time demand ≤ R). Give one of the two.

    Returns
    -------
    Policy
        Q and R, priced by the exact method. Its cost holds nothing for backorders.

    Examples
    --------
    >>> from scipy import stats
    >>> problem = Problem(demand_rate=1000, order_cost=200, holding_cost=5,
    ...                   lead_time_demand=stats.norm(180, 60))
    >>> policy = solve_service_level(problem, cycle_service=0.975)
    >>> print(f"R = {policy.reorder_point:.1f}")
    R = 297.6
    """
    check_problem(problem)
    if (fill_rate is None) == (cycle_service is None):
        raise ValueError("Give one target: either fill_rate or cycle_service.")
    if _prices_shortage(problem):
        warn("The service target takes the place of backorder_cost and waiting_cost.")
    if fill_rate is None:
        problem, target = problem._with_argument("cycle_service", cycle_service, "share")
        columns = compute(problem, service.for_cycle_service, target=target)
    else:
        problem, target = problem._with_argument("fill_rate", fill_rate, "share")
        columns = compute(problem, service.for_fill_rate, target=target)
    policy = make_policy(problem, columns, "exact")
    _warn_if_units_matter(problem, policy)
    return policy


def _warn_if_units_matter(problem: Problem, policy: Policy) -> None:
    """Warn if demand looks like small counts, and R is a fraction that no stock can equal."""
    demand, r = problem._lead_time_demand, policy.reorder_point
    if not demand.counts or demand.mean > _SMALL_COUNT:
        return
    with np.errstate(all="ignore"):
        # The most that the fill rate can lose if R is rounded down.
        lost = (r + _WHOLE_TOLERANCE) % 1 * demand.sf(np.floor(r)) / policy.expected_delivery
    tolerated = np.clip((1 - policy.fill_rate) / _SHORTAGE_DIVISOR, *_FILL_RATE_LOSS_BOUNDS)
    if np.any(lost > tolerated):
        warn(
            "lead_time_demand holds small whole numbers, but is taken to flow continuously. In "
            "whole units this policy would serve less than it promises. For a whole Q and R, "
            "write swabkit.from_observations(..., whole_units=True)."
        )


def _prices_shortage(problem: Problem) -> bool:
    waiting = problem.waiting_cost is not None and bool(np.any(problem.waiting_cost > 0))
    return waiting or problem.backorder_cost is not None


def _check(problem: Problem, method: str) -> None:
    check_problem(problem)
    check_choice("method", method, ("paper", "exact"))
