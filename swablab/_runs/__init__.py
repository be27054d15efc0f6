"""Running, checking and copying the notebooks."""
