"""Annealing walks on parallel lines.

A walk gives each line a *target* cycle time, and prices a station's time past it. That makes stations
independent: a move is judged by those it touches, and relieving one of several bottlenecks already pays.
Flexible times are fitted to the target as part of each move. Plans are reported by their true objectives.
"""
