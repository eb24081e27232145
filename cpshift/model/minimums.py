"""Which shifts the hard minimums leave possible.

Shares can forbid a shift type outright (two others at a half each), or contradict each other.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

from cpshift.model.calendar import Option
from cpshift.model.fields import on_day
from cpshift.model.scenario import ShiftLimit


class Membership(NamedTuple):
    """The limits that count a shift, and the limits whose days it starts on, by their index."""

    counted: frozenset[int]
    pooled: frozenset[int]


def memberships(limits: Sequence[ShiftLimit], options: Sequence[Option]) -> list[Membership]:
    """For each option. It is worked out once for each shift type and day."""
    types = [None if limit.shift_types is None else set(limit.shift_types) for limit in limits]
    pools = {
        day: frozenset(n for n, limit in enumerate(limits) if on_day(limit.days, day))
        for day in {option.day for option in options}
    }
    known = {
        (name, day): Membership(
            frozenset(n for n in pools[day] if (named := types[n]) is None or name in named),
            pools[day],
        )
        for name, day in {(option.shift_type.id, option.day) for option in options}
    }
    return [known[option.shift_type.id, option.day] for option in options]


def usable(limits: Sequence[ShiftLimit], kinds: set[Membership]) -> set[Membership]:
    """The kinds of shift that occur in some plan which meets every minimum share."""
    shares = [n for n, limit in enumerate(limits) if limit.min_share > 0]
    needed = frozenset(shares)
    if any(needed <= kind.counted for kind in kinds) and all(
        limits[n].min_share < 1 for n in shares
    ):
        return kinds  # enough shifts of that one kind make room for any other
    return _usable_by_lp(limits, list(kinds))


def _usable_by_lp(limits: Sequence[ShiftLimit], kinds: list[Membership]) -> set[Membership]:
    """Shares hold for any multiple of a mix, so one LP can raise every usable kind to 1."""
    from cpshift.mip.limits import limit_rows  # slow to load
    from cpshift.mip.lp import Lp

    lp = Lp()
    counts = [lp.add_variable(0, 1e6) for _ in kinds]
    used = [lp.add_variable(-1, 1) for _ in kinds]
    for count, flag in zip(counts, used, strict=True):
        lp.add_row(0, math.inf, {count: 1, flag: -1})
    for row in limit_rows(limits):
        if row.share and not row.is_maximum:
            lp.add_row(0, math.inf, dict(zip(counts, map(row.weight, kinds), strict=True)))
    if not lp.solve():
        return set(kinds)
    return {kind for kind, flag in zip(kinds, used, strict=True) if lp.values[flag] > 0.5}
