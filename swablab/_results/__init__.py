"""A folder of results: its manifest, its report, and comparing two."""
