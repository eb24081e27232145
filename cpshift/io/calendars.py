"""Each person's shifts as an iCalendar file (RFC 5545). See docs/how-to/calendars.md.

In go a roster and the folder as it was last written. Out come the same files, revised: an event
keeps its UID, and its SEQUENCE rises when it changes or is cancelled (RFC 5545, 3.8.7.4).
"""

from __future__ import annotations

import re
import warnings
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from datetime import UTC, datetime, timedelta
from os import PathLike
from pathlib import Path
from typing import Any

from icalendar import Calendar, Event, Timezone, TimezoneStandard, vText

from cpshift.api.manager import Plugins
from cpshift.io.calendar_folder import OWNER, PRODUCT, UID, CalendarFolder, person_key
from cpshift.io.disk import write_folder
from cpshift.io.endings import require_folder_name
from cpshift.model.errors import InputError, InputWarning
from cpshift.model.plan import Plan
from cpshift.model.roster import Roster, RosterShift
from cpshift.model.scenario import Scenario
from cpshift.roster.rostering import checker_of

_Events = dict[str, Any]  # by UID
_TITLE = "x-wr-calname"
_CANCELLED = "CANCELLED"
_CONTENT = ("dtstart", "dtend", "summary", "description", "status")
_UNPRINTABLE = re.compile(r"[\s\x00-\x1f\x7f-\x9f\ud800-\udfff]+")


def write_calendars(
    scenario: Scenario,
    roster: Roster,
    folder: str | PathLike[str],
    *,
    plan: Plan | None = None,
    plugins: Iterable[object] = (),
) -> list[Path]:
    """Writes a file for each person of a valid roster, and returns their paths.

    Calendars that are in the folder already are updated. So are those of people who have left,
    whose paths come last if any of their events had to be cancelled.
    """
    require_folder_name(Path(folder))
    require_people(scenario)
    verdict, roster = checker_of(scenario, roster, plan, Plugins.of(plugins)).restate(roster)
    if not verdict.valid:
        problem = f"the roster is not valid ({verdict.violations[0]})"
        raise InputError([f"{problem}; cpshift check lists what to correct"])
    files = _calendars(scenario, roster, Path(folder))
    write_folder(files, Path(folder))
    return [Path(folder, name) for name in files]


def require_people(scenario: Scenario) -> None:
    if not scenario.staff:
        raise InputError(["staff: is missing; calendars are for named people, so list them"])


def _calendars(scenario: Scenario, roster: Roster, path: Path) -> dict[str, bytes]:
    """The content of each file that is to be written, by its name."""
    days = {str(scenario.first_day + timedelta(days=n)) for n in range(scenario.days)}
    now = datetime.now(UTC).replace(microsecond=0)
    rostered: dict[str | None, _Events] = defaultdict(dict)
    for shift in roster.shifts:
        event = _event(shift)
        rostered[shift.person][str(event["uid"])] = event
    folder, files = CalendarFolder(path), {}
    for person in scenario.staff:
        name, published = folder.claim(person.id)
        events = _revised(_events_of(published), rostered[person.id], days, now)
        title = f"{scenario.name or 'Shifts'}: {person.name or person.id}"
        files[name] = _calendar(person_key(person.id), title, events)
    for key, (name, published) in folder.unclaimed():
        before = _events_of(published)
        if any(_is_due(event, days) for event in before.values()):
            title = str(published.get(_TITLE, "Shifts"))
            files[name] = _calendar(key, title, _revised(before, {}, days, now))
            text = "its person is not on the staff, so the shifts of these days are cancelled"
            warnings.warn(f"{path / name}: {text}", InputWarning, stacklevel=1)
    return files


def _revised(
    published: Mapping[str, Any], rostered: Mapping[str, Any], days: Collection[str], now: datetime
) -> _Events:
    """The events to publish. The roster speaks only for its `days`, so other events stay."""
    events = dict(published)
    for uid, event in published.items():
        if uid not in rostered and _is_due(event, days):
            events[uid] = _stamped(_cancellation(event), _sequence(event) + 1, now)
    for uid, event in rostered.items():
        before = published.get(uid)
        if before is None:
            events[uid] = _stamped(event, 0, now)
        elif _content(before) == _content(Event.from_ical(event.to_ical())):
            events[uid] = _stamped(event, _sequence(before), before["dtstamp"].dt)
        else:
            events[uid] = _stamped(event, _sequence(before) + 1, now)
    return events


def _events_of(calendar: Any) -> _Events:
    return {str(event["uid"]): event for event in calendar.walk("VEVENT")}


def _is_due(event: Any, days: Collection[str]) -> bool:
    """Whether it is a shift on one of these days, and not cancelled."""
    match = UID.fullmatch(str(event["uid"]))
    return match is not None and match["day"] in days and event.get("status") != _CANCELLED


def _sequence(event: Any) -> int:
    return int(event.get("sequence", 0))


def _content(event: Any) -> dict[str, bytes]:
    return {key: event[key].to_ical() for key in _CONTENT if key in event}


def _stamped(event: Any, sequence: int, revised_at: datetime) -> Any:
    event.add("sequence", sequence)
    event.add("dtstamp", revised_at)
    return event


def _event(shift: RosterShift) -> Event:
    """Its UID stays with the person and the day, so that importing a new roster updates it."""
    assert shift.start is not None
    assert shift.end is not None
    event = Event()
    event.add("uid", f"{shift.day}-{person_key(shift.person or '')}-cpshift")
    for key, instant in (("dtstart", shift.start), ("dtend", shift.end)):
        event.add(key, instant.astimezone(UTC) if instant.tzinfo else instant)
    summary = f"{shift.type} (shift {shift.plan_shift})" if shift.plan_shift else shift.type
    event.add("summary", _one_line(summary))
    lines = [f"{a.start:%H:%M} {a.curve or 'Break'}, {a.length} minutes" for a in shift.activities]
    if lines:
        event.add("description", "\n".join(map(_one_line, lines)))
    return event


def _cancellation(published: Any) -> Event:
    """The title says so too, for a calendar program that does not show an event's status."""
    event = Event()
    for key in ("uid", "dtstart", "dtend"):
        event[key] = published[key]
    event.add("summary", _one_line(f"Cancelled: {published.get('summary', 'shift')}"))
    event.add("status", _CANCELLED)
    event.add("transp", "TRANSPARENT")  # the time is free
    return event


def _calendar(owner: str, title: str, events: Mapping[str, Any]) -> bytes:
    calendar = Calendar()
    calendar.add("prodid", PRODUCT)
    calendar.add("version", "2.0")
    calendar[_TITLE] = vText(_one_line(title))
    calendar[OWNER] = vText(owner)
    for uid in sorted(events):
        calendar.add_component(events[uid])
    if not events:  # a calendar must have a component (RFC 5545, 3.6), and this one shows nothing
        calendar.add_component(_utc_zone())
    content: bytes = calendar.to_ical()
    return content


def _utc_zone() -> Timezone:
    zone, standard = Timezone(), TimezoneStandard()
    zone.add("tzid", "UTC")
    standard.add("dtstart", datetime(1970, 1, 1))
    standard.add("tzoffsetfrom", timedelta())
    standard.add("tzoffsetto", timedelta())
    zone.add_component(standard)
    return zone


def _one_line(text: str) -> str:
    """With a space for line breaks, and for the control characters that RFC 5545 forbids."""
    return _UNPRINTABLE.sub(" ", text).strip()
