"""The sheets that show a plan or a roster by person. They are written, and never read."""

from __future__ import annotations

from collections import Counter
from datetime import date

from cpshift.io.agendas import Agenda, Agendas
from cpshift.io.tables.sheets import Cell, Page
from cpshift.io.tables.values import write_text
from cpshift.model.fields import WEEKDAYS

BY_PERSON, OPEN_SHIFTS = "by_person", "open_shifts"
_ONLY_SHOWN = "This sheet is only shown, and does not follow edits until it is written again."
_NOTES = {
    "person": _ONLY_SHOWN,
    "hours": "Worked, without breaks.",
    "paid_leave": "Hours that count towards the contract too.",
    "under": "Hours below the contract's least.",
    "over": "Hours above the contract's most.",
    "spare": "Hours that are left until the contract's most.",
}


def day_heading(day: date) -> str:
    """It sorts by date, and Excel leaves it as text."""
    return f"{day} {WEEKDAYS[day.weekday()].title()}"


def person_pages(agendas: Agendas | None) -> list[Page]:
    """Without agendas they only blank the sheets that an earlier result has left in a folder."""
    if agendas is None:
        return [Page(name, ["person"], [], is_optional=True) for name in (BY_PERSON, OPEN_SHIFTS)]
    return [_by_person(agendas), _open_shifts(agendas)]


def _by_person(agendas: Agendas) -> Page:
    days = agendas.days
    records = [_record(agendas, agenda, days) for agenda in agendas.people]
    mondays = {one.monday for agenda in agendas.people for one in agenda.hours.counts}
    weeks = [_week_heading(monday) for monday in sorted(filter(None, mondays))]
    header = ["person", "name", "contract", *map(day_heading, days), "shifts", "hours"]
    if any(agenda.hours.leave for agenda in agendas.people):
        header.append("paid_leave")
    header += ["contract_hours", "under", "over", "spare", *(weeks if len(weeks) > 1 else [])]
    if agendas.open_shifts:
        needed = Counter[str]()
        for one in agendas.open_shifts:
            needed.update({day_heading(one.day): one.needed, "shifts": one.needed})
        records.append({"name": "(open shifts)", **needed})
    rows = [[record.get(key) for key in header] for record in records]
    return Page(BY_PERSON, header, rows, notes=_NOTES)


def _record(agendas: Agendas, agenda: Agenda, days: list[date]) -> dict[str, Cell]:
    owner, hours = agenda.owner, agenda.hours
    record: dict[str, Cell] = {
        "person": write_text(owner.id),
        "name": _text(owner.person.name if owner.person else None),
        "contract": _text(owner.contract),
        "shifts": len(agenda.shifts),
        "hours": _in_hours(hours.worked),
        "paid_leave": _in_hours(hours.leave) or None,
        "contract_hours": _text(hours.contract),
        "under": _number(hours.under) or None,
        "over": _number(hours.over) or None,
        "spare": None if hours.spare is None else _number(hours.spare),
    }
    for day in days:
        texts = [*(shift.times for shift in agenda.on(day)), agendas.leave_on(owner, day)]
        record[day_heading(day)] = _text(", ".join(filter(None, texts)))
    for count in hours.counts:
        if count.monday is not None:
            record[_week_heading(count.monday)] = _in_hours(count.minutes)
    return record


def _open_shifts(agendas: Agendas) -> Page:
    rows: list[list[Cell]] = [
        [
            day_heading(one.day),
            *map(_text, [one.times, one.type, one.id, ", ".join(one.skills)]),
            one.needed,
        ]
        for one in agendas.open_shifts
    ]
    header = ["day", "times", "type", "shift", "skills", "people_needed"]
    return Page(OPEN_SHIFTS, header, rows, notes={"day": _ONLY_SHOWN})


def _week_heading(monday: date) -> str:
    return f"week of {monday}"


def _in_hours(minutes: int) -> float:
    return _number(minutes / 60)


def _number(hours: float) -> float:
    return int(hours) if hours % 1 == 0 else round(hours, 2)


def _text(text: str | None) -> Cell:
    return write_text(text) if text else None
