"""The sheets of a scenario that rosters read."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace
from datetime import date, timedelta
from functools import partial
from typing import Any, NamedTuple

from pydantic import BaseModel

from cpshift.io.tables import pay_tables, terms
from cpshift.io.tables.columns import (
    DAYS,
    FLAG,
    TEXT,
    ColumnKind,
    Columns,
    flattened,
    page,
    readers,
)
from cpshift.io.tables.conventions import Conventions
from cpshift.io.tables.extras import heading_for, names_of
from cpshift.io.tables.feature_columns import FeatureColumns, FieldColumns
from cpshift.io.tables.field_kinds import columns_of
from cpshift.io.tables.later_keys import is_unread, released
from cpshift.io.tables.reading import REMARKS, Origin, Reading, Table, TableRow
from cpshift.io.tables.settings import HEADER, SettingsSheet
from cpshift.io.tables.sheets import BadCell, Cell, Page, Sheet
from cpshift.io.tables.shorthand import mapping_of
from cpshift.io.tables.times import read_date, read_days
from cpshift.io.tables.values import read_text, read_whole
from cpshift.model.fields import MOST_DAYS, WEEKDAYS
from cpshift.model.flaws import Place
from cpshift.model.scenario import Scenario
from cpshift.model.staff import (
    Absence,
    AgreedShift,
    AllTerms,
    Contract,
    Person,
    PreviousShift,
    Rostering,
    Wish,
)


def _read_day(cell: Cell, conventions: Conventions) -> Any:
    days = read_days(cell, conventions)
    if len(days) != 1 or not (isinstance(days[0], date) or str(days[0])[:3] in WEEKDAYS):
        raise BadCell("give one date or one weekday, and a row to each")
    return days[0] if isinstance(days[0], date) else str(days[0])[:3]


class _List(NamedTuple):
    """A sheet with a row for each item of one of the scenario's lists."""

    model: type[BaseModel]
    columns: Columns
    title: str


_DAY = ColumnKind(_read_day)
_LOWER_CASE = ColumnKind(lambda cell, _: read_text(cell).lower())
_OF_A_PERSON = columns_of(
    Person,
    but=["id", "name", "contract", *AllTerms.model_fields],
    skills_until=mapping_of(lambda *cell: str(read_date(*cell)), "pushback=2027-03-31"),
    carried_hours=terms.HOURS,
)
_LISTS = {
    "staff": _List(
        Person,
        {"id": TEXT, "name": TEXT, "contract": TEXT, **terms.term_columns(Person), **_OF_A_PERSON},
        "The people to roster. A blank term comes from the contract, or else the sheet roster.",
    ),
    "contracts": _List(
        Contract, {"id": TEXT, **terms.term_columns(Contract)}, "Terms that several people share."
    ),
    "absences": _List(
        Absence,
        columns_of(Absence, end=terms.CLOSING_CLOCK, paid_hours=terms.HOURS, paid_days=DAYS),
        "Days, or parts of days, on which a person cannot work.",
    ),
    "wishes": _List(Wish, columns_of(Wish, day=_DAY, wants=_LOWER_CASE), "What people would like."),
    "previous_shifts": _List(
        PreviousShift, columns_of(PreviousShift), "The shifts of the last days before the period."
    ),
    "agreed_shifts": _List(
        AgreedShift, columns_of(AgreedShift), "Shifts that are settled. A blank type is a day off."
    ),
}
_ALIASES = {
    "staff": {"person": "id", "qualifications": "skills"},
    "contracts": {"name": "id", "contract": "id"},
    "absences": {"from": "first_day", "day": "first_day", "date": "first_day", "to": "last_day"},
    "wishes": {"date": "day", "type": "shift_type"},
    "previous_shifts": {"date": "day", "shift_type": "type"},
    "agreed_shifts": {"date": "day", "shift_type": "type", "shift": "type"},
}
_SETTINGS = {
    "cyclic": FLAG,
    **terms.term_columns(Rostering),
    **columns_of(
        Rostering,
        but=[*AllTerms.model_fields, "shifts_needed", "contracts"],
        outsourcing_per_hour=terms.NUMBER_OR_BY_NAME,
        share_by=_LOWER_CASE,
        weekend=DAYS,
    ),
}
_PREFIX = "types."
SHEETS = {
    **{name: [name] for name in ("roster", "shifts_needed", *_LISTS)},
    "staff": ["staff", "people", "staff_list"],
    **pay_tables.SHEETS,
}
WORDS = {*_SETTINGS, *pay_tables.WORDS, *(key for kind in _LISTS.values() for key in kind.columns)}


def read_staff(
    reading: Reading,
    sheets: Mapping[str, Sheet],
    data: dict[str, Any],
    added: FeatureColumns,
) -> None:
    """Adds to the scenario's data. See `later_keys` for a file of the first release."""
    if reading.is_first_release:
        sheets = {name: sheet for name, sheet in sheets.items() if not is_unread(name, sheet)}
    pay_tables.read_pay(reading, sheets, data)
    roster = data["roster"] = {}
    if "roster" in sheets:
        settings = SettingsSheet(reading, sheets["roster"], readers(_SETTINGS), traced=False)
        roster |= terms.with_ranges(settings.record())
        reading.trace(
            ("roster",),
            lambda rest: settings.origin(terms.column_of(rest[0] if rest else "", settings.has)),
        )
    if "shifts_needed" in sheets:
        _read_counts(reading, sheets["shifts_needed"], data)
    for name in _LISTS:
        if name not in sheets:
            continue
        place: Place = ("roster", name) if name == "contracts" else (name,)
        owner = roster if name == "contracts" else data
        columns = _LISTS[name].columns
        columns = released(name, columns) if reading.is_first_release else columns
        fields = _fields_of(name, added)
        owner[name] = list(_read_list(reading, sheets[name], name, place, columns, fields))


