"""The true long-run cost of a (Q, R) policy, its optimum, and service targets."""
