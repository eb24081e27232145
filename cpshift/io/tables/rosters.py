"""A roster as sheets: a grid of shift types, which is the one to edit, and the shifts in detail."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator, Mapping
from datetime import date, timedelta
from functools import partial
from itertools import pairwise
from typing import Any

from cpshift.io.tables import plans
from cpshift.io.tables.columns import DATE, NUMBER, TEXT, WHOLE, page, readers
from cpshift.io.tables.conventions import Conventions
from cpshift.io.tables.instants import read_instant
from cpshift.io.tables.reading import Origin, Reading, Table, TableRow
from cpshift.io.tables.sheets import Cell, Page, Sheet, key_of
from cpshift.io.tables.times import read_date
from cpshift.io.tables.values import read_text, write_text
from cpshift.model.fields import WEEKDAYS
from cpshift.model.roster import Roster, RosterCost
from cpshift.model.scenario import Scenario

SHEETS = {"lines": ["lines"], "roster_shifts": ["roster_shifts"], "reasons": ["reasons"]}
_OF_SHIFT = {"line": WHOLE, "person": TEXT, "type": TEXT, "day": DATE, "plan_shift": TEXT}
_COLUMNS = {
    "shift": WHOLE,
    **_OF_SHIFT,
    **plans.SHIFT_TIMES,
    "break": WHOLE,
    "curve": TEXT,
    **plans.TIMES,
}
_SUMMARY = {
    "status": TEXT,
    **{f"cost.{part}": NUMBER for part in RosterCost.model_fields},
    "demand": TEXT,
    "first_day": DATE,
    **plans.OUTCOME,
}
_OFF = ("-", "\u2013")
WORDS = {"line", "owner", "reason", *_COLUMNS, *WEEKDAYS}


def is_grid(sheet: Sheet) -> bool:
    """Whether a lone CSV file holds a roster's lines, and not a plan."""
    rows = [set(map(key_of, cells)) for cells in list(sheet.rows.values())[:30]]
    return any({"line", "owner"} & keys and "shift" not in keys for keys in rows)


def roster_data(
    reading: Reading, sheets: Mapping[str, Sheet], scenario: Scenario | None
) -> dict[str, Any]:
    data = plans.outcome_data(reading, sheets, _SUMMARY, scenario)
    table = Table(
        reading, sheets["lines"], ["line", "owner", "name"], {"person": "owner", "week": "line"}
    )
    days = _day_columns(table, data)
    rows: dict[int, TableRow] = {}
    for at, row in enumerate(table.rows(), 1):
        number = row.get("line", WHOLE.read) if "line" in table.columns else at
        if number is None:
            row.complain("line", "is missing; number the line")
        elif (other := rows.setdefault(number, row)) is not row:
            row.complain("line", f"row {other.number} has that number too; change one")
    rows = dict(sorted(rows.items()))
    origins = [
        [Origin(table.sheet, row.number, *day) for day in days.items()] for row in rows.values()
    ]
    data["lines"] = [
        [None if at.cell in _OFF else reading.value(at, read_text) for at in line]
        for line in origins
    ]
    if any(row.has("owner") for row in rows.values()):
        data["owners"] = [row.get("owner", read_text) or "" for row in rows.values()]
        reading.trace(("owners",), lambda rest: list(rows.values())[int(rest[0])].origin("owner"))
    if "roster_shifts" in sheets:
        places = {number: at for at, number in enumerate(rows, 1)}
        data["shifts"] = list(_shifts(reading, sheets["roster_shifts"], places))
    data["reasons"] = []
    if "reasons" in sheets:
        for row in Table(reading, sheets["reasons"], ["number", "reason"]).rows():
            data["reasons"].append(row.get("reason", read_text) or "")
    return data


