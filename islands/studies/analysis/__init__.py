"""Comparing runs, from campaigns, run folders and other tools."""
