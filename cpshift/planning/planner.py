"""The constraint model of a scenario, and the step that relaxes and re-solves a part of it.

In go the problem, the constraints and the site rules. Out comes the plan on the board.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from functools import cached_property
from operator import itemgetter

from cpshift.api.rulebook import BoundRule
from cpshift.kernel import Brancher, Search
from cpshift.model.plan import Plan
from cpshift.model.problem import Problem
from cpshift.planning.board import Board
from cpshift.planning.constraint import Constraint
from cpshift.planning.insertion import Insertion
from cpshift.planning.neighbourhood import Neighbourhood
from cpshift.planning.order import Order
from cpshift.planning.route import Routes, SearchObjective, Settling, Wages
from cpshift.planning.rules.enforcement import SiteRules
from cpshift.planning.step_settings import EXHAUSTIVE, GREEDY, StepSettings
from cpshift.planning.timetable import Timetable
from cpshift.runtime.budget import OutOfTime

_SETTLING = 10  # after placing, before timing
_UNLIMITED = 10**15


class _TeamsFirst(Order):
    """Only a team's seat opens a team, so those go first for every other seat to find them."""

    def key(self, seat: int) -> float:
        return self.board.problem.team_group(seat) is None


class Planner:
    """Between steps the board holds a complete plan, in which seats may be uncovered.

    A step fills `neighbourhood`, calls `step`, and then either `keep` or `undo`.
    """

    def __init__(
        self,
        problem: Problem,
        constraints: Sequence[type[Constraint]],
        seed: int,
        rules: Sequence[BoundRule] = (),
        compiled_rules: bool = True,
        guesses: bool = False,
    ) -> None:
        self.board = board = Board(problem, seed)
        routes = Routes(board)
        Wages(board)
        self.neighbourhood = Neighbourhood(board, routes)
        self.constraints = [kind(board, routes) for kind in constraints if kind.applies(problem)]
        self.rules = SiteRules(board, routes, rules, compiled_rules, guesses) if rules else None
        if self.rules:
            self.constraints.append(self.rules)
        staged: list[tuple[int, Brancher]] = [
            (Constraint.PLACING, Insertion(board, routes)),
            (_SETTLING, Settling(board)),
        ]
        for constraint in self.constraints:
            constraint.post()
            staged += constraint.branchers()
        self._branchers = [brancher for _, brancher in sorted(staged, key=itemgetter(0))]
        self.search = Search(board.engine, self._branchers, SearchObjective(board))
        self.default_order = _TeamsFirst(board)
        self.released = 0  # the number of pieces in the last step
        self.gain = 0.0  # by how much the last successful step lowered the objective's value
        board.engine.fixpoint()
        board.engine.trail.checkpoint()

    def step(
        self,
        order: Order,
        allowance: float,
        discrepancies: int,
        failures: int,
        settings: StepSettings = GREEDY,
    ) -> bool:
        """Releases the neighbourhood and places it again, for at most `allowance` more.

        With False the plan is as it was.
        """
        objective, audit = self.board.objective, self.rules.audit if self.rules else None
        objective.rebase()
        before = objective.value()
        self.release(order, settings)
        limit, engine = before + allowance, self.board.engine
        if self.rules:
            self.rules.plan_rules.bound_step(limit)
        if audit:
            audit.stand_in(settings.trusts_guesses)
        try:
            found = engine.fixpoint() and self.search.minimise(limit, discrepancies, failures)
            if found and (audit is None or audit.passes()):
                self.gain = before - objective.value()
                return True
        except OutOfTime:
            pass
        finally:
            if audit:
                audit.stand_in(False)
        self.undo()
        return False

    def release(self, order: Order, settings: StepSettings = GREEDY, widen: bool = True) -> None:
        """The first half of a step. With an empty neighbourhood, it only begins one."""
        neighbourhood = self.neighbourhood
        self.board.agenda.adopt(settings)
        if self.rules:
            self.rules.begin_step(settings)
        if widen:
            for constraint in self.constraints:
                constraint.widen(neighbourhood)
        self.released = neighbourhood.pieces.size()
        neighbourhood.release(order)
        for constraint in self.constraints:
            constraint.released(neighbourhood)
        neighbourhood.clear()

    def abandon_steps_when(self, is_overdue: Callable[[], bool]) -> None:
        """A step that is still at slow work, such as a site rule, once this holds is undone."""
        self.board.agenda.is_overdue = is_overdue

    def forbid_breaches(self) -> None:
        """Makes any breach of a hard rule dearer than the worst lawful plan."""
        self.board.objective.weigh_breaches(self.worst_cost / 100)

    @cached_property
    def worst_cost(self) -> float:
        board = self.board
        seats, catalogue = range(board.pieces.seats), board.catalogue
        uncovered = sum(board.pieces.length[seat] * board.minute_prices[seat] for seat in seats)
        dearest = max(catalogue.cost, default=1) + board.travel_price * catalogue.longest
        return uncovered + board.shifts * dearest + 1.0

    def keep(self) -> None:
        self.board.engine.trail.commit()

    def undo(self) -> None:
        self.board.engine.undo(0)

    def complete(self, settings: StepSettings = GREEDY) -> bool:
        """Takes whatever decisions are open, at any price: greedily, or else with more care."""
        self.board.agenda.adopt(settings)
        if self.rules:
            self.rules.plan_rules.bound_step(math.inf)
        return self.board.engine.fixpoint() and (
            self.search.minimise(math.inf, 0, 1000) or self.search.minimise(math.inf, 3, 1000)
        )

    def optimise(self, allowance: float, failures: int = _UNLIMITED) -> bool:
        """One step that releases everything and leaves no alternative out.

        Returns whether that proves the plan on the board to be the cheapest. With site rules it
        never does, since their timetables are not enumerated.
        """
        board, agenda = self.board, self.board.agenda
        agenda.truncated = False
        board.objective.steer(0, 0)
        self.forbid_breaches()
        for shift in range(board.shifts):
            self.neighbourhood.add_shift(shift)
        for seat in range(board.pieces.seats):
            self.neighbourhood.add(seat)
        if self.step(self.default_order, allowance, _UNLIMITED, failures, EXHAUSTIVE):
            self.keep()
        return self.search.complete and not agenda.truncated and self.rules is None

    def placer_of(self, seat: int) -> Insertion:
        return next(b for b in self._branchers if isinstance(b, Insertion) and b.handles(seat))

    def rank(self) -> tuple[float, ...]:
        return self.board.objective.rank(self.board.open_shifts())

    def plan(self) -> Plan:
        return self.timetable().to_plan()

    def timetable(self) -> Timetable:
        timetable = Timetable(self.board, self.constraints)
        for constraint in self.constraints:
            constraint.finish(timetable)
        return timetable
