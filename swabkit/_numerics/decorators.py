"""The decorators of `models`, which stand between a user's arguments and an equation's body.

Each takes a `Problem`, checks the other arguments, and hands the body a `Batch`: the valid
instances as flat arrays, under the same names. When one equation calls another with that batch,
the call goes straight to the body.

No decorator changes a function's signature. The function is annotated with what a user gives and
gets, so editors, type checkers and `help` all read the same line.
"""

import inspect
from collections.abc import Callable
from dataclasses import replace
from functools import partial, wraps
from typing import Any, TypeVar, cast

import numpy as np

from swabkit._inputs.checks import Rule, checked_count, checked_number
from swabkit._numerics.batches import Batch, as_batch, check_problem, compute, unwrap_scalar
from swabkit._numerics.results import EXACT_METHOD, TOO_EXTREME, NoPolicyReason, make_policy
from swabkit.problem import Policy, Problem

Function = TypeVar("Function", bound=Callable[..., Any])

# The search for the lowest workable π. Each pass narrows the range to one of its 15 intervals, so
# five passes bring a factor of 1e30 down to 1.0001, about the four digits that the message shows.
_LARGEST_COST_FACTOR = 1e30
_COST_GRID_POINTS = 16
_COST_GRID_PASSES = 5


def equation(
    *, needs_backorder_cost: bool = False, allows_zero_quantity: bool = False
) -> Callable[[Function], Function]:
    """For a body that gives one number for each instance, from Q, R, both or neither."""
    rules: dict[str, Rule] = {
        "order_quantity": "not negative" if allows_zero_quantity else "positive",
        "reorder_point": "finite",
    }

    def decorate(body: Function) -> Function:
        signature = inspect.signature(body)
        names = [name for name in signature.parameters if name != "problem"]

        @wraps(body)
        def checked_equation(problem: Any, *args: Any, **kwargs: Any) -> Any:
            if isinstance(problem, Batch):
                return body(problem, *args, **kwargs)
            check_problem(problem)
            given = signature.bind(problem, *args, **kwargs).arguments
            arrays = {}
            for name in names:
                if given.get(name) is not signature.parameters[name].default:
                    problem, arrays[name] = problem._with_argument(name, given[name], rules[name])
            # Only K may go without its R, and then nothing is backordered.
            if needs_backorder_cost and len(arrays) == len(names):
                require_backorder_cost(problem)
            columns = compute(problem, lambda *block: {"value": body(*block)}, **arrays)
            return unwrap_scalar(columns["value"])

        return cast(Function, checked_equation)

    return decorate


def model(*, needs_backorder_cost: bool = False) -> Callable[[Function], Function]:
    """For a body that gives the columns of each instance's policy, with NaN where there is none."""

    def decorate(body: Function) -> Function:
        failure = None
        if needs_backorder_cost:
            reason = "backorder_cost is too low for the paper's method"
            failure = NoPolicyReason(reason, partial(_explain_low_cost, body))

        @wraps(body)
        def checked_model(problem: Problem) -> Policy:
            check_problem(problem)
            if needs_backorder_cost:
                require_backorder_cost(problem)
            return make_policy(problem, compute(problem, body), "paper", failure)

        return cast(Function, checked_model)

    return decorate


def algorithm(*, solves: Callable[[Problem], Policy]) -> Callable[[Function], Function]:
    """For a body that iterates towards the policy of the model ``solves``."""

    def decorate(body: Function) -> Function:
        @wraps(body)
        def checked_algorithm(problem: Problem, **options: Any) -> Any:
            for name, value in options.items():
                if name == "tolerance":
                    options[name] = checked_number(name, value, "positive")
                elif name == "max_rounds":
                    options[name] = checked_count(name, value)
            # The model says so, or marks the instance, if there is nothing to converge to.
            solved = np.ravel(solves(problem).solved)
            with np.errstate(all="ignore"):
                steps = body(as_batch(problem, problem.shape).take(solved), **options)

            def in_problem_shape(values: Any) -> Any:
                blank = False if values.dtype == bool else np.nan
                padded = np.full((*values.shape[:-1], solved.size), blank)
                padded[..., solved] = values
                return unwrap_scalar(padded.reshape(values.shape[:-1] + problem.shape))

            fields = {name: in_problem_shape(values) for name, values in vars(steps).items()}
            return replace(steps, **fields)

        return cast(Function, checked_algorithm)

    return decorate


def require_backorder_cost(problem: Problem) -> None:
    if problem.waiting_cost is not None and np.any(problem.waiting_cost > 0):
        raise ValueError(
            "waiting_cost has no place in the paper's models. Leave it out, or call swabkit.solve "
            "or swabkit.evaluate with method='exact'."
        )
    if problem.backorder_cost is None:
        raise ValueError(
            "backorder_cost is missing, and demand may be backordered. Give the cost of a "
            "backorder, or state a target with solve_service_level."
        )


def _explain_low_cost(body: Callable[..., Any], one: Batch) -> str:
    """Name the lowest π at which a model has a solution, found on ever finer grids."""
    given = one.backorder_cost[0]
    costs = given * np.geomspace(1, _LARGEST_COST_FACTOR, _COST_GRID_POINTS)
    for _ in range(_COST_GRID_PASSES):
        trial = one.take(np.zeros(costs.size, int))._replace(backorder_cost=costs)
        first = np.argmax(np.isfinite(body(trial)["cost"]))
        if first == 0:
            return TOO_EXTREME + "."
        costs = np.geomspace(costs[first - 1], costs[first], costs.size)
    fourth_digit = 10 ** (np.floor(np.log10(costs[-1])) - 3)
    lowest = np.ceil(costs[-1] / fourth_digit) * fourth_digit
    return (
        f"backorder_cost is {given:g}, too low for the paper's method to have a solution: it must "
        f"be at least {lowest:.4g}. Raise it, or use {EXACT_METHOD}."
    )
