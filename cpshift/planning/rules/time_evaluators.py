"""Compiled evaluators that depend on a shift's type, its breaks or its times.

One whose `request_times` makes the earliest timetable the best for it claims no time among its
aspects, so that the search does not look for a better one.
"""

from __future__ import annotations

from collections.abc import Sequence

from cpshift.api.rulebook import BoundRule
from cpshift.api.views import READ_BREAKS, READ_OPTION, READ_TASK_TIMES
from cpshift.kernel.arrays import floats_of, ints_of
from cpshift.planning.board import Board
from cpshift.planning.rules.candidate import CandidateTimetable
from cpshift.planning.rules.evaluator import RuleEvaluator

_ROUNDING = 1e-9


class ByOption(RuleEvaluator):
    def __init__(self, board: Board, rule: BoundRule, amounts: Sequence[float]) -> None:
        super().__init__(board, rule, READ_OPTION, True)
        self._amounts = floats_of(amounts)

    def amount(self, candidate: CandidateTimetable) -> float:
        return self._amounts[candidate.option]


class LeastWork(RuleEvaluator):
    def __init__(self, board: Board, rule: BoundRule, minutes: Sequence[float]) -> None:
        super().__init__(board, rule, READ_OPTION, False)
        self._minutes = floats_of(minutes)

    def amount(self, candidate: CandidateTimetable) -> float:
        lacking = self._minutes[candidate.option]
        for at in range(candidate.line.size):
            lacking -= candidate.line.length[at]
        return lacking if lacking > _ROUNDING else 0.0


class ContinuousWork(RuleEvaluator):
    """From the start of a task to the end of the last one before a break, or before a pause."""

    def __init__(self, board: Board, rule: BoundRule, limit: int, pause: int) -> None:
        super().__init__(board, rule, READ_BREAKS | READ_TASK_TIMES, True)
        self._limit, self._pause = limit, pause

    def amount(self, candidate: CandidateTimetable) -> float:
        excess, first = 0, 0
        for at in range(candidate.size):
            end = candidate.start[at] + candidate.length[at]
            if candidate.piece[at] < 0:
                first = at + 1
            elif (
                at + 1 == candidate.size
                or candidate.piece[at + 1] < 0
                or candidate.start[at + 1] - candidate.trip[at + 1] - end >= self._pause
            ):
                excess += max(0, end - candidate.start[first] - self._limit)
                first = at + 1
        return excess


class GapAfter(RuleEvaluator):
    def __init__(self, board: Board, rule: BoundRule, minutes: Sequence[int]) -> None:
        super().__init__(board, rule, READ_BREAKS | READ_OPTION, False)
        self._minutes = ints_of(minutes)

    def amount(self, candidate: CandidateTimetable) -> float:
        lacking, last = 0, -1
        for at in range(candidate.size):
            if candidate.piece[at] >= 0:
                if last >= 0 and self._needs(candidate, last) and not candidate.continues(at):
                    rested = candidate.start[at] - candidate.start[last] - candidate.length[last]
                    lacking += max(0, self._needs(candidate, last) - rested)
                last = at
        return lacking

    def request_times(self, candidate: CandidateTimetable) -> None:
        rested_at = start = candidate.lo[0]  # as they will be in the earliest timetable
        for at in range(candidate.size):
            if at and not candidate.continues(at):
                if candidate.piece[at - 1] < 0 <= candidate.piece[at]:
                    candidate.floor[at] = max(candidate.floor[at], rested_at)
                elif candidate.piece[at] >= 0 and self._needs(candidate, at - 1):
                    spacing = candidate.length[at - 1] + self._needs(candidate, at - 1)
                    candidate.spacing[at] = max(candidate.spacing[at], spacing)
            start = max(candidate.lo[at], candidate.floor[at], start + candidate.spacing[at])
            if candidate.piece[at] >= 0 and self._needs(candidate, at):
                rested_at = start + candidate.length[at] + self._needs(candidate, at)

    def _needs(self, candidate: CandidateTimetable, at: int) -> int:
        return self._minutes[self.board.pieces.task[candidate.piece[at]]]


class Margins(RuleEvaluator):
    """Keeps the first and last minutes of a shift free: of breaks, or of everything."""

    def __init__(self, board: Board, rule: BoundRule, first: int, last: int, breaks: bool) -> None:
        super().__init__(board, rule, READ_BREAKS | READ_OPTION, True)
        self._first, self._last, self._only_breaks = first, last, breaks

    def amount(self, candidate: CandidateTimetable) -> float:
        opens = self.board.catalogue.start[candidate.option] + self._first
        closes = self.board.catalogue.end[candidate.option] - self._last
        lacking, last = 0, candidate.size - 1
        if self._only_breaks:
            for at in range(candidate.size):
                if candidate.piece[at] < 0:
                    lacking += max(0, opens - candidate.start[at])
                    lacking += max(0, candidate.start[at] + candidate.length[at] - closes)
        elif candidate.size:
            lacking += max(0, opens + candidate.trip[0] - candidate.start[0])
            lacking += max(
                0,
                candidate.start[last] + candidate.length[last] + candidate.trip[last + 1] - closes,
            )
        return lacking

    def request_times(self, candidate: CandidateTimetable) -> None:
        opens = self.board.catalogue.start[candidate.option] + self._first
        for at in range(candidate.size if self._only_breaks else min(1, candidate.size)):
            if candidate.piece[at] < 0 or not self._only_breaks:
                candidate.floor[at] = max(candidate.floor[at], opens + candidate.trip[at])
