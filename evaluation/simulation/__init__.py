"""One replication of a plan in operation, with random task times and failures."""
