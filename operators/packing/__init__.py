"""Filling stations with tasks in precedence order, for any kind of line. Sizes are whole numbers."""
