"""Lets an old shift take other hours, so that it can do work that would otherwise be displaced.

A piece of work is displaced if it is uncovered, on a new shift, or off its old one. A step of LNS
releases the shifts that work near it in time, and so seldom finds a shift that would have to grow
to reach it. These moves name that shift.
"""

from __future__ import annotations

from cpshift.replanning.anchors import Anchors
from cpshift.runtime.budget import Budget
from cpshift.search.run import Run

_SPARE_CANDIDATES = 2  # shifts under way that are tried for a task, beyond one for each seat
_DISCREPANCIES, _FAILURES = 1, 200


class Retyping:
    def __init__(self, run: Run, anchors: Anchors) -> None:
        self._run, self._anchors, self._board = run, anchors, run.planner.board
        self._may_change = {one.lead for one in anchors.reservations if not one.is_sealed}
        self._growing: list[tuple[int, int, int]] = []  # its usual end, its longest, and its lead
        end = self._board.catalogue.end
        for lead, _, (own, usual) in anchors.reservations:
            if lead in self._may_change and own and len(own) > 1 and usual >= 0:
                self._growing.append((end[usual], max(end[option] for option in own), lead))
        self._growing.sort(reverse=True)
        self._overtime_for: dict[int, list[int]] = {}

    def descend(self, budget: Budget) -> None:
        """Tries each displaced piece once, and keeps whatever lowers the cost with its changes."""
        run, board, neighbourhood = self._run, self._board, self._run.planner.neighbourhood
        for piece in [*board.waiting.to_list(), *board.placed.to_list()]:
            if not self._is_displaced(piece):
                continue
            for leads in self._attempts(board.pieces.task[piece]):
                if budget.is_spent():
                    return
                neighbourhood.add(piece)
                if (shift := board.routes.owner[piece]) >= 0 and shift not in self._anchors.old:
                    neighbourhood.add_shift(shift)  # only an empty new shift saves anything
                for lead in leads:
                    self._anchors.let_retype(lead)
                if run.planner.step(run.planner.default_order, -1, _DISCREPANCIES, _FAILURES):
                    run.keep()

    def offer_to(self, piece: int) -> None:
        """If it is displaced, the next step may change the hours of shifts that could take it."""
        if self._is_displaced(piece):
            attempts = self._attempts(self._board.pieces.task[piece]) or [[]]
            for lead in attempts[self._board.random.below(len(attempts))]:
                self._anchors.let_retype(lead)

    def _is_displaced(self, piece: int) -> bool:
        shift = self._board.routes.owner[piece]
        if shift < 0:
            return piece < self._board.pieces.seats and self._board.missing[piece] > 0
        return shift not in self._anchors.old or self._anchors.anchoring.is_move(piece, shift)

    def _attempts(self, task: int) -> list[list[int]]:
        """Sets of leads to retype together: those that had the task, and those under way."""
        homes = {self._board.lead[shift] for shift in self._anchors.homes[task]}
        overtime = self._overtime(task)
        attempts = [sorted(homes & self._may_change), *([lead] for lead in overtime)]
        if len(overtime) > 1:
            attempts.append(overtime)  # for seats that must start together
        return [leads for leads in attempts if leads]

    def _overtime(self, task: int) -> list[int]:
        """The shifts under way that would have to grow the least to last until the task's end."""
        if task not in self._overtime_for:
            problem = self._anchors.problem
            given = problem.tasks[task]
            start = max(problem.earliest_start[task], problem.commitments.now)
            first_end = start + min(given.min_split or given.length, given.length)
            last_end = problem.latest_start[task] + given.length + self._way_home(task)
            leads = [
                lead
                for usual, longest, lead in self._growing
                if usual < last_end and first_end <= longest
            ]
            self._overtime_for[task] = leads[: given.workers + _SPARE_CANDIDATES]
        return self._overtime_for[task]

    def _way_home(self, task: int) -> int:
        problem = self._anchors.problem
        return problem.travel[problem.end_place[task]][0]
