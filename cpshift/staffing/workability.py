"""Whether the listed staff could work a plan that was made without a thought of them.

A matching of each day's shifts to people finds the plain cases at once. Otherwise a short roster
search is asked.
"""

from __future__ import annotations

import warnings
from collections import defaultdict
from collections.abc import Callable
from datetime import date

from cpshift.api.facts import Duty
from cpshift.api.manager import Plugins
from cpshift.check.checker import Checker
from cpshift.check.roster_cover import matched
from cpshift.model.errors import InputWarning
from cpshift.model.period import Owner
from cpshift.model.plan import Plan
from cpshift.model.scenario import Scenario
from cpshift.roster.rostering import make_roster

_REMEDY = "to plan for the people who are there, use --with-staff"
_NO_TIME = f"there was no time to find out whether the staff can work this plan; {_REMEDY}"
_STEPS = 200
_SECONDS_A_TASK = 2e-4  # that a roster search takes to begin


def doubt(
    scenario: Scenario,
    plan: Plan,
    plugins: Plugins,
    seconds: float | None,
    stop: Callable[[], bool],
) -> str | None:
    """A warning, or None if a roster was found that staffs every shift."""
    checker = Checker(scenario, plugins)
    duties = [duty for duty in checker.read(plan) if duty.shift.day >= scenario.first_day]
    of_all = f"of this plan's {len(plan.shifts)} shifts"
    if left := _unmatched(duties, list(checker.people.owners.values())):
        skills = " and ".join(sorted(left[0].qualifications))
        example = f"{left[0].shift.id} on {left[0].shift.day}" + (
            skills and f", which needs {skills}"
        )
        return f"the staff cannot work {len(left)} or more {of_all}, such as {example}; {_REMEDY}"
    if seconds is not None and seconds < _SECONDS_A_TASK * len(scenario.tasks):
        return _NO_TIME
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", InputWarning)  # they are about a roster, and none is wanted
        roster = make_roster(
            _without_outsourcing(scenario),
            plan=plan,
            plugins=plugins,
            time_limit=seconds,
            steps=_STEPS,
            stop=stop,
        )
    if roster.status == "infeasible":
        return f"the staff cannot keep to their terms: {'; '.join(roster.reasons[:1])}"
    if not roster.lines:
        return _NO_TIME
    if missing := len(duties) - sum(shift.plan_shift is not None for shift in roster.shifts):
        lead = "the staff cannot work" if roster.status == "optimal" else "nobody was found for"
        return f"{lead} {missing} {of_all} within their terms; {_REMEDY}"
    return None


def _without_outsourcing(scenario: Scenario) -> Scenario:
    """So that no shift is left out because that is cheaper."""
    prices = dict.fromkeys(["outsourcing_per_hour", "outsourcing_per_shift"])
    roster = scenario.roster.model_copy(update=prices)
    penalties = scenario.penalties.model_copy(update={"unassigned_minute": None})
    return scenario.model_copy(update={"roster": roster, "penalties": penalties})


def _unmatched(duties: list[Duty], people: list[Owner]) -> list[Duty]:
    """As few as can be, if each person works one shift a day that their skills and leave allow."""
    by_day: dict[date, dict[object, list[Duty]]] = defaultdict(lambda: defaultdict(list))
    for duty in duties:
        assert duty.option is not None
        alike = duty.shift.type, duty.option.start, duty.option.end, frozenset(duty.qualifications)
        by_day[duty.shift.day][alike].append(duty)
    left = []
    for day in by_day.values():
        groups = list(day.values())
        able = [{at for at, own in enumerate(groups) if _may_work(one, own[0])} for one in people]
        jobs = matched(able, {at: len(own) for at, own in enumerate(groups)})
        left += [duty for at, own in enumerate(groups) for duty in own[jobs.count(at) :]]
    return left


def _may_work(person: Owner, duty: Duty) -> bool:
    option, types = duty.option, person.terms.shift_types
    assert option is not None
    return (
        all(person.holds(skill, option) for skill in duty.qualifications)
        and (types is None or duty.shift.type in types)
        and not person.is_absent_during(option.start, option.end)
    )
