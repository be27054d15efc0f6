"""Monte Carlo simulation of any policy. It shares no cost formula with the solvers."""

from swabkit.simulation._results import Estimate, Orders, Simulation
from swabkit.simulation._setup import simulate

__all__ = ["Estimate", "Orders", "Simulation", "simulate"]
