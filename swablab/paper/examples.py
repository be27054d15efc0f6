"""The setting of the paper's Examples 1 and 2, built from a notebook's parameters."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from swabkit.distributions import from_moments
from swabkit.problem import Problem
from swabkit.support import checked_number

__all__ = ["daily_demand", "example_problem"]


def example_problem(parameters: Mapping[str, Any], *, tight: bool = False) -> Problem:
    """The problem, in days, that a model notebook's parameters describe.

    Capacity is random if they hold ``capacity_spread``, and demand if they hold ``demand_spread``.
    A spread of s is the standard deviation of a uniform distribution on mean · (1 ± s).

    Parameters
    ----------
    parameters
        The values by name, as `swablab.notebook.start` leaves them in ``run.parameters``.
    tight
        Use ``tight_capacity_mean`` in place of ``capacity_mean``.

    Returns
    -------
    Problem
        One instance, with demand and costs for a day.

    Examples
    --------
    >>> given = {"demand_rate": 10, "order_cost": 5, "holding_cost_per_year": 73, "horizon": 30}
    >>> example_problem(given).holding_cost
    0.2
    """
    yearly = checked_number(
        "holding_cost_per_year", parameters["holding_cost_per_year"], "positive"
    )
    random_parts = {}
    if "capacity_spread" in parameters:
        name = "tight_capacity_mean" if tight else "capacity_mean"
        mean = checked_number(name, parameters[name], "positive")
        random_parts["capacity"] = _distribution(parameters, "capacity", mean, mean)
    if "demand_spread" in parameters:
        days = checked_number("lead_time", parameters["lead_time"], "not negative")
        random_parts["lead_time_demand"] = _demand(parameters, days)
        random_parts["backorder_cost"] = parameters["backorder_cost"]
    return Problem(
        demand_rate=parameters["demand_rate"],
        order_cost=parameters["order_cost"],
        holding_cost=yearly / 365,
        horizon=parameters["horizon"],
        **random_parts,
    )


def daily_demand(parameters: Mapping[str, Any]) -> Any:
    """The distribution of one day's demand in `example_problem`.

    Parameters
    ----------
    parameters
        ``run.parameters``, with ``demand_rate``, ``demand_spread`` and ``demand_family``.

    Returns
    -------
    distribution
        A frozen ``scipy.stats`` distribution.

    Examples
    --------
    >>> given = {"demand_rate": 10, "demand_spread": 0.5, "demand_family": "uniform"}
    >>> print("{:.0f} to {:.0f}".format(*daily_demand(given).support()))
    5 to 15
    """
    return _demand(parameters, 1.0)


def _demand(parameters: Mapping[str, Any], days: float) -> Any:
    """Days are independent, so their variances add up."""
    rate = checked_number("demand_rate", parameters["demand_rate"], "positive")
    return _distribution(parameters, "demand", rate * days, rate * np.sqrt(days))


def _distribution(parameters: Mapping[str, Any], kind: str, mean: float, size: float) -> Any:
    spread = checked_number(f"{kind}_spread", parameters[f"{kind}_spread"], "not negative")
    try:
        return from_moments(parameters[f"{kind}_family"], mean, spread * size / np.sqrt(3))
    except ValueError as error:
        raise ValueError(f"{kind}_{error}") from None
