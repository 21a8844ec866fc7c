"""Ranking customer orders by the Analytic Network Process, and accepting them within a capacity."""
