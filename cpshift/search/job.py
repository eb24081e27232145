"""The solver for tasks, as one worker runs it: from a scenario to a plan that the checker passed.

It loads any given plan, constructs what is missing, runs the strategy, and repairs what still
breaks a hard rule.
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

from cpshift.api.manager import Plugins
from cpshift.api.rulebook import BoundRule, bind_uses
from cpshift.check.checker import Checker
from cpshift.check.verdict import Verdict, no_plan
from cpshift.model.errors import InputError, suggestion
from cpshift.model.plan import Plan
from cpshift.model.problem import Problem
from cpshift.model.scenario import Scenario
from cpshift.planning.patterns import ShiftPattern
from cpshift.runtime.incumbent import WorkerReport
from cpshift.runtime.jobs import Context
from cpshift.search.construction import construct
from cpshift.search.repair import repair, secure
from cpshift.search.run import Run, Strategy

# Seconds kept back from the search, to time and check the plan.
_RESERVE = 0.02
_RESERVE_FOR_EACH_SEAT = 7e-5
_MOST_SEEN = 3000  # shifts that are handed on to the next round


@dataclass(frozen=True, kw_only=True)
class TaskJob:
    """What one job searches. See `Run` for `round`, `phase` and `seen`.

    Its methods are for a subclass to replace.
    """

    scenario: Scenario
    strategy: str
    verify: bool
    start: Plan | None = None
    weight: float = 1  # how many times as large the whole scenario is
    window: int = 0  # which window of its part the scenario is, if the part is cut
    round: int = 0
    phase: tuple[float, float] = (0, 1)
    lower_bound: float | None = None
    seen: Sequence[ShiftPattern] = ()

    def problem(self, context: Context) -> Problem:
        return Problem(self.scenario)

    def checker(self, run: Run) -> Checker:
        """The one that passes the job's plans."""
        return run.checker

    def improve(self, run: Run) -> None:
        find_strategy(self.strategy, run.plugins)().search(run)


@dataclass(frozen=True, kw_only=True)
class CheckedPlan:
    """A job's solution."""

    plan: Plan
    verdict: Verdict
    window: int = 0
    check_seconds: float = 0  # that the site rules take over this plan
    is_cut_short: bool = False  # the budget ended before every task had been tried
    released: int = 0
    first_plan_at: float = 0
    seen: Sequence[ShiftPattern] = ()

    def report(self) -> WorkerReport[CheckedPlan]:
        return WorkerReport(rank=(0, *self.verdict.rank), shifts=self.verdict.shifts, solution=self)


def find_strategy(name: str, plugins: Plugins) -> type[Strategy]:
    strategies = plugins.provided("strategies", Strategy)
    if name not in strategies:
        raise InputError([f"strategy: {name!r} is unknown; {suggestion(name, strategies)}"])
    return strategies[name]


def size_of(scenario: Scenario) -> int:
    """In seats, and never 0."""
    return 1 + sum(task.workers for task in scenario.tasks)


def rules_of_part(scenario: Scenario, plugins: Plugins) -> list[BoundRule]:
    """Their parameters suit the whole scenario, and need not name anything in this part of it."""
    uses = [use.model_dump() for use in scenario.rules]
    return [rule for rule in bind_uses(uses, None, plugins, None) if not rule.is_about_rosters]


def search_tasks(task_job: TaskJob, context: Context) -> None:
    """If a plugin fails, the best valid plan until then is sent before the error goes on."""
    search = _JobSearch(task_job, context)
    try:
        search.search()
    except Exception as error:
        if context.plugins.as_fault_of_plugin(error) is not None:
            search.salvage()
        raise
    search.finish()


class _JobSearch:
    def __init__(self, task_job: TaskJob, context: Context) -> None:
        self._task_job, self._job = task_job, context.job
        problem, plugins = task_job.problem(context), context.plugins
        context.budget.deadline -= _RESERVE + _RESERVE_FOR_EACH_SEAT * len(problem.seats)
        rules = rules_of_part(task_job.scenario, plugins)
        self._run = run = Run(
            problem, plugins, rules, context.budget, context.job.seed, verify=task_job.verify
        )
        run.checker = task_job.checker(run)
        run.attach(context)
        run.leave_time_for_rules(context.job.due, task_job.weight)
        run.round, run.phase = task_job.round, task_job.phase
        run.lower_bound, run.seen = task_job.lower_bound, dict.fromkeys(task_job.seen)
        self._fallback: Plan | None = None  # the given plan, if it may be returned as it is

    def search(self) -> None:
        run, start = self._run, self._task_job.start
        if start is not None:
            # The checker cannot see a constraint that has no check. Only the board can pass that.
            is_kept = run.load(start)
            if is_kept or not run.has_unchecked_constraints:
                self._fallback = run.checker.restate(start)
        construct(run)
        secure(run, after_construction=True)
        if self._job.steps != 0:
            run.send_drafts(self._draft, at_once=not self._job.is_optional)
            self._task_job.improve(run)
        run.return_to_best()
        repair(run)

    def salvage(self) -> None:
        run = self._run
        run.planner.undo()
        with suppress(Exception):  # the plugin may well fail again
            run.return_to_best()
            repair(run)
        with suppress(Exception):
            run.planner.undo()
            self.finish()

    def finish(self) -> None:
        run = self._run
        run.return_to_best()
        found = self._checked(run.planner.plan(), list(run.seen)[-_MOST_SEEN:])
        if not found.verdict.valid:
            raise no_plan(found.verdict)
        checked = found.report()
        run.finish(found, rank=checked.rank, shifts=checked.shifts, is_final=run.is_final)

    def _draft(self) -> CheckedPlan | None:
        with self._run.at_best() as is_there:
            found = self._checked(self._run.planner.plan()) if is_there else None
        return found if found and found.verdict.valid else None

    def _checked(self, own: Plan, seen: Sequence[ShiftPattern] = ()) -> CheckedPlan:
        """The board's plan, unless the given one is valid and at least as good."""
        run, plan = self._run, own
        verdict = run.checker.judge(own)
        if self._fallback is not None:
            given = run.checker.judge(self._fallback)
            if given.valid and (not verdict.valid or given.rank <= verdict.rank):
                plan, verdict = self._fallback, given
        return CheckedPlan(
            plan=plan,
            verdict=verdict,
            window=self._task_job.window,
            check_seconds=run.check_seconds(),
            is_cut_short=run.is_cut_short
            and bool(verdict.unassigned)
            and not run.is_close_enough(0),
            released=run.released,
            first_plan_at=run.first_plan_at,
            seen=seen,
        )
