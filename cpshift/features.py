"""What a feature's fields, check, cost and ties build on. See docs/how-to/features.md.

Its propagators build on `cpshift.kernel` and `cpshift.planning`, which a check never needs.
"""

from cpshift.api.facts import Assignment, Duty, Entry, Facts, PlanFacts
from cpshift.api.features import Charge, Feature, Gauge, Tie, TypeOnDay
from cpshift.model.fields import Money, on_day
from cpshift.model.scenario import QualificationLimit, ShiftLimit, Task

__all__ = [
    "Assignment",
    "Charge",
    "Duty",
    "Entry",
    "Facts",
    "Feature",
    "Gauge",
    "Money",
    "PlanFacts",
    "QualificationLimit",
    "ShiftLimit",
    "Task",
    "Tie",
    "TypeOnDay",
    "on_day",
]
