"""Enumeration for parallel lines: each line alone, then their combinations."""
