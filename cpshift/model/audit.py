"""Finds what is wrong between a scenario's values, each of which is well-formed alone."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from datetime import datetime
from zoneinfo import ZoneInfo, available_timezones

from cpshift.model.calendar import (
    Calendar,
    clock_lengths,
    clock_starts,
    closing_minute,
    earliest_breaks,
)
from cpshift.model.capacity import beyond_capacity
from cpshift.model.errors import suggestion
from cpshift.model.fields import YEAR
from cpshift.model.flaws import Flaw, Place, repeats, under, unknown
from cpshift.model.minimums import memberships, usable
from cpshift.model.plan import Plan, Shift
from cpshift.model.roster import Roster, RosterShift
from cpshift.model.scenario import Group, Scenario, ShiftLimit, ShiftType, Task, Travel
from cpshift.model.staff_audit import audit_staff
from cpshift.model.standards import AT_THE_STAND, audit_standards


def audit_scenario(scenario: Scenario) -> Iterator[Flaw]:
    if scenario.timezone is not None and not _is_zone(scenario.timezone):
        remedy = suggestion(scenario.timezone, sorted(available_timezones()))
        yield Flaw(("timezone",), f"{scenario.timezone!r} is not an IANA time zone; {remedy}")
        scenario = scenario.model_copy(update={"timezone": "UTC"})
    calendar = Calendar(scenario)
    excesses = list(beyond_capacity(scenario))
    yield from excesses
    yield from repeats("tasks", [task.id for task in scenario.tasks])
    yield from repeats("shift_types", [shift_type.id for shift_type in scenario.shift_types])
    yield from repeats("shift_limits", [limit.id for limit in scenario.shift_limits])
    places = None
    if scenario.travel is not None:
        places = dict.fromkeys(scenario.travel.locations)
        yield from under(("travel",), _travel(scenario.travel))
    for at, task in enumerate(scenario.tasks):
        yield from under(("tasks", at), _task(task, calendar, places))
    type_flaws: list[Flaw] = []
    for at, shift_type in enumerate(scenario.shift_types):
        type_flaws += under(("shift_types", at), _shift_type(shift_type))
    yield from type_flaws
    type_ids = dict.fromkeys(shift_type.id for shift_type in scenario.shift_types)
    for at, limit in enumerate(scenario.shift_limits):
        yield from under(("shift_limits", at), _limit(limit, type_ids))
    yield from _demand(scenario, calendar)
    yield from under(("design",), _groups(scenario))
    if not excesses:  # or else it could take too long
        yield from audit_staff(scenario)
    yield from audit_standards(scenario.standards)
    for at, standard in enumerate(scenario.standards):
        yield from under(("standards", at), _location(standard.location, places))
        if standard.end_location != AT_THE_STAND:
            flaws = _location(standard.end_location, places, "end_location")
            yield from under(("standards", at), flaws)
    if not (type_flaws or excesses):
        yield from _minimums(scenario, calendar)


def audit_plan(plan: Plan | Roster, scenario: Scenario) -> Iterator[Flaw]:
    """Only what makes a plan unreadable. Whether it is legal is for the checker."""
    calendar = Calendar(scenario)
    families = {shift_type.id for shift_type in scenario.shift_types if shift_type.is_family}
    shifts: Sequence[Shift | RosterShift] = plan.shifts
    for at, shift in enumerate(shifts):
        instants: dict[Place, datetime | None] = {
            ("activities", n, "start"): one.start for n, one in enumerate(shift.activities)
        }
        if shift.type in families:  # any other shift has its type's times
            instants |= {("start",): shift.start, ("end",): shift.end}
        yield from under(("shifts", at), _doubts(instants, calendar))


def _doubts(instants: dict[Place, datetime | None], calendar: Calendar) -> Iterator[Flaw]:
    for place, instant in instants.items():
        if instant is not None and (doubt := calendar.doubt(instant)):
            yield Flaw(place, doubt)


def _is_zone(name: str) -> bool:
    try:
        ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        return False
    return True


def _travel(travel: Travel) -> Iterator[Flaw]:
    count = len(travel.locations)
    yield from repeats("locations", travel.locations)
    yield from unknown(("depot",), travel.depot, "in travel.locations", travel.locations)
    if len(travel.minutes) != count:
        text = f"has {len(travel.minutes)} rows; give one for each of the {count} locations"
        yield Flaw(("minutes",), text)
    for at, row in enumerate(travel.minutes):
        if len(row) != count:
            text = f"has {len(row)} values; give one for each of the {count} locations"
            yield Flaw(("minutes", at), text)


def _task(task: Task, calendar: Calendar, places: dict[str, None] | None) -> Iterator[Flaw]:
    doubts = list(_doubts({("start",): task.start, ("latest_start",): task.latest_start}, calendar))
    yield from doubts
    if task.latest_start is not None and not doubts:
        first, last = calendar.minute(task.start), calendar.minute(task.latest_start)
        if last < first:
            text = f"{calendar.text(last)} is before the start, {calendar.text(first)}; swap them"
            yield Flaw(("latest_start",), text)
        elif last - first > YEAR:
            text = f"{calendar.text(last)} is over a year after the start; correct one of them"
            yield Flaw(("latest_start",), text)
    yield from _location(task.location, places)
    yield from _location(task.end_location, places, "end_location")
    if task.min_split is not None and task.end_location is not None:
        text = "a task that ends elsewhere cannot be split; remove 'min_split' or 'end_location'"
        yield Flaw(("min_split",), text)
    if task.min_split is not None and task.crew is not None:
        text = f"a task of crew {task.crew!r} cannot be split; remove 'min_split' or 'crew'"
        yield Flaw(("min_split",), text)


def _location(
    name: str | None, places: dict[str, None] | None, key: str = "location"
) -> Iterator[Flaw]:
    if places is not None:
        yield from unknown((key,), name, "in travel.locations", places)


def _shift_type(shift_type: ShiftType) -> Iterator[Flaw]:
    if shift_type.cost is None and shift_type.cost_per_hour is None:
        yield Flaw(("cost",), "is missing; give 'cost', 'cost_per_hour' or both")
    if (shift_type.length is None) == (shift_type.end is None):
        yield Flaw((), "give either 'length' or 'end', and not both")
        return
    starts, lengths = clock_starts(shift_type), clock_lengths(shift_type)
    if not starts:
        text = f"{shift_type.latest_start:%H:%M} is before the start, {shift_type.start:%H:%M}"
        yield Flaw(("latest_start",), f"{text}; swap them, or split the family at midnight")
    if not lengths:
        text = f"{shift_type.max_length} is below the length, {lengths.start}; swap them"
        yield Flaw(("max_length",), text)
        return
    closing = closing_minute(shift_type)
    allowed = [length for length in lengths if closing is None or starts.start + length <= closing]
    if not allowed:
        text = f"even the first and shortest shift ends after {shift_type.latest_end:%H:%M}"
        yield Flaw(("latest_end",), f"{text}; give a later time")
        return
    yield from _breaks(shift_type, allowed[-1])


def _breaks(shift_type: ShiftType, longest: int) -> Iterator[Flaw]:
    starts = earliest_breaks(shift_type)
    for at, (rule, start) in enumerate(zip(shift_type.breaks, starts, strict=True)):
        if rule.latest < rule.earliest:
            text = f"latest, {rule.latest}, is before earliest, {rule.earliest}; swap them"
        elif start > rule.latest:
            text = (
                f"the break cannot fit: the one before it and the gap last until minute {start},"
                f" but latest is {rule.latest}; widen the window or shorten 'gap_before'"
            )
        elif start + rule.length > longest:
            text = (
                f"the break cannot fit: it ends at minute {start + rule.length} at the earliest,"
                f" and the shift lasts {longest}; move the break or lengthen the shift"
            )
        else:
            continue
        yield Flaw(("breaks", at), text)


def _limit(limit: ShiftLimit, type_ids: dict[str, None]) -> Iterator[Flaw]:
    for at, name in enumerate(limit.shift_types or []):
        yield from unknown(("shift_types", at), name, "a shift type", type_ids)
    if limit.max is not None and limit.min > limit.max:
        yield Flaw(("min",), f"{limit.min} is above max, {limit.max}; swap them")
    if limit.max_share is not None and limit.min_share > limit.max_share:
        text = f"{limit.min_share} is above max_share, {limit.max_share}; swap them"
        yield Flaw(("min_share",), text)
    if limit.hard and limit.max is None and limit.max_share is None:
        yield Flaw(("hard",), "the limit has no maximum to make hard; give 'max' or 'max_share'")


def _minimums(scenario: Scenario, calendar: Calendar) -> Iterator[Flaw]:
    """Minimums on shifts are hard, so one that no plan could meet is an error in the input."""
    limits = scenario.shift_limits
    if not any(limit.min or limit.min_share for limit in limits):
        return
    offered = set(memberships(limits, calendar.all_options()))
    possible = usable(limits, offered)
    shares = ", ".join(repr(limit.id) for limit in limits if limit.min_share)
    for at, limit in enumerate(limits):
        binds = limit.min or (limit.min_share and any(at in kind.pooled for kind in offered))
        if not binds or any(at in kind.counted for kind in possible):
            continue
        key, value = ("min", limit.min) if limit.min else ("min_share", limit.min_share)
        if any(at in kind.counted for kind in offered):
            why = f"the minimum shares of {shares} leave no room for it; lower them"
        else:
            why = "none of its shift types is offered on its days; change the days or remove it"
        yield Flaw(("shift_limits", at, key), f"the minimum of {value} cannot be met: {why}")


def _demand(scenario: Scenario, calendar: Calendar) -> Iterator[Flaw]:
    if (demand := scenario.demand) is None:
        return
    steps, rest = divmod(calendar.horizon, demand.step)
    if rest:
        text = f"{demand.step} does not divide the horizon, {calendar.horizon} minutes; change it"
        yield Flaw(("demand", "step"), text)
        return
    for name, curve in demand.curves.items():
        if len(curve) != steps:
            text = (
                f"has {len(curve)} values, but the horizon has {steps} steps of {demand.step}"
                " minutes; give one for each, or correct 'days' or 'step'"
            )
            yield Flaw(("demand", "curves", name), text)


def _groups(scenario: Scenario) -> Iterator[Flaw]:
    groups = scenario.design.groups
    yield from repeats("groups", [group.id for group in groups])
    type_ids = [kind.id for kind in scenario.shift_types]
    owners: dict[str, Group] = {}
    for at, group in enumerate(groups):
        for name in group.shift_types:
            yield from unknown(("groups", at, "shift_types"), name, "a shift type", type_ids)
            if name in type_ids and owners.setdefault(name, group) is not group:
                text = f"{name!r} is in group {owners[name].id!r} too; give each its own types"
                yield Flaw(("groups", at, "shift_types"), text)
        if scenario.demand is not None:
            for name in group.curves or []:
                yield from unknown(
                    ("groups", at, "curves"), name, "a curve", scenario.demand.curves
                )
