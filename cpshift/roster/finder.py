"""The cheapest line for one person, at given prices."""

from __future__ import annotations

import math
from collections import defaultdict
from typing import NamedTuple

from cpshift.kernel.arrays import Floats
from cpshift.roster.counters import MINUTES
from cpshift.roster.labels import Labels
from cpshift.roster.moves import Moves
from cpshift.roster.track import Track

_COARSEST = 2000  # minutes


class Found(NamedTuple):
    """No line costs less than `least`, whether or not one was found."""

    path: list[int] | None
    value: float
    least: float


class Finder:
    """It watches a counter only once the best line has strained it, so most stay out of the labels.

    Where the labels grow too many, it takes ever coarser values for the same.
    """

    def __init__(self, moves: Moves) -> None:
        self._labels = Labels(moves)
        self._watched: dict[Track, list[int]] = defaultdict(list)

    def find(
        self, track: Track, prices: Floats, below: float = math.inf, room: int = 40_000
    ) -> Found:
        if track.start < 0:
            return Found(None, math.inf, math.inf)
        labels, watched, least, grain = self._labels, self._watched[track], -math.inf, 1
        while grain <= _COARSEST:
            counts = 1 + grain // 256
            labels.watch(
                watched, [grain if track.measure[c] == MINUTES else counts for c in watched]
            )
            if not labels.search(track, prices, below, room):
                grain = 30 if grain == 1 else 2 * grain
                continue
            value = labels.value() if labels.count else below
            least = value if grain == 1 else least
            if not labels.count:
                break
            path = labels.path()
            if not (new := [one for one in track.strained(path) if one not in watched]):
                return Found(path, value, least)
            watched.append(new[0])
        return Found(None, math.inf, least)

    def forget(self, track: Track) -> None:
        self._watched.pop(track, None)
