"""Who searches, and where."""
