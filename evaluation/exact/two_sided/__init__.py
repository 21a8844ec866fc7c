"""Branch and bound for two-sided lines."""
