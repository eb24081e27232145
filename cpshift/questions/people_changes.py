"""Whose days differ between two rosters, or between two plans with people."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from datetime import date
from typing import NamedTuple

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
