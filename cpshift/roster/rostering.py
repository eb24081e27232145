"""The functions behind `cpshift roster`."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterable
from functools import partial
from typing import Unpack

from cpshift.api.manager import Plugins
from cpshift.check.design import checker_for
from cpshift.check.roster import RosterChecker, RosterVerdict
from cpshift.model.errors import InputError, InputWarning
from cpshift.model.needs import Needs
from cpshift.model.parsing import parse_scenario, require_readable
from cpshift.model.plan import Plan
from cpshift.model.roster import Roster
from cpshift.model.scenario import Scenario
from cpshift.runtime.budget import Budget
from cpshift.runtime.options import ResultOptions, settings_of
from cpshift.runtime.portfolio import Entry, News, Race, send_drafts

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
    race = Race[Roster](settings, _RESERVE + _RESERVE_FOR_EACH_WORKER_STEP * work)

    def checked() -> Roster | None:
        return roster if (roster := _concluded(checker, race)).lines else None

    task = partial(_work, checker.needs.scenario, plan)
    race.run(task, partial(task, checker=checker), checked)
    return _concluded(checker, race)


def _work(
    scenario: Scenario,
    plan: Plan | None,
    entry: Entry,
    plugins: Plugins,
    budget: Budget,
    send: Callable[[News[Roster]], None],
    checker: RosterChecker | None = None,
) -> None:
    checker = checker or RosterChecker(Needs(scenario, plan), plugins)
    _search(checker, entry, budget, send)


def search(checker: RosterChecker, seed: int, steps: int) -> tuple[Roster, tuple[float, float]]:
    """One worker's roster, unchecked, with its own account of the breach and the cost."""
    news: list[News[Roster]] = []
    _search(checker, Entry(seed, steps), Budget(steps), news.append)
    assert news[-1].result is not None
    return news[-1].result, news[-1].rank


def _search(
    checker: RosterChecker, entry: Entry, budget: Budget, send: Callable[[News[Roster]], None]
) -> None:
    from cpshift.roster import cyclic, named
    from cpshift.roster.menu import Menu
    from cpshift.roster.run import RosterRun
    from cpshift.roster.workshop import Workshop
    from cpshift.roster.writing import roster_of

    def news(run: RosterRun, result: Roster | None = None) -> None:
        shifts = sum(int((run.menu.type[tour.path] >= 0).sum()) for tour in run.best or [])
        send(
            News(
                entry.worker,
                run.rank,
                shifts,
                run.lower_bound,
                run.steps,
                result,
                bool(run.conflict),
            )
        )

    run = RosterRun(Workshop(Menu(checker)), budget, entry.seed, entry.gap, news)
    run.worker, run.workers = entry.worker, entry.workers
    if entry.sends_drafts:
        send_drafts(budget, lambda: run.rank, lambda: news(run, roster_of(run)))
    (cyclic if checker.period.cyclic else named).search(run)
    news(run, roster_of(run))


def _concluded(checker: RosterChecker, race: Race[Roster]) -> Roster:
    found = race.best.result
    assert found is not None
    known = {"demand": checker.needs.kind, "stats": race.stats()}
    if not found.lines:
        return found.model_copy(update=known)
    verdict, roster = checker.restate(found)
    if not verdict.valid:
        reasons = [f"the best one found breaks this: {one}" for one in verdict.violations]
        return Roster(lines=[], reasons=reasons[:_MOST_REASONS]).model_copy(update=known)
    bound = race.bound_for(verdict.cost.total)
    outcome = {"cost": verdict.cost, "lower_bound": bound, "scenario_digest": checker.needs.digest}
    status = "optimal" if bound == verdict.cost.total else "feasible"
    return roster.model_copy(update={**known, **outcome, "status": status})
