"""Only keeps a released import working. The code is now in `swablab.paper.examples`."""

from swablab.paper.examples import daily_demand, example_problem

__all__ = ["daily_demand", "example_problem"]
