"""Each person's shifts as an iCalendar file (RFC 5545). See docs/how-to/calendars.md.

In go the people's agendas and the folder as it was last written. Out come the same files, revised:
an event keeps its UID, and its SEQUENCE rises when it changes or is cancelled (RFC 5545, 3.8.7.4).
"""

from __future__ import annotations

import re
import warnings
from collections.abc import Collection, Iterable, Mapping
from datetime import UTC, datetime, timedelta
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

from icalendar import Calendar, Event, Timezone, TimezoneStandard, vText

from cpshift.api.manager import Plugins
from cpshift.io.agendas import (
    Agenda,
    AgendaItem,
    Agendas,
    AgendaShift,
    require_people,
    valid_agendas,
)
from cpshift.io.calendar_folder import OWNER, PRODUCT, UID, CalendarFolder, person_key
from cpshift.io.disk import write_folder
from cpshift.io.endings import require_folder_name
from cpshift.model.errors import InputWarning
from cpshift.model.plan import Plan
from cpshift.model.roster import Roster
from cpshift.model.scenario import Scenario

__all__ = ["CalendarFile", "calendar_files", "require_people", "write_calendars"]

_Events = dict[str, Any]  # by UID
_TITLE = "x-wr-calname"
_CANCELLED = "CANCELLED"
_CONTENT = ("dtstart", "dtend", "summary", "description", "status")
_UNPRINTABLE = re.compile(r"[\s\x00-\x1f\x7f-\x9f\ud800-\udfff]+")


def write_calendars(
    scenario: Scenario,
    roster: Roster | Plan,
    folder: str | PathLike[str],
    *,
    plan: Plan | None = None,
    plugins: Iterable[object] = (),
) -> list[Path]:
    """Writes a file for each person of a valid roster or plan with people. Returns their paths.

    Calendars that are in the folder already are updated. So are those of people who have left,
    whose paths come last if any of their events had to be cancelled.
    """
    require_folder_name(Path(folder))
    agendas = valid_agendas(scenario, roster, plan, Plugins.of(plugins))
    files = calendar_files(agendas, Path(folder), names_shifts=isinstance(roster, Roster))
    write_folder({file.name: file.content for file in files}, Path(folder))
    return [Path(folder, file.name) for file in files]


class CalendarFile(NamedTuple):
    """A calendar that is to be written."""

    name: str
    content: bytes
    agenda: Agenda | None  # None for somebody who has left


def calendar_files(
    agendas: Agendas, path: Path, names_shifts: bool, only: Collection[str] | None = None
) -> list[CalendarFile]:
    """For everybody, or `only` for the people with these ids, given what the folder holds.

    If it `names_shifts`, a title has the id of the plan's shift. That suits a roster. A plan with
    people may be numbered anew whenever it is repaired, and nobody's event should change for that.
    """
    scenario, days = agendas.scenario, set(map(str, agendas.period.dates))
    now = datetime.now(UTC).replace(microsecond=0)
    folder, files = CalendarFolder(path), []
    for agenda in agendas.people:
        name, published = folder.claim(agenda.owner.id)
        if only is None or agenda.owner.id in only:
            key = person_key(agenda.owner.id)
            due = (_event(key, shift, names_shifts) for shift in agenda.shifts)
            events = _revised(_events_of(published), {str(e["uid"]): e for e in due}, days, now)
            title = f"{scenario.name or 'Shifts'}: {agenda.name}"
            files.append(CalendarFile(name, _calendar(key, title, events), agenda))
    if only is not None:
        return files
    for key, (name, published) in folder.unclaimed():
        before = _events_of(published)
        if any(_is_due(event, days) for event in before.values()):
            title = str(published.get(_TITLE, "Shifts"))
            content = _calendar(key, title, _revised(before, {}, days, now))
            files.append(CalendarFile(name, content, None))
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


def _event(owner: str, shift: AgendaShift, names_shift: bool) -> Event:
    """Its UID stays with the person and the day, so that importing a new roster updates it."""
    event = Event()
    event.add("uid", f"{shift.day}-{owner}-cpshift")
    for key, instant in (("dtstart", shift.start), ("dtend", shift.end)):
        event.add(key, instant.astimezone(UTC) if instant.tzinfo else instant)
    number = f" (shift {shift.planned.id})" if shift.planned and names_shift else ""
    event.add("summary", _one_line(shift.type + number))
    if shift.items:
        event.add("description", "\n".join(map(_item_line, shift.items)))
    return event


def _item_line(item: AgendaItem) -> str:
    what = item.label.title + (" (part)" if item.is_part else "")
    where = f" at {item.place}" if item.place else ""
    return _one_line(f"{item.start:%H:%M} {what}{where}, {item.length} minutes")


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
