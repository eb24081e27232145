"""Each person's shifts as an iCalendar file."""

from __future__ import annotations

import hashlib
import re
from collections.abc import Iterable
from datetime import UTC, datetime, time
from os import PathLike
from pathlib import Path

from icalendar import Calendar, Event

from cpshift.api.manager import Plugins
from cpshift.io.disk import write_folder
from cpshift.model.errors import InputError
from cpshift.model.plan import Plan
from cpshift.model.roster import Roster, RosterShift
from cpshift.model.scenario import Scenario
from cpshift.roster.rostering import checker_of

_LONGEST_NAME = 40  # characters of an id in a file's name
_DEVICES = re.compile(r"con|prn|aux|nul|com\d|lpt\d", re.IGNORECASE)  # of Windows


def write_calendars(
    scenario: Scenario,
    roster: Roster,
    folder: str | PathLike[str],
    *,
    plan: Plan | None = None,
    plugins: Iterable[object] = (),
) -> list[Path]:
    """Writes a file for each person of a valid roster, and returns their paths."""
    require_people(scenario)
    verdict, roster = checker_of(scenario, roster, plan, Plugins.of(plugins)).restate(roster)
    if not verdict.valid:
        problem = f"the roster is not valid ({verdict.violations[0]})"
        raise InputError([f"{problem}; cpshift check lists what to correct"])
    files: dict[str, bytes] = {}
    for person in scenario.staff:
        calendar = Calendar()
        calendar.add("prodid", "-//cpshift//roster//EN")
        calendar.add("version", "2.0")
        calendar.add("x-wr-calname", f"{scenario.name or 'Shifts'}: {person.name or person.id}")
        for shift in (shift for shift in roster.shifts if shift.person == person.id):
            calendar.add_component(_event(shift))
        files[_file_name(person.id, files)] = calendar.to_ical()
    write_folder(files, Path(folder))
    return [Path(folder, name) for name in files]


def require_people(scenario: Scenario) -> None:
    if not scenario.staff:
        raise InputError(["staff: is missing; calendars are for named people, so list them"])


def _event(shift: RosterShift) -> Event:
    """Its id stays with the person and the day, so that importing a new roster updates it."""
    assert shift.start is not None
    assert shift.end is not None
    event = Event()
    event.add("uid", f"{shift.day}-{_digest(shift.person or '')}-cpshift")
    event.add("dtstamp", datetime.combine(shift.day, time(), UTC))
    for key, instant in (("dtstart", shift.start), ("dtend", shift.end)):
        event.add(key, instant.astimezone(UTC) if instant.tzinfo else instant)
    event.add("summary", shift.type + (f" (shift {shift.plan_shift})" if shift.plan_shift else ""))
    lines = [f"{a.start:%H:%M} {a.curve or 'Break'}, {a.length} minutes" for a in shift.activities]
    if lines:
        event.add("description", "\n".join(lines))
    return event


def _file_name(person: str, taken: Iterable[str]) -> str:
    plain = re.sub(r"[^\w -]", "_", person)[:_LONGEST_NAME].strip()
    is_taken = f"{plain}.ics".casefold() in map(str.casefold, taken) or _DEVICES.fullmatch(plain)
    return f"{plain}.ics" if plain == person and not is_taken else f"{plain}-{_digest(person)}.ics"


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode(errors="backslashreplace")).hexdigest()[:10]
