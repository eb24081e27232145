"""A roster as sheets: a grid of shift types, which is the one to edit, and the shifts in detail."""

from __future__ import annotations

import json
import re
from collections.abc import Iterable, Mapping
from datetime import date, timedelta
from functools import partial
from itertools import pairwise
from typing import Any

from cpshift.api.manager import Plugins
from cpshift.io.agendas import Agendas
from cpshift.io.tables import plans, roster_details
from cpshift.io.tables.by_person import BY_PERSON, OPEN_SHIFTS, day_heading, person_pages
from cpshift.io.tables.checksums import Checksums, checksum, checksums_page, of_page
from cpshift.io.tables.columns import DATE, NUMBER, TEXT, WHOLE
from cpshift.io.tables.conventions import Conventions
from cpshift.io.tables.reading import Origin, Reading, Table, TableRow
from cpshift.io.tables.roster_details import DetailsReader, Grid
from cpshift.io.tables.sheets import Cell, Page, Sheet, key_of
from cpshift.io.tables.times import read_date
from cpshift.io.tables.values import read_text, write_text
from cpshift.model.fields import WEEKDAYS
from cpshift.model.plan import Plan
from cpshift.model.roster import Roster, RosterCost
from cpshift.model.scenario import Scenario
from cpshift.roster.rostering import checker_of

SHEETS = {"lines": ["lines"], "roster_shifts": ["roster_shifts"], "reasons": ["reasons"]}
_SUMMARY = {
    "status": TEXT,
    **{f"cost.{part}": NUMBER for part in RosterCost.model_fields},
    "demand": TEXT,
    "first_day": DATE,
    **plans.OUTCOME,
}
_DATE = re.compile(r"\d+[-./ ]\d+[-./ ]\d+")
_OFF = ("-", "\u2013")
WORDS = {"line", "owner", "reason", *roster_details.COLUMNS, *WEEKDAYS}


def is_grid(sheet: Sheet) -> bool:
    """Whether a lone CSV file holds a roster's lines, and not a plan."""
    rows = [set(map(key_of, cells)) for cells in list(sheet.rows.values())[:30]]
    return any({"line", "owner", "person"} & keys and "shift" not in keys for keys in rows)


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
    checksums = Checksums(sheets)
    plans.name_edited_figures(data, sheets, checksums)
    if details := sheets.get(roster_details.NAME):
        places = {number: at for at, number in enumerate(rows, 1)}
        first_day = data.get("first_day")
        if first_day is None and scenario is not None and not scenario.roster.cyclic:
            first_day = scenario.first_day
        grid = Grid(places, data["lines"], data.get("owners", []), first_day)
        data["shifts"] = list(DetailsReader(reading, details, grid, checksums, scenario).shifts())
    for name in (BY_PERSON, OPEN_SHIFTS):
        checksums.name_edits(name, "to change who works, use the sheet lines")
    data["reasons"] = []
    if "reasons" in sheets:
        reasons = Table(reading, sheets["reasons"], ["number", "reason"])
        reasons.refuse_extras()
        for row in reasons.rows():
            data["reasons"].append(row.get("reason", read_text) or "")
    return data


def _day_columns(table: Table, data: dict[str, Any]) -> dict[int, str]:
    """In the order of the dates or weekdays that head them. Dates also give `first_day`."""
    table.drop_remarks()
    days = _without_sums(table)
    texts = {at: _DATE.search(name) for at, name in days.items()}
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


def _without_sums(table: Table) -> dict[int, str]:
    """Beside dates or a whole week, a column like Total or Team is the planner's own."""
    weekdays = {at for at, name in table.extra.items() if key_of(name)[:3] in WEEKDAYS}
    has_dates = any(_DATE.search(name) for name in table.extra.values())
    if not has_dates and len(weekdays) < len(WEEKDAYS):
        return table.extra
    days = {
        at: name for at, name in table.extra.items() if at in weekdays or re.search(r"\d", name)
    }
    table.pass_over([at for at in table.extra if at not in days])
    return days


def _read_heading(text: str, _: Cell, conventions: Conventions) -> date:
    return read_date(text, conventions)


def roster_pages(
    roster: Roster,
    scenario: Scenario | None = None,
    plan: Plan | None = None,
    plugins: Iterable[object] = (),
) -> list[Page]:
    """With the scenario, named staff get their sheets by person."""
    agendas = None
    if scenario is not None and roster.lines and not scenario.roster.cyclic:
        checker = checker_of(scenario, roster, plan, Plugins.of(plugins))
        agendas = Agendas.of_roster(checker, checker.examine(roster)[1])
    width = max(map(len, roster.lines), default=0)
    days = [WEEKDAYS[at].title() if width == 7 else f"day {at + 1}" for at in range(width)]
    if first := roster.first_day:
        days = [day_heading(first + timedelta(days=at)) for at in range(width)]
    owners = [*map(write_text, roster.owners), *[None] * len(roster.lines)]
    grid: list[list[Cell]] = [
        [at + 1, owners[at], *map(_cell, line), *[None] * (width - len(line))]
        for at, line in enumerate(roster.lines)
    ]
    details, detail_sums = roster_details.details_page(roster)
    shown = person_pages(agendas)
    data = roster.model_dump(exclude={"shifts", "lines"}, exclude_none=True)
    sums = {details.name: detail_sums, "summary": [checksum(plans.figures(data))]}
    return [
        Page(
            "lines",
            ["line", "owner", *days],
            grid,
            notes={"line": "To change a shift, type another type, or - for a day off."},
        ),
        *shown,
        details,
        Page(
            "reasons",
            ["number", "reason"],
            [[at, write_text(x)] for at, x in enumerate(roster.reasons, 1)],
        ),
        *plans.outcome_pages(data, _SUMMARY),
        checksums_page(sums | {one.name: of_page(one) for one in shown}),
    ]


def _cell(name: str | None) -> Cell:
    if name is None:
        return _OFF[0]
    return json.dumps(name) if name in _OFF else write_text(name)
