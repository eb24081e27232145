"""One file for each feature of a scenario."""
