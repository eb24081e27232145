"""Replanning as one worker does it: a minimal perturbation problem, solved by LNS.

It puts the old plan back on a board, covers what is left by cheapest insertion, and then lowers
the cost plus the price of the changes. A robust plan is then hardened on the same board, so the
pins and that price still hold. Out comes a plan with the old plan's ids.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from cpshift.check.checker import Checker
from cpshift.delays.hardening import RobustRun
from cpshift.delays.robust import Robustness
from cpshift.model.plan import Plan
from cpshift.model.scenario import Scenario
from cpshift.model.staffed import is_staffed
from cpshift.replanning.anchors import Anchors
from cpshift.replanning.naming import named
from cpshift.replanning.people import (
    PeopleAnchors,
    StaffedReplanProblem,
    note_doubts,
    with_the_absent_excused,
)
from cpshift.replanning.pins import Commitments, Pins
from cpshift.replanning.problem import ReplanProblem
from cpshift.replanning.restoring import Restorer
from cpshift.replanning.retyping import Retyping
from cpshift.runtime.budget import Budget
from cpshift.runtime.jobs import Context
from cpshift.search.construction import construct
from cpshift.search.job import find_strategy, size_of
from cpshift.search.lns import Lns
from cpshift.search.repair import repair
from cpshift.search.run import Run
from cpshift.staffing.workforce import Workforce

_FOR_COST = 0.5  # of the time, if the plan is to be robust
_FOR_RETYPING = 0.3  # of the time for cost, at most
_STEPS_A_SEAT = 300  # more are of no use, where changes have a price
_PRICE_WITHOUT_SURROGATES = 0.05  # of a change, in typical shift costs
_FROM_A_CHANGE = 0.8  # the share of steps that start from a changed shift
_FROM_A_MOVE = 0.7  # the share of those that start from a piece that was moved there
_BACK = 0.3  # the share of those that offer a shift to its old person again
_WITH_RETYPING = 0.2  # the share of steps in which displaced work is offered other hours
_STEPS_BETWEEN_SURVEYS = 16  # of which shifts have changed


@dataclass(frozen=True, kw_only=True)
class ReplanRequest:
    """What each worker is given."""

    scenario: Scenario
    old: Plan
    pins: Pins
    change_cost: float | None
    robustness: Robustness | None
    strategy: str | None  # a site's, which then takes the place of the LNS here
    verify: bool


class NamedPlan(NamedTuple):
    """A job's solution."""

    plan: Plan
    is_cut_short: bool  # the budget ended before every task had been tried


def search_near_old_plan(request: ReplanRequest, context: Context) -> None:
    _ReplanSearch(request, context).search()


def _problem(
    request: ReplanRequest, checker: Checker, commitments: Commitments, context: Context
) -> ReplanProblem:
    scenario = request.scenario
    if not is_staffed(scenario, request.old):
        return ReplanProblem(scenario, commitments, request.change_cost)
    note_doubts(checker, commitments)
    excused = with_the_absent_excused(scenario, commitments)
    workforce = Workforce(excused, context.plugins, context.budget)
    return StaffedReplanProblem(scenario, commitments, request.change_cost, workforce)


