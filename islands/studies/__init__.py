"""Campaigns of many runs, and their analysis: comparison, tuning and sensitivity."""
