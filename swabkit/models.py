"""The paper's equations, propositions and algorithms, in the paper's order.

======== ========== ========== ======== =============
Model    Demand     Capacity   Section  Result
======== ========== ========== ======== =============
1        constant   ample      §4.1     Proposition 1
2        constant   random     §4.2     Proposition 2
3        random     ample      §5.1     Proposition 3
4        random     random     §5.2     Proposition 4
======== ========== ========== ======== =============

An order of Q brings z = min(Q, x), where the capacity x has density f and distribution function F.
Two sums of integrals recur in the paper. They are the moments of z, ``Ez`` and ``Ez2`` below::

    E[z]  = ∫ x f(x) dx + Q (1 − F(Q))        both from 0 to Q
    E[z²] = ∫ x² f(x) dx + Q² (1 − F(Q))

D is lead-time demand, and its mean is the paper's λτ. Costs leave out purchases, cλT, as the
paper's tables do.

Call each function with a `Problem`, and any order quantity or reorder point as a number or an array
that broadcasts with it. An equation returns a float for one instance and an array for a batch, and
a model returns a `Policy`. The annotations are what a caller gives and gets. A decorator checks the
arguments, hands the body the problem's valid instances as flat arrays, and packs its result. So
every symbol in a body is an array.

For speed, `model_3` and `model_4` may run a tuned twin of their equations: Newton's method in
``_numerics/tuned.py``, where demand has a closed form and K only one local minimum. Every model's
cost is worked out there too, term by term. The tests hold both to the equations here, and
`algorithm_1`, `algorithm_2` and `total_cost` run just what they show.

A model sets aside whatever it does not cover, so all four can be run on one problem:

>>> from scipy import stats
>>> from swabkit import Problem
>>> problem = Problem(demand_rate=1000, order_cost=200, holding_cost=5, backorder_cost=50,
...                   capacity=stats.expon(scale=300), lead_time_demand=stats.gamma(9, scale=20))
>>> for solver in model_1, model_2, model_3, model_4:
...     best = solver(problem)
...     print(f"Q = {best.order_quantity:.1f}, R = {best.reorder_point:.1f}")
Q = 282.8, R = 180.0
Q = 335.2, R = 180.0
Q = 320.4, R = 306.0
Q = 370.5, R = 321.2
"""

from dataclasses import dataclass

import numpy as np

from swabkit._inputs.checks import Array, Numbers
from swabkit._numerics.batches import with_ample_capacity, with_constant_demand
from swabkit._numerics.decorators import algorithm, equation, model
from swabkit._numerics.roots import root
from swabkit._numerics.tuned import cheapest_solution, policy
from swabkit.problem import Policy, Problem, Values

__all__ = [
    "Iterates",
    "algorithm_1",
    "algorithm_2",
    "best_order_quantity",
    "best_reorder_point",
    "economic_order_quantity",
    "expected_backorders",
    "g_function",
    "m_function",
    "model_1",
    "model_2",
    "model_3",
    "model_4",
    "total_cost",
]


# §4.1: constant demand, ample capacity


@equation()
def economic_order_quantity(problem: Problem) -> float | Array:
    """The order quantity that balances ordering and holding cost (Proposition 1)."""
    λ, A, h = problem.demand_rate, problem.order_cost, problem.holding_cost
    return np.sqrt(2 * A * λ / h)


@model()
def model_1(problem: Problem) -> Policy:
    """Constant demand, ample capacity (Proposition 1): order the economic order quantity."""
    problem = with_constant_demand(with_ample_capacity(problem))
    Q = economic_order_quantity(problem)
    λτ = problem.lead_time_demand.mean
    return policy(problem, Q, λτ)


# §4.2: constant demand, random capacity


def _cost_with_constant_demand(problem: Problem, Q: Numbers) -> Array:
    """K(Q), Eq. (5)."""
    λ, A, h, T = problem.demand_rate, problem.order_cost, problem.holding_cost, problem.horizon
    Ez, Ez2 = problem.capacity.limited_moments(Q)
    return T * (2 * A * λ + h * Ez2) / (2 * Ez)


