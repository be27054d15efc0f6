"""The commands for a lecturer."""
