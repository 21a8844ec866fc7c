"""Compiled annealing on a paced line, in which a move rescores only what it touches."""
