"""The algorithms that islands run."""
