"""Workload levelling: start times that need the fewest tours, with the flattest workload."""
