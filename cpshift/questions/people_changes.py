"""Whose days differ between two rosters, or between two plans with people."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping
from datetime import date
from typing import NamedTuple

from cpshift.model.plan import Plan, Shift
from cpshift.model.roster import Roster

OFF = "off"
Days = Mapping[tuple[str, date], str]  # by person and day: what is worked, in words


class PersonChange(NamedTuple):
    """One day of one person, as it was and as it is."""

    person: str
    day: date
    before: str
    after: str


def person_changes(before: Days, after: Days) -> Iterator[PersonChange]:
    """Person by person, in the order in which they first appear. A day that is missing is off."""
    cells = [*before, *after]
    order = {person: at for at, person in enumerate(dict.fromkeys(one for one, _ in cells))}
    for cell in sorted(set(cells), key=lambda cell: (order[cell[0]], cell[1])):
        if (old := before.get(cell, OFF)) != (new := after.get(cell, OFF)):
            yield PersonChange(*cell, old, new)


def days_of_roster(roster: Roster) -> Days:
    """Of a roster for named staff whose shifts are all spelt out."""
    days = {}
    for shift in roster.shifts:
        text = f"{shift.type} {shift.start:%H:%M}-{shift.end:%H:%M}"
        days[shift.person or "", shift.day] = (
            f"{text} ({shift.plan_shift})" if shift.plan_shift else text
        )
    return days


def changes_of_plans(before: Plan, after: Plan) -> Iterator[PersonChange]:
    """Of two restated plans. A day has changed if its hours have, or its tasks, or their times."""
    old, new = (
        {(shift.person, shift.day): shift for shift in plan.shifts if shift.person}
        for plan in (before, after)
    )
    texts = {cell: _in_words(shift, old.get(cell)) for cell, shift in new.items()}
    found = person_changes({cell: _hours(shift) for cell, shift in old.items()}, texts)
    return iter(sorted(found))


def _hours(shift: Shift) -> str:
    """A shift that the scenario does not offer may have none."""
    hours = f" {shift.start:%H:%M}-{shift.end:%H:%M}" if shift.start and shift.end else ""
    return shift.type + hours


def _in_words(new: Shift, old: Shift | None) -> str:
    """Its hours alone, if the person had the day off, or does the same at the same times."""
    if old is None:
        return _hours(new)
    before, after = (Counter(one.task for one in s.activities if one.task) for s in (old, new))
    counts = {"added": (after - before).total(), "removed": (before - after).total()}
    words = [f"{count} task{'s' * (count > 1)} {verb}" for verb, count in counts.items() if count]
    if _hours(old) != _hours(new):
        return ", ".join([_hours(new), *words])
    times = [[(one.task, one.start, one.length) for one in s.activities] for s in (old, new)]
    if times[0] == times[1]:
        return _hours(new)
    return ", ".join(["same hours", *(words or ["tasks or breaks at other times"])])
