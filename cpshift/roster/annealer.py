"""Small random changes to a board, and the best roster that they have led to."""

from __future__ import annotations

import math

from cpshift.kernel.arrays import ints
from cpshift.kernel.randomness import Random
from cpshift.roster.board import Board


class Annealer:
    """It changes only the days from `first` up to `last`. `grain` is the minutes between starts.

    A cost of `forbidding` or more stands for demand that must be met exactly, and is a breach.
    """

    def __init__(self, board: Board, random: Random, grain: int, forbidding: float) -> None:
        self._board, self._moves, self._random = board, board.moves, random
        self._grain, self._forbidding = grain, forbidding
        self.first, self.last = 0, board.moves.days
        self.best_moves, self.best_timings = ints(board.cells), ints(board.cells)
        self.best_breach = self.best_cost = math.inf
        self._is_swap = False

    def keep(self) -> None:
        """Notes the board if it is the best so far."""
        board, cost = self._board, self._board.cost()
        breach = board.breach + (cost // self._forbidding if cost >= self._forbidding else 0)
        if breach < self.best_breach - 1e-6 or (
            breach < self.best_breach + 1e-6 and cost < self.best_cost - 1e-7
        ):
            self.best_breach, self.best_cost = breach, cost
            for cell in range(board.cells):
                self.best_moves[cell], self.best_timings[cell] = (
                    board.move[cell],
                    board.cover.timing[cell],
                )

    def run(self, steps: int, temperature: float) -> None:
        for _ in range(steps):
            self._is_swap = False
            if self._propose() and self._board.settle(
                -temperature * math.log(self._random.uniform()), self._is_swap
            ):
                self.keep()

    def _propose(self) -> bool:
        board, random = self._board, self._random
        day = self.first + random.below(self.last - self.first)
        cell, draw = self._cell_on(day), random.uniform()
        for _ in range(8 if board.breach else 0):
            cell = cell if board.breaches[board.line[cell]] else self._cell_on(day)
        if draw < 0.3:
            return self._works(cell) and self._vary(cell, day)
        if draw < 0.55:
            return self._swap(cell, self._cell_on(day), day, 1 + random.below(1 + random.below(14)))
        if draw < 0.6:
            return self._swap_twice(cell, self._cell_on(day), day)
        if draw < 0.85:
            return self._works(cell) and self._share(cell, self._cell_on(day), day)
        if draw < 0.93:
            return self._fill(cell, day, 1 + random.below(1 + random.below(5)))
        return self._works(cell) and self._move_day(cell, day)

    def _cell_on(self, day: int) -> int:
        days = self._moves.days
        return self._random.below(self._board.cells // days) * days + day

    def _works(self, cell: int) -> bool:
        return self._moves.type[self._board.move[cell]] >= 0

    def _off(self, cell: int, day: int) -> int:
        """A day off, or an absence."""
        board, move = self._board, self._moves.first[day]
        return board.move[cell] if board.move[cell] == move + 1 else move

    def _after(self, cell: int, days: int) -> int:
        """-1 beyond the days that may change."""
        board = self._board
        first, last = board.first[board.line[cell]], board.first[board.line[cell] + 1]
        if board.cyclic:
            return first + (cell - first + days) % (last - first)
        return cell + days if self.first <= cell - first + days < self.last else -1

    def _timed(self, day: int, start: int, end: int) -> int:
        """Any shift with the times that come nearest."""
        moves = self._moves
        first = last = moves.near(day, start, end)
        while (
            0 <= last < moves.first[day + 1]
            and moves.end[last] == moves.end[first]
            and moves.start[last] == moves.start[first]
        ):
            last += 1
        return first + self._random.below(last - first) if last > first + 1 else first

    def _step(self) -> int:
        random = self._random
        return (
            self._grain
            * (1 + random.below(1 + random.below(4)))
            * (1 if random.chance(0.5) else -1)
        )

    def _vary(self, cell: int, day: int) -> bool:
        """Moves a shift's start, its end, both, or only its breaks."""
        moves, move, draw, step = (
            self._moves,
            self._board.move[cell],
            self._random.uniform(),
            self._step(),
        )
        start, end = (
            moves.start[move] + step * (draw < 0.6),
            moves.end[move] + step * (0.35 < draw < 0.95),
        )
        self._board.stage(cell, move if draw >= 0.95 else self._timed(day, start, end), -1)
        return True

    def _swap(self, cell: int, other: int, day: int, days: int) -> bool:
        """Two lines, or two weeks of a cycle, exchange some days in a row."""
        board = self._board
        if cell == other:
            return False
        ours, theirs = board.tracks[board.line[cell]], board.tracks[board.line[other]]
        self._is_swap = ours.crew == theirs.crew
        days = min(days, ours.length, theirs.length)
        if ours is theirs:
            apart = max(cell - other, other - cell)
            days = min(days, apart, ours.length - apart)
        for _ in range(days):
            a, b = board.move[cell], board.move[other]
            if a != b and (self._works(cell) or self._works(other)):
                for move in [a, b]:
                    is_alike = board.cover.group(ours, move) == board.cover.group(theirs, move)
                    self._is_swap = self._is_swap and is_alike
                board.stage(
                    cell,
                    b if self._works(other) else self._off(cell, day),
                    board.cover.timing[other],
                )
                board.stage(
                    other,
                    a if self._works(cell) else self._off(other, day),
                    board.cover.timing[cell],
                )
            cell, other, day = (
                self._after(cell, 1),
                self._after(other, 1),
                (day + 1) % self._moves.days,
            )
            if cell < 0:
                break
        return True

    def _swap_twice(self, cell: int, other: int, day: int) -> bool:
        """A second exchange can give back the days or the hours that the first one took."""
        days, gap = 1 + self._random.below(2), 2 + self._random.below(self.last - self.first)
        later = self._after(cell, gap)
        if later < 0 or self._board.cyclic or not self._swap(cell, other, day, days):
            return False
        is_swap = self._is_swap
        self._swap(later, other + gap, day + gap, days)
        self._is_swap = self._is_swap and is_swap
        return True

    def _share(self, cell: int, other: int, day: int) -> bool:
        """Two workers divide their time anew; one may come to work for it, or go."""
        board, moves, draw = self._board, self._moves, self._random.uniform()
        a, b, step = board.move[cell], board.move[other], self._step()
        start, end = moves.start[a], moves.end[a]
        if cell == other:
            return False
        if not self._works(other):
            cut = start + self._grain * self._random.below((end - start) // self._grain + 1)
            board.stage(cell if draw < 0.5 else other, self._timed(day, start, cut), -1)
            board.stage(other if draw < 0.5 else cell, self._timed(day, cut, end), -1)
        elif draw < 0.4:
            board.stage(cell, self._timed(day, start, moves.end[b]), -1)
            board.stage(other, self._timed(day, moves.start[b], end), -1)
        elif draw < 0.6:
            board.stage(
                cell, self._timed(day, min(start, moves.start[b]), max(end, moves.end[b])), -1
            )
            board.stage(other, self._off(other, day), 0)
        elif -2 * self._grain <= moves.start[b] - end <= 2 * self._grain:
            board.stage(cell, self._timed(day, start + step * (draw < 0.75), end + step), -1)
            board.stage(
                other,
                self._timed(day, moves.start[b] + step, moves.end[b] + step * (0.7 < draw < 0.85)),
                -1,
            )
        else:
            return False
        return True

    def _fill(self, cell: int, day: int, days: int) -> bool:
        """Some days in a row become days off, or get one shift: a neighbour's, or any."""
        board, moves, draw = self._board, self._moves, self._random.uniform()
        model = moves.first[day] + self._random.below(moves.first[day + 1] - moves.first[day])
        if draw < 0.4 and self._after(cell, -1) >= 0:
            model = board.move[self._after(cell, -1)]
        for _ in range(days):
            move = self._timed(day, moves.start[model], moves.end[model])
            is_off = draw > 0.75 or move < 0 or moves.type[model] < 0
            board.stage(cell, self._off(cell, day) if is_off else move, -1)
            cell, day = self._after(cell, 1), (day + 1) % moves.days
            if cell < 0:
                break
        return True

    def _move_day(self, cell: int, day: int) -> bool:
        """A shift goes to one of the line's days off."""
        board, moves = self._board, self._moves
        track = board.tracks[board.line[cell]]
        gap = self._random.below(2 * track.length) - track.length
        other, model = self._after(cell, gap), board.move[cell]
        if other < 0 or self._works(other):
            return False
        later = (day + gap) % moves.days
        move = moves.first[later] + self._random.below(moves.first[later + 1] - moves.first[later])
        if self._random.chance(0.5):
            move = max(self._timed(later, moves.start[model], moves.end[model]), moves.first[later])
        board.stage(cell, self._off(cell, day), 0)
        board.stage(other, move, -1)
        return True
