"""What a planner asks of finished plans."""
