"""Making a paced line in Python: piece by piece, or from tables in memory."""
