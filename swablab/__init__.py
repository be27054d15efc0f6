"""What the notebooks stand on: the paper's printed results, reproduction runs, and the course."""
