"""How much to order, and when, from a supplier who may deliver only part of an order.

An independent companion to Arbabian and Rikhtehgar Berenji, "Inventory systems with uncertain
supplier capacity: an application to covid-19 testing", doi:10.1007/s12063-022-00308-1.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from swabkit._version import __version__ as __version__

# Editors and type checkers read these imports. At run time, `__getattr__` makes them on first use.
if TYPE_CHECKING:
    from swabkit import distributions as distributions
    from swabkit import horizon as horizon
    from swabkit import models as models
    from swabkit import periodic as periodic
    from swabkit import planning as planning
    from swabkit import problem as problem
    from swabkit import simulation as simulation
    from swabkit import solvers as solvers
    from swabkit.distributions import constant, from_moments, from_observations
    from swabkit.horizon import HorizonPolicy, solve_horizon
    from swabkit.periodic import (
        PeriodicPolicy,
        PeriodicProblem,
        evaluate_periodic,
        simulate_periodic,
        solve_periodic,
    )
    from swabkit.planning import fit_capacity, plan, read_demand
    from swabkit.problem import CostBreakdown, Policy, Problem
    from swabkit.simulation import Simulation, simulate
    from swabkit.solvers import evaluate, solve, solve_service_level

__all__ = [
    "CostBreakdown",
    "HorizonPolicy",
    "PeriodicPolicy",
    "PeriodicProblem",
    "Policy",
    "Problem",
    "Simulation",
    "constant",
    "evaluate",
    "evaluate_periodic",
    "fit_capacity",
    "from_moments",
    "from_observations",
    "plan",
    "read_demand",
    "simulate",
    "simulate_periodic",
    "solve",
    "solve_horizon",
    "solve_periodic",
    "solve_service_level",
]

# Loaded on first use, so that the solvers need no pandas and the command line starts at once.
_MODULES = (
    "problem",
    "distributions",
    "models",
    "solvers",
    "horizon",
    "periodic",
    "simulation",
    "planning",
)


def _import_on_first_use(name: str) -> Any:
    if name in _MODULES:
        return import_module(f"swabkit.{name}")
    if name in __all__:
        for module_name in _MODULES:
            module = import_module(f"swabkit.{module_name}")
            if name in module.__all__:
                globals()[name] = getattr(module, name)
                return globals()[name]
    raise AttributeError(f"module 'swabkit' has no attribute {name!r}")


# A type checker that saw a `__getattr__` would accept any misspelt name.
if not TYPE_CHECKING:
    __getattr__ = _import_on_first_use


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
