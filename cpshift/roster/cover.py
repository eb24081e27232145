"""Which shift of each cell is counted in the staffing, and when it takes its breaks."""

from __future__ import annotations

import math

from cpshift.kernel.arrays import Floats, floats, ints
from cpshift.kernel.randomness import Random
from cpshift.roster.moves import Moves
from cpshift.roster.staffing import Staffing
from cpshift.roster.track import Track

_INFINITE = math.inf


class Cover:
    """A cell that is not counted has move 0, which is a day off."""

    def __init__(self, moves: Moves, staffing: Staffing, cells: int, random: Random) -> None:
        self.staffing, self._moves, self._random = staffing, moves, random
        self.move, self.timing = ints(cells), ints(cells)
        self._saved = floats(2 * staffing.rows + 2)

    def put(self, track: Track, cell: int, move: int, timing: int) -> None:
        """With a timing of -1, each break goes where it is missed least."""
        moves, staffing, crew = self._moves, self.staffing, track.crew
        old = self.move[cell]
        before, after = self.group(track, old), self.group(track, move)
        self._rest(before, old, self.timing[cell], crew)
        first, last = moves.first_row[old], moves.last_row[old]
        new_first, new_last = moves.first_row[move], moves.last_row[move]
        if before == after and before >= 0:
            staffing.change(after, new_first, min(new_last, first), crew)
            staffing.change(after, max(new_first, last), new_last, crew)
            staffing.change(before, first, min(last, new_first), -crew)
            staffing.change(before, max(first, new_last), last, -crew)
        else:
            staffing.change(after, new_first, new_last if after >= 0 else 0, crew)
            staffing.change(before, first, last if before >= 0 else 0, -crew)
        if timing < 0:
            timing = self._best_timing(after, move, crew)
        else:
            self._rest(after, move, timing, -crew)
        self.move[cell], self.timing[cell] = move, timing

    def group(self, track: Track, move: int) -> int:
        """-1 if the move serves nothing."""
        kind = self._moves.type[move]
        return track.group[kind] if kind >= 0 else -1

    def price(self, track: Track, day: int, scale: float, noise: float, prices: Floats) -> None:
        """Sets the price of each of the day's moves: its own, less what it saves on the demand."""
        moves, known, origin = self._moves, -1, 1 << 60
        top, bottom = moves.first[day], moves.first[day + 1]
        end = 0
        for move in range(top + 2, bottom):
            origin, end = min(origin, moves.first_row[move]), max(end, moves.last_row[move])
        for move in range(top, bottom):
            group, saving = self.group(track, move), 0.0
            if group >= 0 and track.price[move] < _INFINITE:
                if group != known:
                    known = group
                    self._sum_up(group, origin, end)
                saving = self._saving(move, origin)
            prices[move] = (
                track.price[move] - scale * track.crew * saving + noise * self._random.uniform()
            )

    def _sum_up(self, group: int, first: int, last: int) -> None:
        for at in range(last - first):
            gain = self.staffing.gain(group, (first + at) % self.staffing.rows)
            self._saved[at + 1] = self._saved[at] + gain

    def _saving(self, move: int, origin: int) -> float:
        moves = self._moves
        saving = (
            self._saved[moves.last_row[move] - origin] - self._saved[moves.first_row[move] - origin]
        )
        for window in range(moves.first_window[move], moves.first_window[move + 1]):
            least = _INFINITE
            for rest in range(moves.first_rest[window], moves.first_rest[window + 1]):
                first, last = moves.rest_from[rest] - origin, moves.rest_until[rest] - origin
                least = min(least, self._saved[last] - self._saved[first] if first < last else 0.0)
            saving -= least
        return saving

    def _rest(self, group: int, move: int, timing: int, workers: int) -> None:
        moves = self._moves
        for window in range(
            moves.first_window[move], moves.first_window[move + 1] if group >= 0 else 0
        ):
            size = moves.first_rest[window + 1] - moves.first_rest[window]
            rest, timing = moves.first_rest[window] + timing % size, timing // size
            self.staffing.change(group, moves.rest_from[rest], moves.rest_until[rest], workers)

    def _best_timing(self, group: int, move: int, crew: int) -> int:
        """Takes the breaks too. It tries their starts from a random one on, until one is free."""
        moves, staffing, timing, unit = self._moves, self.staffing, 0, 1
        for window in range(
            moves.first_window[move], moves.first_window[move + 1] if group >= 0 else 0
        ):
            first, size = (
                moves.first_rest[window],
                moves.first_rest[window + 1] - moves.first_rest[window],
            )
            best, least, offset = 0, _INFINITE, self._random.below(size)
            for number in range(size):
                rest, before = first + (number + offset) % size, staffing.cost
                staffing.change(group, moves.rest_from[rest], moves.rest_until[rest], -crew)
                loss = staffing.cost - before
                staffing.change(group, moves.rest_from[rest], moves.rest_until[rest], crew)
                if loss < least:
                    best, least = rest, loss
                if least <= 0:
                    break
            staffing.change(group, moves.rest_from[best], moves.rest_until[best], -crew)
            timing, unit = timing + unit * (best - first), unit * size
        return timing
