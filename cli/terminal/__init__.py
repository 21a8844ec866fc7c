"""Printing in the terminal: the two streams, tables and exit codes."""
