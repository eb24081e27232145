"""From a flight schedule to tasks."""
