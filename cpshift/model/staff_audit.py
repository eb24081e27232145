"""Finds what is wrong between a scenario's people, contracts and terms."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from datetime import time, timedelta

from cpshift.model.calendar import Calendar
from cpshift.model.flaws import Flaw, Place, repeats, under, unknown
from cpshift.model.pay_audit import audit_pay
from cpshift.model.scenario import Scenario
from cpshift.model.staff import (
    CAN_BE_SOFT,
    FOR_CYCLES,
    FOR_PEOPLE,
    Absence,
    AllTerms,
    Person,
    Terms,
    merged,
    shares_by_shifts,
)

_LONGEST_PAST = 366  # days
_CARRIED = "carried_nights", "carried_weekends", "carried_holidays"


def skills_of(scenario: Scenario) -> set[str]:
    """Every name that a person's `skills` may hold. A curve `a+b` needs both `a` and `b`."""
    lists = [task.qualifications for task in scenario.tasks]
    lists += [standard.qualifications for standard in scenario.standards]
    lists += [kind.qualifications or [] for kind in scenario.shift_types]
    if scenario.demand:
        lists += [[name, *name.split("+")] for name in scenario.demand.curves]
    return {name for names in lists for name in names}


def audit_staff(scenario: Scenario) -> Iterator[Flaw]:
    roster, types = scenario.roster, [kind.id for kind in scenario.shift_types]
    skills = dict.fromkeys(sorted(skills_of(scenario)))
    contracts = {contract.id: contract for contract in roster.contracts}
    yield from under(("roster",), repeats("contracts", [one.id for one in roster.contracts]))
    yield from repeats("staff", [person.id for person in scenario.staff])
    layers: list[tuple[Place, Terms, AllTerms]] = [(("roster",), roster, merged(roster))]
    for at, contract in enumerate(roster.contracts):
        layers.append((("roster", "contracts", at), contract, merged(roster, contract)))
    for at, person in enumerate(scenario.staff):
        yield from unknown(("staff", at, "contract"), person.contract, "a contract", contracts)
        own = merged(roster, contracts.get(person.contract or ""), person)
        layers.append((("staff", at), person, own))
        yield from under(("staff", at), _person(person, own, skills, scenario))
    for place, terms, whole in layers:
        yield from under(place, _terms(terms, whole, types, roster.cyclic))
    yield from under(("roster",), _settings(scenario, types))
    yield from _lists(scenario, types)
    yield from _agreed_shifts(scenario)
    yield from audit_pay(scenario)


def _person(
    person: Person, terms: AllTerms, skills: Collection[str], scenario: Scenario
) -> Iterator[Flaw]:
    for name in person.skills_until:
        if terms.skills is not None:
            held = [part for one in terms.skills for part in (one, *one.split("+"))]
            yield from unknown(("skills_until",), name, "one of the person's skills", held)
        elif skills:
            yield from unknown(("skills_until",), name, "a curve or a qualification", skills)
    if shares_by_shifts(scenario.roster):
        for key in _CARRIED:
            if getattr(person, key) is not None:
                text = "counts only in shares by availability; set roster.share_by to that"
                yield Flaw((key,), text)


def _terms(terms: Terms, whole: AllTerms, types: list[str], cyclic: bool) -> Iterator[Flaw]:
    """`terms` are those of a roster, a contract or a person. `whole` has the inherited ones too."""
    named = {
        "shift_types": terms.shift_types,
        "runs": terms.runs,
        "max_shifts": terms.max_shifts,
        "forbidden": [name for sequence in terms.forbidden or [] for name in sequence],
    }
    for key, names in named.items():
        for name in dict.fromkeys(names or ()):
            yield from unknown((key,), name, "a shift type", types)
    for name in terms.soft or ():
        yield from unknown(("soft",), name, "a term that can be soft", CAN_BE_SOFT)
    out_of_place = FOR_PEOPLE if cyclic else FOR_CYCLES
    for key in out_of_place:
        if getattr(terms, key, None) is not None:
            text = "is for named staff; remove it" if cyclic else "needs 'cyclic'; set that to true"
            yield Flaw((key,), text)
    if getattr(terms, "hours_tolerance", None) is not None and whole.average_hours is None:
        yield Flaw(("hours_tolerance",), "has no 'average_hours' to be about; add that")
    if terms.max_weekly_overtime is not None and whole.weekly_overtime_cost is None:
        text = "has no 'weekly_overtime_cost' to be about; add that, even if it is 0"
        yield Flaw(("max_weekly_overtime",), text)


