"""The function behind `cpshift replan`."""

from __future__ import annotations

import time
from dataclasses import dataclass
from functools import partial
from typing import Unpack

from cpshift.api.rulebook import bind_rules
from cpshift.check.checker import Checker
from cpshift.check.verdict import no_plan
from cpshift.model.errors import InputError, NoPlanError, out_of_time
from cpshift.model.plan import Plan, Stats, Unassigned
from cpshift.model.scenario import Scenario
from cpshift.questions.compare import Change, changes
from cpshift.replanning.anchors import Anchors
from cpshift.replanning.naming import named, retimed_as_before
from cpshift.replanning.pins import Commitments, Pins
from cpshift.replanning.problem import ReplanProblem
from cpshift.replanning.restoring import Restorer
from cpshift.runtime.budget import Budget
from cpshift.runtime.jobs import Context
from cpshift.runtime.portfolio import open_portfolio
from cpshift.search.construction import construct
from cpshift.search.explaining import explained
from cpshift.search.job import find_strategy, size_of
from cpshift.search.lns import Lns
from cpshift.search.options import Options
from cpshift.search.repair import repair
from cpshift.search.run import Run
from cpshift.search.solver import prepared

_AIM = 0.8  # the share of steps that start from a change
_STEPS_A_SEAT = 300  # more are of no use, where changes have a price
_RESERVE = 0.15  # seconds
_RESERVE_FOR_EACH_SEAT = 3e-4
_TIME_TO_EXPLAIN = 1.0


@dataclass(frozen=True, kw_only=True)
class Replanning:
    plan: Plan
    changes: list[Change]  # of tasks, between shifts that are matched by their ids
    added: list[str]  # the ids of shifts
    dropped: list[str]
    retyped: list[str]


@dataclass(frozen=True)
class _Request:
    scenario: Scenario
    old: Plan
    pins: Pins
    change_cost: float | None
    strategy: str
    verify: bool


def replan(
    scenario: Scenario,
    old: Plan,
    pins: Pins | None = None,
    *,
    change_cost: float | None = None,
    **options: Unpack[Options],
) -> Replanning:
    """A plan for the changed scenario that keeps the pins, and weighs cost against changes."""
    if change_cost is not None and not 0 <= change_cost <= 1e9:
        raise InputError([f"change cost: is {change_cost}; give an amount from 0 to 1e9"], "")
    scenario, settings = prepared(scenario, old, options)
    plugins = settings.plugins
    request = _Request(
        scenario, old, pins or Pins(), change_cost, settings.strategy, settings.verify
    )
    checker = Checker(scenario, plugins)
    commitments = Commitments(checker.facts, checker.read(old), request.pins)

    def checked(found: list[Plan]) -> Plan | None:
        verdict = checker.judge(found[0])
        outcome = {"cost": verdict.cost, "unassigned": verdict.unassigned}
        return found[0].model_copy(update=outcome) if verdict.valid else None

    with open_portfolio(settings) as portfolio:
        portfolio.assemble = checked
        reserve = _RESERVE + _RESERVE_FOR_EACH_SEAT * size_of(scenario)
        best = portfolio.race(partial(_search, request), reserve)
    if best is None or best.solution is None:
        raise out_of_time("plan")
    plan = retimed_as_before(checker, best.solution, old, commitments.now)
    if not (verdict := checker.judge(plan)).valid:
        if request.pins == Pins():
            raise no_plan(verdict)
        faults = "\n".join(map(str, verdict.violations[:10]))
        raise NoPlanError(
            f"found no valid plan with {_listed(request.pins)}; they may contradict this:\n{faults}"
        )
    is_overdue = Budget(None, time.monotonic() + _TIME_TO_EXPLAIN).is_spent
    unassigned = explained(verdict.unassigned, plan, scenario, plugins, is_overdue)
    unassigned = [_with_pins(item, checker, commitments) for item in unassigned]
    stats = Stats(**portfolio.stats(history=[]))  # its costs include the changes
    plan = Plan(cost=verdict.cost, shifts=plan.shifts, unassigned=unassigned, stats=stats)
    before = checker.restate(old)
    ours, theirs = ({s.id: (s.type, s.start, s.end) for s in one.shifts} for one in (plan, before))
    return Replanning(
        plan=plan,
        changes=list(changes(before, plan, by_id=True)),
        added=[name for name in ours if name not in theirs],
        dropped=[name for name in theirs if name not in ours],
        retyped=[name for name in ours if theirs.get(name, ours[name]) != ours[name]],
    )


