"""Periodic review, with demand and capacity that change over time: the paper's open problem.

`solve_periodic` finds the optimal orders by dynamic programming; the Bellman equation is in
``_bellman.py``. `evaluate_periodic` and `simulate_periodic` price any other rule on the same
problem. `brownian_lattice` turns a drift and a volatility into regimes.
"""

from collections.abc import Callable
from copy import copy
from typing import Any, TypeAlias

import numpy as np

from swabkit._inputs.checks import Numbers, as_generator, checked_count
from swabkit.periodic import _range
from swabkit.periodic._axes import Axis
from swabkit.periodic._bellman import cost_of_holding
from swabkit.periodic._brownian import BrownianLattice, brownian_lattice
from swabkit.periodic._policy import PeriodicPolicy
from swabkit.periodic._problem import PeriodicProblem, check_problem
from swabkit.periodic._rules import Rule, checked_rule
from swabkit.periodic._simulation import PeriodicSimulation, simulate_paths

__all__ = [
    "BrownianLattice",
    "PeriodicPolicy",
    "PeriodicProblem",
    "PeriodicSimulation",
    "brownian_lattice",
    "evaluate_periodic",
    "simulate_periodic",
    "solve_periodic",
]

# (period, position, regime) -> order size, for one position or for an array of them
_OrderFunction: TypeAlias = Callable[[int, Any, int], Numbers]

_MAX_PATH_PERIODS = 5 * 10**7  # about 2.4 GB of results


def solve_periodic(problem: PeriodicProblem) -> PeriodicPolicy:
    """The policy of least expected cost. It need not be of the (s, S) kind.

    Whole-unit problems are solved exactly. Others go on a grid that is refined until the cost is
    within 0.2%. There is a warning wherever either would need too large a grid.

    Parameters
    ----------
    problem
        The demand, capacity and costs of each period.

    Returns
    -------
    PeriodicPolicy
        The expected cost, and the order for each period, inventory position and regime.

    Examples
    --------
    >>> from scipy import stats
    >>> problem = PeriodicProblem(demand=stats.poisson([20, 40, 60, 40]), order_cost=100,
    ...                           holding_cost=1, waiting_cost=10)
    >>> policy = solve_periodic(problem)
    >>> round(policy.cost, 4), policy.order_size(0, 0)
    (332.1767, 67.0)
    """
    check_problem(problem)
    # A stock that outlasts all demand needs no grid that reaches up to it.
    outlasts = problem.initial_stock > problem._all_demand
    on_grid = problem
    if outlasts:
        on_grid = copy(problem)
        vars(on_grid)["initial_stock"] = 0.0
    best, lowest = _range.optimum(on_grid)
    return PeriodicPolicy(
        cost=cost_of_holding(problem) if outlasts else best.cost,
        step=float(best.grid.step),
        exact=best.grid.exact,
        _problem=problem,
        _regions=best.regions,
        _lowest=lowest,
        _top=best.grid.top,
    )


def evaluate_periodic(problem: PeriodicProblem, rule: PeriodicPolicy | _OrderFunction) -> float:
    """The expected cost of following a rule, to the same accuracy as `solve_periodic`.

    Parameters
    ----------
    problem
        The problem on which the rule is priced.
    rule
        A function of (period, position, regime) that returns the order size, or a `PeriodicPolicy`.
        The function runs faster if it takes an array of positions. A policy that was solved
        without regimes is followed in every regime; labelled regimes are matched by label.

    Returns
    -------
    float
        The expected total, discounted, from the initial stock and regime. Where no grid can price
        the rule, it is simulated with a fixed seed; if that fails too, there is a ValueError.

    Examples
    --------
    >>> problem = PeriodicProblem(demand=[20, 30], order_cost=50, holding_cost=1, waiting_cost=10)
    >>> evaluate_periodic(problem, lambda period, position, regime: max(30 - position, 0))
    110.0
    """
    check_problem(problem)
    return _range.cost_of(problem, _as_rule(problem, rule))


def simulate_periodic(
    problem: PeriodicProblem,
    rule: PeriodicPolicy | _OrderFunction,
    *,
    paths: int = 1000,
    rng: int | np.random.Generator | None = None,
) -> PeriodicSimulation:
    """Follow a rule on random paths.

    Parameters
    ----------
    problem, rule
        As for `evaluate_periodic`.
    paths
        How many times to play the whole horizon.
    rng
        A seed or a NumPy generator. With one seed, every rule meets the same regimes, demand and
        capacity.

    Returns
    -------
    PeriodicSimulation
        The mean cost, and each path's demand, orders and stock in each period.

    Examples
    --------
    >>> problem = PeriodicProblem(demand=[20, 30], order_cost=50, holding_cost=1, waiting_cost=10)
    >>> simulate_periodic(problem, solve_periodic(problem), paths=1).stock
    array([[30.,  0.]])
    """
    check_problem(problem)
    paths = checked_count("paths", paths)
    if paths * problem.periods > _MAX_PATH_PERIODS:
        raise ValueError(
            f"paths is {paths:,}; with {problem.periods:,} periods, at most "
            f"{_MAX_PATH_PERIODS // problem.periods:,} can be kept. Run several simulations."
        )
    generator = as_generator(rng)
    return simulate_paths(problem, _as_rule(problem, rule), paths, generator)


def _as_rule(problem: PeriodicProblem, given: Any) -> Rule:
    if not isinstance(given, PeriodicPolicy):
        return checked_rule(given, problem)
    own = given._problem
    if own.periods != problem.periods or own.regimes not in (1, problem.regimes):
        raise ValueError(
            f"rule is a policy for {own.periods} periods and {own.regimes} regime(s), but the "
            f"problem has {problem.periods} and {problem.regimes}. Give a function that says "
            "which of its orders to use."
        )
    regimes = Axis(problem._axes.regimes.axes).order("rule", own.regimes, own._axes.regimes.labels)
    return lambda t, position, i: given.order_size(t, position, regimes[i % own.regimes])
