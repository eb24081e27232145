"""Finds values of a valid scenario that are hardly what was meant. They get a warning."""

from __future__ import annotations

import re
from collections.abc import Iterator
from difflib import get_close_matches
from statistics import median

from cpshift.model.fields import DAY
from cpshift.model.flaws import Flaw, Place, under
from cpshift.model.scenario import Scenario, ShiftType
from cpshift.model.staff import Terms, merged
from cpshift.model.staff_audit import skills_of

# Up to these values, minutes are too few to be anything but hours.
_LONGEST_SHIFT, _LONGEST_REST, _LONGEST_BREAK = 14, 48, 2
_SHORT_TERMS = {
    "min_rest": _LONGEST_REST,
    "rest_over_days_off": _LONGEST_SHIFT,
    "max_start_change": 9,
}
# For the parameter `minutes`, by a word in the rule's name.
_SHORT_RULES = {"rest": _LONGEST_REST, "work": _LONGEST_SHIFT, "duty": _LONGEST_SHIFT}
_WEEK_HOURS, _MONTH_HOURS = 7 * 24, 31 * 24
_LONGEST_USUAL_TRIP = 120  # minutes
_MOST_SKILLS_COMPARED = 50


def doubts_of(scenario: Scenario) -> Iterator[Flaw]:
    for at, shift_type in enumerate(scenario.shift_types):
        yield from under(("shift_types", at), _shift_type(shift_type))
    for place, terms in _layers(scenario):
        yield from under(place, _terms(terms, scenario.days))
    for section in ("previous_shifts", "agreed_shifts"):
        for at, shift in enumerate(getattr(scenario, section)):
            yield from _hours_for_minutes((section, at, "length"), shift.length, _LONGEST_SHIFT)
    for at, absence in enumerate(scenario.absences):
        yield from _not_hours(("absences", at, "paid_hours"), absence.paid_hours, 24)
    yield from _rules(scenario)
    yield from _seconds_for_minutes(scenario)
    yield from _misspelt_skills(scenario)


def blank_skills(scenario: Scenario) -> Iterator[Flaw]:
    """For a person or a contract with all skills for lack of a list, though others have one."""
    roster, staff = scenario.roster, scenario.staff
    contracts = {contract.id: contract for contract in roster.contracts}
    unlisted = [
        (at, person)
        for at, person in enumerate(staff)
        if merged(roster, contracts.get(person.contract or ""), person).skills is None
    ]
    found: list[tuple[Place, str]] = []
    if any(person.skills is not None for person in staff):
        found = [(("staff", at), person.id) for at, person in unlisted]
    elif roster.skills is None and any(one.skills is not None for one in roster.contracts):
        used = {person.contract for _, person in unlisted} if staff else contracts
        found = [
            (("roster", "contracts", at), contract.id)
            for at, contract in enumerate(roster.contracts)
            if contract.skills is None and contract.id in used
        ]
    for place, name in found:
        text = f"it is blank, so {name!r} has all skills; list them, or write [] for none"
        yield Flaw((*place, "skills"), text)


def _layers(scenario: Scenario) -> Iterator[tuple[Place, Terms]]:
    yield ("roster",), scenario.roster
    for at, contract in enumerate(scenario.roster.contracts):
        yield ("roster", "contracts", at), contract
    for at, person in enumerate(scenario.staff):
        yield ("staff", at), person


def _hours_for_minutes(place: Place, minutes: object, most: int) -> Iterator[Flaw]:
    if isinstance(minutes, int) and 0 < minutes <= most:
        text = f"it is read as {minutes} minutes; for {minutes} hours, write {60 * minutes}"
        yield Flaw(place, text)


def _not_hours(place: Place, hours: object, most: float) -> Iterator[Flaw]:
    """For a number of hours that looks like minutes, or like Excel's days."""
    if not isinstance(hours, int | float):
        return
    if hours > most:
        text = f"it is read as {hours:g} hours; for {hours:g} minutes, write {hours / 60:.4g}"
        yield Flaw(place, text)
    elif hours < 3 and hours % 0.5:
        text = f"it is read as {hours:g} hours; for {hours:g} days, write {24 * hours:.4g}"
        yield Flaw(place, text)


