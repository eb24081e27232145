"""Asks the shift rules that read the person about a candidate, before the shift is given to them.

It only guides the choice, on the earliest timetable. The rules' own propagator has the last word.
"""

from __future__ import annotations

from collections.abc import Sequence

from cpshift.api.rulebook import BoundRule
from cpshift.planning.board import Board
from cpshift.planning.rules.candidate import CandidateTimetable
from cpshift.planning.rules.evaluator import CheckEvaluator

_HARD = 1000  # what a broken hard rule counts for, in typical shifts


class Objections:
    def __init__(self, board: Board, rules: Sequence[BoundRule]) -> None:
        self._board = board
        self._unseen = [rule for rule in rules if rule.is_about_shifts]
        self._evaluators: list[CheckEvaluator] = []
        self._candidate = CandidateTimetable(board)

    def are_possible(self) -> bool:
        """Takes up the rules that have been seen to read the person by now."""
        for rule in [rule for rule in self._unseen if rule.reads_person]:
            self._unseen.remove(rule)
            self._evaluators.append(CheckEvaluator(self._board, rule))
        return bool(self._evaluators)

    def price(self, shift: int, option: int, person: int) -> float:
        board, candidate = self._board, self._candidate
        candidate.load(shift)
        if not candidate.line.arrange(option):
            return 0.0
        for number in range(board.catalogue.breaks(option)):
            candidate.gaps[number] = candidate.line.break_gap[number]
        if not candidate.lay_out(option):
            return 0.0
        mark, price = board.engine.trail.mark(), 0.0
        board.set_person(shift, person)
        for evaluator in self._evaluators:
            if evaluator.covers[option] and (amount := evaluator.amount(candidate)):
                hard = _HARD * board.typical_cost
                price += hard if evaluator.hard else amount * evaluator.unit_price
        board.engine.trail.undo(mark)
        return price
