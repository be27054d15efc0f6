"""Interpretations of the paper under which its printed numbers come out.

An interpretation reproduces numbers; it is no record of what the authors ran. Several depart from
the paper's equations, which is why they live here and not in the models.
"""

from collections.abc import Set
from dataclasses import replace

import numpy as np
import pandas as pd
from scipy import stats

from swabkit import models
from swabkit.problem import Policy, Problem
from swabkit.solvers import evaluate
from swabkit.support import Array, as_distribution
from swablab.paper import _tables
from swablab.paper._study import Study, study_problem

# Each interpretation, and the tables in which it is used.
INTERPRETATIONS = {
    "smaller capacity": (1, 2),  # uniform up to 80 million, not 800 million
    "wider demand": (2,),  # uniform from 5,000 to 1,995,000
    "narrower demand": (3,),  # uniform from 500 to 1,500
    "lower backorder cost": (2,),  # with ample capacity: 0.01 for Q and R, and 0.005 for b
    "unit steps": (3, 4, 6),  # Q is sought in steps of 1, within the range of capacity
    "simpler cycle stock": (2, 3, 4, 6),  # E[z] / 2 in place of E[z²] / 2E[z]
    "two-day lead time": (2, 3, 4, 6),  # λτ is two days' demand, not the distribution's mean
    "rescaled R and b": (3, 4),  # R times τ, and b over τ
    "shifted rows": (3,),  # from σ = 70 on, b belongs to the next σ
    "swapped column": (6,),  # the cost with random demand stands under constant demand
    "repeated cost": (2, 6),  # Model 1's cost stands in for a cost with random demand
}

_TABLES = {number: getattr(_tables, f"table_{number}") for number in range(1, 7)}
_FIRST_SHIFTED_ROW = 70
_MOST_ROUNDS = 100


def reconstruct(number: int, interpretations: Set[str]) -> pd.DataFrame:
    """A table under some of its interpretations; with none, the paper's equations as stated."""
    problem = _problem(number, interpretations)
    cells = _TABLES[number](problem).computed
    if number in (1, 5) or not interpretations:
        return cells
    if "unit steps" in interpretations:
        q = _unit_steps(problem)
        policy = evaluate(problem, q, models.best_reorder_point(problem, q))
    else:
        policy = models.model_4(problem)
    cost = np.ravel(_cost(problem, policy, interpretations, lead_time=_two_days(number)))
    plain_cost = np.ravel(models.model_1(problem).cost)

    if number == 2:
        cells.loc["K", "random capacity"] = cost[0]
        if "lower backorder cost" in interpretations:
            for symbol, price in ("Q", 0.01), ("R", 0.01), ("b", 0.005):
                ample = models.model_3(replace(problem, backorder_cost=price))
                cells.loc[symbol, "ample capacity"] = getattr(ample, _tables.FIELDS[symbol])
        if "repeated cost" in interpretations:
            cells.loc["K", "ample capacity"] = plain_cost[0]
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
            cells.loc[_FIRST_SHIFTED_ROW:, "b"] = cells["b"].shift(-1).fillna(cells["b"])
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


def _problem(number: int, interpretations: Set[str]) -> Problem:
    if number <= 2:
        low = 5_000 if "wider demand" in interpretations else 100_000
        return Problem(
            demand_rate=1e6,
            order_cost=50_000,
            holding_cost=0.01 / 365,
            backorder_cost=0.05,
            horizon=365,
            capacity=stats.uniform(0, 80e6 if "smaller capacity" in interpretations else 800e6),
            lead_time_demand=stats.uniform(low, 2 * (1e6 - low)),
        )
    width = 1000 if "narrower demand" in interpretations else 2000
    study = Study(demand_means=[1000], demand_sds=[width / np.sqrt(12)])
    if number == 4:
        return study_problem(replace(study, capacity_sds=[10]))
    return study_problem(replace(study, capacity_means=[300]))


def _unit_steps(problem: Problem) -> Array:
    """Algorithm 2, trying only the lowest capacity plus 0, 1, 2, ... up to the highest.

    Step 3 takes the first of these at which M is positive, or the lowest if there is none.
    """
    lowest, highest = problem.capacity.support()
    steps = np.arange(np.max(highest - lowest)).reshape(-1, *[1] * len(problem.shape))
    tried = np.maximum(lowest + steps, 0)
    q = models.model_1(problem).order_quantity
    for _ in range(_MOST_ROUNDS):
        r = models.best_reorder_point(problem, q)
        found = (models.m_function(problem, tried, r) > 0) & (tried <= highest)
        q, before = lowest + found.argmax(axis=0), q
        if np.array_equal(q, before):
            return q
    raise RuntimeError(f"The search in unit steps did not settle in {_MOST_ROUNDS} rounds.")


def _cost(
    problem: Problem, policy: Policy, interpretations: Set[str], *, lead_time: float
) -> Array:
    """K, with the change that each interpretation makes to the average stock."""
    per_unit = problem.holding_cost * problem.horizon
    safety = policy.reorder_point - as_distribution("demand", problem.lead_time_demand).mean
    cycle = policy.breakdown.holding / per_unit - safety
    if "simpler cycle stock" in interpretations:
        cycle = policy.expected_delivery / 2
    if "two-day lead time" in interpretations:
        safety = policy.reorder_point - problem.demand_rate * lead_time
    return policy.breakdown.ordering + policy.breakdown.backorders + per_unit * (cycle + safety)
