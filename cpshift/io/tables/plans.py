"""A plan as sheets. Each row of the main one is complete, so the rows may stand in any order."""

from __future__ import annotations

import re
import warnings
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import datetime, timedelta
from functools import partial
from itertools import chain
from typing import Any
from zoneinfo import ZoneInfo

from cpshift.io.agendas import Agendas
from cpshift.io.tables.by_person import BY_PERSON, OPEN_SHIFTS, person_pages
from cpshift.io.tables.checksums import Checksums, checksum, checksums_page, of_page, rows_text
from cpshift.io.tables.columns import (
    ANYTHING,
    DATE,
    DURATION,
    FLAG,
    INSTANT,
    NUMBER,
    TEXT,
    WHOLE,
    ColumnKind,
    Columns,
    flattened,
    page,
    readers,
)
from cpshift.io.tables.conventions import Conventions
from cpshift.io.tables.instants import read_instant, read_length
from cpshift.io.tables.reading import Origin, Reading, Table, TableRow
from cpshift.io.tables.settings import HEADER, HOW_TO_READ, SettingsSheet
from cpshift.io.tables.sheets import Cell, Page, Sheet
from cpshift.io.tables.times import read_moment
from cpshift.model.calendar import Calendar
from cpshift.model.errors import InputWarning
from cpshift.model.flaws import Place
from cpshift.model.plan import Cost, Plan, Shift
from cpshift.model.roster import RosterShift
from cpshift.model.scenario import Scenario


def _read_start(cell: Cell, conventions: Conventions) -> datetime | None:
    moment = read_moment(cell, conventions)
    return moment.on(moment.day) if moment.day else None


SHEETS = {
    "plan": ["plan", "activities"],
    "uncovered": ["uncovered", "unassigned"],
    "unreachable": ["unreachable"],
    "summary": ["summary"],
    "history": ["history"],
    "rule_times": ["rule_times"],
    BY_PERSON: [BY_PERSON],
    OPEN_SHIFTS: [OPEN_SHIFTS],
    "checksums": ["checksums"],
}
SHIFT_TIMES = {"shift_start": INSTANT, "shift_end": INSTANT}
_OF_SHIFT = {"type": TEXT, "day": DATE, **SHIFT_TIMES, "team": TEXT}
_OF_ACTIVITY = {"task": TEXT, "seat": WHOLE, "break": WHOLE, "curve": TEXT}
TIMES = {"start": INSTANT, "end": INSTANT, "length": DURATION}
_COLUMNS = {"shift": TEXT, "person": TEXT, **_OF_SHIFT, **_OF_ACTIVITY, **TIMES, "location": TEXT}
_UNCOVERED = {"task": TEXT, "seat": WHOLE, "length": DURATION, "reason": TEXT}
_UNREACHABLE = {
    "curve": TEXT,
    "start": ColumnKind(_read_start),
    "length": DURATION,
    "workers": WHOLE,
}
_HISTORY = {"seconds": NUMBER, "cost": NUMBER}
_RULE_TIMES = {"rule": TEXT, "seconds": NUMBER, "share": NUMBER, "declared": FLAG}
OUTCOME = {
    "lower_bound": NUMBER,
    "scenario_digest": TEXT,
    **{f"stats.{name}": NUMBER for name in ("steps", "seconds", "released", "first_plan_seconds")},
    "stats.compiled": ANYTHING,
    "stats.cut_short": ANYTHING,
    "format": WHOLE,
}
WORDS = {*_COLUMNS, *_UNCOVERED, *_UNREACHABLE, *_HISTORY, *_RULE_TIMES, *HEADER, *HOW_TO_READ}


def _summary(added: Iterable[str]) -> Columns:
    """With a row for each part of the cost that a feature has added."""
    return {**{f"cost.{part}": NUMBER for part in [*Cost.model_fields, *added]}, **OUTCOME}


def _added_costs(summary: Sheet | None) -> Iterator[str]:
    """They are found by their rows, so that a plan can be read without its plugins."""
    if summary is None:
        return
    for cell in chain.from_iterable(summary.rows.values()):
        if isinstance(cell, str) and (match := re.fullmatch(r"cost\.([a-z][\w-]*)", cell.strip())):
            yield match[1]