def _listed(pins: Pins) -> str:
    found = [f"shift {name}" for name in pins.shifts] + [f"task {name}" for name in pins.tasks]
    found += [f"all before {pins.before:%Y-%m-%d %H:%M}"] if pins.before else []
    found += ["the staffed shifts"] * pins.staffed_only + [f"{name} absent" for name in pins.absent]
    return f"these pins: {', '.join(found)}"


def _with_pins(item: Unassigned, checker: Checker, commitments: Commitments) -> Unassigned:
    reason = item.reason
    if checker.facts.window(checker.facts.tasks[item.task])[1] < commitments.now:
        reason = f"not placed: its start falls under {commitments.past}"
    elif commitments.staffed_only and "the search found no way" in reason:
        reason = "not placed: no room was found on the shifts that are staffed"
    return item.model_copy(update={"reason": reason})


class _NearChanges(Lns):
    def __init__(self, run: Run, anchors: Anchors) -> None:
        super().__init__(run)
        self._anchoring = anchors.anchoring
        self._changed: list[int] = []

    def _aim(self) -> None:
        anchoring, random, routes = self._anchoring, self._random, self._board.routes
        if self._run.steps % 16 == 0:
            self._changed = anchoring.moves.nonzero() + anchoring.shifts.nonzero()
        seed = self._planner.neighbourhood.seed
        if self._changed and routes.owner[seed] >= 0 and random.chance(_AIM):
            pieces = routes.members(shift := self._changed[random.below(len(self._changed))])
            moved = [piece for piece in pieces if anchoring.is_move(piece, shift)]
            if pieces := moved if moved and random.chance(0.7) else pieces:
                self._planner.neighbourhood.start_from(pieces[random.below(len(pieces))])
        super()._aim()


def _search(request: _Request, context: Context) -> None:
    plugins, budget = context.plugins, context.budget
    scenario, rules = request.scenario, bind_rules(request.scenario, plugins)
    checker = Checker(scenario, plugins)
    commitments = Commitments(checker.facts, checker.read(request.old), request.pins)
    problem = ReplanProblem(scenario, commitments, request.change_cost)
    run = Run(
        problem,
        plugins,
        rules,
        budget,
        context.job.seed,
        more_constraints=[Anchors],
        verify=request.verify,
    )
    run.attach(context)
    run.leave_time_for_rules(budget.deadline)
    anchors = next(one for one in run.planner.constraints if isinstance(one, Anchors))
    board, price = run.planner.board, anchors.anchoring.price
    for surrogate in (board.packing, board.travel):  # they would move work for no gain
        board.objective.reweigh(
            surrogate, surrogate.weight * max(0, 1 - 20 * price / board.typical_cost)
        )
    Restorer(run.planner, anchors).restore()
    for seat in board.waiting.to_list():
        if (
            board.pieces.latest[seat] + board.pieces.length[seat] * board.divisible[seat]
            < commitments.now
        ):
            board.waiting.discard(seat)  # no step need try it

    def on_the_board() -> Plan:
        return named(run.planner.timetable(), anchors.old, request.old)

    def draft() -> Plan | None:
        with run.at_best() as is_there:
            return on_the_board() if is_there else None

    construct(run)
    run.has_start, first_rank, first_plan = True, run.rank, on_the_board()
    run.send_drafts(draft)
    if request.strategy not in ("auto", "lns"):
        find_strategy(request.strategy, plugins)().search(run)
    elif budget.steps != 0:
        is_capped = price and budget.steps is None
        _NearChanges(run, anchors).anneal(
            budget.within(_STEPS_A_SEAT * size_of(scenario)) if is_capped else budget
        )
    run.return_to_best()
    repair(run)
    is_better = run.rank < first_rank or not price  # a tie would only bring changes of time
    run.finish(on_the_board() if is_better else first_plan)
