"""Only keeps a released import working. The code is now in `swabplan.reading`."""

from swabplan.reading import RepairWarning, read_deliveries, read_demand, read_demands

__all__ = ["RepairWarning", "read_deliveries", "read_demand", "read_demands"]
