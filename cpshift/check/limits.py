"""Checks on the number of shifts, by type and by qualification."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

from cpshift.check.facts import Duty
from cpshift.model.fields import on_day
from cpshift.model.scenario import QualificationLimit, Scenario, ShiftLimit
from cpshift.model.violation import Violation

_ROUNDING = 1e-9  # 0.3 of 10 shifts is 3, whatever floating point makes of it


def range_of(limit: ShiftLimit, duties: Sequence[Duty]) -> tuple[int, int, int]:
    """The shifts that the limit counts, the fewest that it needs, and the most that it allows."""
    count, pool = _count(limit, duties)
    most = pool if limit.max is None else limit.max
    if limit.max_share is not None:
        most = min(most, math.floor(limit.max_share * pool + _ROUNDING))
    return count, max(limit.min, math.ceil(limit.min_share * pool - _ROUNDING)), most


def holders(limit: QualificationLimit, duties: Sequence[Duty]) -> int:
    name = limit.qualification
    return sum(name in d.qualifications and on_day(limit.days, d.shift.day) for d in duties)


def shortfalls(scenario: Scenario, duties: Sequence[Duty]) -> Iterator[Violation]:
    for limit in scenario.shift_limits:
        count, needed, _ = range_of(limit, duties)
        if count < needed:
            message = f"shift limit {limit.id} needs at least {needed} shifts, but has {count}"
            yield Violation(constraint="shift_limits", message=message)


def excess_shifts(scenario: Scenario, duties: Sequence[Duty]) -> Iterator[Violation]:
    for limit in scenario.shift_limits:
        count, _, cap = range_of(limit, duties)
        if count > cap:
            message = f"shift limit {limit.id} allows {cap} shifts, but has {count}"
            yield Violation(constraint="shift_limits", message=message, amount=count - cap)


def excess_holders(scenario: Scenario, duties: Sequence[Duty]) -> Iterator[Violation]:
    for limit in scenario.qualifications.limits:
        name, count = limit.qualification, holders(limit, duties)
        if count > limit.max:
            days = f" on {', '.join(limit.days)}" if limit.days else ""
            message = (
                f"qualification {name} is limited to {limit.max} shifts{days}, but has {count}"
            )
            excess = count - limit.max
            yield Violation(constraint="qualification_limits", message=message, amount=excess)


def _count(limit: ShiftLimit, duties: Sequence[Duty]) -> tuple[int, int]:
    """The shifts that the limit counts, and all shifts on its days."""
    pool = [duty.shift.type for duty in duties if on_day(limit.days, duty.shift.day)]
    named = set(pool if limit.shift_types is None else limit.shift_types)
    return sum(name in named for name in pool), len(pool)
