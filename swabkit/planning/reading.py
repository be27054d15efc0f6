"""The released names of `swabkit.planning.reading`, which stand in `swabplan.reading`."""

from swabplan.reading import RepairWarning, read_deliveries, read_demand, read_demands

__all__ = ["RepairWarning", "read_deliveries", "read_demand", "read_demands"]
