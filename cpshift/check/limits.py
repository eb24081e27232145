"""Counts of shifts for the report's gauges, by type and by qualification."""

from __future__ import annotations

import math
from collections.abc import Sequence

from cpshift.check.facts import Duty
from cpshift.model.fields import on_day
from cpshift.model.scenario import QualificationLimit, ShiftLimit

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


def _count(limit: ShiftLimit, duties: Sequence[Duty]) -> tuple[int, int]:
    """The shifts that the limit counts, and all shifts on its days."""
    pool = [duty.shift.type for duty in duties if on_day(limit.days, duty.shift.day)]
    named = set(pool if limit.shift_types is None else limit.shift_types)
    return sum(name in named for name in pool), len(pool)
