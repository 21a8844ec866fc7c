"""Solving an instance again for each value of one of its fields."""
