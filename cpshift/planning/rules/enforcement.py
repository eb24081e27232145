"""The constraint that posts a scenario's site rules on the board.

Each shift rule becomes evaluators, compiled or else calling its `check`, which the propagators of
`shift_propagators` evaluate. Plan rules go to `plan_enforcement`.
"""

from __future__ import annotations

from collections.abc import Collection, Hashable, Iterator, Sequence

from cpshift.api.manager import blame
from cpshift.api.rulebook import BoundRule
from cpshift.api.rules import Rule
from cpshift.api.views import ShiftView
from cpshift.kernel import Brancher
from cpshift.planning.board import Board
from cpshift.planning.constraint import Constraint
from cpshift.planning.neighbourhood import Neighbourhood
from cpshift.planning.route import Routes
from cpshift.planning.rules.acquisition.learner import guess_at
from cpshift.planning.rules.acquisition.trust import ShiftAudit, ShiftGuess
from cpshift.planning.rules.blocks import Blocks
from cpshift.planning.rules.candidate import CandidateTimetable
from cpshift.planning.rules.evaluator import CheckEvaluator, RuleEvaluator
from cpshift.planning.rules.plan_enforcement import PlanEnforcement
from cpshift.planning.rules.route_evaluators import RouteEvaluator
from cpshift.planning.rules.shift_propagators import (
    CureScreen,
    OptionChoice,
    RouteRules,
    TimetableRules,
)
from cpshift.planning.rules.ties import AllOrNone, Precedence, PrecedenceSplit
from cpshift.planning.step_settings import StepSettings
from cpshift.planning.timetable import Timetable