def _shift_type(kind: ShiftType) -> Iterator[Flaw]:
    yield from _hours_for_minutes(("length",), kind.length, _LONGEST_SHIFT)
    for at, rule in enumerate(kind.breaks):
        yield from _hours_for_minutes(("breaks", at, "length"), rule.length, _LONGEST_BREAK)
        yield from _hours_for_minutes(("breaks", at, "latest"), rule.latest, _LONGEST_SHIFT)


def _terms(terms: Terms, days: int) -> Iterator[Flaw]:
    for key, most in _SHORT_TERMS.items():
        yield from _hours_for_minutes((key,), getattr(terms, key), most)
    most_hours = {
        "weekly_hours": _WEEK_HOURS,
        "max_weekly_overtime": _WEEK_HOURS,
        "hours": max(24 * days, _MONTH_HOURS / 2),  # a month's hours may stand in a day's plan
    }
    for key, hours in most_hours.items():
        value = getattr(terms, key, None)
        if isinstance(value, tuple):
            value = value[0] if value[1] is None else value[1]
        yield from _not_hours((key,), value, hours)
    for key in ("average_hours", "contract_hours"):
        yield from _not_hours((key,), getattr(terms, key, None), _WEEK_HOURS)


def _rules(scenario: Scenario) -> Iterator[Flaw]:
    for at, use in enumerate(scenario.rules):
        given = use.model_extra or {}
        most = max(_SHORT_RULES.get(word, 0) for word in use.rule.split("_"))
        yield from _hours_for_minutes(("rules", at, "minutes"), given.get("minutes"), most)
        most_hours = max(24 * scenario.days, _MONTH_HOURS)
        yield from _not_hours(("rules", at, "hours"), given.get("hours"), most_hours)


def _seconds_for_minutes(scenario: Scenario) -> Iterator[Flaw]:
    kinds = scenario.shift_types
    longest = max(kind.max_length or kind.length or DAY for kind in kinds)
    for at, kind in enumerate(kinds):
        if kind.length and kind.length > 3 * DAY and kind.length % 60 == 0:
            yield Flaw(("shift_types", at, "length"), _if_seconds(kind.length))
    lengths = [task.length for task in scenario.tasks if task.min_split is None]
    if lengths[1:] and median(lengths) > longest and not any(length % 60 for length in lengths):
        at = next(at for at, task in enumerate(scenario.tasks) if task.length == max(lengths))
        yield Flaw(("tasks", at, "length"), _if_seconds(max(lengths)))
    rows = scenario.travel.minutes if scenario.travel else []
    trips = [minutes for row in rows for minutes in row if minutes]
    if trips and (usual := median(trips)) >= _LONGEST_USUAL_TRIP:
        text = f"half of the trips take {usual:g} minutes or more; give no seconds or metres"
        yield Flaw(("travel", "minutes"), text)


def _if_seconds(minutes: int) -> str:
    return f"it is read as {minutes} minutes; for {minutes} seconds, write {minutes // 60}"


def _misspelt_skills(scenario: Scenario) -> Iterator[Flaw]:
    """A skill that nothing needs is in order, unless it is nearly one that is needed."""
    needed = skills_of(scenario)
    nearest: dict[str, list[str]] = {}
    for place, terms in _layers(scenario):
        held = terms.skills or []
        for skill in held:
            if skill in needed:
                continue
            if skill not in nearest and len(nearest) < _MOST_SKILLS_COMPARED:
                nearest[skill] = _alike(skill, needed)
            if lacking := [one for one in nearest.get(skill, []) if one not in held]:
                text = f"nothing needs the skill {skill!r}; did you mean {lacking[0]!r}?"
                yield Flaw((*place, "skills"), text)


def _alike(skill: str, needed: set[str]) -> list[str]:
    """Names with other digits, such as A320 and A330, are different on purpose."""
    digits = re.findall(r"\d", skill)
    names = {name.casefold(): name for name in sorted(needed) if re.findall(r"\d", name) == digits}
    return [names[name] for name in get_close_matches(skill.casefold(), names, cutoff=0.75)]
