"""Exact solutions: proven optima and whole Pareto fronts. Start at `evaluation.exact.solve`."""
