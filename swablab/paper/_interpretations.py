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
from swablab.paper._study import Study, study_problem
from swablab.paper._tables import FIELDS, TABLE_FUNCTIONS, lead_time_term


class Interpretation(NamedTuple):
    tables: tuple[int, ...]
    # The numbers that we chose to fit the printed digits. It must explain more entries.
    fitted: dict[str, float]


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

# Tables 1 and 2 belong to the paper's examples, which count in days. The others belong to its
# numerical study (§6), which counts in years.
_EXAMPLE_TABLES = (1, 2)
_CONSTANT_DEMAND_TABLES = (1, 5)

# The inputs as the paper states them. A demand is given by the ends of its uniform distribution.
_EXAMPLE_HIGHEST_CAPACITY = 800e6
_EXAMPLE_DEMAND = (100_000.0, 1_900_000.0)
_STUDY_DEMAND = (0.0, 2000.0)
_STUDY_CAPACITY_MEAN = 300  # in Tables 3, 5 and 6
_STUDY_CAPACITY_SD = 10  # in Table 4

# The search in unit steps settles in a few rounds. This limit only prevents an endless loop.
_MAX_ROUNDS = 100


def reconstruct(number: int, interpretations: Set[str]) -> pd.DataFrame:
    """A table under some of its interpretations; with none, the paper's equations as stated."""
    problem = table_problem(number, interpretations)
    table = TABLE_FUNCTIONS[number](problem).computed
    if number in _CONSTANT_DEMAND_TABLES:
        return table

    if "unit steps" in interpretations:
        q = order_by_unit_steps(problem)
        policy = evaluate(problem, q, models.best_reorder_point(problem, q))
    else:
        policy = models.model_4(problem)
    cost = _interpreted_cost(number, problem, policy, interpretations)

    if number == 2:
        _rewrite_table_2(table, problem, cost, interpretations)
    elif number == 6:
        _rewrite_table_6(table, problem, cost, interpretations)
    else:
        _rewrite_table_3_or_4(table, policy, cost, interpretations)
    return table


def with_two_day_demand(number: int) -> pd.DataFrame:
    """A table from its stated inputs, with the stated demand scaled to a lead time of two days."""
    problem = table_problem(number, frozenset())
    factor = _two_days(number)
    low, high = problem.lead_time_demand.support()
    scaled = stats.uniform(factor * low, factor * (high - low))
    return TABLE_FUNCTIONS[number](replace(problem, lead_time_demand=scaled)).computed


def table_problem(number: int, interpretations: Set[str]) -> Problem:
    """A table's inputs: those that the paper states, as the interpretations change them."""
    low, high = _EXAMPLE_DEMAND if number in _EXAMPLE_TABLES else _STUDY_DEMAND
    for name in interpretations & {"wider demand", "narrower demand"}:
        low, high = _fitted(name, "lowest"), _fitted(name, "highest")

    if number in _EXAMPLE_TABLES:
        highest_capacity = _EXAMPLE_HIGHEST_CAPACITY
        if "smaller capacity" in interpretations:
            highest_capacity = _fitted("smaller capacity", "highest")
        return Problem(
            demand_rate=1e6,
            order_cost=50_000,
            holding_cost=0.01 / 365,
            backorder_cost=0.05,
            horizon=365,
            capacity=stats.uniform(0, highest_capacity),
            lead_time_demand=stats.uniform(low, high - low),
        )
    study = Study(demand_means=[(low + high) / 2], demand_sds=[(high - low) / np.sqrt(12)])
    if number == 4:
        return study_problem(replace(study, capacity_sds=[_STUDY_CAPACITY_SD]))
    return study_problem(replace(study, capacity_means=[_STUDY_CAPACITY_MEAN]))


def order_by_unit_steps(problem: Problem) -> Array:
    """Algorithm 2, trying only the lowest capacity plus 0, 1, 2, ... up to the highest.

    Step 3 takes the first of these at which M is positive, or the lowest if there is none.
    """
    lowest, highest = problem.capacity.support()
    step = _fitted("unit steps", "step")
    offsets = np.arange(0, np.max(highest - lowest), step)
    # The candidates lie along a new first axis, before those of the batch.
    batch_axes = tuple(range(1, 1 + len(problem.shape)))
    candidates = np.maximum(lowest + np.expand_dims(offsets, batch_axes), 0)

    q = models.model_1(problem).order_quantity
    for _ in range(_MAX_ROUNDS):
        r = models.best_reorder_point(problem, q)
        past_optimum = (models.m_function(problem, candidates, r) > 0) & (candidates <= highest)
        next_q = lowest + step * past_optimum.argmax(axis=0)  # argmax is 0 if none is true
        if np.array_equal(next_q, q):
            return next_q
        q = next_q
    raise RuntimeError(f"The search in unit steps did not settle in {_MAX_ROUNDS} rounds.")


def _interpreted_cost(
    number: int, problem: Problem, policy: Policy, interpretations: Set[str]
) -> Array:
    """K with the stated τ. Example 2 states none, so there it is the day that demand covers."""
    cost = np.ravel(policy.cost)
    if number not in _EXAMPLE_TABLES or "two-day lead time" in interpretations:
        cost = cost + lead_time_term(problem, _two_days(number))
    if "simpler cycle stock" in interpretations:
        mean_demand = as_distribution("demand", problem.lead_time_demand).mean
        safety_stock = policy.reorder_point - mean_demand
        mean_stock = policy.expected_delivery / 2 + safety_stock
        holding = problem.holding_cost * problem.horizon * mean_stock
        cost = cost + np.ravel(holding - policy.breakdown.holding)
    return cost


def _rewrite_table_2(
    table: pd.DataFrame, problem: Problem, cost: Array, interpretations: Set[str]
) -> None:
    if "lower backorder cost" in interpretations:
        problem = replace(problem, backorder_cost=_fitted("lower backorder cost", "cost"))
    ample = models.model_3(problem)
    for symbol in "R", "Q", "b":
        table.loc[symbol, "ample capacity"] = getattr(ample, FIELDS[symbol])
    if "repeated cost" in interpretations:
        table.loc["K", "ample capacity"] = models.model_1(problem).cost
    table.loc["K", "random capacity"] = cost[0]


def _rewrite_table_3_or_4(
    table: pd.DataFrame, policy: Policy, cost: Array, interpretations: Set[str]
) -> None:
    for symbol in "Q", "N", "R", "b":
        table[symbol] = np.ravel(getattr(policy, FIELDS[symbol]))
    table["K"] = cost
    if "rescaled R and b" in interpretations:
        table["R"] *= Study.lead_time
        table["b"] /= Study.lead_time
    if "shifted rows" in interpretations:
        next_b = table["b"].shift(-1).fillna(table["b"])  # the last row keeps its own
        shifted = table.index >= _fitted("shifted rows", "first")
        table.loc[shifted, "b"] = next_b


def _rewrite_table_6(
    table: pd.DataFrame, problem: Problem, cost: Array, interpretations: Set[str]
) -> None:
    if "repeated cost" in interpretations:
        table["K random demand"] = np.ravel(models.model_1(problem).cost)
    else:
        table["K random demand"] = cost
    if "swapped column" in interpretations:
        table["K constant demand"] = cost


def _two_days(number: int) -> float:
    """Two days in a table's unit of time."""
    return 2 if number in _EXAMPLE_TABLES else Study.lead_time


def _fitted(interpretation: str, name: str) -> float:
    return INTERPRETATIONS[interpretation].fitted[name]