@equation(allows_zero_quantity=True)
def g_function(problem: Problem, order_quantity: Numbers) -> float | Array:
    """G(Q) of Eq. (6), which has the sign of dK/dQ wherever that derivative is not zero."""
    λ, A, h = problem.demand_rate, problem.order_cost, problem.holding_cost
    Q = np.asarray(order_quantity)
    Ez, Ez2 = problem.capacity.limited_moments(Q)
    return 2 * Q * Ez - Ez2 - 2 * A * λ / h


@model()
def model_2(problem: Problem) -> Policy:
    """Constant demand, random capacity (Proposition 2): Q* is the one root of G."""
    problem = with_constant_demand(problem)
    Q = root(g_function, problem)
    λτ = problem.lead_time_demand.mean
    return policy(problem, Q, λτ)


# §5.1: random demand, ample capacity


@equation()
def expected_backorders(problem: Problem, reorder_point: Numbers) -> float | Array:
    """b(R) = E(D − R)⁺, the backorders in a cycle: the loss function of lead-time demand."""
    return problem.lead_time_demand.loss(reorder_point)


def _ample_order_quantity(problem: Problem, R: Numbers) -> Array:
    """Q*(R), the first half of Eq. (12)."""
    λ, A, h = problem.demand_rate, problem.order_cost, problem.holding_cost
    π, b = problem.backorder_cost, expected_backorders(problem, R)
    return np.sqrt(2 * (A * λ + π * λ * b) / h)


def _ample_reorder_point(problem: Problem, Q: float | Array) -> Array:
    """R*(Q), the second half of Eq. (12): the level that D exceeds with probability hQ / πλ."""
    λ, h, π = problem.demand_rate, problem.holding_cost, problem.backorder_cost
    return problem.lead_time_demand.upper_quantile(h * Q / (π * λ))


@model(needs_backorder_cost=True)
def model_3(problem: Problem) -> Policy:
    """Random demand, ample capacity (Proposition 3): Q* and R* meet both halves of Eq. (12).

    This is the cheapest local minimum of K. K may be lower still as hQ nears πλ, and beyond that
    it is unbounded below.
    """
    problem = with_ample_capacity(problem)
    Q, R = cheapest_solution(problem, _ample_order_quantity, _ample_reorder_point)
    return policy(problem, Q, R)


@dataclass(frozen=True, kw_only=True, eq=False)
class Iterates:
    """The rounds of an algorithm.

    Attributes
    ----------
    order_quantity, reorder_point, cost
        Qᵢ, Rᵢ = R*(Qᵢ) and K(Qᵢ, Rᵢ), with one row for each round.
    converged
        Whether Q had converged by the last round.
    """

    order_quantity: Values
    reorder_point: Values
    cost: Values
    converged: Values


@algorithm(solves=model_3)
def algorithm_1(problem: Problem, *, tolerance: float = 1e-10, max_rounds: int = 1000) -> Iterates:
    """Hadley and Whitin's iteration for Model 3. It stops as `algorithm_2` does."""
    problem = with_ample_capacity(problem)
    rounds: list[Values] = []
    Q = economic_order_quantity(problem)  # Step 1
    for _ in range(max_rounds):
        R = _ample_reorder_point(problem, Q)  # Step 2
        rounds.append((Q, R, total_cost(problem, Q, R)))
        previous, Q = Q, _ample_order_quantity(problem, R)  # Step 3
        converged = np.abs(Q / previous - 1) <= tolerance
        if converged.all():  # Step 4
            break
    Q, R, K = np.stack(rounds, axis=1)
    return Iterates(order_quantity=Q, reorder_point=R, cost=K, converged=converged)


# §5.2: random demand, random capacity


