"""Whether the paper's policy costs over 5% more than the best one.

An instance is cleared only by a lower bound on the cost of every policy, or by its exact optimum.
The quickest bound comes first, and each later step sees only what is left. docs/models.md proves
the bounds, in which g(y) is the cost rate of holding the inventory position at y.
"""

import numpy as np

from swabkit._exact import cost, optimum
from swabkit._inputs.checks import Array, Index, Mask, warn
from swabkit._inputs.words import instance
from swabkit._numerics.batches import Batch, as_batch
from swabkit._numerics.results import EXACT_METHOD
from swabkit.problem import Policy, Problem

_TOLERATED = 0.05  # the loss above which `solve` promises to warn
# The bound holds with any number of layers. More of them take longer, and clear more instances.
_FEW_LAYERS = 4
_MANY_LAYERS = 24
_MIN_ROOM = 1e-9  # of a level: keeps a probability above zero, and only loosens the bound
_BLOCK = 4096  # instances whose layers are in memory at once, at 800 kB an array
_SOLVED_GROWTH = 3  # each later group is this many times those solved so far, to keep calls few
_FIRST_SOLVED = 16  # one loss is enough for a warning, so the exact method starts with a few


def warn_if_costly(problem: Problem, policy: Policy) -> None:
    """Warn if any instance of the paper's ``policy`` loses more than is tolerated."""
    with np.errstate(all="ignore"):
        suspects, paid = _uncleared_instances(problem, policy)
        if not suspects.size:
            return
        loss = _exact_losses(as_batch(problem, problem.shape).take(suspects), paid)
    if np.all(loss <= _TOLERATED):
        return
    # A proved loss comes first, and then an instance that the exact method could not solve.
    worst = np.nanargmax(loss) if np.any(loss > _TOLERATED) else np.isnan(loss).argmax()
    where = ""
    if problem.shape:
        index = tuple(map(int, np.unravel_index(suspects[worst], problem.shape)))
        where = f" in {instance(index)}"
        at_risk = suspects.size - np.count_nonzero(loss <= _TOLERATED)
        if at_risk > 1:
            where += f" (one of {at_risk:,} at risk)"
    if not np.isfinite(loss[worst]):
        warn(f"The paper's policy could not be compared with the best one{where}. Check the units.")
        return
    cause = "K is a poor approximation when shortages outlast deliveries or backorders are cheap"
    if problem.lead_time_demand is None:
        cause = "backorder_cost is so low that backorders would pay, but this model allows none"
    warn(
        f"The paper's policy costs at least {np.floor(100 * loss[worst]):.0f}% more than the best "
        f"one{where}. {cause}. Use {EXACT_METHOD}. The functions in swabkit.models give the "
        "paper's policy without this check."
    )


def _uncleared_instances(problem: Problem, policy: Policy) -> tuple[Index, Array]:
    """The instances that no bound clears, the likeliest losses first, and their exact cost rate."""
    # K understates the cost only by its holding credit on the backlog, which is at most b(R).
    most = policy.cost / problem.horizon + problem.holding_cost * policy.backorders
    rounded = problem._lead_time_demand.lattice  # whole units change the policy, and so its cost
    doubtful = (
        policy.solved if rounded else policy.solved & ~_passes_quick_bound(problem, policy, most)
    )
    left = np.flatnonzero(doubtful)
    if not left.size:
        return left, np.empty(0)
    everything = as_batch(problem, problem.shape)
    paid = np.ravel(most)
    q, r = np.ravel(policy.order_quantity), np.ravel(policy.reorder_point)
    risk = np.empty(paid.size)
    for layers in [_MANY_LAYERS] if rounded else [_FEW_LAYERS, _MANY_LAYERS]:
        for start in range(0, left.size, _BLOCK):
            i = left[start : start + _BLOCK]
            batch = everything.take(i)
            if layers == _MANY_LAYERS:
                paid[i] = cost.evaluate(batch, q[i], r[i])["cost"] / batch.horizon
            risk[i] = _savings_bound(batch, paid[i], layers)
        left = left[~(risk[left] <= 1)]
    left = left[np.argsort(-risk[left], kind="stable")]
    return left, paid[left]


def _passes_quick_bound(problem: Problem, policy: Policy, paid: Array) -> Mask:
    """`_savings_bound` with one layer, rearranged to need only one probability."""
    assert problem.backorder_cost is not None
    h, q, demand = problem.holding_cost, policy.order_quantity, problem._lead_time_demand
    rate = paid / (1 + _TOLERATED)
    # Since M = 0, Model 2's order quantity is at least this, and its cost rate h times as much.
    least = np.sqrt(np.maximum(q - policy.breakdown.backorders / h * (2 / problem.horizon), 0) * q)
    # To cost less than the rate, a policy must find g below the rate somewhere under this position.
    position = rate / h - least + demand.mean
    return np.asarray(demand.sf(position) * problem.backorder_cost * problem.demand_rate >= rate)


def _savings_bound(batch: Batch, paid: Array, layers: int) -> Array:
    """A bound on what a cycle saves where g is below paid / 1.05, as a multiple of the order cost.

    If it is at most 1, no policy costs less than that rate.
    """
    h, demand = batch.holding_cost, batch.lead_time_demand
    rate = paid / (1 + _TOLERATED)
    price = batch.backorder_cost * batch.demand_rate
    mean = demand.mean

    def lowest_position(level: Array, known: Array) -> Array:
        """Where g is below h · level, the position is at least `known`, and so at least this."""
        room = level - np.maximum(known - mean, 0)  # what its stock leaves for backorders
        stockout = np.maximum(room, _MIN_ROOM * level) * (h / price)
        return np.fmax(known, demand.upper_quantile(stockout))

    # Going down through the layers, each starts from the lowest position of the one above it.
    level = rate / h
    low = lowest_position(level, np.full(batch.size, -np.inf))
    step = (level - np.maximum(low - mean, 0)).clip(0) / layers
    longest = np.empty((layers, batch.size))
    for layer in range(layers):
        top = level - layer * step
        low = lowest_position(top, low)
        longest[layer] = mean + top - low
    # The length of the positions at which g can be below a layer's top, and below its bottom.
    longest, shortest = np.maximum(longest, 0), np.maximum(longest - step, 0)
    # The mean delivery is concave in the order, so the midpoint rule overstates its integral.
    delivery = batch.capacity.limited_moments((longest + shortest) / 2)[0]
    saved = h * ((longest - shortest) * delivery).sum(axis=0)
    return np.where(rate < price, saved / (batch.demand_rate * batch.order_cost), np.inf)


def _exact_losses(batch: Batch, paid: Array) -> Array:
    """The excess over the exact optimum, for the first instances, until one is too dear."""
    loss = np.empty(0)
    while loss.size < batch.size and not np.any(loss > _TOLERATED):
        count = np.clip(_SOLVED_GROWTH * loss.size, _FIRST_SOLVED, _BLOCK)
        part = slice(loss.size, loss.size + count)
        best = optimum.optimum(batch.take(part))["cost"] / batch.horizon[part]
        loss = np.append(loss, paid[part] / best - 1)
    return loss
