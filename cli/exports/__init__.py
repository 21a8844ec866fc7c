"""A run's plans as files for other programs and for the floor."""