def _day_columns(table: Table, data: dict[str, Any]) -> dict[int, str]:
    """In the order of the dates or weekdays that head them. Dates also give `first_day`."""
    table.drop_remarks()
    days = table.extra
    texts = {at: re.search(r"\d+[-./ ]\d+[-./ ]\d+", name) for at, name in days.items()}
    if not any(texts.values()):
        weekdays = {key_of(name)[:3]: at for at, name in days.items()}
        is_week = len(days) == len(WEEKDAYS) and weekdays.keys() == set(WEEKDAYS)
        return {weekdays[name]: days[weekdays[name]] for name in WEEKDAYS} if is_week else days
    dates: dict[int, date] = {}
    for at, text in texts.items():
        cell = text[0].replace(" ", "-") if text else days[at]
        found = table.reading.value(table.heading_origin(at), partial(_read_heading, cell))
        if found:
            dates[at] = found
    order = sorted(dates, key=dates.__getitem__)
    for before, at in pairwise(order):
        if (dates[at] - dates[before]).days != 1:
            remedy = f"it is not the day after {dates[before]}; give one column to each day"
            table.reading.complain(table.heading_origin(at), remedy)
    if order:
        data["first_day"] = dates[order[0]]
    return {at: days[at] for at in order}


def _read_heading(text: str, _: Cell, conventions: Conventions) -> date:
    return read_date(text, conventions)


def _shifts(reading: Reading, sheet: Sheet, places: Mapping[int, int]) -> Iterator[dict[str, Any]]:
    """`places` has the position of each line, by the number that the grid gives it."""
    table = Table(reading, sheet, _COLUMNS)
    table.refuse_extras()
    by_shift: dict[object, list[TableRow]] = {}
    for row in table.rows():
        key = tuple(row.record(readers({"shift": WHOLE, **_OF_SHIFT})).values())
        by_shift.setdefault(key, []).append(row)
    for at, rows in enumerate(by_shift.values()):
        shift = rows[0].record(readers(_OF_SHIFT))
        if "line" in shift:
            shift["line"] = places.get(shift["line"], 0)
        start = shift["start"] = read_instant(rows[0], "shift_start", shift.get("day"))
        shift["end"] = read_instant(rows[0], "shift_end", shift.get("day"), start)
        found = plans.activities(rows, shift)
        reading.trace(("shifts", at), partial(plans.locate, rows[0], [row for _, row in found]))
        yield shift | {"activities": [activity for activity, _ in found]}


def roster_pages(roster: Roster) -> list[Page]:
    width = max(map(len, roster.lines), default=0)
    days = [WEEKDAYS[at].title() if width == 7 else f"day {at + 1}" for at in range(width)]
    if first := roster.first_day:
        days = [
            f"{(day := first + timedelta(days=at))} {WEEKDAYS[day.weekday()].title()}"
            for at in range(width)
        ]
    owners = [*map(write_text, roster.owners), *[None] * len(roster.lines)]
    grid: list[list[Cell]] = [
        [at + 1, owners[at], *map(_cell, line), *[None] * (width - len(line))]
        for at, line in enumerate(roster.lines)
    ]
    details = (
        row
        for number, shift in enumerate(roster.shifts, 1)
        for row in plans.rows_of(
            shift, {"shift": number, **shift.model_dump(include=set(_OF_SHIFT))}, {}
        )
    )
    return [
        Page(
            "lines",
            ["line", "owner", *days],
            grid,
            notes={"line": "To change a shift, type another type, or - for a day off."},
        ),
        page("roster_shifts", _COLUMNS, details),
        Page(
            "reasons",
            ["number", "reason"],
            [[at, write_text(x)] for at, x in enumerate(roster.reasons, 1)],
        ),
        *plans.outcome_pages(
            roster.model_dump(exclude={"shifts", "lines"}, exclude_none=True), _SUMMARY
        ),
    ]


def _cell(name: str | None) -> Cell:
    if name is None:
        return _OFF[0]
    return json.dumps(name) if name in _OFF else write_text(name)
