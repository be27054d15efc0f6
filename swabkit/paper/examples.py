"""The released names of `swabkit.paper.examples`, which stand in `swablab.paper.examples`."""

from swablab.paper.examples import daily_demand, example_problem

__all__ = ["daily_demand", "example_problem"]
