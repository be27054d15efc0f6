"""From a formula's columns to a `Policy`, with an error or a mark where there is no answer."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from swabkit._inputs.checks import Array, Mask, first_true_index, warn
from swabkit._inputs.labels import Labels
from swabkit._numerics.batches import Batch, Columns, as_batch, unwrap_scalar
from swabkit.problem import CostBreakdown, Policy, Problem, _batch_error

TOO_EXTREME = "the numbers are too large or too small to work with; change the units"
# It says where, since most functions and notebooks that pass this advice on have no `method`.
EXACT_METHOD = "the exact method: swabkit.solve(problem, method='exact') in Python, or notebook 10"


class NoPolicyReason(NamedTuple):
    """Why a formula may find no policy: in a few words, and at length for one instance."""

    reason: str
    explain: Callable[[Batch], str]


def policy_columns(
    batch: Batch,
    q: Array,
    r: Array,
    *,
    delivery: Array,
    stock: Any,
    short: Any,
    backlog: Any = 0.0,
    stockout: Array | None = None,
) -> Columns:
    """A policy's results from its mean delivery, stock and backlog, and the share backordered.

    ``stockout`` is P(D > R), if the caller has it already.
    """
    demand = batch.demand_rate * batch.horizon
    cycles = demand / delivery
    parts = {
        "ordering": cycles * batch.order_cost,
        "holding": batch.horizon * batch.holding_cost * stock,
        "backordering": demand * batch.backorder_cost * short,
        "waiting": batch.horizon * batch.waiting_cost * backlog,
    }
    return parts | {
        "cost": sum(parts.values()),
        "order_quantity": q,
        "reorder_point": r,
        "cycles": cycles,
        "backorders": short * delivery,
        "fill_rate": np.clip(1 - short, 0, 1),
        "cycle_service": 1 - (batch.lead_time_demand.sf(r) if stockout is None else stockout),
        "expected_delivery": delivery,
        "above_capacity": q > batch.capacity.support[1],
    }


def make_policy(
    problem: Problem, columns: Columns, method: str, failure: NoPolicyReason | None = None
) -> Policy:
    """Pack `policy_columns`. An instance without a finite cost raises, or is marked."""
    solved = np.isfinite(columns["cost"])
    reason = np.broadcast_to(np.array("", object), solved.shape)
    if not solved.all():
        reason = _reasons(problem, columns, solved, failure)
        if problem.on_error == "raise":
            raise _first_error(problem, solved, reason, failure)
        columns = {
            name: np.where(solved, values, False if values.dtype == bool else np.nan)
            for name, values in columns.items()
        }

    fields = {"holds_no_stock": np.zeros_like(solved), "solved": solved, "reason": reason} | columns
    fields = {"implied_backorder_cost": None} | {k: unwrap_scalar(v) for k, v in fields.items()}
    purchases = None
    if problem.unit_cost is not None:
        spent = problem.unit_cost * problem.demand_rate * problem.horizon
        purchases = unwrap_scalar(np.where(solved, spent, np.nan))
    breakdown = CostBreakdown(
        ordering=fields.pop("ordering"),
        holding=fields.pop("holding"),
        backorders=fields.pop("backordering"),
        waiting=fields.pop("waiting"),
        purchases=purchases,
    )
    labels = Labels(problem._labels).fitted(solved.shape)
    return Policy(method=method, breakdown=breakdown, _labels=labels, **fields)


def _reasons(
    problem: Problem, columns: Columns, solved: Mask, failure: NoPolicyReason | None
) -> Any:
    """Why each instance has no policy. A more specific reason overwrites a more general one."""
    reason = np.full(solved.shape, "", object)
    reason[~solved] = TOO_EXTREME
    if failure:
        reason[np.isnan(columns["order_quantity"])] = failure.reason
    for mask, text in reversed(problem._faults):
        reason[np.broadcast_to(mask, solved.shape)] = text
    return reason


def _first_error(
    problem: Problem, solved: Mask, reason: Any, failure: NoPolicyReason | None
) -> ValueError:
    """The error for the first instance that has no policy."""
    message = reason[first_true_index(~solved)] + "."
    if failure and message.startswith(failure.reason):
        first = as_batch(problem, solved.shape).take([np.argmin(solved)])
        with np.errstate(all="ignore"):
            message = failure.explain(first)
    return _batch_error(~solved, message)


def warn_if_backorders_pay(problem: Problem, order_quantity: Any) -> None:
    """For the models that allow no backorders: warn of a price for them that would matter.

    With constant demand the cost rate is hQ*, and a standing backlog costs πλ.
    """
    if problem.waiting_cost is not None and np.any(problem.waiting_cost > 0):
        unused = "waiting_cost is not used"
    elif problem.backorder_cost is not None and np.any(
        problem.backorder_cost * problem.demand_rate < problem.holding_cost * order_quantity
    ):
        unused = "backorder_cost is so low that backorders would pay, but it is not used"
    else:
        return
    warn(
        f"{unused}: with constant demand this model allows no backorders. To plan them, use "
        "solve(problem, method='exact')."
    )
