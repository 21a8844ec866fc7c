"""Rebuilding one model's own balance over a stretch of stations, with the rest of the plan held still.

What a station then costs depends only on the work and the number of tasks that this model brings to it,
so a beam search can bound a half-built balance well. It finds tight packings that annealing seldom meets.
"""
