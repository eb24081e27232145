"""The sheets of demand curves, with a row for each step, and of worker groups."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import date, datetime
from functools import partial
from itertools import pairwise
from typing import Any

from cpshift.io.tables.columns import notes_of, page, readers
from cpshift.io.tables.extras import heading_for, names_of
from cpshift.io.tables.field_kinds import columns_of
from cpshift.io.tables.instants import read_instant
from cpshift.io.tables.reading import REMARKS, Origin, Reading, Table, TableRow
from cpshift.io.tables.sheets import Cell, Page, Sheet
from cpshift.io.tables.values import read_whole
from cpshift.model.calendar import Calendar
from cpshift.model.flaws import Place
from cpshift.model.scenario import Group, Scenario

GROUPS = columns_of(Group)
_KEYS = ["start", "start_date"]
_ALIASES = {"time": "start", "from": "start", "date": "start_date", "day": "start_date"}
_PREFIX = "curves."
_SECONDS_A_DAY = 24 * 3600


def read_demand(reading: Reading, sheet: Sheet, data: dict[str, Any], wanted: set[str]) -> None:
    """Adds the curves to the data. Its step and its horizon follow from the times, unless set."""
    table = Table(reading, sheet, _KEYS, _ALIASES)
    table.drop_remarks()
    table.drop_totals()
    names = names_of(table, _PREFIX, table.has_lowercase_headings, wanted)
    rows = list(table.rows())
    if not rows:
        data.pop("demand", None)
        return
    demand = data.setdefault("demand", {})
    demand["curves"] = {name: [] for name in names.values()}
    reading.trace(("demand", "curves"), lambda _: Origin(sheet))
    for column, name in names.items():
        reading.trace(("demand", "curves", name), partial(_locate, rows, column, name))
        for row in rows:
            origin = Origin(sheet, row.number, column, name)
            if origin.cell is None:
                reading.complain(origin, "is missing; give 0 if nobody is needed")
            demand["curves"][name].append(reading.value(origin, read_whole) or 0)
    _read_times(rows, data)


def _read_times(rows: Sequence[TableRow], data: dict[str, Any]) -> None:
    """Requires a row for every step from midnight, and infers the step and the horizon."""
    day: date | None = data.get("first_day") if data.get("days", 1) == 1 else None
    starts = [read_instant(row, "start", day) for row in rows]
    for row in rows:
        if not row.has("start"):
            row.complain("start", "is missing; give the time at which the step begins")
    known: list[datetime] = [start for start in starts if start is not None]
    seconds = list(map(rows[0].table.reading.conventions.seconds, known))
    step = data["demand"].setdefault(
        "step", max(1, round((seconds[1] - seconds[0]) / 60)) if seconds[1:] else 1440
    )
    if len(known) < len(rows):
        data.setdefault("days", max(1, round(len(rows) * step * 60 / _SECONDS_A_DAY)))
        return
    first_day = data.setdefault("first_day", known[0].date())
    data.setdefault("days", max(1, (known[-1].date() - first_day).days + 1))
    if (known[0].date(), known[0].hour, known[0].minute) != (first_day, 0, 0):
        rows[0].complain("start", f"the curves begin at 00:00 on {first_day}; add rows of zeros")
    for row, (before, after) in zip(rows[1:], pairwise(seconds), strict=True):
        if after - before != 60 * step:
            row.complain("start", f"it is not {step} minutes after the row before; give every step")


def _locate(rows: Sequence[TableRow], column: int, name: str, rest: Place) -> Origin:
    table = rows[0].table
    if not rest:
        return table.heading_origin(column)
    return Origin(table.sheet, rows[int(rest[0])].number, column, name)


def demand_page(scenario: Scenario) -> Page:
    title = "For shift design: the workers needed in each step, with a column for each curve."
    if (demand := scenario.demand) is None:
        return Page("demand", ["start"], [], title)
    instant = Calendar(scenario).instant
    rows: list[list[Cell]] = [
        [instant(at * demand.step), *values]
        for at, values in enumerate(zip(*demand.curves.values(), strict=True))
    ]
    # A bare heading would be read in the spelling of a shift type or a group of that name.
    others = {kind.id for kind in scenario.shift_types} | {g.id for g in scenario.design.groups}
    taken = [*_KEYS, *_ALIASES, *REMARKS, *(others - demand.curves.keys())]
    headings = [heading_for(name, _PREFIX, taken) for name in demand.curves]
    return Page("demand", ["start", *headings], rows, title)


def read_groups(reading: Reading, sheet: Sheet) -> list[dict[str, Any]]:
    table = Table(reading, sheet, GROUPS, {"name": "id", "group": "id"})
    return [row.record(readers(GROUPS)) for row in table.items(("design", "groups"))]


def group_page(groups: Sequence[Group]) -> Page:
    records = (group.model_dump(exclude_defaults=True) for group in groups)
    return page("groups", GROUPS, records, "For shift design: kinds of worker.", notes_of(Group))
