"""A student's answers to assigned questions. The sheet's own check and marking both use this."""
