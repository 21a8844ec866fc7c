"""Running islands together: migration, the archive, and the loop that keeps them in order."""
