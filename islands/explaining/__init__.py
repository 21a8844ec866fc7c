"""Why a paced line has no better plan, or none at all, and what would change that."""
