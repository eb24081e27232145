"""The functions behind `cpshift roster`."""

from __future__ import annotations

import warnings
from collections.abc import Iterable
from contextlib import suppress
from functools import partial
from typing import Unpack

from cpshift.api.manager import Plugins
from cpshift.check.design import checker_for
from cpshift.check.roster import RosterChecker, RosterVerdict
from cpshift.model.errors import InputError, InputWarning
from cpshift.model.needs import Needs
from cpshift.model.parsing import parse_scenario, require_readable
from cpshift.model.plan import Plan, Stats
from cpshift.model.roster import Roster
from cpshift.model.scenario import Scenario
from cpshift.runtime.budget import Budget, OutOfTime
from cpshift.runtime.gap import stated_bound
from cpshift.runtime.incumbent import INFEASIBLE, Report
from cpshift.runtime.jobs import Context, Job
from cpshift.runtime.options import ResultOptions, settings_of
from cpshift.runtime.portfolio import Portfolio, open_portfolio

_RESERVE = 0.2  # seconds to write and check the roster
_RESERVE_FOR_EACH_WORKER_STEP = 4e-5
_MOST_REASONS = 10


def roster_checker(scenario: Scenario, plan: Plan | None, plugins: Plugins) -> RosterChecker:
    """A plan that is to be rostered must be valid itself."""
    scenario = parse_scenario(scenario)
    if plan is not None:
        require_readable(plan, scenario)
        verdict = checker_for(scenario, plan, plugins).judge(plan)
        if not verdict.valid:
            problem = f"the plan is not valid ({verdict.violations[0]})"
            raise InputError([f"{problem}; repair it with cpshift improve"])
    return RosterChecker(Needs(scenario, plan), plugins)


def checker_of(
    scenario: Scenario, roster: Roster, plan: Plan | None, plugins: Plugins
) -> RosterChecker:
    if roster.demand == "plan" and plan is None:
        raise InputError(["the roster was made for the shifts of a plan; give that with --plan"])
    checker = roster_checker(scenario, plan, plugins)
    require_readable(roster, checker.needs.scenario)
    return checker


def check_roster(
    scenario: Scenario, roster: Roster, *, plan: Plan | None = None, plugins: Iterable[object] = ()
) -> RosterVerdict:
    """Judges a roster from scratch, whoever wrote it."""
    return checker_of(scenario, roster, plan, Plugins.of(plugins)).judge(roster)


def make_roster(
    scenario: Scenario, *, plan: Plan | None = None, **options: Unpack[ResultOptions]
) -> Roster:
    """Finds a cheap roster, which has passed the checker. Without one, it gives the `reasons`."""
    settings = settings_of(options, ResultOptions)
    checker = roster_checker(scenario, plan, settings.plugins)
    for note in checker.notes:
        warnings.warn(note, InputWarning, stacklevel=2)
    work = sum(map(sum, checker.needs.curves.demand)) if checker.needs.curves else 0
    with open_portfolio(settings) as portfolio:

        def checked(found: list[Roster]) -> Roster | None:
            return roster if (roster := _concluded(checker, found[0], portfolio)).lines else None

        portfolio.assemble = checked
        best = portfolio.race(
            partial(_search_afresh, checker.needs.scenario, plan),
            reserve=_RESERVE + _RESERVE_FOR_EACH_WORKER_STEP * work,
            own=partial(_search, checker),
        )
    return _concluded(checker, best.solution if best else None, portfolio)


def search(checker: RosterChecker, seed: int, steps: int) -> tuple[Roster, tuple[float, ...]]:
    """One worker's roster, unchecked, with its own account of the breach and the cost."""
    reports: list[Report[Roster]] = []
    _search(checker, Context(Job(seed=seed), checker.plugins, Budget(steps), reports.append))
    assert reports[-1].solution is not None
    return reports[-1].solution, reports[-1].rank


def _search_afresh(scenario: Scenario, plan: Plan | None, context: Context) -> None:
    """In another process, to which the checker cannot be sent."""
    _search(RosterChecker(Needs(scenario, plan), context.plugins), context)


def _search(checker: RosterChecker, context: Context) -> None:
    from cpshift.roster import cyclic, named
    from cpshift.roster.menu import Menu
    from cpshift.roster.run import RosterRun
    from cpshift.roster.workshop import Workshop
    from cpshift.roster.writing import roster_of

    run = RosterRun(Workshop(Menu(checker)), context.budget, context.job.seed)
    run.attach(context)
    run.send_drafts(lambda: roster_of(run))
    run.report_on_every_look_at_the_clock()
    with suppress(OutOfTime):
        (cyclic if checker.period.cyclic else named).search(run)
    rank = INFEASIBLE if run.conflict else run.rank
    run.finish(roster_of(run), rank=rank, is_final=bool(run.conflict) or run.is_close_enough())


def _concluded(
    checker: RosterChecker, found: Roster | None, portfolio: Portfolio[Roster]
) -> Roster:
    known = {"demand": checker.needs.kind, "stats": Stats(**portfolio.stats())}
    found = found or Roster(lines=[], reasons=["the time ran out first; allow more"])
    if not found.lines:
        return found.model_copy(update=known)
    verdict, roster = checker.restate(found)
    if not verdict.valid:
        reasons = [f"the best one found breaks this: {one}" for one in verdict.violations]
        return Roster(lines=[], reasons=reasons[:_MOST_REASONS]).model_copy(update=known)
    bound = stated_bound(verdict.cost.total, portfolio.lower_bound)
    outcome = {"cost": verdict.cost, "lower_bound": bound, "scenario_digest": checker.needs.digest}
    status = "optimal" if bound == verdict.cost.total else "feasible"
    return roster.model_copy(update={**known, **outcome, "status": status})
