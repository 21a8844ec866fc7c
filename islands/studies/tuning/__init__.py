"""Tuning settings by Taguchi's method."""
