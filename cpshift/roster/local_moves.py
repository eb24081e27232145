"""The neighbourhood of a roster's local search: small random changes of one or two lines.

A change retimes a shift, swaps blocks of days, divides two workers' time anew, fills a block with
one shift, or moves a shift to a day off. In go a working roster and thresholds of acceptance. Out
comes the best roster that the changes have led to.
"""

from __future__ import annotations

import math

from cpshift.kernel.arrays import Floats, ints
from cpshift.kernel.randomness import Random
from cpshift.roster.working_roster import WorkingRoster


class LocalMoves:
    """It changes only the days from `first` up to `last`. `grain` is the minutes between starts.

    A cost of `forbidding` or more stands for demand that must be met exactly, and is a breach.
    """

    def __init__(
        self, roster: WorkingRoster, random: Random, grain: int, forbidding: float
    ) -> None:
        self._roster, self._moves, self._random = roster, roster.moves, random
        self._grain, self._forbidding = grain, forbidding
        self.first, self.last = 0, roster.moves.days
        self.best_moves, self.best_timings = ints(roster.cells), ints(roster.cells)
        self.best_breach = self.best_cost = math.inf
        self._is_swap = False

    def keep(self) -> None:
        """Copies the working roster if it is the best so far: by breach first, and then by cost."""
        roster, cost = self._roster, self._roster.cost()
        breach = roster.breach + (cost // self._forbidding if cost >= self._forbidding else 0)
        if breach < self.best_breach - 1e-6 or (
            breach < self.best_breach + 1e-6 and cost < self.best_cost - 1e-7
        ):
            self.best_breach, self.best_cost = breach, cost
            for cell in range(roster.cells):
                self.best_moves[cell] = roster.move[cell]
                self.best_timings[cell] = roster.cover.timing[cell]

    def run(self, tries: int, allowances: Floats) -> None:
        """Tries so many changes. They take turns at `allowances`: the most that one may add."""
        for number in range(tries):
            self._is_swap = False
            allowance = allowances[number % len(allowances)]
            if self._propose() and self._roster.settle(allowance, self._is_swap):
                self.keep()

    def _propose(self) -> bool:
        """Stages a random change, and returns whether it found one."""
        roster, random = self._roster, self._random
        day = self.first + random.below(self.last - self.first)
        cell, draw = self._cell_on(day), random.uniform()
        if roster.breach:  # favour the lines that break a rule
            for _ in range(8):
                if not roster.breaches[roster.line[cell]]:
                    cell = self._cell_on(day)
        if draw < 0.3:
            return self._works(cell) and self._vary(cell, day)
        if draw < 0.55:
            return self._swap(cell, self._cell_on(day), day, 1 + random.below(1 + random.below(14)))
        if draw < 0.6:
            return self._swap_twice(cell, self._cell_on(day), day)
        if draw < 0.85:
            return self._works(cell) and self._divide(cell, self._cell_on(day), day)
        if draw < 0.93:
            return self._fill(cell, day, 1 + random.below(1 + random.below(5)))
        return self._works(cell) and self._move_day(cell, day)

    def _cell_on(self, day: int) -> int:
        """A random cell of that day."""
        days = self._moves.days
        return self._random.below(self._roster.cells // days) * days + day

    def _works(self, cell: int) -> bool:
        return self._moves.type[self._roster.move[cell]] >= 0

    def _off(self, cell: int, day: int) -> int:
        """The move that frees the cell: a day off, unless it holds an absence."""
        roster, move = self._roster, self._moves.first[day]
        return roster.move[cell] if roster.move[cell] == move + 1 else move

    def _after(self, cell: int, days: int) -> int:
        """The line's cell so many days later; -1 beyond the days that may change."""
        roster = self._roster
        first, last = roster.first[roster.line[cell]], roster.first[roster.line[cell] + 1]
        if roster.cyclic:
            return first + (cell - first + days) % (last - first)
        return cell + days if self.first <= cell - first + days < self.last else -1

    def _nearest_shift(self, day: int, start: int, end: int) -> int:
        """Any of the day's shifts with the times that come nearest; -1 if it has none."""
        moves = self._moves
        first = last = moves.near(day, start, end)
        while (
            0 <= last < moves.first[day + 1]
            and moves.end[last] == moves.end[first]
            and moves.start[last] == moves.start[first]
        ):
            last += 1
        return first + self._random.below(last - first) if last > first + 1 else first

    def _random_offset(self) -> int:
        """A few grains earlier or later, in minutes."""
        minutes = self._grain * (1 + self._random.below(1 + self._random.below(4)))
        return minutes if self._random.chance(0.5) else -minutes

    def _vary(self, cell: int, day: int) -> bool:
        """Moves a shift's start, its end, both, or only its breaks."""
        moves, move = self._moves, self._roster.move[cell]
        draw, step = self._random.uniform(), self._random_offset()
        start = moves.start[move] + (step if draw < 0.6 else 0)
        end = moves.end[move] + (step if 0.35 < draw < 0.95 else 0)
        self._roster.stage(cell, move if draw >= 0.95 else self._nearest_shift(day, start, end), -1)
        return True

    def _swap(self, cell: int, other: int, day: int, days: int) -> bool:
        """Two lines, or two weeks of a cycle, exchange some days in a row."""
        roster = self._roster
        if cell == other:
            return False
        ours, theirs = roster.line_models[roster.line[cell]], roster.line_models[roster.line[other]]
        self._is_swap = ours.crew == theirs.crew
        days = min(days, ours.length, theirs.length)
        if ours is theirs:
            apart = max(cell - other, other - cell)
            days = min(days, apart, ours.length - apart)
        for _ in range(days):
            a, b = roster.move[cell], roster.move[other]
            if a != b and (self._works(cell) or self._works(other)):
                for move in [a, b]:
                    is_alike = roster.cover.group(ours, move) == roster.cover.group(theirs, move)
                    self._is_swap = self._is_swap and is_alike
                to_cell = b if self._works(other) else self._off(cell, day)
                to_other = a if self._works(cell) else self._off(other, day)
                roster.stage(cell, to_cell, roster.cover.timing[other])
                roster.stage(other, to_other, roster.cover.timing[cell])
            cell, other = self._after(cell, 1), self._after(other, 1)
            day = (day + 1) % self._moves.days
            if cell < 0:
                break
        return True

    def _swap_twice(self, cell: int, other: int, day: int) -> bool:
        """A second exchange can give back the days or the hours that the first one took."""
        days, gap = 1 + self._random.below(2), 2 + self._random.below(self.last - self.first)
        later = self._after(cell, gap)
        if later < 0 or self._roster.cyclic or not self._swap(cell, other, day, days):
            return False
        is_swap = self._is_swap
        self._swap(later, other + gap, day + gap, days)
        self._is_swap = self._is_swap and is_swap
        return True

    def _divide(self, cell: int, other: int, day: int) -> bool:
        """Two workers divide their time anew; one may come to work for it, or go."""
        roster, moves, draw = self._roster, self._moves, self._random.uniform()
        a, b, step = roster.move[cell], roster.move[other], self._random_offset()
        start, end = moves.start[a], moves.end[a]
        if cell == other:
            return False
        if not self._works(other):  # split the shift
            cut = start + self._grain * self._random.below((end - start) // self._grain + 1)
            roster.stage(cell if draw < 0.5 else other, self._nearest_shift(day, start, cut), -1)
            roster.stage(other if draw < 0.5 else cell, self._nearest_shift(day, cut, end), -1)
        elif draw < 0.4:  # exchange the ends
            roster.stage(cell, self._nearest_shift(day, start, moves.end[b]), -1)
            roster.stage(other, self._nearest_shift(day, moves.start[b], end), -1)
        elif draw < 0.6:  # merge the shifts
            start, end = min(start, moves.start[b]), max(end, moves.end[b])
            roster.stage(cell, self._nearest_shift(day, start, end), -1)
            roster.stage(other, self._off(other, day), 0)
        elif -2 * self._grain <= moves.start[b] - end <= 2 * self._grain:  # move the hand-over
            start += step if draw < 0.75 else 0
            roster.stage(cell, self._nearest_shift(day, start, end + step), -1)
            end = moves.end[b] + (step if 0.7 < draw < 0.85 else 0)
            roster.stage(other, self._nearest_shift(day, moves.start[b] + step, end), -1)
        else:
            return False
        return True

    def _fill(self, cell: int, day: int, days: int) -> bool:
        """Some days in a row become days off, or get one shift: a neighbour's, or any."""
        roster, moves, draw = self._roster, self._moves, self._random.uniform()
        model = moves.first[day] + self._random.below(moves.first[day + 1] - moves.first[day])
        if draw < 0.4 and self._after(cell, -1) >= 0:
            model = roster.move[self._after(cell, -1)]
        for _ in range(days):
            move = self._nearest_shift(day, moves.start[model], moves.end[model])
            is_off = draw > 0.75 or move < 0 or moves.type[model] < 0
            roster.stage(cell, self._off(cell, day) if is_off else move, -1)
            cell, day = self._after(cell, 1), (day + 1) % moves.days
            if cell < 0:
                break
        return True

    def _move_day(self, cell: int, day: int) -> bool:
        """A shift goes to one of the line's days off."""
        roster, moves = self._roster, self._moves
        line_model = roster.line_models[roster.line[cell]]
        gap = self._random.below(2 * line_model.length) - line_model.length
        other, model = self._after(cell, gap), roster.move[cell]
        if other < 0 or self._works(other):
            return False
        later = (day + gap) % moves.days
        move = moves.first[later] + self._random.below(moves.first[later + 1] - moves.first[later])
        if self._random.chance(0.5):
            move = max(
                self._nearest_shift(later, moves.start[model], moves.end[model]), moves.first[later]
            )
        roster.stage(cell, self._off(cell, day), 0)
        roster.stage(other, move, -1)
        return True
