"""Simulating plans: how long and where, what the replications say, and where buffers should go."""
