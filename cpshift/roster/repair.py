"""The functions behind `cpshift replan` and `cpshift improve`, where they are given a roster."""

from __future__ import annotations

import warnings
from collections.abc import Iterator
from datetime import date, datetime, time
from typing import Unpack

from cpshift.check.roster import RosterChecker
from cpshift.check.roster_lines import LineReader
from cpshift.model.errors import InputError, InputWarning
from cpshift.model.parsing import require_readable
from cpshift.model.plan import Plan
from cpshift.model.roster import Roster
from cpshift.model.scenario import Scenario
from cpshift.roster.baseline import OldRoster
from cpshift.roster.rostering import require_its_plan, search_roster
from cpshift.runtime.gap import stated_bound
from cpshift.runtime.options import StrategyOptions, settings_of

_CHANGE_SHARE = 0.2  # of the dearest shift: the default price of a change
_MOST_CHANGE_COST = 1e9


def replan_roster(
    scenario: Scenario,
    old: Roster,
    *,
    plan: Plan | None = None,
    pin_before: date | datetime | None = None,
    change_cost: float | None = None,
    **options: Unpack[StrategyOptions],
) -> Roster:
    """A roster for the changed scenario that weighs its cost against each cell that it changes.

    Shifts that begin before `pin_before` stay, and no other begins earlier. A date stands for its
    00:00. Without a roster, it gives the `reasons`.
    """
    if change_cost is not None and not 0 <= change_cost <= _MOST_CHANGE_COST:
        raise InputError([f"change cost: is {change_cost}; give an amount from 0 to 1e9"], "")
    require_its_plan(old, plan)

    def start(checker: RosterChecker) -> OldRoster:
        if checker.period.cyclic:
            raise InputError(["roster.cyclic: a rotation has no dates to repair; use improve"])
        require_readable(old, checker.needs.scenario)
        price = price_of_a_change(checker, change_cost)
        found = OldRoster(old, price, None if pin_before is None else _minute(checker, pin_before))
        _require_same_lines(checker, found)
        for note in _corrections_of_the_past(checker, found):
            warnings.warn(note, InputWarning, stacklevel=2)
        return found

    return search_roster(scenario, plan, settings_of(options, StrategyOptions), start)


def price_of_a_change(checker: RosterChecker, given: float | None) -> float:
    return round(_CHANGE_SHARE * checker.needs.dearest, 2) if given is None else given


def improve_roster(
    scenario: Scenario,
    roster: Roster,
    *,
    plan: Plan | None = None,
    **options: Unpack[StrategyOptions],
) -> Roster:
    """Searches on from the roster, and repairs it if it is invalid. A valid one gets no dearer."""
    require_its_plan(roster, plan)
    checkers: list[RosterChecker] = []

    def start(checker: RosterChecker) -> OldRoster:
        require_readable(roster, checker.needs.scenario)
        checkers.append(checker)
        return OldRoster(roster)

    found = search_roster(scenario, plan, settings_of(options, StrategyOptions), start)
    return _no_dearer(checkers[0], roster, found) if checkers else found


def _no_dearer(checker: RosterChecker, old: Roster, found: Roster) -> Roster:
    """The search may not know every time of a break, and so can miss the given roster."""
    if not checker.judge(old).valid:
        return found
    verdict, whole = checker.restate(old)
    if found.cost and found.cost.total <= verdict.cost.total:
        return found
    bound = (
        None if found.lower_bound is None else stated_bound(verdict.cost.total, found.lower_bound)
    )
    kept = {key: getattr(whole, key) for key in ("lines", "owners", "shifts", "first_day")}
    outcome: dict[str, object] = {
        "status": "optimal" if bound == verdict.cost.total else "feasible",
        "cost": verdict.cost,
        "lower_bound": bound,
        "scenario_digest": checker.needs.digest,
        "reasons": [],
    }
    return found.model_copy(update=kept | outcome)


def _minute(checker: RosterChecker, moment: date | datetime) -> int:
    calendar = checker.period.calendar
    if not isinstance(moment, datetime):
        moment = datetime.combine(moment, time())
    elif doubt := calendar.doubt(moment):
        raise InputError([f"pin before: {doubt}"], "")
    return calendar.minute(moment)


def _require_same_lines(checker: RosterChecker, old: OldRoster) -> None:
    """The old roster must be about these people and days, and its past about these shifts."""
    period, problems = checker.period, []
    for one in LineReader(checker.needs, old.roster, checker.shift_rules).violations:
        if one.constraint == "lines":
            remedy = (
                "keep the scenario's days, and its people too, with an absence for who has left"
            )
            problems.append(f"the old roster does not fit the scenario: {one.message} ({remedy})")
        elif one.constraint == "shift_type" and one.day is not None and old.pin_before is not None:
            day = period.dates[one.day]
            if period.midnight(day) < old.pin_before:
                place = f"{one.owner}, {day}"
                problems.append(f"the old roster's past cannot stay: {place}: {one.message}")
    if problems:
        raise InputError(problems)


def _corrections_of_the_past(checker: RosterChecker, old: OldRoster) -> Iterator[str]:
    """Absences and agreed shifts say what really happened, so they prevail over the pin."""
    if old.pin_before is None:
        return
    for line in checker.examine(old.roster)[1]:
        for turn in line.turns:
            if turn.option.start < old.pin_before and not old.is_pinned(turn):
                is_absent = line.owner.is_absent_during(turn.option.start, turn.option.end)
                what = f"the {turn.option.shift_type.id} of {line.owner.id} on {turn.option.day}"
                why = "an absence" if is_absent else "agreed_shifts"
                yield f"{what} is past, but does not stay, because of {why}"
