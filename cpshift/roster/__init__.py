"""Rosters: rotating patterns, and tours for named staff."""
