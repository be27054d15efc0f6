"""The inputs of the paper's numerical study (§6), and its grid as one `Problem`."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import Any, Literal

import numpy as np

from swabkit.distributions import from_moments
from swabkit.problem import Problem
from swabkit.support import Array, Rule, check_choice, checked, checked_number

# Examples 1 and 2, with the year as the unit of time.
_PANDEMIC_DEMAND = 365e6
_PANDEMIC_ORDER_COST = 50_000.0
_PANDEMIC_HOLDING_COST = 0.01
_PANDEMIC_BACKORDER_COST = 0.05

_VARIANTS = {
    "scale": ("paper", "pandemic"),
    "lead_time_demand": ("yearly", "scaled"),
    "family": ("uniform", "normal", "exponential"),
}
_AXIS_RULES: dict[str, Rule] = {
    "capacity_means": "positive",
    "capacity_sds": "not negative",
    "demand_means": "positive",
    "demand_sds": "not negative",
}


@dataclass(frozen=True, kw_only=True)
class Study:
    """The inputs of a numerical study. The defaults are those of §6; the unit of time is the year.

    Parameters
    ----------
    capacity_means, capacity_sds
        μ and σ, in units an order.
    demand_means, demand_sds
        λ and Σ, the mean and standard deviation of a year's demand.
    order_cost, holding_cost, backorder_cost, horizon
        A, h, π and T.
    lead_time
        τ, in years.

    Examples
    --------
    >>> Study(capacity_sds=[50, 10]).capacity_sds
    (10.0, 50.0)
    """

    capacity_means: Sequence[float] = (250, 300, 350, 400)
    capacity_sds: Sequence[float] = (10, 30, 50, 70, 90, 110, 130, 150, 170)
    demand_means: Sequence[float] = (1000, 1500, 2000, 2500)
    demand_sds: Sequence[float] = (250, 300, 400, 500)
    order_cost: float = 200.0
    holding_cost: float = 5.0
    backorder_cost: float = 50.0
    lead_time: float = 2 / 365
    horizon: float = 1.0

    def __post_init__(self) -> None:
        # The class is frozen, so the checked values are set through `object`.
        for name, rule in _AXIS_RULES.items():
            # In increasing order, so that "a step up" along an axis means what it says.
            values = np.unique(checked(name, getattr(self, name), rule))
            object.__setattr__(self, name, tuple(values.tolist()))
        for name in ("order_cost", "holding_cost", "backorder_cost", "horizon"):
            object.__setattr__(self, name, checked_number(name, getattr(self, name), "positive"))
        lead_time = checked_number("lead_time", self.lead_time, "not negative")
        object.__setattr__(self, "lead_time", lead_time)


def study_problem(
    study: Study | None = None,
    *,
    family: str = "uniform",
    lead_time_demand: Literal["yearly", "scaled"] = "yearly",
    scale: Literal["paper", "pandemic"] = "paper",
) -> Problem:
    """Every instance of a study as one problem, with the axes μ, σ, λ and Σ.

    Parameters
    ----------
    study
        The inputs. None: the paper's 576 instances.
    family
        The family of both distributions, as in `swabkit.from_moments`. An exponential distribution
        is shifted, so that it can have any mean and standard deviation.
    lead_time_demand
        "yearly" takes a whole year's distribution as lead-time demand, which is what gives the
        paper's order quantities. "scaled" multiplies that distribution by τ.
    scale
        "pandemic" takes the costs of the paper's Examples 1 and 2 and multiplies demand until the
        lowest λ is a million a day. Capacity grows as the economic order quantity does, so that
        it binds as often as before.

    Returns
    -------
    Problem
        A batch with one instance for each combination of the four axes.

    Examples
    --------
    >>> from swabkit import solve
    >>> solve(study_problem()).cost.shape
    (4, 9, 4, 4)
    >>> float(study_problem(scale="pandemic").demand_rate.min() / 365)
    1000000.0
    """
    check_choice("lead_time_demand", lead_time_demand, _VARIANTS["lead_time_demand"])
    check_choice("scale", scale, _VARIANTS["scale"])
    study = given_or_paper(study)
    if scale == "pandemic":
        study = at_pandemic_scale(study)
    capacity_mean, capacity_sd, demand_mean, demand_sd = grid_axes(study)
    years = study.lead_time if lead_time_demand == "scaled" else 1.0
    return Problem(
        demand_rate=demand_mean,
        order_cost=study.order_cost,
        holding_cost=study.holding_cost,
        backorder_cost=study.backorder_cost,
        horizon=study.horizon,
        capacity=from_moments(family, capacity_mean, capacity_sd),
        lead_time_demand=from_moments(family, years * demand_mean, years * demand_sd),
    )


def given_or_paper(study: Study | None) -> Study:
    """The study that a caller gave, checked, or the paper's in place of None."""
    if study is not None and not isinstance(study, Study):
        raise ValueError(f"study is {study!r}; give a Study, or None for the paper's.")
    return study or Study()


def variants(study: Study) -> Iterator[tuple[dict[str, Any], Problem]]:
    """The study at both scales, with both kinds of lead-time demand, in three families."""
    for values in product(*_VARIANTS.values()):
        options: dict[str, Any] = dict(zip(_VARIANTS, values, strict=True))
        yield options, study_problem(study, **options)


def grid_axes(study: Study) -> tuple[Array, ...]:
    """μ, σ, λ and Σ, each along its own axis."""
    values = [np.array(getattr(study, name)) for name in _AXIS_RULES]
    return np.ix_(*values)


def at_pandemic_scale(study: Study) -> Study:
    """The study with the examples' costs and demand, and capacity scaled as the EOQ is."""
    demand_factor = _PANDEMIC_DEMAND / study.demand_means[0]
    pandemic_cost_ratio = _PANDEMIC_ORDER_COST / _PANDEMIC_HOLDING_COST
    study_cost_ratio = study.order_cost / study.holding_cost
    eoq_factor = np.sqrt(demand_factor * pandemic_cost_ratio / study_cost_ratio)
    return replace(
        study,
        order_cost=_PANDEMIC_ORDER_COST,
        holding_cost=_PANDEMIC_HOLDING_COST,
        backorder_cost=_PANDEMIC_BACKORDER_COST,
        capacity_means=[eoq_factor * value for value in study.capacity_means],
        capacity_sds=[eoq_factor * value for value in study.capacity_sds],
        demand_means=[demand_factor * value for value in study.demand_means],
        demand_sds=[demand_factor * value for value in study.demand_sds],
    )
