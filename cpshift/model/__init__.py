"""Scenarios and plans as data, and the flat integer problem compiled from a scenario."""
