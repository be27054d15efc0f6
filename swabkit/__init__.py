"""How much to order, and when, from a supplier who may deliver only part of an order.

An independent companion to Arbabian and Rikhtehgar Berenji, "Inventory systems with uncertain
supplier capacity: an application to covid-19 testing", doi:10.1007/s12063-022-00308-1.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from swabkit._api import evaluate, solve, solve_service_level
from swabkit.distributions import from_moments
from swabkit.horizon import HorizonPolicy, solve_horizon
from swabkit.problem import CostBreakdown, Policy, Problem
from swabkit.simulation import Simulation, simulate

if TYPE_CHECKING:
    from swabkit.planning import fit_capacity, plan, read_demand

__all__ = [
    "CostBreakdown",
    "HorizonPolicy",
    "Policy",
    "Problem",
    "Simulation",
    "evaluate",
    "fit_capacity",
    "from_moments",
    "plan",
    "read_demand",
    "simulate",
    "solve",
    "solve_horizon",
    "solve_service_level",
]


def __getattr__(name: str) -> Any:
    # Planning needs pandas, which the solvers should not have to load.
    if name in __all__:
        return getattr(import_module("swabkit.planning"), name)
    raise AttributeError(f"module 'swabkit' has no attribute {name!r}")
