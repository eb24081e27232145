"""Propagators that narrow the board's own domains for hard shift rules, before any timetable.

What they remove, the constant-time test of an insertion never offers again.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise

from cpshift.kernel.arrays import ints_of
from cpshift.kernel.engine import Propagator
from cpshift.planning.board import Board
from cpshift.planning.rules.candidate import CandidateTimetable
from cpshift.planning.rules.evaluator import OptionEvaluator, RuleEvaluator, refusal_by


class OptionFilter(Propagator):
    """Removes the options that a rule forbids, whatever their work."""

    def __init__(self, board: Board, evaluator: OptionEvaluator) -> None:
        super().__init__(board.engine, board.shifts, 1)
        self._board = board
        self._evaluator = evaluator
        amounts, masks = evaluator.amounts, []
        for first, last in pairwise(board.catalogue.first):
            lawful = [option - first for option in range(first, last) if not amounts[option]]
            masks.append(board.catalogue.masks.add(lawful))
        self._masks = ints_of(masks)
        board.options.changed.subscribe(self)

    def propagate(self, lead: int) -> bool:
        board, day = self._board, self._board.day[lead]
        return day < 0 or board.options.keep(lead, board.catalogue.masks, self._masks[day])

    def reason(self) -> str:
        return refusal_by(self._evaluator)


class TaskSpacing(Propagator):
    """Narrows the starts of a route's pieces by the differences that rules require between them."""

    def __init__(self, board: Board, evaluators: Sequence[RuleEvaluator]) -> None:
        super().__init__(board.engine, board.shifts, 1)
        self._board = board
        self._evaluators = list(evaluators)
        self._candidate = CandidateTimetable(board)
        self._refuser: RuleEvaluator | None = None
        board.retimed.subscribe(self)

    def propagate(self, shift: int) -> bool:
        board, candidate = self._board, self._candidate
        if board.day[shift] < 0 or not board.routes.size[shift]:
            return True
        candidate.lay_out_route(shift)
        for evaluator in self._evaluators:
            if evaluator.enabled and evaluator.covers[candidate.option]:
                demands = candidate.demands
                evaluator.request_times(candidate)
                if candidate.demands > demands:
                    self._refuser = evaluator
        if not candidate.demands:
            return True
        if not candidate.narrow():
            return False
        for stop in range(candidate.size):
            board.starts.at_least(candidate.piece[stop], candidate.lo[stop])
            board.starts.at_most(candidate.piece[stop], candidate.hi[stop])
        return True

    def reason(self) -> str:
        return refusal_by(self._refuser)
