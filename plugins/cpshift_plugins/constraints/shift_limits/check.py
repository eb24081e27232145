"""Counts a plan's shifts against the limits on their number and their share."""

from __future__ import annotations

import math
from collections.abc import Iterator

from cpshift import Scenario, Violation
from cpshift.features import PlanFacts, ShiftLimit, on_day

_ROUNDING = 1e-9  # 0.3 of 10 shifts is 3, whatever floating point makes of it


def range_of(limit: ShiftLimit, plan: PlanFacts) -> tuple[int, int, int]:
    """The shifts that the limit counts, the fewest that it needs, and the most that it allows."""
    types = [duty.shift.type for duty in plan.duties if on_day(limit.days, duty.shift.day)]
    named = set(types if limit.shift_types is None else limit.shift_types)
    count, pool = sum(name in named for name in types), len(types)
    most = pool if limit.max is None else limit.max
    if limit.max_share is not None:
        most = min(most, math.floor(limit.max_share * pool + _ROUNDING))
    return count, max(limit.min, math.ceil(limit.min_share * pool - _ROUNDING)), most


def shortfalls(scenario: Scenario, plan: PlanFacts) -> Iterator[Violation]:
    for limit in scenario.shift_limits:
        count, needed, _ = range_of(limit, plan)
        if count < needed:
            message = f"shift limit {limit.id} needs at least {needed} shifts, but has {count}"
            yield Violation(constraint="shift_limits", message=message)


def excess_shifts(scenario: Scenario, plan: PlanFacts, hard: bool) -> Iterator[Violation]:
    """Above the hard maximums, or else above the priced ones."""
    for limit in scenario.shift_limits:
        if limit.hard != hard:
            continue
        count, _, cap = range_of(limit, plan)
        if count > cap:
            message = f"shift limit {limit.id} allows {cap} shifts, but has {count}"
            yield Violation(constraint="shift_limits", message=message, amount=count - cap)
