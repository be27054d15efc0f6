"""From a history of demand to an order policy: reading, estimating and replaying."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from swabplan._capacity import fit_capacity
    from swabplan._examples import example_file
    from swabplan._planner import Plan, plan
    from swabplan._replay import Replay, replay
    from swabplan.reading import read_demand

__all__ = ["Plan", "Replay", "example_file", "fit_capacity", "plan", "read_demand", "replay"]

# Loaded on first use, so that `swabkit --help` starts at once and the reader needs no SciPy.
_MODULE_OF = {
    "Plan": "_planner",
    "Replay": "_replay",
    "example_file": "_examples",
    "fit_capacity": "_capacity",
    "plan": "_planner",
    "read_demand": "reading",
    "replay": "_replay",
}


def __getattr__(name: str) -> Any:
    if name == "reading":
        return import_module("swabplan.reading")
    if name in _MODULE_OF:
        return getattr(import_module(f"swabplan.{_MODULE_OF[name]}"), name)
    raise AttributeError(f"module 'swabplan' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
