"""Following a search from the command line, on islands or by an exact method."""