def plan_data(
    reading: Reading, sheets: Mapping[str, Sheet], scenario: Scenario | None
) -> dict[str, Any]:
    data = outcome_data(reading, sheets, _summary(_added_costs(sheets.get("summary"))), scenario)
    checksums = Checksums(sheets)
    name_edited_figures(data, sheets, checksums)
    data["shifts"] = list(_shifts(reading, sheets["plan"], checksums, scenario))
    for name in (BY_PERSON, OPEN_SHIFTS):
        checksums.name_edits(name, "to change who works, use the column person of the sheet plan")
    checksums.name_edits("uncovered", "to cover a task, give it a row on the sheet plan")
    data["unassigned"] = _records(reading, sheets.get("uncovered"), _UNCOVERED)
    data["unreachable"] = _records(reading, sheets.get("unreachable"), _UNREACHABLE)
    return data


def outcome_data(
    reading: Reading, sheets: Mapping[str, Sheet], summary: Columns, scenario: Scenario | None
) -> dict[str, Any]:
    """The scenario's zone and horizon help to read the times."""
    if scenario is not None:
        first, conventions = scenario.first_day, reading.conventions
        conventions.zone = ZoneInfo(scenario.timezone) if scenario.timezone else None
        conventions.horizon = first - timedelta(days=1), first + timedelta(days=scenario.days + 7)
    data = SettingsSheet(reading, sheets.get("summary"), readers(summary)).record()
    if history := _records(reading, sheets.get("history"), _HISTORY):
        data.setdefault("stats", {})["history"] = [list(point.values()) for point in history]
    if rule_times := _records(reading, sheets.get("rule_times"), _RULE_TIMES):
        data.setdefault("stats", {})["rule_times"] = rule_times
    return data


def figures(data: Mapping[str, Any]) -> list[str]:
    """The costs and the bound, as the values for one checksum. Excel may round their decimals."""
    amounts = {**data.get("cost", {}), "lower_bound": data.get("lower_bound")}
    return sorted(f"{name} {amount:.6g}" for name, amount in amounts.items() if amount)


def name_edited_figures(
    data: Mapping[str, Any], sheets: Mapping[str, Sheet], checksums: Checksums
) -> None:
    if "summary" in sheets and checksums.is_edited("summary", figures(data)):
        text = "a cost or the bound was edited; these are results, so change prices in the scenario"
        warnings.warn(f"{sheets['summary'].source}: {text}", InputWarning, stacklevel=1)


def _records(reading: Reading, sheet: Sheet | None, columns: Columns) -> list[dict[str, Any]]:
    if sheet is None:
        return []
    table = Table(reading, sheet, columns)
    table.refuse_extras()
    return [row.record(readers(columns)) for row in table.rows()]


def _shifts(
    reading: Reading, sheet: Sheet, checksums: Checksums, scenario: Scenario | None
) -> Iterator[dict[str, Any]]:
    keys = [*_COLUMNS, "start_date", "end_date"]
    table = Table(reading, sheet, keys, {"shift_id": "shift", "shift_type": "type"})
    table.refuse_extras()
    by_shift: dict[str, list[TableRow]] = defaultdict(list)
    for row in table.rows():
        if (name := row.get("shift", TEXT.read)) is None:
            row.complain("shift", "is missing; name the shift, or delete the row")
        else:
            by_shift[name].append(row)
    if scenario is not None:
        _name_edited_places(
            [row for rows in by_shift.values() for row in rows], checksums, scenario
        )
    for at, (name, rows) in enumerate(by_shift.items()):
        shift, model = _agreed(name, rows)
        is_retimed = checksums.is_edited("shift_times", [name, *map(shift.get, ("start", "end"))])
        if scenario and is_retimed and (why := fixed_times(scenario, shift, "change the type")):
            table.warn(f"row {model.number}: the shift's times do not count, since {why}")
        if (named := _naming_person(name, rows)) is not None:
            shift["person"] = named.get("person", TEXT.read)
            reading.trace_all(("shifts", at, "person"), named.origin("person"))
        found = activities(rows, shift)
        reading.trace(("shifts", at), partial(locate, model, [row for _, row in found]))
        yield {"id": name, **shift, "activities": [activity for activity, _ in found]}


