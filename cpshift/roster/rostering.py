"""The functions behind `cpshift roster`."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING, Unpack

from cpshift.api.manager import Plugins
from cpshift.api.scenarios import parse_scenario
from cpshift.check.design import checker_for
from cpshift.check.roster import RosterChecker, RosterVerdict
from cpshift.model.errors import InputError, InputWarning, suggestion
from cpshift.model.needs import Needs
from cpshift.model.parsing import require_readable
from cpshift.model.plan import Plan, Stats
from cpshift.model.roster import Roster
from cpshift.model.scenario import Scenario
from cpshift.roster.deadlines import GRACE, NO_TIME, STOPPED
from cpshift.roster.old_details import with_old_details
from cpshift.roster.rosterer import Rosterer
from cpshift.runtime.budget import Budget, OutOfTime
from cpshift.runtime.gap import stated_bound
from cpshift.runtime.incumbent import INFEASIBLE, WorkerReport
from cpshift.runtime.jobs import Context, Job
from cpshift.runtime.options import Settings, StrategyOptions, settings_of
from cpshift.runtime.portfolio import Portfolio, open_portfolio

if TYPE_CHECKING:
    from cpshift.roster.baseline import OldRoster

_RESERVE = 0.2  # seconds to write and check the roster
_RESERVE_FOR_EACH_WORKER_STEP = 4e-5
_MOST_REASONS = 10


def roster_checker(
    scenario: Scenario, plan: Plan | None, plugins: Plugins, budget: Budget | None = None
) -> RosterChecker:
    """A plan that is to be rostered must be valid itself. A spent budget raises `OutOfTime`."""
    require_time = partial((budget or Budget(None)).require_time, GRACE)
    scenario = parse_scenario(scenario, plugins=plugins)
    if plan is not None:
        require_readable(plan, scenario)
        verdict = checker_for(scenario, plan, plugins).judge(plan)
        if not verdict.valid:
            problem = f"the plan is not valid ({verdict.violations[0]})"
            raise InputError([f"{problem}; repair it with cpshift improve"])
    checker = RosterChecker(Needs(scenario, plan, require_time), plugins)
    checker.shift_rules.try_samples(require_time)
    return checker


def require_its_plan(roster: Roster, plan: Plan | None) -> None:
    if roster.demand == "plan" and plan is None:
        raise InputError(["the roster was made for the shifts of a plan; give that with --plan"])


def checker_of(
    scenario: Scenario, roster: Roster, plan: Plan | None, plugins: Plugins
) -> RosterChecker:
    """The checker for a roster that was handed in."""
    require_its_plan(roster, plan)
    checker = roster_checker(scenario, plan, plugins)
    require_readable(roster, checker.needs.scenario)
    return checker


def check_roster(
    scenario: Scenario, roster: Roster, *, plan: Plan | None = None, plugins: Iterable[object] = ()
) -> RosterVerdict:
    """Judges a roster from scratch, whoever wrote it."""
    return checker_of(scenario, roster, plan, Plugins.of(plugins)).judge(roster)


def make_roster(
    scenario: Scenario, *, plan: Plan | None = None, **options: Unpack[StrategyOptions]
) -> Roster:
    """Finds a cheap roster, which has passed the checker. Without one, it gives the `reasons`."""
    return search_roster(scenario, plan, settings_of(options, StrategyOptions))


def search_roster(
    scenario: Scenario,
    plan: Plan | None,
    settings: Settings,
    start: Callable[[RosterChecker], OldRoster] | None = None,
) -> Roster:
    """`start` gives the roster to begin at, once there is a checker to read it with."""
    strategy, rosterers = settings.strategy, settings.plugins.provided("rosterers", Rosterer)
    if strategy not in rosterers:
        raise InputError([f"strategy: {strategy!r} is unknown; {suggestion(strategy, rosterers)}"])
    try:
        budget = Budget(None, settings.deadline, settings.stop)
        checker = roster_checker(scenario, plan, settings.plugins, budget)
    except OutOfTime:
        return _too_late(settings)
    old = start(checker) if start else None
    _warn(checker.notes)
    work = sum(map(sum, checker.needs.curves.demand)) if checker.needs.curves else 0
    with open_portfolio(settings) as portfolio:

        def checked(found: list[Roster]) -> Roster | None:
            roster = _concluded(checker, found[0], portfolio, old)[0]
            return roster if roster.lines else None

        portfolio.assemble = checked
        best = portfolio.race(
            partial(_search_afresh, checker.needs.scenario, plan, strategy, old),
            reserve=_RESERVE + _RESERVE_FOR_EACH_WORKER_STEP * work,
            own=partial(_search, checker, strategy, old),
        )
    found = best.solution if best else None
    roster, notes = _concluded(checker, found or _too_late(settings), portfolio, old)
    _warn(note for note in notes if note not in checker.notes)
    return roster


def search(checker: RosterChecker, seed: int, steps: int) -> tuple[Roster, tuple[float, ...]]:
    """One worker's roster, unchecked, with its own account of the breach and the cost."""
    reports: list[WorkerReport[Roster]] = []
    context = Context(Job(seed=seed), checker.plugins, Budget(steps), reports.append)
    _search(checker, "auto", None, context)
    assert reports[-1].solution is not None
    return reports[-1].solution, reports[-1].rank


