"""The setting of the paper's Examples 1 and 2, built from a notebook's parameters."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from swabkit.distributions import from_moments
from swabkit.problem import Problem
from swabkit.support import checked_number

__all__ = ["daily_demand", "example_problem"]

_DAYS_PER_YEAR = 365  # as in the paper's Example 1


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
    yearly_holding_cost = checked_number(
        "holding_cost_per_year", parameters["holding_cost_per_year"], "positive"
    )
    random_parts = {}
    if "capacity_spread" in parameters:
        random_parts["capacity"] = _capacity(parameters, tight=tight)
    if "demand_spread" in parameters:
        days = checked_number("lead_time", parameters["lead_time"], "not negative")
        random_parts["lead_time_demand"] = _demand(parameters, days)
        random_parts["backorder_cost"] = parameters["backorder_cost"]
    return Problem(
        demand_rate=parameters["demand_rate"],
        order_cost=parameters["order_cost"],
        holding_cost=yearly_holding_cost / _DAYS_PER_YEAR,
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


def _capacity(parameters: Mapping[str, Any], *, tight: bool) -> Any:
    """The distribution of the supplier's capacity for one order."""
    name = "tight_capacity_mean" if tight else "capacity_mean"
    mean = checked_number(name, parameters[name], "positive")
    spread = checked_number("capacity_spread", parameters["capacity_spread"], "not negative")
    return _distribution("capacity", parameters["capacity_family"], mean, half_width=spread * mean)


def _demand(parameters: Mapping[str, Any], days: float) -> Any:
    """The distribution of the demand of so many days."""
    rate = checked_number("demand_rate", parameters["demand_rate"], "positive")
    spread = checked_number("demand_spread", parameters["demand_spread"], "not negative")
    # Days are independent, so their variances add up, and the width grows with the square root.
    half_width = spread * (rate * np.sqrt(days))
    return _distribution("demand", parameters["demand_family"], rate * days, half_width)


def _distribution(quantity: str, family: str, mean: float, half_width: float) -> Any:
    """A distribution with the mean and variance of a uniform one on mean ± half_width."""
    try:
        return from_moments(family, mean, sd=half_width / np.sqrt(3))
    except ValueError as error:
        # The message starts with an argument's name: "family" becomes "capacity_family".
        raise ValueError(f"{quantity}_{error}") from None