@equation(needs_backorder_cost=True)
def total_cost(
    problem: Problem, order_quantity: Numbers, reorder_point: Numbers | None = None
) -> float | Array:
    """K(Q, R), the expected cost over the horizon (§5.2).

    With ample capacity z = Q, and this is the K(Q, R) of §5.1. Without a reorder point, demand is
    taken as constant, and it is the K(Q) of Eq. (5).
    """
    Q, R = order_quantity, reorder_point
    if R is None:
        return _cost_with_constant_demand(problem, Q)
    λ, A, h, T = problem.demand_rate, problem.order_cost, problem.holding_cost, problem.horizon
    π, b = problem.backorder_cost, expected_backorders(problem, R)
    λτ = problem.lead_time_demand.mean
    Ez, Ez2 = problem.capacity.limited_moments(Q)
    return T * (A * λ + h * (Ez2 / 2 + (R - λτ) * Ez) + λ * π * b) / Ez


@equation(needs_backorder_cost=True, allows_zero_quantity=True)
def m_function(problem: Problem, order_quantity: Numbers, reorder_point: Numbers) -> float | Array:
    """M(Q, R) of Lemma 4, which has the sign of ∂K/∂Q wherever that derivative is not zero."""
    λ, A, h = problem.demand_rate, problem.order_cost, problem.holding_cost
    Q, R = np.asarray(order_quantity), reorder_point
    π, b = problem.backorder_cost, expected_backorders(problem, R)
    Ez, Ez2 = problem.capacity.limited_moments(Q)
    return 2 * Q * Ez - Ez2 - 2 * λ / h * (A + π * b)


@equation(needs_backorder_cost=True)
def best_order_quantity(problem: Problem, reorder_point: Numbers) -> float | Array:
    """Q*(R), the one root of M for a given R (Proposition 4, Eq. 14)."""
    return root(m_function, problem, reorder_point)


@equation(needs_backorder_cost=True)
def best_reorder_point(problem: Problem, order_quantity: Numbers) -> float | Array:
    """R*(Q), the level that D exceeds with probability hE[z] / πλ (Proposition 4).

    It is minus infinity where that ratio reaches 1, since K then keeps falling as R falls.
    """
    λ, h, π = problem.demand_rate, problem.holding_cost, problem.backorder_cost
    Ez, _ = problem.capacity.limited_moments(order_quantity)
    return problem.lead_time_demand.upper_quantile(h * Ez / (π * λ))


@model(needs_backorder_cost=True)
def model_4(problem: Problem) -> Policy:
    """Random demand, random capacity (Proposition 4): Q* = Q*(R*) and R* = R*(Q*).

    This is the cheapest local minimum of K, and the global minimum if hE[x] < πλ.
    """
    # Where it can, this runs the tuned twin of `best_order_quantity`; otherwise, that function.
    Q, R = cheapest_solution(problem, best_order_quantity, best_reorder_point)
    return policy(problem, Q, R)


@algorithm(solves=model_4)
def algorithm_2(problem: Problem, *, tolerance: float = 1e-10, max_rounds: int = 1000) -> Iterates:
    """The paper's iteration for Model 4, with Newton's method for the root of M in Step 3.

    It stops when no Q moves by more than the share ``tolerance``, or after ``max_rounds``. Q rises
    to the smallest one that meets both conditions. If demand is discrete or has several peaks, a
    larger one may be cheaper; `model_4` compares them all.
    """
    rounds: list[Values] = []
    Q = economic_order_quantity(problem)  # Step 1
    for _ in range(max_rounds):
        R = best_reorder_point(problem, Q)  # Step 2
        rounds.append((Q, R, total_cost(problem, Q, R)))
        previous, Q = Q, best_order_quantity(problem, R)  # Step 3
        converged = np.abs(Q / previous - 1) <= tolerance
        if converged.all():  # Step 4
            break
    Q, R, K = np.stack(rounds, axis=1)
    return Iterates(order_quantity=Q, reorder_point=R, cost=K, converged=converged)