def _warn(notes: Iterable[str]) -> None:
    for note in notes:
        warnings.warn(note, InputWarning, stacklevel=3)


def _too_late(settings: Settings) -> Roster:
    return Roster(lines=[], reasons=[STOPPED if settings.stop() else NO_TIME])


def _search_afresh(
    scenario: Scenario, plan: Plan | None, strategy: str, old: OldRoster | None, context: Context
) -> None:
    """In another process, to which the checker cannot be sent."""
    needs = Needs(scenario, plan, partial(context.budget.require_time, GRACE))
    _search(RosterChecker(needs, context.plugins), strategy, old, context)


def _search(checker: RosterChecker, strategy: str, old: OldRoster | None, context: Context) -> None:
    # Imported late, so that checking a roster need not load the search.
    from cpshift.roster.baseline import Baseline
    from cpshift.roster.construction import start_near
    from cpshift.roster.day_options import DayOptions
    from cpshift.roster.local_search import RosterLocalSearch
    from cpshift.roster.model_builder import LineModelBuilder
    from cpshift.roster.offering import offer_roster
    from cpshift.roster.run import RosterRun
    from cpshift.roster.writing import roster_of

    day_options = DayOptions(checker, context.budget)
    baseline = Baseline(day_options, old) if old and not checker.period.cyclic else None
    builder = LineModelBuilder(day_options, baseline, may_count_rest=True)
    run = RosterRun(builder, context.budget, context.job.seed)
    run.attach(context)
    run.send_drafts(lambda: roster_of(run))
    run.report_on_every_look_at_the_clock()
    with suppress(OutOfTime):
        if baseline:
            start_near(run, baseline)
        elif old:
            offer_roster(run, old.roster)
        if not run.conflict:
            context.plugins.provided("rosterers", Rosterer)[strategy]().search(run)
        if run.best and not (run.is_cyclic or run.rank[0] or run.budget.stop()):
            RosterLocalSearch(run, run.best).even_out()
    rank = INFEASIBLE if run.is_impossible else run.rank
    run.finish(roster_of(run), rank=rank, is_final=run.is_impossible or run.is_close_enough())


def _concluded(
    checker: RosterChecker, found: Roster, portfolio: Portfolio[Roster], old: OldRoster | None
) -> tuple[Roster, Sequence[str]]:
    """The roster as it is handed out, with its status, and the checker's notes on it."""
    known = {"demand": checker.needs.kind, "stats": Stats(**portfolio.stats())}
    if not found.lines:
        return found.model_copy(update=known), []
    if old and not checker.period.cyclic:
        found = with_old_details(checker, found, old)
    verdict, roster = checker.restate(found)
    if not verdict.valid:
        reasons = [f"the best one found breaks this: {one}" for one in verdict.violations]
        return Roster(lines=[], reasons=reasons[:_MOST_REASONS]).model_copy(update=known), []
    bound = None  # that of a repair counts its changes, and holds only with the old past
    if old is None or old.only_starts_the_search:
        bound = stated_bound(verdict.cost.total, portfolio.lower_bound)
    outcome = {"cost": verdict.cost, "lower_bound": bound, "scenario_digest": checker.needs.digest}
    status = "optimal" if bound == verdict.cost.total else "feasible"
    return roster.model_copy(update={**known, **outcome, "status": status}), verdict.notes
