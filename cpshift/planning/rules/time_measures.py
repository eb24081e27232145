"""Compiled measures that depend on a shift's type, its breaks or its times.

One whose wishes make the earliest timetable the best for it claims no time among its aspects, so
that the search does not look for a better one.
"""

from __future__ import annotations

from collections.abc import Sequence

from cpshift.api.rulebook import BoundRule
from cpshift.api.views import READ_BREAKS, READ_OPTION, READ_TASK_TIMES
from cpshift.kernel.arrays import floats_of, ints_of
from cpshift.planning.board import Board
from cpshift.planning.rules.draft import Draft
from cpshift.planning.rules.measure import Measure

_ROUNDING = 1e-9


class ByOption(Measure):
    def __init__(self, board: Board, rule: BoundRule, amounts: Sequence[float]) -> None:
        super().__init__(board, rule, READ_OPTION, True)
        self._amounts = floats_of(amounts)

    def amount(self, draft: Draft) -> float:
        return self._amounts[draft.option]


class LeastWork(Measure):
    def __init__(self, board: Board, rule: BoundRule, minutes: Sequence[float]) -> None:
        super().__init__(board, rule, READ_OPTION, False)
        self._minutes = floats_of(minutes)

    def amount(self, draft: Draft) -> float:
        lacking = self._minutes[draft.option]
        for at in range(draft.line.size):
            lacking -= draft.line.length[at]
        return lacking if lacking > _ROUNDING else 0.0


class Stretch(Measure):
    """From the start of a task to the end of the last one before a break, or before a pause."""

    def __init__(self, board: Board, rule: BoundRule, limit: int, pause: int) -> None:
        super().__init__(board, rule, READ_BREAKS | READ_TASK_TIMES, True)
        self._limit, self._pause = limit, pause

    def amount(self, draft: Draft) -> float:
        excess, first = 0, 0
        for at in range(draft.size):
            end = draft.start[at] + draft.length[at]
            if draft.piece[at] < 0:
                first = at + 1
            elif (
                at + 1 == draft.size
                or draft.piece[at + 1] < 0
                or draft.start[at + 1] - draft.trip[at + 1] - end >= self._pause
            ):
                excess += max(0, end - draft.start[first] - self._limit)
                first = at + 1
        return excess


class GapAfter(Measure):
    def __init__(self, board: Board, rule: BoundRule, minutes: Sequence[int]) -> None:
        super().__init__(board, rule, READ_BREAKS | READ_OPTION, False)
        self._minutes = ints_of(minutes)

    def amount(self, draft: Draft) -> float:
        lacking, last = 0, -1
        for at in range(draft.size):
            if draft.piece[at] >= 0:
                if last >= 0 and self._needs(draft, last) and not draft.continues(at):
                    rested = draft.start[at] - draft.start[last] - draft.length[last]
                    lacking += max(0, self._needs(draft, last) - rested)
                last = at
        return lacking

    def wish(self, draft: Draft) -> None:
        rested_at = start = draft.lo[0]  # as they will be in the earliest timetable
        for at in range(draft.size):
            if at and not draft.continues(at):
                if draft.piece[at - 1] < 0 <= draft.piece[at]:
                    draft.floor[at] = max(draft.floor[at], rested_at)
                elif draft.piece[at] >= 0 and self._needs(draft, at - 1):
                    spacing = draft.length[at - 1] + self._needs(draft, at - 1)
                    draft.spacing[at] = max(draft.spacing[at], spacing)
            start = max(draft.lo[at], draft.floor[at], start + draft.spacing[at])
            if draft.piece[at] >= 0 and self._needs(draft, at):
                rested_at = start + draft.length[at] + self._needs(draft, at)

    def _needs(self, draft: Draft, at: int) -> int:
        return self._minutes[self.board.pieces.task[draft.piece[at]]]


class Margins(Measure):
    """Keeps the first and last minutes of a shift free: of breaks, or of everything."""

    def __init__(self, board: Board, rule: BoundRule, first: int, last: int, breaks: bool) -> None:
        super().__init__(board, rule, READ_BREAKS | READ_OPTION, True)
        self._first, self._last, self._only_breaks = first, last, breaks

    def amount(self, draft: Draft) -> float:
        opens = self.board.catalogue.start[draft.option] + self._first
        closes = self.board.catalogue.end[draft.option] - self._last
        lacking, last = 0, draft.size - 1
        if self._only_breaks:
            for at in range(draft.size):
                if draft.piece[at] < 0:
                    lacking += max(0, opens - draft.start[at])
                    lacking += max(0, draft.start[at] + draft.length[at] - closes)
        elif draft.size:
            lacking += max(0, opens + draft.trip[0] - draft.start[0])
            lacking += max(
                0, draft.start[last] + draft.length[last] + draft.trip[last + 1] - closes
            )
        return lacking

    def wish(self, draft: Draft) -> None:
        opens = self.board.catalogue.start[draft.option] + self._first
        for at in range(draft.size if self._only_breaks else min(1, draft.size)):
            if draft.piece[at] < 0 or not self._only_breaks:
                draft.floor[at] = max(draft.floor[at], opens + draft.trip[at])