class _ReplanSearch:
    def __init__(self, request: ReplanRequest, context: Context) -> None:
        scenario, plugins, budget = request.scenario, context.plugins, context.budget
        checker = Checker(scenario, plugins)
        commitments = Commitments(checker.facts, checker.read(request.old), request.pins)
        problem = _problem(request, checker, commitments, context)
        rules, seed = checker.site_rules, context.job.seed
        run = RobustRun(problem, plugins, rules, budget, seed, verify=request.verify)
        run.attach(context)
        run.leave_time_for_rules(budget.deadline)
        self._request, self._run, self._anchors = request, run, Anchors(run.planner, problem)
        run.unpaid = self._anchors.anchoring.moves, self._anchors.anchoring.shifts
        self._people: PeopleAnchors | None = None
        if isinstance(problem, StaffedReplanProblem):
            self._people = PeopleAnchors(run.planner, self._anchors, problem)
            self._people.staffing.is_careful = run.checker.with_staff = True
            run.unpaid = *run.unpaid, *self._people.changes

    def search(self) -> None:
        run, robustness, whole = self._run, self._request.robustness, self._run.budget
        self._weaken_surrogates()
        Restorer(run, self._anchors).restore()
        self._pass_over_the_past()
        construct(run)
        run.has_start = True
        first_rank, first = run.rank, self._on_the_board()
        run.send_drafts(self._draft)
        if robustness is not None:
            run.budget = Budget(whole.steps, whole.share(_FOR_COST).deadline, whole.stop)
        self._lower_cost()
        if robustness is not None and not run.rank[0]:
            run.budget = whole
            robustness.harden(run, whole, run.rank[1])
        # Where changes have a price, a tie would only bring changes of time.
        is_better = run.rank[:2] < first_rank[:2] or not self._anchors.anchoring.price
        run.finish(self._on_the_board() if is_better else first)

    def _weaken_surrogates(self) -> None:
        """They would move work for no gain."""
        board = self._run.planner.board
        price = self._anchors.anchoring.price / board.typical_cost
        share = max(0, 1 - price / _PRICE_WITHOUT_SURROGATES)
        for surrogate in (board.packing, board.travel):
            board.objective.reweigh(surrogate, surrogate.weight * share)

    def _pass_over_the_past(self) -> None:
        """No step need try a seat whose time has gone. A splittable one has until its end."""
        board = self._run.planner.board
        for seat in board.waiting.to_list():
            last_chance = board.pieces.latest[seat]
            if board.divisible[seat]:
                last_chance += board.pieces.length[seat]
            if last_chance < self._anchors.anchoring.now:
                board.waiting.discard(seat)

    def _lower_cost(self) -> None:
        run, request, budget = self._run, self._request, self._run.budget
        retyping = None
        if not request.pins.staffed_only:
            retyping = Retyping(run, self._anchors)
            retyping.descend(budget.share(_FOR_RETYPING))
        if self._people is not None:
            self._people.staffing.is_careful = False
            self._people.staffing.pass_over_the_hopeless()
        if request.strategy is not None:
            find_strategy(request.strategy, run.plugins)().search(run)
        elif budget.steps != 0:
            if self._anchors.anchoring.price and budget.steps is None:
                budget = budget.within(_STEPS_A_SEAT * size_of(request.scenario))
            _LnsNearChanges(run, self._anchors, retyping, self._people).anneal(budget)
        run.return_to_best()
        repair(run)

    def _on_the_board(self) -> NamedPlan:
        plan = named(self._run.planner.timetable(), self._anchors, self._request.old)
        return NamedPlan(plan, self._run.is_cut_short)

    def _draft(self) -> NamedPlan | None:
        with self._run.at_best() as is_there:
            return self._on_the_board() if is_there else None


class _LnsNearChanges(Lns):
    """Most of an old plan is as good as it will get, so most steps start from a change."""

    def __init__(
        self, run: Run, anchors: Anchors, retyping: Retyping | None, people: PeopleAnchors | None
    ) -> None:
        super().__init__(run)
        self.run, self._anchoring, self._retyping = run, anchors.anchoring, retyping
        self._people = people
        self._changed: list[int] = []

    def _aim(self) -> None:
        board, neighbourhood = self.run.planner.board, self.run.planner.neighbourhood
        if self.run.steps % _STEPS_BETWEEN_SURVEYS == 0:
            self._changed = self._anchoring.moves.nonzero() + self._anchoring.shifts.nonzero()
            if self._people is not None:
                self._changed += [at for term in self._people.changes for at in term.nonzero()]
        is_placed = board.routes.owner[neighbourhood.seed] >= 0
        if self._changed and is_placed and board.random.chance(_FROM_A_CHANGE):
            self._start_from(self._changed[board.random.below(len(self._changed))])
        if self._retyping is not None and board.random.chance(_WITH_RETYPING):
            self._retyping.offer_to(neighbourhood.seed)
        super()._aim()

    def _start_from(self, shift: int) -> None:
        board = self.run.planner.board
        pieces, staffing = board.routes.members(shift), self._people and self._people.staffing
        if staffing and staffing.matching.changes.entries[shift] and board.random.chance(_BACK):
            staffing.propose(self.run.planner.neighbourhood, shift, staffing.matching.usual[shift])
        moved = [piece for piece in pieces if self._anchoring.is_move(piece, shift)]
        if moved and board.random.chance(_FROM_A_MOVE):
            pieces = moved
        if pieces:
            self.run.planner.neighbourhood.start_from(pieces[board.random.below(len(pieces))])
