"""Annealing walks on parallel lines.

A walk gives each line a *target* cycle time, and prices each station's strain against it. That makes
stations independent: a move is judged by those it touches, and relieving one of several bottlenecks pays.
The hotter the walk, the more the target *gives*, so that a resource can change stations before the work
is evened out again. Flexible times are fitted to the target as part of each move. Plans are reported by
their true objectives.
"""