def fixed_times(scenario: Scenario, shift: Mapping[str, Any], remedy: str) -> str | None:
    """Why the start and the end that are stated for the shift do not count, if they do not."""
    kind = next((one for one in scenario.shift_types if one.id == shift.get("type")), None)
    if kind is None or kind.is_family or "day" not in shift:
        return None
    calendar = Calendar(scenario)
    for option in calendar.options(kind, shift["day"]):
        due = {"start": calendar.instant(option.start), "end": calendar.instant(option.end)}
        stated = {key: shift[key].replace(tzinfo=None) for key in due if shift.get(key)}
        if any(stated[key] != due[key].replace(tzinfo=None) for key in stated):
            return f"type {kind.id} is from {due['start']:%H:%M} to {due['end']:%H:%M}; {remedy}"
    return None


def _name_edited_places(rows: Sequence[TableRow], checksums: Checksums, scenario: Scenario) -> None:
    """A place that only the scenario has changed since, as before a replan, is no edit."""
    shown = {row: (row.get("task", TEXT.read), row.origin("location").cell) for row in rows}
    if not checksums.is_edited("places", _places_in_order(shown.values())):
        return
    places = {task.id: task.location for task in scenario.tasks}
    edited = sorted(
        row.number
        for row, (task, cell) in shown.items()
        if task in places and cell is not None and checksum([cell]) != _place_sum(places[task])
    )
    if edited:
        remedy = "it is only shown, and the scenario has another; change the task's location there"
        rows[0].table.warn(f"{rows_text(edited)}, location: {remedy}")


def _place_sum(place: str | None) -> str:
    return checksum([place and TEXT.write(place)])


def _places_in_order(pairs: Iterable[tuple[str | None, Cell]]) -> list[str]:
    """Each task with the cell that shows its place, as the values for one checksum."""
    return sorted({f"{task} {cell}" for task, cell in pairs if task and cell is not None})


def activities(
    rows: Sequence[TableRow], shift: Mapping[str, Any]
) -> list[tuple[dict[str, Any], TableRow]]:
    """In order of time."""
    found = [(_activity(row, shift), row) for row in rows if _is_activity(row)]
    seconds = rows[0].table.reading.conventions.seconds
    return sorted(found, key=lambda pair: seconds(pair[0]["start"]) if "start" in pair[0] else 0)


def _is_activity(row: TableRow) -> bool:
    return any(map(row.has, ["task", "break", "curve", "start", "length"]))


def _described(row: TableRow) -> dict[str, Any]:
    shift = row.record(readers(_OF_SHIFT, but=("shift_start", "shift_end")))
    start = read_instant(row, "shift_start", shift.get("day"))
    shift |= {"start": start, "end": read_instant(row, "shift_end", shift.get("day"), start)}
    return {key: value for key, value in shift.items() if value is not None}


def _agreed(name: str, rows: Sequence[TableRow]) -> tuple[dict[str, Any], TableRow]:
    """A row that was moved here may still describe the shift that it came from.

    So the most rows decide. In a tie a break does, since breaks are not moved between shifts.
    """
    described = [(tuple(_described(row).items()), row) for row in rows]
    described = [pair for pair in described if pair[0]] or described
    votes: Counter[tuple[Any, ...]] = Counter()
    for description, row in described:
        votes[description] += _vote(row)
    (winner, most), *others = votes.most_common()
    model = next(row for description, row in described if description == winner)
    for description, row in described:
        if description != winner:
            ours, theirs = dict(winner), dict(description)
            key = next(key for key in ours | theirs if ours.get(key) != theirs.get(key))
            key = f"shift_{key}" if key in ("start", "end") else key
            text = f"it differs from row {model.number}, which is of shift {name!r} too"
            if others[0][1] == most:
                row.complain(
                    key, f"{text}; make them agree, or clear one row's cells from type to team"
                )
            else:
                row.table.reading.conventions.warn(f"row {row.number}, {key}: {text} and prevails")
    return dict(winner), model


def _naming_person(name: str, rows: Sequence[TableRow]) -> TableRow | None:
    """A row with the shift's person. It is enough to name them once, and otherwise most rows do."""
    people = {row: row.get("person", TEXT.read) for row in rows}
    named = [row for row in rows if people[row] is not None]
    if len(named) <= 1:
        return named[0] if named else None
    votes: Counter[str | None] = Counter()
    for row in named:
        votes[people[row]] += _vote(row)
    (winner, most), *others = votes.most_common()
    model = next(row for row in named if people[row] == winner)
    for row in rows:
        # A row with nothing but its activity takes all else from its shift.
        if people[row] == winner or (people[row] is None and not row.has("type")):
            continue
        text = f"it differs from row {model.number}, which is of shift {name!r} too"
        remedy = "to give the shift to someone else, change all its rows"
        if others and others[0][1] == most:
            row.complain("person", f"{text}; make them agree")
        else:
            row.table.warn(f"row {row.number}, person: {text} and prevails; {remedy}")
    return model