class SiteRules(Constraint):
    """With `compiled` false, every rule goes through its `check`, and can be switched off.

    With `guesses`, a step may be guided by what `acquisition` guesses that the checks amount to.
    """

    name = "rules"

    def __init__(
        self,
        board: Board,
        routes: Routes,
        rules: Sequence[BoundRule],
        compiled: bool,
        guesses: bool,
    ) -> None:
        super().__init__(board, routes)
        self.plan_rules = PlanEnforcement(board, guesses)
        self.audit: ShiftAudit | None = None
        self._may_guess = guesses
        self._guesses: list[ShiftGuess] = []
        self._rules = rules
        self._compiled = compiled
        self._precedences: list[Precedence] = []
        self._wholes: list[AllOrNone] = []
        self._evaluators: list[RuleEvaluator] = []
        self._replaced: list[BoundRule] = []
        self._route_rules: RouteRules | None = None
        self._timetable_rules: TimetableRules | None = None
        self._candidate = CandidateTimetable(board)

    def post(self) -> None:
        board = self.board
        for rule in self._rules:
            blocks = Blocks(board, rule)
            with blame(f"{rule.title} failed in `post`"):
                whole = self._compiled and rule.rule.post(blocks)
            if not whole and not rule.is_about_shifts:
                whole = self.plan_rules.add(rule, blocks if self._compiled else None)
            self._precedences += blocks._precedences
            self._wholes += blocks._wholes
            if whole:
                self._replaced.append(rule)
            # Beside `check`, a soft rule's blocks would be charged a second time.
            if whole or rule.is_hard:
                self._evaluators += blocks._evaluators
            if not whole and rule.is_about_shifts:
                self._add_check(rule, is_alone=not blocks._evaluators)
        early = [m for m in self._evaluators if isinstance(m, RouteEvaluator) and not m.scope]
        timed = sorted((m for m in self._evaluators if m not in early), key=_firm_and_cheap_first)
        timed[:0] = [evaluator for guess in self._guesses for evaluator in guess.evaluators]
        if early:
            self._route_rules = RouteRules(board, early)
            self._screen_for_cures(early, self._route_rules)
        steering = self.plan_rules.evaluators()
        if timed or steering:
            self._timetable_rules = TimetableRules(board, timed + steering)
            self._screen_for_cures(timed, self._timetable_rules)
            self.plan_rules.post(self._timetable_rules)
            if self._guesses:
                self.audit = ShiftAudit(board, self._guesses, self._timetable_rules)

    def _add_check(self, rule: BoundRule, is_alone: bool) -> None:
        self._evaluators.append(check := CheckEvaluator(self.board, rule))
        if self._may_guess and is_alone and (guess := guess_at(rule, self.board.problem)):
            self._guesses.append(ShiftGuess(self.board, check, guess))

    def _screen_for_cures(
        self, evaluators: Sequence[RuleEvaluator], propagator: RouteRules | TimetableRules
    ) -> None:
        by_lead = isinstance(propagator, TimetableRules)
        if not all(evaluator.monotone or (by_lead and evaluator.firm) for evaluator in evaluators):
            self.board.screens.add(
                CureScreen(self.board, propagator.price, propagator.breach, by_lead)
            )

    def begin_step(self, settings: StepSettings) -> None:
        """Before anything is released."""
        if self._timetable_rules is not None:
            self._timetable_rules.is_hasty = settings.hasty
        self.plan_rules.begin_step(settings)

    def branchers(self) -> Iterator[tuple[int, Brancher]]:
        for precedence in self._precedences:
            yield self.TIMING - 1, PrecedenceSplit(self.board, precedence)
        if self._timetable_rules is not None:
            yield self.COUNTING - 1, OptionChoice(self.board, self._timetable_rules)
        yield from self.plan_rules.branchers()

    def widen(self, neighbourhood: Neighbourhood) -> None:
        for whole in self._wholes:
            whole.widen(neighbourhood)

    def timing(self, shift: int) -> list[tuple[int, int]] | None:
        if self._timetable_rules is None:
            return None
        candidate = self._candidate
        self._timetable_rules.support.restore(
            candidate, shift, self.board.cheapest(self.board.lead[shift])
        )
        return [(candidate.piece[at], candidate.start[at]) for at in range(candidate.size)]

    def opinions(self, timetable: Timetable) -> Iterator[tuple[Hashable, Sequence[int], object]]:
        problem, shifts = self.board.problem, []
        for shift in timetable.stops:
            view = self._candidate.empty_view(shift, timetable.option(shift))
            for seat, start, length in timetable.joined(shift):
                view._add(problem.task_of(seat) if seat >= 0 else None, start, length, True)
            shifts.append((problem.options[timetable.option(shift)], view))
        for number, rule in enumerate(self._rules):
            for _, views, violations in rule.findings(shifts):
                if violations:
                    concerned = sorted(map(_shift_of, views))
                    yield (number, *concerned), concerned, [one.amount for one in violations]

    def culprits(self) -> list[tuple[int, int]]:
        """Shifts that break a hard rule, or add to that. Each has the piece at fault, or -1."""
        found = [shift for whole in self._wholes for shift in whole.offenders()]
        for propagator in (self._route_rules, self._timetable_rules):
            if propagator is not None:
                found += propagator.breach.nonzero()
        return [(shift, -1) for shift in found] + self.plan_rules.culprits()

    def has_compiled_form(self, rule: BoundRule) -> bool:
        return rule in self._replaced or (self._compiled and type(rule.rule).post is not Rule.post)

    def replaces_check(self, rule: BoundRule) -> bool:
        return rule in self._replaced

    def enable_only(self, rules: Collection[BoundRule]) -> None:
        """From now on, shifts that change are held to these rules alone."""
        for evaluator in self._evaluators:
            evaluator.enabled = evaluator.rule in rules
        self.plan_rules.enable_only(rules)


def _firm_and_cheap_first(evaluator: RuleEvaluator) -> tuple[bool, bool, int]:
    return not evaluator.firm, isinstance(evaluator, CheckEvaluator), evaluator.aspects


def _shift_of(view: ShiftView) -> int:
    return int(view.id.removeprefix("#"))
