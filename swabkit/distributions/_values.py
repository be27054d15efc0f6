"""Two plain ways to say what a list of numbers means."""

from typing import Any

import numpy as np

from swabkit._inputs.checks import Numbers, as_floats
from swabkit._inputs.labels import Labels
from swabkit.distributions import _convert
from swabkit.distributions._pieces import from_atoms
from swabkit.distributions._table import Table


def constant(value: Numbers) -> Any:
    """A capacity or a lead-time demand that is certain, with one value for each instance.

    Parameters
    ----------
    value
        A number, or an array that broadcasts with the problem. Without this function, an array
        would be read as observations. In a `PeriodicProblem`, a capacity of ``np.inf`` is ample.

    Returns
    -------
    distribution
        To give wherever swabkit asks for a distribution. It is not a SciPy object.

    Examples
    --------
    >>> from swabkit import Problem, solve
    >>> two = Problem(demand_rate=1000, order_cost=200, holding_cost=5,
    ...               capacity=constant([50, 5000]))
    >>> solve(two).cost.round()
    array([4125., 1414.])
    """
    labels = Labels()
    values = as_floats("value", labels.align("value", value))
    certain: Any = _convert.constant(np.where(values > -np.inf, values, np.nan))
    certain._labels = labels.axes
    return certain


def from_observations(values: Numbers, *, whole_units: bool | None = None) -> Any:
    """The empirical distribution of some observations, which every instance of a batch shares.

    Parameters
    ----------
    values
        Past capacities or lead-time demands, each taken as equally likely.
    whole_units
        Demand comes one unit at a time, as with a discrete SciPy distribution. The exact method
        and service targets then give Q and R as whole numbers. False: it flows continuously.
        None is the same as False, but warns where small counts make the difference matter.

    Returns
    -------
    distribution
        To give wherever swabkit asks for a distribution. It is not a SciPy object.

    Examples
    --------
    >>> from swabkit import Problem, solve_service_level
    >>> seen = from_observations([0, 1, 1, 2, 2, 3], whole_units=True)
    >>> slow = Problem(demand_rate=12, order_cost=2, holding_cost=5, lead_time_demand=seen)
    >>> policy = solve_service_level(slow, fill_rate=0.95)
    >>> policy.order_quantity, policy.reorder_point
    (4.0, 2.0)
    """
    distribution = _convert.observed("values", values)
    if whole_units is not None:
        distribution.counts = False  # the caller has chosen, and needs no advice
    if not whole_units:
        return distribution
    counts = np.ravel(np.asarray(values, float))
    broken = counts % 1 != 0
    if broken.any():
        raise ValueError(
            f"values holds {counts[broken][0]:g}, which is not a whole number. Round the values, "
            "or leave whole_units out."
        )
    table = Table([from_atoms(counts, np.ones(counts.size))])
    table.lattice = True
    return table
