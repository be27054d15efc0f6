"""Which notebooks there are, and their parameters, ranges, scenarios and data files."""
