"""Counts a roster's shifts towards the demand, and places their breaks greedily.

In go changes of single cells, each one day of one line. Out come the price of the demand that is
missed, and the marginal price of each shift that a line could work.
"""

from __future__ import annotations

import math

from cpshift.coverage.staffing import CurveStaffing
from cpshift.kernel.arrays import Floats, floats, ints
from cpshift.kernel.randomness import Random
from cpshift.kernel.trail import Cells
from cpshift.roster.line_model import LineModel
from cpshift.roster.moves import Moves

_INFINITE = math.inf


class RosterCover:
    """Each cell's move, which is a shift or a day off, as the staffing counts it.

    Every cell begins with move 0, a day off. Its `timing` has a digit for each break of its shift,
    which says at which of its possible starts the break is taken.
    """

    def __init__(self, moves: Moves, staffing: CurveStaffing, cells: int, random: Random) -> None:
        self._staffing, self._moves, self._random = staffing, moves, random
        self._move = Cells(staffing.trail, ints(cells))
        self._timing = Cells(staffing.trail, ints(cells))
        self.timing = self._timing.values
        self.cost = self._committed_cost = staffing.cost()
        self._gains = floats(2 * staffing.steps + 2)  # running sums over one day's steps

    def commit(self) -> None:
        """Makes the present state the one that `undo` returns to."""
        self._staffing.trail.commit()
        self._committed_cost = self.cost

    def undo(self) -> None:
        self._staffing.trail.undo(0)
        self.cost = self._committed_cost

    def put(self, line_model: LineModel, cell: int, move: int, timing: int) -> None:
        """Replaces the cell's move. With a timing of -1, breaks go where they cost least."""
        moves, crew, old = self._moves, line_model.crew, self._move.values[cell]
        before, after = self.group(line_model, old), self.group(line_model, move)
        first, last = moves.first_row[old], moves.last_row[old]
        new_first, new_last = moves.first_row[move], moves.last_row[move]
        if before >= 0:
            self._change_in_breaks(before, old, self.timing[cell], crew)
        if before == after:  # only the ends of the shift change
            self._change(after, new_first, min(new_last, first), crew)
            self._change(after, max(new_first, last), new_last, crew)
            self._change(before, first, min(last, new_first), -crew)
            self._change(before, max(first, new_last), last, -crew)
        else:
            self._change(after, new_first, new_last, crew)
            self._change(before, first, last, -crew)
        if after >= 0 and timing < 0:
            timing = self._take_best_breaks(after, move, crew)
        elif after >= 0:
            self._change_in_breaks(after, move, timing, -crew)
        self.relabel(cell, move, max(timing, 0))

    def relabel(self, cell: int, move: int, timing: int) -> None:
        """As `put`, but leaves the staffing alone: for workers alike who exchange their shifts."""
        self._move.set(cell, move)
        self._timing.set(cell, timing)

    def group(self, line_model: LineModel, move: int) -> int:
        """The group of workers that the line is in on this move; -1 if it serves nothing."""
        return line_model.group[move]

    def price(
        self, line_model: LineModel, day: int, scale: float, noise: float, prices: Floats
    ) -> None:
        """Sets the price of each of the day's moves: its own, less what it saves on the demand.

        The saving counts `scale` times, and a random amount of up to `noise` is added.
        """
        moves, known, origin, end = self._moves, -1, 1 << 60, 0
        top, bottom = moves.first[day], moves.first[day + 1]
        for move in range(top + 2, bottom):  # the first two are a day off and an absence
            origin, end = min(origin, moves.first_row[move]), max(end, moves.last_row[move])
        for move in range(top, bottom):
            group, saving = self.group(line_model, move), 0.0
            if group >= 0 and line_model.price[move] < _INFINITE:
                if group != known:
                    known = group
                    self._sum_gains(group, origin, end)
                saving = self._saving(move, origin)
            prices[move] = (
                line_model.price[move]
                - scale * line_model.crew * saving
                + noise * self._random.uniform()
            )

    def _change(self, group: int, first: int, last: int, workers: int) -> None:
        if group >= 0 and first < last:
            self.cost += self._staffing.change(group, first, last, workers)

    def _sum_gains(self, group: int, first: int, last: int) -> None:
        for at in range(last - first):
            self._gains[at + 1] = self._gains[at] + self._staffing.gain(group, first + at)

    def _saving(self, move: int, origin: int) -> float:
        """Of one more worker on the shift, with the best breaks. `_gains` begin at `origin`."""
        moves = self._moves
        first, last = moves.first_row[move] - origin, moves.last_row[move] - origin
        saving = self._gains[last] - self._gains[first]
        for window in range(moves.first_window[move], moves.first_window[move + 1]):
            least = _INFINITE
            for rest in range(moves.first_rest[window], moves.first_rest[window + 1]):
                first, last = moves.rest_from[rest] - origin, moves.rest_until[rest] - origin
                least = min(least, self._gains[last] - self._gains[first] if first < last else 0.0)
            saving -= least
        return saving

    def _change_in_breaks(self, group: int, move: int, timing: int, workers: int) -> None:
        moves = self._moves
        for window in range(moves.first_window[move], moves.first_window[move + 1]):
            size = moves.first_rest[window + 1] - moves.first_rest[window]
            rest, timing = moves.first_rest[window] + timing % size, timing // size
            self._change(group, moves.rest_from[rest], moves.rest_until[rest], workers)

    def _take_best_breaks(self, group: int, move: int, crew: int) -> int:
        """Returns their timing. It tries starts from a random one on, until one is free."""
        moves, staffing, timing, unit = self._moves, self._staffing, 0, 1
        for window in range(moves.first_window[move], moves.first_window[move + 1]):
            first = moves.first_rest[window]
            size = moves.first_rest[window + 1] - first
            best, least, offset = first, _INFINITE, self._random.below(size)
            for number in range(size):
                rest, mark = first + (number + offset) % size, staffing.trail.mark()
                loss = staffing.change(group, moves.rest_from[rest], moves.rest_until[rest], -crew)
                staffing.trail.undo(mark)
                if loss < least:
                    best, least = rest, loss
                if least <= 0:
                    break
            self._change(group, moves.rest_from[best], moves.rest_until[best], -crew)
            timing, unit = timing + unit * (best - first), unit * size
        return timing
