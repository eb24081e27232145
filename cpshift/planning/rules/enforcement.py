"""The constraint that brings a scenario's rules onto the board."""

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
from cpshift.planning.rules.blocks import Blocks
from cpshift.planning.rules.draft import Draft
from cpshift.planning.rules.measure import CheckedMeasure, Measure
from cpshift.planning.rules.mending import Mending
from cpshift.planning.rules.plan_judge import PlanJudge
from cpshift.planning.rules.route_measures import RouteMeasure
from cpshift.planning.rules.shift_judge import CureScreen, RouteJudge, TimetableJudge, Upgrading
from cpshift.planning.rules.ties import AllOrNone, Parting, Precedence
from cpshift.planning.timetable import Timetable


class SiteRules(Constraint):
    """With `compiled` false, every rule goes through its `check`, and can be switched off."""

    name = "rules"

    def __init__(
        self, board: Board, routes: Routes, rules: Sequence[BoundRule], compiled: bool
    ) -> None:
        super().__init__(board, routes)
        self._rules = rules
        self._compiled = compiled
        self._precedences: list[Precedence] = []
        self._wholes: list[AllOrNone] = []
        self._measures: list[Measure] = []
        self._replaced: list[BoundRule] = []
        self._route_judge: RouteJudge | None = None
        self._judge: TimetableJudge | None = None
        self._plan_judge: PlanJudge | None = None
        self._draft = Draft(board)

    def post(self) -> None:
        board, plan_rules = self.board, []
        for rule in self._rules:
            blocks = Blocks(board, rule)
            with blame(f"{rule.title} failed in `post`"):
                whole = self._compiled and rule.rule.post(blocks)
            self._precedences += blocks._precedences
            self._wholes += blocks._wholes
            self._replaced += [rule] if whole else []
            # Beside `check`, a soft rule's blocks would be charged a second time.
            self._measures += blocks._measures if whole or rule.is_hard else []
            if not whole and rule.is_about_shifts:
                self._measures.append(CheckedMeasure(board, rule))
            elif not whole:
                plan_rules.append(rule)
        early = [m for m in self._measures if isinstance(m, RouteMeasure) and not m.scope]
        timed = sorted((m for m in self._measures if m not in early), key=_firm_and_cheap_first)
        if early:
            self._route_judge = RouteJudge(board, early)
            self._screen_for_cures(early, self._route_judge)
        if timed or plan_rules:
            self._judge = TimetableJudge(board, timed)
            self._screen_for_cures(timed, self._judge)
            self._plan_judge = PlanJudge(board, plan_rules, self._judge) if plan_rules else None

    def _screen_for_cures(
        self, measures: Sequence[Measure], judge: RouteJudge | TimetableJudge
    ) -> None:
        by_lead = isinstance(judge, TimetableJudge)
        if not all(measure.monotone or (by_lead and measure.firm) for measure in measures):
            self.board.screens.add(CureScreen(self.board, judge.price, judge.breach, by_lead))

    def branchers(self) -> Iterator[tuple[int, Brancher]]:
        for precedence in self._precedences:
            yield self.TIMING - 1, Parting(self.board, precedence)
        if self._judge is not None:
            yield self.COUNTING - 1, Upgrading(self.board, self._judge)
        if self._plan_judge is not None:
            yield self.COUNTING + 1, Mending(self.board, self._plan_judge)

    def widen(self, neighbourhood: Neighbourhood) -> None:
        for whole in self._wholes:
            whole.widen(neighbourhood)

    def released(self, neighbourhood: Neighbourhood) -> None:
        if self._plan_judge is not None:
            self._plan_judge.suspend()

    def timing(self, shift: int) -> list[tuple[int, int]] | None:
        if self._judge is None:
            return None
        draft = self._draft
        self._judge.witness.restore(draft, shift, self.board.cheapest(self.board.lead[shift]))
        return [(draft.piece[at], draft.start[at]) for at in range(draft.size)]

    def opinions(self, timetable: Timetable) -> Iterator[tuple[Hashable, Sequence[int], object]]:
        problem, shifts = self.board.problem, []
        for shift in timetable.stops:
            view = self._draft.empty_view(shift, timetable.option(shift))
            for seat, start, length in timetable.joined(shift):
                view._add(problem.task_of(seat) if seat >= 0 else None, start, length, True)
            shifts.append((problem.options[timetable.option(shift)], view))
        for number, rule in enumerate(self._rules):
            for _, views, violations in rule.findings(shifts):
                if violations:
                    concerned = sorted(map(_shift_of, views))
                    yield (number, *concerned), concerned, [one.amount for one in violations]

    def offenders(self) -> list[int]:
        """Shifts that break a hard rule. For a plan rule: those it names, or else the emptiest."""
        judges = [judge for judge in (self._route_judge, self._judge) if judge is not None]
        found = [shift for judge in judges for shift in judge.breach.nonzero()]
        found += [shift for whole in self._wholes for shift in whole.offenders()]
        if self._plan_judge is not None:
            self._plan_judge.catch_up()
            for rule, views, violations in self._plan_judge.findings.values():
                named = {violation.shift for violation in violations}
                suspects = [view for view in views if view.id in named] or views
                if rule.is_hard and suspects:
                    found.append(_shift_of(min(suspects, key=lambda view: view.work_minutes)))
        return found

    def has_compiled_form(self, rule: BoundRule) -> bool:
        return self._compiled and type(rule.rule).post is not Rule.post

    def replaces_check(self, rule: BoundRule) -> bool:
        return rule in self._replaced

    def enable_only(self, rules: Collection[BoundRule]) -> None:
        """From now on, shifts that change are held to these rules alone."""
        for measure in self._measures:
            measure.enabled = measure.rule in rules
        if self._plan_judge is not None:
            self._plan_judge.disabled = set(self._rules) - set(rules)


def _firm_and_cheap_first(measure: Measure) -> tuple[bool, bool, int]:
    return not measure.firm, isinstance(measure, CheckedMeasure), measure.aspects


def _shift_of(view: ShiftView) -> int:
    return int(view.id.removeprefix("#"))
