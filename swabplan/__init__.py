"""From a history of demand to an order policy: reading, estimating and replaying."""

from swabkit.planning._capacity import fit_capacity
from swabkit.planning._examples import example_file
from swabkit.planning._planner import Plan, plan
from swabkit.planning._replay import Replay, replay
from swabkit.planning.reading import read_demand

__all__ = ["Plan", "Replay", "example_file", "fit_capacity", "plan", "read_demand", "replay"]