def _vote(row: TableRow) -> int:
    """Every row counts alike, but a break's row settles a tie."""
    return 1000 + row.has("break")


def _activity(row: TableRow, shift: Mapping[str, Any]) -> dict[str, Any]:
    activity = row.record(readers(_OF_ACTIVITY))
    start = read_instant(row, "start", shift.get("day"), shift.get("start"))
    length, until_end = read_length(row, start)
    if length is not None and until_end not in (None, length):
        text = (
            f"row {row.number}: the end does not follow from the start and the length, which count"
        )
        row.table.reading.conventions.warn(text)
    times = {"start": start, "length": until_end if length is None else length}
    return activity | {key: value for key, value in times.items() if value is not None}


def locate(model: TableRow, rows: Sequence[TableRow], rest: Place) -> Origin:
    if rest[:1] == ("activities",) and len(rest) > 1:
        return rows[int(rest[1])].locate(rest[2:])
    renamed: dict[object, str] = {"id": "shift", "start": "shift_start", "end": "shift_end"}
    return model.locate((renamed.get(rest[0], rest[0]),) if rest else ())


def plan_pages(plan: Plan, scenario: Scenario | None) -> list[Page]:
    """With the scenario, each task's row also shows its place, and people get their sheets."""
    places = {task.id: task.location for task in scenario.tasks} if scenario else {}
    rows = (
        row
        for shift in plan.shifts
        for row in rows_of(
            shift, {"shift": shift.id, "person": shift.person, "team": shift.team}, places
        )
    )
    columns = {key: kind for key, kind in _COLUMNS.items() if key != "person" or plan.has_people}
    notes = {
        "shift": "To move a task, change this cell, and its start if need be.",
        "person": "To give a shift to someone else, put their id in each of its rows.",
        "end": "Only shown. The start and the length count.",
        "location": "Only shown.",
    }
    data = plan.model_dump(exclude={"shifts"}, exclude_none=True)
    is_staffed = plan.has_people and scenario is not None and bool(scenario.staff)
    shown = person_pages(Agendas.of_plan(scenario, plan) if scenario and is_staffed else None)
    shown.append(page("uncovered", _UNCOVERED, data["unassigned"]))
    tasks = {one.task for shift in plan.shifts for one in shift.activities if one.task}
    cells = ((task, TEXT.write(place)) for task in tasks if (place := places.get(task)))
    sums = {
        "shift_times": [checksum([shift.id, shift.start, shift.end]) for shift in plan.shifts],
        "summary": [checksum(figures(data))],
        "places": [checksum(_places_in_order(cells))],
        **{one.name: of_page(one) for one in shown},
    }
    return [
        page("plan", columns, rows, notes=notes),
        *shown,
        page("unreachable", _UNREACHABLE, data["unreachable"]),
        *outcome_pages(data, _summary(data.get("cost", ()))),
        checksums_page(sums),
    ]


def outcome_pages(data: Mapping[str, Any], summary: Columns) -> list[Page]:
    stats = data.get("stats", {})
    points = stats.get("history", [])
    return [
        Page("summary", HEADER, flattened(data, summary) + [[key, None] for key in HOW_TO_READ]),
        page("history", _HISTORY, (dict(zip(_HISTORY, point, strict=True)) for point in points)),
        page("rule_times", _RULE_TIMES, stats.get("rule_times", [])),
    ]


def rows_of(
    shift: Shift | RosterShift, common: dict[str, Any], places: Mapping[str, str | None]
) -> Iterator[dict[str, Any]]:
    common |= {
        "type": shift.type,
        "day": shift.day,
        "shift_start": shift.start,
        "shift_end": shift.end,
    }
    own: list[dict[str, Any]] = [
        activity.model_dump(by_alias=True)
        | {"end": activity.start + timedelta(minutes=activity.length)}
        | {"location": places.get(activity.task or "")}
        for activity in shift.activities
    ]
    for row in own or [{}]:
        yield {key: value for key, value in (common | row).items() if value is not None}
