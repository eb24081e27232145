"""Finds who is to blame for a violated plan rule whose `check` names nobody.

This is group testing: half of the suspects are left out of the plan that the rule sees, and if its
amount falls, a culprit is among them. That finds a shift, and then one of its tasks.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence

from cpshift.api.rulebook import BoundRule
from cpshift.api.views import PlanView, ShiftView
from cpshift.planning.board import Board
from cpshift.planning.rules.candidate import CandidateTimetable
from cpshift.planning.rules.evaluator import total_amount
from cpshift.planning.rules.shift_propagators import TimetableRules

_ROUNDING = 1e-9


class Blame:
    def __init__(self, board: Board, shifts: TimetableRules) -> None:
        self._board, self._shifts = board, shifts
        self._candidate = CandidateTimetable(board)

    def find(
        self, rule: BoundRule, group: Hashable, shifts: Sequence[int], amount: float
    ) -> tuple[int, int] | None:
        """A shift without which the group's `amount` is less, with such a piece or else -1."""
        views = {shift: self._view(shift, ()) for shift in sorted(shifts, key=self._hours)}

        def is_less(shown: dict[int, ShiftView]) -> bool:
            found = rule.check(PlanView(tuple(shown.values()), group))
            return total_amount(found) < amount - _ROUNDING

        def without_shifts(absent: Sequence[int]) -> bool:
            return is_less({shift: view for shift, view in views.items() if shift not in absent})

        def without_pieces(absent: Sequence[int]) -> bool:
            return is_less(views | {culprit: self._view(culprit, absent)})

        culprit = self._bisect(shifts, without_shifts)
        if culprit < 0:
            return None
        pieces = self._board.routes.members(culprit)
        return culprit, self._bisect(pieces, without_pieces) if without_pieces(pieces) else -1

    def _bisect(self, items: Sequence[int], helps: Callable[[Sequence[int]], bool]) -> int:
        """One that it helps to leave out, or -1."""
        suspects = sorted(items, key=lambda _: self._board.random.uniform())
        is_sure = False
        while len(suspects) > 1:
            half = len(suspects) // 2
            is_sure = helps(suspects[:half])
            suspects = suspects[:half] if is_sure else suspects[half:]
        return suspects[0] if suspects and (is_sure or helps(suspects)) else -1

    def _hours(self, shift: int) -> tuple[int, int, int]:
        catalogue, option = self._board.catalogue, self._shifts.chosen[self._board.lead[shift]]
        return catalogue.start[option], catalogue.end[option], shift

    def _view(self, shift: int, absent: Sequence[int]) -> ShiftView:
        """Without these pieces. All else keeps its time."""
        candidate, option = self._candidate, self._shifts.chosen[self._board.lead[shift]]
        self._shifts.support.restore(candidate, shift, option)
        if not absent:
            return candidate.view()
        view, tasks = candidate.empty_view(shift, option), self._board.problem.tasks
        for at in range(candidate.size):
            if candidate.piece[at] not in absent:
                task = tasks[candidate.task[at]] if candidate.piece[at] >= 0 else None
                view._add(task, candidate.start[at], candidate.length[at], True)
        return view
