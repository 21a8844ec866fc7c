"""What a plan is worth: instances, readers, objectives, constraints, indicators and exact models."""
