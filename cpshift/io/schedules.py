"""A flight schedule: a CSV file, or a workbook's sheet."""

from __future__ import annotations

from collections.abc import Iterator
from datetime import datetime, timedelta
from os import PathLike
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo

from pydantic import ValidationError

from cpshift.io.disk import read_bytes
from cpshift.io.tables.columns import readers
from cpshift.io.tables.csv_files import read_csv
from cpshift.io.tables.field_kinds import columns_of
from cpshift.io.tables.instants import read_instant
from cpshift.io.tables.reading import Origin, Reading, Table, TableRow
from cpshift.io.tables.settings import SettingsSheet, encoding_in
from cpshift.io.tables.sheets import Sheet, key_of
from cpshift.io.tables.standard_table import OFFSET
from cpshift.io.tables.times import read_date
from cpshift.io.tables.workbooks import read_workbook
from cpshift.model.complaints import flaws_of
from cpshift.model.errors import InputError
from cpshift.model.flight import Flight
from cpshift.model.scenario import Scenario

_COLUMNS = columns_of(
    Flight, ["departure", "arrival", "source"], delay=OFFSET, arrival_delay=OFFSET
)
_KEYS = [*_COLUMNS, "departure", "arrival", "date", "departure_date", "arrival_date"]
_ALIASES = {
    "flight": ["flight_number", "flight_no", "number"],
    "carrier": ["airline"],
    "aircraft": ["aircraft_type", "type"],
    "origin": ["from"],
    "destination": ["to", "dest"],
    "stand": ["gate", "position"],
    "passengers": ["pax"],
    "departure": ["std", "departure_time"],
    "arrival": ["sta", "arrival_time"],
    "date": ["day"],
    "delay": ["departure_delay"],
    "cancelled": ["canceled"],
}


def load_flights(path: str | PathLike[str], scenario: Scenario | None = None) -> list[Flight]:
    """The scenario's zone and days can settle a doubtful cell."""
    sheet, settings = _sheets(Path(path))
    reading = Reading(str(path), [sheet])
    SettingsSheet(reading, settings, {})  # which hands them to the reading's conventions
    if scenario is not None:
        first, conventions = scenario.first_day, reading.conventions
        conventions.zone = ZoneInfo(scenario.timezone) if scenario.timezone else None
        conventions.horizon = first - timedelta(days=1), first + timedelta(days=scenario.days)
    table = Table(reading, sheet, _KEYS, {one: key for key in _ALIASES for one in _ALIASES[key]})
    for heading in table.extra.values():
        if key := table.lookalike(heading):
            table.warn(f"the column {heading!r} is not read; did you mean {key!r}?")
    rows = list(table.rows())
    # Where some have a delay and nothing else says which were cancelled, those without were.
    blank_cancels = "cancelled" not in table.columns and any(row.has("delay") for row in rows)
    flights = [flight for row in rows for flight in _flight(row, blank_cancels)]
    if not (rows or reading.problems):
        reading.complain(Origin(sheet), "it has no flights; add a row for each")
    if reading.problems:
        raise InputError(reading.problems)
    return flights


def _sheets(path: Path) -> tuple[Sheet, Sheet | None]:
    """The flights, and the settings that say how to read them."""
    words = {*_KEYS, *(one for aliases in _ALIASES.values() for one in aliases)}
    if path.suffix.lower() != ".xlsx":
        beside = path.with_name(f"{path.stem}-settings.csv")
        settings = read_csv(beside, {"setting", "value"}, "latin-1") if beside.is_file() else None
        return read_csv(path, words, encoding_in(settings) if settings else None), settings
    sheets = {key_of(one.name): one for one in read_workbook(read_bytes(path), str(path), bool)}
    settings = sheets.pop("settings", None)
    filled = [sheet for sheet in sheets.values() if sheet.rows]
    if "flights" not in sheets and len(filled) != 1:
        raise InputError(["it has no sheet called 'flights'; add one, or rename one"], str(path))
    return sheets.get("flights") or filled[0], settings


def _flight(row: TableRow, blank_cancels: bool) -> Iterator[Flight]:
    """The row's flight, or nothing if it is faulty."""
    reading, day = row.table.reading, row.get("date", read_date)
    data: dict[str, Any] = row.record(readers(_COLUMNS))
    data["arrival"] = arrival = read_instant(row, "arrival", day)
    data["departure"] = departure = read_instant(
        row, "departure", day or (arrival and arrival.date()), arrival
    )
    seconds = reading.conventions.seconds
    if arrival and departure and seconds(departure) < seconds(arrival):
        row.complain("departure", "it is before the arrival; correct one of them")
    if blank_cancels and not (row.has("delay") or row.has("arrival_delay")):
        data["cancelled"] = True
    if not (row.has("arrival") or row.has("departure")):
        row.complain("departure", "is missing; give a departure, an arrival or both")
    if not (arrival or departure):
        data["departure"] = datetime(2000, 1, 1)  # so that the other cells are still judged
    try:
        yield Flight(**data, source=str(Origin(row.table.sheet, row.number)))
    except ValidationError as error:
        reading.trace(("flight",), row.locate)
        reading.add_flaws(f._replace(place=("flight", *f.place)) for f in flaws_of(error, Flight))
