"""The decorators of `models`, which stand between a user's arguments and an equation's body.

Each takes a `Problem`, checks the other arguments, and hands the body a `Batch`: the valid
instances as flat arrays, under the same names. Called with a batch, as one equation calls another,
a decorated function goes straight to its body.
"""

import inspect
from collections.abc import Callable
from dataclasses import replace
from functools import update_wrapper
from typing import Any, TypeAlias

import numpy as np

from swabkit._inputs.checks import Rule, checked_count, checked_number
from swabkit._numerics.batches import Batch, as_batch, check_problem, compute, plain
from swabkit._numerics.results import EXACT_METHOD, TOO_EXTREME, Failure, make_policy
from swabkit.problem import Policy, Problem, Values

Function: TypeAlias = Callable[..., Any]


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

        def checked_equation(problem: Any, *args: Any, **kwargs: Any) -> Any:
            if isinstance(problem, Batch):
                return body(problem, *args, **kwargs)
            check_problem(problem)
            given, arrays = signature.bind(problem, *args, **kwargs).arguments, {}
            names = list(signature.parameters)[1:]
            for name in names:
                if given.get(name) is not signature.parameters[name].default:
                    problem, arrays[name] = problem._admit(name, given[name], rules[name])
            # Only K may go without its R, and then nothing is backordered.
            if needs_backorder_cost and len(arrays) == len(names):
                require_backorder_cost(problem)
            columns = compute(problem, lambda *block: {"value": body(*block)}, **arrays)
            return plain(columns["value"])

        return _public(checked_equation, body, Values)

    return decorate


def model(*, needs_backorder_cost: bool = False) -> Callable[[Function], Callable[[Any], Policy]]:
    """For a body that gives each instance's policy, with NaN where there is none."""

    def decorate(body: Function) -> Callable[[Any], Policy]:
        failure = None
        if needs_backorder_cost:
            reason = "backorder_cost is too low for the paper's method"
            failure = Failure(reason, lambda one: _explain_low_cost(body, one))

        def checked_model(problem: Any) -> Policy:
            check_problem(problem)
            if needs_backorder_cost:
                require_backorder_cost(problem)
            return make_policy(problem, compute(problem, body), "paper", failure)

        return _public(checked_model, body, Policy)

    return decorate


def algorithm(*, solves: Callable[[Any], Policy]) -> Callable[[Function], Function]:
    """For a body that iterates towards the policy of the model ``solves``."""

    def decorate(body: Function) -> Function:
        def checked_algorithm(problem: Any, **options: Any) -> Any:
            for name, value in options.items():
                if name == "tolerance":
                    options[name] = checked_number(name, value, "positive")
                elif name == "max_rounds":
                    options[name] = checked_count(name, value)
            # The model says so, or marks the instance, if there is nothing to converge to.
            solved = np.ravel(solves(problem).solved)
            with np.errstate(all="ignore"):
                steps = body(as_batch(problem, problem.shape).take(solved), **options)

            def in_place(values: Any) -> Any:
                blank = False if values.dtype == bool else np.nan
                whole = np.full((*values.shape[:-1], solved.size), blank)
                whole[..., solved] = values
                return plain(whole.reshape(values.shape[:-1] + problem.shape))

            return replace(steps, **{name: in_place(v) for name, v in vars(steps).items()})

        return _public(checked_algorithm, body, body.__annotations__["return"])

    return decorate


def _public(wrapper: Function, body: Function, returns: Any) -> Function:
    """The wrapper under the body's name and docstring, annotated with what a caller gives it."""
    update_wrapper(wrapper, body)
    given = {"problem": Problem, "order_quantity": Values, "reorder_point": Values}
    own = inspect.signature(body).parameters.values()
    parameters = [p.replace(annotation=given.get(p.name, p.annotation)) for p in own]
    wrapper.__annotations__ = {p.name: p.annotation for p in parameters} | {"return": returns}
    vars(wrapper)["__signature__"] = inspect.Signature(parameters, return_annotation=returns)
    return wrapper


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


def _explain_low_cost(body: Function, one: Batch) -> str:
    """Name the lowest π at which a model has a solution, found on ever finer grids."""
    given = one.backorder_cost[0]
    costs = given * np.geomspace(1, 1e30, 16)
    for _ in range(5):
        trial = one.take(np.zeros(costs.size, int))._replace(backorder_cost=costs)
        first = np.argmax(np.isfinite(body(trial)["cost"]))
        if first == 0:
            return TOO_EXTREME + "."
        costs = np.geomspace(costs[first - 1], costs[first], costs.size)
    unit = 10 ** (np.floor(np.log10(costs[-1])) - 3)
    return (
        f"backorder_cost is {given:g}, too low for the paper's method to have a solution: it must "
        f"be at least {np.ceil(costs[-1] / unit) * unit:.4g}. Raise it, or use {EXACT_METHOD}."
    )