def _settings(scenario: Scenario, types: list[str]) -> Iterator[Flaw]:
    roster = scenario.roster
    for name in roster.night_types or []:
        yield from unknown(("night_types",), name, "a shift type", types)
    for name, counts in (roster.shifts_needed or {}).items():
        yield from unknown(("shifts_needed", name), name, "a shift type", types)
        if len(counts) != 7 and (roster.cyclic or len(counts) != scenario.days):
            other = "" if roster.cyclic else f", or one for each of the {scenario.days} days"
            text = f"has {len(counts)} counts; give 7, from Monday{other}"
            yield Flaw(("shifts_needed", name), text)
    if isinstance(roster.outsourcing_per_hour, dict):
        curves = scenario.demand.curves if scenario.demand else {}
        for name in roster.outsourcing_per_hour:
            yield from unknown(("outsourcing_per_hour",), name, "a curve", curves)
    if roster.cyclic and scenario.staff:
        yield Flaw(("cyclic",), "a cyclic roster has no named staff; remove this, or the staff")
    prices = (f"unfair_{what}_cost" for what in ("night", "weekend", "holiday", "hours"))
    for key in (*prices, "share_by"):
        if roster.cyclic and getattr(roster, key):
            yield Flaw((key,), "in a cyclic roster all work the same lines; remove it")


def _lists(scenario: Scenario, types: list[str]) -> Iterator[Flaw]:
    people = dict.fromkeys(person.id for person in scenario.staff)
    for section in ("absences", "wishes", "previous_shifts", "agreed_shifts"):
        for at, item in enumerate(getattr(scenario, section)):
            yield from unknown(
                (section, at, "person"), item.person, "a person on the staff", people
            )
    for at, absence in enumerate(scenario.absences):
        yield from under(("absences", at), _absence(absence))
    for at, wish in enumerate(scenario.wishes):
        yield from unknown(("wishes", at, "shift_type"), wish.shift_type, "a shift type", types)
    seen: dict[object, int] = {}
    families = {kind.id for kind in scenario.shift_types if kind.is_family}
    for at, shift in enumerate(scenario.previous_shifts):
        place = ("previous_shifts", at)
        if shift.start is None or shift.length is None:
            yield from unknown((*place, "type"), shift.type, "a shift type", types)
            if shift.type in families:
                yield Flaw(place, f"{shift.type!r} is a family; give 'start' and 'length'")
        if not timedelta() < scenario.first_day - shift.day <= timedelta(days=_LONGEST_PAST):
            text = (
                f"{shift.day} is not in the year before {scenario.first_day}; correct or remove it"
            )
            yield Flaw((*place, "day"), text)
        if (first := seen.setdefault((shift.person, shift.day), at)) != at:
            text = f"previous_shifts[{first}] is for the same person and day; keep one"
            yield Flaw((*place, "day"), text)


def _absence(absence: Absence) -> Iterator[Flaw]:
    last_day, start, end = absence.last_day or absence.first_day, absence.start, absence.end
    if last_day < absence.first_day:
        yield Flaw(
            ("last_day",), f"{last_day} is before the first day, {absence.first_day}; swap them"
        )
    elif last_day == absence.first_day and start and end and time() < end <= start:
        text = f"{end:%H:%M} is not after the start, {start:%H:%M}"
        yield Flaw(("end",), f"{text}; swap them, or give the next day as 'last_day'")
    if absence.paid_days is not None and absence.paid_hours is None:
        yield Flaw(("paid_days",), "has no 'paid_hours' to be about; add that")


def _agreed_shifts(scenario: Scenario) -> Iterator[Flaw]:
    calendar, types = Calendar(scenario), {kind.id: kind for kind in scenario.shift_types}
    days = set(calendar.days()[1:])
    seen: dict[object, int] = {}
    for at, shift in enumerate(scenario.agreed_shifts):
        place = ("agreed_shifts", at)
        if (first := seen.setdefault((shift.person, shift.day), at)) != at:
            text = f"agreed_shifts[{first}] is for the same person and day; keep one"
            yield Flaw((*place, "day"), text)
        if shift.type is None:
            if shift.start is not None or shift.length is not None:
                yield Flaw(place, "it has times but no 'type'; add that, or remove them")
        elif shift.type not in types:
            yield from unknown((*place, "type"), shift.type, "a shift type", types)
        elif shift.day in days and not calendar.agreed_options(types[shift.type], shift):
            is_offered = calendar.options(types[shift.type], shift.day)
            what = "has no shift with these times" if is_offered else "is not offered"
            text = f"{shift.type!r} {what} on {shift.day}; correct this, or the shift type"
            yield Flaw((*place, "type"), text)
