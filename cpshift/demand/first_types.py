"""A greedy first set of shift types, by the six scores of the Benders-based heuristic.

In goes a grid whose types are capped, and out come as many types as are allowed. The paper gives no
weights for the scores, so they are drawn at random, and each call gives another set.
"""

from __future__ import annotations

import numpy as np

from cpshift.demand.grid import Grid
from cpshift.kernel import Random
from cpshift.model.fields import DAY

_TREND = 60  # minutes before and after a time, between which the demand is compared


def first_types(grid: Grid, random: Random) -> frozenset[int]:
    """Types that are long, cover new times, follow the demand's trend, and lie apart."""
    starts, lengths = np.array(grid.types).T
    ends, minutes = starts + lengths, np.arange(DAY)
    rise = _rises(grid)
    is_open = np.ones(DAY, bool)  # the minutes of the day that no chosen type covers
    chosen: list[int] = []
    while len(chosen) < grid.most_types:
        open_before = np.append(0, np.tile(is_open, ends.max() // DAY + 1).cumsum())
        scores = [open_before[ends] - open_before[starts], rise[starts], -rise[ends % DAY], lengths]
        if chosen:
            scores += [abs(edges[:, None] - edges[chosen]).min(axis=1) for edges in (starts, ends)]
        total = np.sum(
            [(0.5 + random.uniform()) * one / max(1, abs(one).max()) for one in scores], axis=0
        )
        total[chosen] = -np.inf
        chosen.append(best := int(total.argmax()))
        is_open &= (minutes - starts[best]) % DAY >= lengths[best]
    return frozenset(chosen)


def _rises(grid: Grid) -> np.ndarray:
    """By minute of the day, how much more demand all days have just after it than just before."""
    by_minute = np.repeat(np.sum(grid.curves.demand, axis=0), grid.curves.step)
    day = np.bincount(np.arange(len(by_minute)) % DAY, by_minute, DAY)
    after = np.sum([np.roll(day, -minute) for minute in range(_TREND)], axis=0)
    return np.asarray(after - np.roll(after, _TREND))