def _fields_of(name: str, added: FeatureColumns) -> FieldColumns:
    """Of these sheets, only that of the staff has columns of features."""
    if name != "staff":
        return FieldColumns(_LISTS[name].model, [])
    return added.of(Person, [*_LISTS[name].columns, *_ALIASES[name]])


def _read_list(
    reading: Reading, sheet: Sheet, name: str, place: Place, columns: Columns, fields: FieldColumns
) -> Iterator[dict[str, Any]]:
    aliases = dict(_ALIASES[name])
    if "person" in columns:
        aliases |= {"id": "person", "name": "person"}
    table = Table(reading, sheet, [*columns, *fields.columns], aliases)
    table.refuse_extras()
    if "id" not in table.columns and "name" in table.columns:
        table.columns["id"] = table.columns.pop("name")
    for at, row in enumerate(table.rows()):
        reading.trace((*place, at), partial(_locate, row))
        reading.trace((name, at), partial(_locate, row))
        yield terms.with_ranges(row.record(readers(columns))) | fields.read(row)


def _locate(row: TableRow, rest: Place) -> Origin:
    if not rest:
        return row.locate(rest)
    return row.origin(terms.column_of(rest[0], row.has))


def _read_counts(reading: Reading, sheet: Sheet, data: dict[str, Any]) -> None:
    """A date's count prevails over its weekday's. A blank is 0."""
    table = Table(reading, sheet, ["day"], {"date": "day", "weekday": "day"})
    table.drop_remarks()
    table.drop_totals()
    names = names_of(table, _PREFIX, True, [kind.get("id", "") for kind in data["shift_types"]])
    rows: dict[str, TableRow] = {}
    for row in table.rows():
        if (day := row.get("day", _read_day)) is None:
            row.complain("day", "is missing; give a weekday or a date")
        elif (first := rows.setdefault(str(day), row)) is not row:
            row.complain("day", f"row {first.number} is for that day too; keep one")
    horizon: list[date] = []
    if dates := [date.fromisoformat(day) for day in rows if day not in WEEKDAYS]:
        first_day = data.setdefault("first_day", min(dates))
        length = data.setdefault("days", (max(dates) - first_day).days + 1)
        horizon = [first_day + timedelta(days=n) for n in range(min(length, MOST_DAYS))]
    for day in set(dates) - set(horizon):
        rows[str(day)].complain(
            "day", "it is outside the horizon; correct it, or first_day and days"
        )
    given = {day: row.extras(names, read_whole) for day, row in rows.items()}
    if not rows:
        return
    for column, name in names.items():
        counts = {day: own[name] or 0 for day, own in given.items() if name in own}
        days = [(day, day) for day in WEEKDAYS]
        if counts.keys() - set(WEEKDAYS):
            order = sorted(horizon, key=date.weekday) if len(horizon) == 7 else horizon
            days = [(str(day), WEEKDAYS[day.weekday()]) for day in order]
        keys = [day if day in counts else weekday for day, weekday in days]
        data["roster"].setdefault("shifts_needed", {})[name] = [counts.get(key, 0) for key in keys]
        cells = [
            Origin(sheet, rows[key].number if key in rows else None, column, name) for key in keys
        ]
        reading.trace(
            ("roster", "shifts_needed", name), partial(_cell, table.heading_origin(column), cells)
        )


def _cell(heading: Origin, cells: list[Origin], rest: Place) -> Origin:
    return cells[int(rest[0])] if rest else heading


def staff_pages(scenario: Scenario, added: FeatureColumns) -> Iterator[Page]:
    """Those without content are optional."""
    roster = terms.without_ranges(scenario.roster.model_dump(mode="json", exclude_defaults=True))
    notes = terms.term_notes(Rostering)
    rows = [[name, value, notes.get(str(name))] for name, value in flattened(roster, _SETTINGS)]
    title = "The terms that hold for all, and the prices. Every setting may be left blank."
    yield Page("roster", [*HEADER, "note"], rows, title, is_optional=not (roster or scenario.staff))
    yield _counts_page(scenario)
    for name, (model, columns, title) in _LISTS.items():
        items = scenario.roster.contracts if name == "contracts" else getattr(scenario, name)
        mode = "json" if name in ("staff", "contracts") else "python"
        fields, keys = _fields_of(name, added), set(model.model_fields)
        records = [
            terms.without_ranges(one.model_dump(mode=mode, include=keys, exclude_defaults=True))
            | fields.record(one)
            for one in items
        ]
        notes = terms.term_notes(model) | fields.notes
        made = page(name, {**columns, **fields.columns}, records, title, notes)
        yield replace(made, is_optional=not items)
    yield from pay_tables.pay_pages(scenario)


def _counts_page(scenario: Scenario) -> Page:
    needed = scenario.roster.shifts_needed or {}
    rows: list[list[Cell]] = []
    for size in sorted(set(map(len, needed.values())), key=lambda size: size != 7):
        for at in range(size):
            day = WEEKDAYS[at] if size == 7 else scenario.first_day + timedelta(days=at)
            rows.append(
                [day, *(counts[at] if len(counts) == size else None for counts in needed.values())]
            )
    headings = [
        heading_for(name, _PREFIX, ["day", "date", "weekday", *REMARKS], as_typed=True)
        for name in needed
    ]
    title = "The shifts to roster, with a row for each weekday or date, and a column for each type."
    return Page("shifts_needed", ["day", *headings], rows, title, is_optional=not needed)
