"""Lets guesses stand in for checks during a step, and holds them to the checks afterwards."""

from __future__ import annotations

import math
from collections.abc import Sequence

from cpshift.api.rulebook import BoundRule
from cpshift.kernel.arrays import ints
from cpshift.planning.board import Board
from cpshift.planning.rules.candidate import CandidateTimetable
from cpshift.planning.rules.compiler import LimitCompiler
from cpshift.planning.rules.evaluator import CheckEvaluator
from cpshift.planning.rules.fixed_data import FixedData
from cpshift.planning.rules.folding import evaluator_of
from cpshift.planning.rules.plan_limits import PlanLimits
from cpshift.planning.rules.plan_propagator import PlanChecks
from cpshift.planning.rules.shift_propagators import TimetableRules

_CREDIT = 10.0  # contradictions in a row, after which a guess is dropped
_REGAINED = 0.05  # by each agreement


class Trust:
    """A guess holds while the check contradicts it in fewer than about one case in twenty."""

    def __init__(self) -> None:
        self._credit = _CREDIT

    def holds(self) -> bool:
        return self._credit > 0

    def note(self, agrees: bool) -> None:
        if self.holds():
            self._credit = min(_CREDIT, self._credit + (_REGAINED if agrees else -1))


class ShiftGuess:
    """Either its `evaluators` are enabled, or the check is. Between steps it is the check."""

    def __init__(self, board: Board, check: CheckEvaluator, guess: BoundRule) -> None:
        data = FixedData(board.problem, is_trusting=True)
        compilers = [LimitCompiler(board, data, limit) for limit in guess.limits or ()]
        self.evaluators = [evaluator_of(board, guess, compiler) for compiler in compilers]
        self.trust = Trust()
        self.check = check
        self.stand_in(False)

    def stand_in(self, is_wanted: bool) -> None:
        self.check.enabled = not (is_wanted and self.trust.holds())
        for evaluator in self.evaluators:
            evaluator.enabled = not self.check.enabled

    def is_right(self, candidate: CandidateTimetable) -> bool:
        """False if the guess hides a violation of this timetable, or puts another price on it."""
        if not (self.trust.holds() and self.check.covers[candidate.option]):
            return True
        real = self.check.amount(candidate)
        guessed = sum([evaluator.amount(candidate) for evaluator in self.evaluators])
        agrees = bool(real) == bool(guessed) if self.check.hard else math.isclose(real, guessed)
        self.trust.note(agrees)
        return agrees or (self.check.hard and not real)


class ShiftAudit:
    """Puts each timetable that has changed before the checks that have a guess."""

    def __init__(self, board: Board, guesses: Sequence[ShiftGuess], shifts: TimetableRules) -> None:
        self._board, self._guesses, self._shifts = board, guesses, shifts
        self._candidate = CandidateTimetable(board)
        self._passed = ints(board.shifts)  # by lead: the last stamp that the guesses were right on
        shifts.is_watched = True

    def stand_in(self, is_wanted: bool) -> None:
        for guess in self._guesses:
            guess.stand_in(is_wanted)

    def passes(self) -> bool:
        """False if the step must be undone, because a guess has misled it."""
        shifts, candidate, passes = self._shifts, self._candidate, True
        for lead in shifts.changed_since(self._passed):
            option, wrong = shifts.chosen[lead], []
            if option >= 0:
                for shift in range(lead, lead + self._board.members[lead]):
                    shifts.support.restore(candidate, shift, option)
                    wrong += [guess for guess in self._guesses if not guess.is_right(candidate)]
            if not wrong:
                self._passed[lead] = shifts.stamp[lead]
            passes = passes and all(guess.check.enabled for guess in wrong)
        return passes


class PlanGuess:
    """Some of the `profiles` of the plan's limits, which stand in for one of its checked rules.

    They are charged while a step places its tasks. The check takes over before the step ends.
    """

    def __init__(self, rule: int, profiles: Sequence[int]) -> None:
        self.profiles = profiles
        self.trust = Trust()
        self._rule = rule

    def review(self, checks: PlanChecks, limits: PlanLimits) -> None:
        """Between steps. A guess that objects to a lawful plan would hold the search up."""
        objects = any(limits.bookings.profiles[number].total() for number in self.profiles)
        self.trust.note(not objects or checks.charge(self._rule) > 0)
        if not self.trust.holds():
            for number in self.profiles:
                limits.is_dropped[number] = 1
