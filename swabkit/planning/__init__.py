"""From a history of demand to an order policy: reading, estimating and replaying."""
