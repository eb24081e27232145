"""Build a shift in a line, and ask one rule about it, without solving."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from datetime import date, datetime, time, timedelta
from typing import Any, NamedTuple

from cpshift.api.lines import LineView
from cpshift.api.rulebook import BoundRule
from cpshift.api.rules import Rule
from cpshift.api.views import ShiftView
from cpshift.model.fields import DAY
from cpshift.model.parsing import parse_scenario
from cpshift.model.period import Period
from cpshift.model.scenario import Scenario, ShiftType, Task
from cpshift.model.setting import Setting
from cpshift.model.violation import Violation

_DEPOT = "depot"


class _Activity(NamedTuple):
    start: time
    length: int
    task: dict[str, Any] | None


class _AnyPlaces(Setting):
    def __init__(self, scenario: Scenario, travel: int | Mapping[tuple[str, str], int]) -> None:
        super().__init__(scenario)
        self.depot = _DEPOT
        self._travel = travel

    def trip(self, origin: str | None, destination: str | None) -> int:
        a, b = origin or _DEPOT, destination or _DEPOT
        if isinstance(self._travel, int):
            return 0 if a == b else self._travel
        return self._travel.get((a, b), self._travel.get((b, a), 0))


def task(
    start: str,
    length: int,
    location: str | None = None,
    *,
    id: str | None = None,
    qualifications: Iterable[str] = (),
    workers: int = 1,
    **attributes: float | str,
) -> _Activity:
    """A task at `HH:MM`. Further keywords are its attributes; its id defaults to t1, t2, ..."""
    fields = {"id": id, "location": location, "workers": workers, "attributes": attributes}
    return _Activity(time.fromisoformat(start), length, fields | {"qualifications": qualifications})


def pause(start: str, length: int = 30) -> _Activity:
    """A break at `HH:MM`."""
    return _Activity(time.fromisoformat(start), length, None)


def shift(
    hours: str,
    *activities: _Activity,
    id: str = "S1",
    type: str = "day",
    day: str = "2013-07-08",
    team: str | None = None,
    travel: int | Mapping[tuple[str, str], int] = 0,
) -> ShiftView:
    """A shift such as `shift("08:00-16:00", task("09:00", 30, "A1"), pause("12:00"))`.

    `travel` is the minutes between any two places, or those between pairs of them, which hold both
    ways unless the reverse is given. The depot is "depot". A time before the start is next day.
    """
    start, _, end = hours.partition("-")
    kind = ShiftType.model_validate({"id": type, "start": start, "end": end, "cost": 0})
    first_day = date.fromisoformat(day)
    setting = _AnyPlaces(Scenario(first_day=first_day, shift_types=[kind]), travel)
    (option,) = setting.calendar.options(kind, first_day)
    view = ShiftView(setting, id, option, team)

    def minute(activity: _Activity) -> int:
        return (
            option.start + (activity.start.hour * 60 + activity.start.minute - option.start) % DAY
        )

    for activity in sorted(activities, key=minute):
        work = None
        if activity.task is not None:
            moment = datetime.combine(first_day, time()) + timedelta(minutes=minute(activity))
            name = activity.task["id"] or f"t{len(view.tasks) + 1}"
            work = Task(**activity.task | {"id": name, "start": moment, "length": activity.length})
        view._add(work, minute(activity), activity.length, True)
    return view


def line(
    days: str,
    *,
    before: str = "",
    cyclic: bool = False,
    first_day: str = "2013-07-08",
    timezone: str | None = None,
    **types: str,
) -> LineView:
    """A roster's line such as `line("E E L - - N N")`, with `-` for a day off.

    E, L and N start at 6, 14 and 22 and last until the next; a keyword like `D="08:00-16:30"`
    adds a type. `before` are the last days of the previous period.
    """
    hours = {"E": "06:00-14:00", "L": "14:00-22:00", "N": "22:00-06:00"} | types
    kinds = [
        {"id": name, "start": span[:5], "end": span[6:], "cost": 0} for name, span in hours.items()
    ]
    names, first = days.split(), date.fromisoformat(first_day)
    if unknown := {*names, *before.split()} - {"-", *hours}:
        raise ValueError(f"give the hours of {min(unknown)}, like {min(unknown)}='08:00-16:30'")
    if cyclic and (len(names) % 7 or before):
        raise ValueError("a cycle has whole weeks, and nothing before it")
    past = [
        {"person": "P1", "day": first - timedelta(days=back), "type": name}
        for back, name in enumerate(reversed(before.split()), 1)
        if name != "-"
    ]
    data = {"first_day": first, "days": len(names), "timezone": timezone, "shift_types": kinds}
    people = (
        {"roster": {"cyclic": True}}
        if cyclic
        else {"staff": [{"id": "P1"}], "previous_shifts": past}
    )
    period = Period(parse_scenario(data | people))
    offers = [{one.shift_type.id: one for one in day} for day in period.options]
    options = [offers[at % len(offers)].get(name) for at, name in enumerate(names)]
    return LineView(period, period.owners[0], options)


def violations(rule: Rule, *shifts: ShiftView | LineView) -> list[Violation]:
    """What the rule finds in these shifts or lines, within its `shift_types` and `days`."""
    bound = BoundRule(rule, type(rule).__module__, rule.name)
    if any(isinstance(one, LineView) != bound.is_about_rosters for one in shifts):
        raise TypeError("a roster rule takes a line(...), and any other rule a shift(...)")
    if bound.is_about_rosters:
        lines = [one for one in shifts if isinstance(one, LineView)]
        return [v for one in lines for v in bound.check_line(one._period, one._owner, one._options)]
    findings = bound.findings([(s._seen_option(), s) for s in shifts if isinstance(s, ShiftView)])
    return [violation for finding in findings for violation in finding.violations]


def assert_passes(rule: Rule, *shifts: ShiftView | LineView) -> None:
    if found := violations(rule, *shifts):
        raise AssertionError(f"{rule.name} is violated: " + "; ".join(map(str, found)))


def assert_violates(rule: Rule, *shifts: ShiftView | LineView, amount: float | None = None) -> None:
    """With `amount`, the violations' amounts must add up to it."""
    found = violations(rule, *shifts)
    if not found:
        raise AssertionError(f"{rule.name} finds nothing wrong with {list(shifts)}")
    total = math.fsum(violation.amount for violation in found)
    if amount is not None and not math.isclose(total, amount):
        raise AssertionError(f"{rule.name} is violated by {total:g}, not by {amount:g}")
