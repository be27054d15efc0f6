"""From a history of demand to an order policy: reading, estimating and replaying."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from swabkit.planning._capacity import fit_capacity
    from swabkit.planning._examples import example_file
    from swabkit.planning._planner import Plan, plan
    from swabkit.planning._replay import Replay, replay
    from swabkit.planning.reading import read_demand

__all__ = ["Plan", "Replay", "example_file", "fit_capacity", "plan", "read_demand", "replay"]

_HOMES = {
    "Plan": "_planner",
    "Replay": "_replay",
    "example_file": "_examples",
    "fit_capacity": "_capacity",
    "plan": "_planner",
    "read_demand": "reading",
    "replay": "_replay",
}


def __getattr__(name: str) -> Any:
    # The command line's options live in this package, and `swabkit --help` needs no pandas.
    if name in _HOMES:
        return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
