"""Interpretations of the paper under which its printed numbers come out.

An interpretation reproduces numbers; it is no record of what the authors ran. Several depart from
the paper's equations, which is why they live here and not in the models.
"""

from collections.abc import Set
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import stats

from swabkit import models
from swabkit.problem import Policy, Problem
from swabkit.solvers import evaluate
from swabkit.support import Array, as_distribution
from swablab.paper import _tables
from swablab.paper._study import Study, study_problem


class Interpretation(NamedTuple):
    tables: tuple[int, ...]
    # The numbers that we chose to fit the printed digits. It must explain more cells than these.
    free: dict[str, float]


INTERPRETATIONS = {
    "smaller capacity": Interpretation((1, 2), {"highest": 80e6}),
    "wider demand": Interpretation((2,), {"lowest": 5_000, "highest": 1_995_000}),
    "narrower demand": Interpretation((3,), {"lowest": 500, "highest": 1_500}),
    # With ample capacity only.
    "lower backorder cost": Interpretation((2,), {"cost": 0.01}),
    # Q is sought in steps, within the range of capacity.
    "unit steps": Interpretation((3, 4, 6), {"step": 1}),
    # E[z] / 2 in place of E[z²] / 2E[z].
    "simpler cycle stock": Interpretation((2, 3, 4, 6), {}),
    # Example 2 states no τ, so K borrows that of §6.
    "two-day lead time": Interpretation((2,), {}),
    # R times τ, and b over τ.
    "rescaled R and b": Interpretation((3, 4), {}),
    # From one σ on, b belongs to the next σ.
    "shifted rows": Interpretation((3,), {"first": 70}),
    # The cost with random demand stands under constant demand.
    "swapped column": Interpretation((6,), {}),
    # Model 1's cost stands in for a cost with random demand.
    "repeated cost": Interpretation((2, 6), {}),
}

_TABLES = {number: getattr(_tables, f"table_{number}") for number in range(1, 7)}
_MOST_ROUNDS = 100


def reconstruct(number: int, interpretations: Set[str]) -> pd.DataFrame:
    """A table under some of its interpretations; with none, the paper's equations as stated."""
    problem = _problem(number, interpretations)
    cells = _TABLES[number](problem).computed
    if number in (1, 5):
        return cells
    if "unit steps" in interpretations:
        q = _unit_steps(problem)
        policy = evaluate(problem, q, models.best_reorder_point(problem, q))
    else:
        policy = models.model_4(problem)
    cost = _cost(number, problem, policy, interpretations)
    plain_cost = np.ravel(models.model_1(problem).cost)

    if number == 2:
        if "lower backorder cost" in interpretations:
            problem = replace(problem, backorder_cost=_free("lower backorder cost")["cost"])
        ample = models.model_3(problem)
        for symbol in "RQb":
            cells.loc[symbol, "ample capacity"] = getattr(ample, _tables.FIELDS[symbol])
        if "repeated cost" in interpretations:
            cells.loc["K", "ample capacity"] = plain_cost[0]
        cells.loc["K", "random capacity"] = cost[0]
    elif number == 6:
        cells["K random demand"] = plain_cost if "repeated cost" in interpretations else cost
        if "swapped column" in interpretations:
            cells["K constant demand"] = cost
    else:
        for symbol in "QNRb":
            cells[symbol] = np.ravel(getattr(policy, _tables.FIELDS[symbol]))
        cells["K"] = cost
        if "rescaled R and b" in interpretations:
            cells["R"] *= Study.lead_time
            cells["b"] /= Study.lead_time
        if "shifted rows" in interpretations:  # the last row has no next one, and stays as it is
            shifted = cells.index >= _free("shifted rows")["first"]
            cells.loc[shifted, "b"] = cells["b"].shift(-1).fillna(cells["b"])
    return cells


def with_two_days(number: int) -> pd.DataFrame:
    """A table from its stated inputs, with the stated demand scaled to a lead time of two days."""
    problem = _problem(number, frozenset())
    factor = _two_days(number)
    low, high = problem.lead_time_demand.support()
    scaled = stats.uniform(factor * low, factor * (high - low))
    return _TABLES[number](replace(problem, lead_time_demand=scaled)).computed


def _two_days(number: int) -> float:
    """Two days in a table's unit of time. The examples count in days, and §6 in years."""
    return 2 if number <= 2 else Study.lead_time


def _free(name: str) -> dict[str, float]:
    return INTERPRETATIONS[name].free


def _problem(number: int, interpretations: Set[str]) -> Problem:
    low, high = (100_000.0, 1_900_000.0) if number <= 2 else (0.0, 2000.0)
    for name in interpretations & {"wider demand", "narrower demand"}:
        low, high = _free(name)["lowest"], _free(name)["highest"]
    if number <= 2:
        smaller = "smaller capacity" in interpretations
        return Problem(
            demand_rate=1e6,
            order_cost=50_000,
            holding_cost=0.01 / 365,
            backorder_cost=0.05,
            horizon=365,
            capacity=stats.uniform(0, _free("smaller capacity")["highest"] if smaller else 800e6),
            lead_time_demand=stats.uniform(low, high - low),
        )
    study = Study(demand_means=[(low + high) / 2], demand_sds=[(high - low) / np.sqrt(12)])
    if number == 4:
        return study_problem(replace(study, capacity_sds=[10]))
    return study_problem(replace(study, capacity_means=[300]))


def _unit_steps(problem: Problem) -> Array:
    """Algorithm 2, trying only the lowest capacity plus 0, 1, 2, ... up to the highest.

    Step 3 takes the first of these at which M is positive, or the lowest if there is none.
    """
    lowest, highest = problem.capacity.support()
    step = _free("unit steps")["step"]
    steps = np.arange(0, np.max(highest - lowest), step).reshape(-1, *[1] * len(problem.shape))
    tried = np.maximum(lowest + steps, 0)
    q = models.model_1(problem).order_quantity
    for _ in range(_MOST_ROUNDS):
        r = models.best_reorder_point(problem, q)
        found = (models.m_function(problem, tried, r) > 0) & (tried <= highest)
        q, before = lowest + step * found.argmax(axis=0), q
        if np.array_equal(q, before):
            return q
    raise RuntimeError(f"The search in unit steps did not settle in {_MOST_ROUNDS} rounds.")


def _cost(number: int, problem: Problem, policy: Policy, interpretations: Set[str]) -> Array:
    """K with the stated τ. Example 2 states none, so there it is the day that demand covers."""
    cost = np.ravel(policy.cost)
    if number > 2 or "two-day lead time" in interpretations:
        cost = cost + _tables.lead_time_term(problem, _two_days(number))
    if "simpler cycle stock" in interpretations:
        safety = policy.reorder_point - as_distribution("demand", problem.lead_time_demand).mean
        stock = policy.expected_delivery / 2 + safety
        holding = problem.holding_cost * problem.horizon * stock
        cost = cost + np.ravel(holding - policy.breakdown.holding)
    return cost
