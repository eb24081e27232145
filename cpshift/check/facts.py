"""The checker's reading of a plan, which it shares with features."""

from cpshift.api.facts import Duty, Entry, Facts

__all__ = ["Duty", "Entry", "Facts"]
