"""Pricing: the cheapest line for one person, at given prices for the moves.

`find` is decremental state-space relaxation. It solves the shortest path without the counters, and
adds one to the labels only when the best line strains it, so most never enter them. `find_lawful`
is a Lagrangian heuristic, for lines with too many counters for that.
"""

from __future__ import annotations

import math
from array import array
from collections import defaultdict
from typing import NamedTuple

import numpy as np

from cpshift.kernel.arrays import Floats
from cpshift.roster.counters import MINUTES
from cpshift.roster.labels import Labels
from cpshift.roster.moves import Moves
from cpshift.roster.track import Track
from cpshift.runtime.budget import Budget

_COARSEST = 2000  # minutes
_SHIFT_MINUTES = 480  # so that a multiplier is about the price of one shift, whatever is counted
_FASTER, _SLOWER = 1.4, 0.5  # a multiplier's step while it keeps its direction, and when it turns
_REPAIR_EVERY = 4  # rounds
_REPAIR_DAYS = 21
_REPAIR_ROOM = 2000  # labels of a day


class Found(NamedTuple):
    """A line with its cost, or None. No line costs less than `least`, found or not."""

    path: list[int] | None
    value: float
    least: float


class Finder:
    """A search that the `budget` cuts short finds no line, and proves no more than it has."""

    def __init__(self, moves: Moves, budget: Budget | None = None) -> None:
        self._moves, self._budget = moves, budget or Budget(None)
        self._labels = Labels(moves, self._budget.is_spent)
        self._watched: dict[Track, list[int]] = defaultdict(list)

    def find(
        self, track: Track, prices: Floats, below: float = math.inf, room: int = 40_000
    ) -> Found:
        """The cheapest line, if it costs less than `below`.

        If a day needs more labels than there is `room` for, ever coarser values of the counters are
        taken as the same. A line that is found so is lawful, but may not be the cheapest.
        """
        if track.start < 0:
            return Found(None, math.inf, math.inf)
        labels, watched, least, grain = self._labels, self._watched[track], -math.inf, 1
        while grain <= _COARSEST:
            counts = 1 + grain // 256
            labels.watch(
                watched, [grain if track.measure[c] == MINUTES else counts for c in watched]
            )
            if not labels.search(track, prices, below, room):
                if self._budget.is_spent():
                    break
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

    def find_lawful(
        self, track: Track, prices: Floats, unit: float, rounds: int, seed: int
    ) -> list[int] | None:
        """Any lawful line, with a leaning to cheap ones. `unit` is about the price of a shift.

        The hard counters of the whole line leave the labels, and get a multiplier each: a price for
        what they count. It rises while the cheapest line has too much, and falls while it has too
        little. Every few rounds, some weeks of that line are planned anew with the counters in.
        """
        moves, labels, draw = self._moves, self._labels, np.random.default_rng(seed)
        amounts = np.array(
            [
                [moves.amount(measure, move) for move in range(moves.count)]
                for measure in track.measure
            ],
            float,
        ).reshape(-1, moves.count)
        amounts[np.asarray(track.measure) == MINUTES] /= _SHIFT_MINUTES
        # Noise breaks ties, so that a small change of a multiplier changes only a few days.
        noisy = np.asarray(prices) + draw.uniform(0, 0.1 * unit, moves.count)
        multipliers, last = np.zeros(track.counters), np.zeros(track.counters)
        steps, watched = np.full(track.counters, 0.2 * unit), list[int]()
        for done in range(1, rounds + 1):
            priced = array("d", (noisy + multipliers @ amounts).tobytes())
            labels.watch(watched, [1] * len(watched))
            is_done = not self._budget.is_spent() and labels.search(track, priced, math.inf, 40_000)
            if not (is_done and labels.count):
                return None
            path = labels.path()
            if track.excess_of(path) < math.inf:
                return path
            signs = np.sign(labels.overruns(track, path))
            if not signs.any():  # so a weekly counter is broken, and those are cheap to watch
                watched += [one for one in track.strained(path) if one not in watched]
            elif not done % _REPAIR_EVERY:
                first = int(draw.integers(max(1, moves.days - _REPAIR_DAYS + 1)))
                if repaired := self._repaired(track, priced, path, first):
                    return repaired
            steps *= np.select([signs * last > 0, signs * last < 0], [_FASTER, _SLOWER], 1)
            steps = steps.clip(1e-4 * unit, 100 * unit)
            multipliers, last = multipliers + signs * steps, signs
        return None

    def forget(self, track: Track) -> None:
        """Starts the track's next search without counters again."""
        self._watched.pop(track, None)

    def _repaired(
        self, track: Track, prices: Floats, path: list[int], first: int
    ) -> list[int] | None:
        """A lawful line that differs from this one only in some weeks from the `first` day on."""
        days = path[first : first + _REPAIR_DAYS]
        before = path[first - 1] if first else -1
        after = path[first + len(days)] if first + len(days) < len(path) else len(prices)
        allowed = np.full(len(prices), math.inf)
        # Moves are numbered day by day, so these are all of the free days, and some of the two
        # days beside them.
        allowed[before + 1 : after] = prices[before + 1 : after]
        allowed[path] = np.asarray(prices)[path]
        self.forget(track)
        found = self.find(track, array("d", allowed.tobytes()), room=_REPAIR_ROOM)
        self.forget(track)
        return found.path
