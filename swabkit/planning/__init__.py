"""Only keeps a released import working. The code is now in `swabplan`."""

from swabkit.planning import reading as reading
from swabplan import Plan, Replay, example_file, fit_capacity, plan, read_demand, replay

__all__ = ["Plan", "Replay", "example_file", "fit_capacity", "plan", "read_demand", "replay"]
