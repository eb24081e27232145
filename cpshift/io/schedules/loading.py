"""Reads a schedule from its file to the station's flights, and accounts for all that it held."""

from __future__ import annotations

import re
import warnings
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import date, timedelta
from os import PathLike
from pathlib import Path
from typing import NamedTuple
from zoneinfo import ZoneInfo

from cpshift.api.manager import Plugins
from cpshift.io.schedules import seats as seat_tables
from cpshift.io.schedules.account import Account, Doubts, counted, some
from cpshift.io.schedules.airports import zone_of
from cpshift.io.schedules.codeshares import Codeshares
from cpshift.io.schedules.headings import find_header, missing_headings
from cpshift.io.schedules.layout import Layout
from cpshift.io.schedules.movements import Movement, MovementReader
from cpshift.io.schedules.request import NOTHING_WANTED, SETTINGS, Request, with_settings
from cpshift.io.schedules.rotations import link
from cpshift.io.schedules.series import doubt_about
from cpshift.io.schedules.shapes import DESCRIPTIONS, shape_of
from cpshift.io.schedules.sources import Source
from cpshift.io.tables.reading import Origin, Reading
from cpshift.io.tables.settings import HEADER, SettingsSheet
from cpshift.io.tables.sheets import Sheet
from cpshift.model.errors import InputError, InputWarning
from cpshift.model.flight import Flight
from cpshift.model.scenario import Scenario

_Path = str | PathLike[str]


class Schedule(NamedTuple):
    flights: list[Flight]
    account: Account


def load_flights(
    path: _Path,
    scenario: Scenario | None = None,
    *,
    station: str | None = None,
    first_day: date | None = None,
    last_day: date | None = None,
    shape: str | None = None,
    settings: _Path | None = None,
    seats: _Path | None = None,
    plugins: Iterable[object] = (),
) -> list[Flight]:
    """The station's flights, by the clock of the scenario's `timezone`.

    The other arguments are the flags of `cpshift tasks`. What is passed over, or is in doubt,
    is an `InputWarning`.
    """
    request = Request(station, first_day, last_day, shape)
    flights, account = read_schedule(path, scenario, request, settings, seats, plugins)
    for text in [*(f"passed over {what}" for what in account.passed_over), *account.doubts]:
        warnings.warn(f"{path}: {text}", InputWarning, stacklevel=2)
    return flights


def read_schedule(
    path: _Path,
    scenario: Scenario | None,
    request: Request,
    settings: _Path | None = None,
    seats: _Path | None = None,
    plugins: Iterable[object] = (),
) -> Schedule:
    account = Account()
    source = Source(Path(path), Plugins.of(plugins), account)
    how = source.companion("settings", Path(settings) if settings else None, HEADER)
    request = with_settings(request, how)
    sizes = source.companion("seats", Path(seats) if seats else None, seat_tables.WORDS)
    table = seat_tables.SeatTable(sizes) if sizes else None
    if source.reader and source.reader.shape and not request.shape:
        request = replace(request, shape=source.reader.shape)

    reading, shaped = _lay_out(source, source.sheets(request), how, scenario, request, account)
    if source.unseen and shaped[0][1] != "legs":  # so what was left out may be of the station too
        sheets = source.sheets(request, is_whole=True)
        reading, shaped = _lay_out(source, sheets, how, scenario, request, Account())
    movements = [
        movement
        for layout, shape in shaped
        for movement in _read(source, layout, shape, len(shaped) > 1, account)
    ]
    if reading.problems:
        raise InputError(reading.problems)

    movements = _without_codeshares(movements, request, account)
    if table:
        _add_seats(movements, table, request, account)
    link(movements, reading.conventions.seconds)
    flights = [flight for movement in movements for flight in _wanted(movement, request)]
    if not flights:
        raise InputError([NOTHING_WANTED], str(path))
    _sum_up(flights, scenario, request, account)
    return Schedule(flights, account)


def _lay_out(
    source: Source,
    sheets: Sequence[Sheet],
    settings: Sheet | None,
    scenario: Scenario | None,
    request: Request,
    account: Account,
) -> tuple[Reading, list[tuple[Layout, str]]]:
    """Each sheet with the meanings of its columns, and with its shape."""
    reading = Reading(str(source.path), sheets)
    conventions = reading.conventions
    with warnings.catch_warnings(action="ignore"):  # they were given when the settings were read
        SettingsSheet(reading, settings, SETTINGS)  # which hands the conventions theirs
    if scenario is not None:
        first = scenario.first_day
        conventions.zone = ZoneInfo(scenario.timezone) if scenario.timezone else None
        conventions.horizon = first - timedelta(days=1), first + timedelta(days=scenario.days)
    layouts = []
    for sheet in sheets:
        if (header := find_header(sheet, request)) is None:
            reading.complain(
                Origin(sheet),
                "found no header; add a row that names the columns, such as flight, date, STA and"
                " STD, or name your own in settings like 'column.flight'",
            )
            continue
        layouts.append(layout := Layout(reading, sheet, header, request))
        if not layout.has("flight"):
            reading.complain(Origin(sheet), layout.lacks("of flight numbers", "flight"))
        elif not layout.has("time"):
            what = "of scheduled times, such as 'STA' or 'STD'"
            reading.complain(Origin(sheet), layout.lacks(what, "departure"))
        elif not layout.rows:
            reading.complain(Origin(sheet), "it has no flights; add a row for each")
        if _has_american_dates(layout):
            conventions.date_order = conventions.date_order or "mdy"
    if layouts and (missing := missing_headings([one.header for one in layouts], request)):
        raise InputError(missing, str(source.path))
    if len(layouts) < len(sheets) or not all(
        o.has("flight") and o.has("time") and o.rows for o in layouts
    ):
        raise InputError(reading.problems)
    return reading, [(layout, shape_of(layout, account)) for layout in layouts]


def _has_american_dates(layout: Layout) -> bool:
    """The US on-time export has the month first, unless a spreadsheet has saved it anew."""
    dates = map(str, layout.values("date"))
    return layout.is_us_export and all(
        re.match(r"(0?[1-9]|1[0-2])/.* 12:00:00 AM$", text) for text in dates
    )


def _read(
    source: Source, layout: Layout, shape: str, is_one_of_several: bool, account: Account
) -> list[Movement]:
    """The sheet's movements. The account is told what the sheet was taken for."""
    reader = MovementReader(layout, shape, doubts := Doubts())
    movements = reader.read()
    account.doubts += filter(None, [doubt_about(layout), *doubts.lines()])
    place = f"in the sheet {layout.sheet.name!r}, " if is_one_of_several else ""
    series = " in a series, with its days of operation" if reader.selection.is_series else ""
    by = f"{source.reader.title or source.reader.name}, " if source.reader else ""
    account.shapes.append(f"{place}{by}{DESCRIPTIONS[shape]}{series}")
    if source.reader is None:
        layout.report_columns(account)
    layout.report_passed_over(account, place)
    if count := reader.selection.elsewhere + source.unseen:
        account.findings.append(f"Left out: {place}{counted(count, 'row')} of other airports.")
    return movements


def _without_codeshares(
    movements: list[Movement], request: Request, account: Account
) -> list[Movement]:
    found = Codeshares(movements)

    def is_wanted(one: Movement) -> bool:
        return request.wants(one.flight.time.date())

    dropped = [(one, other) for one, other in found.dropped.items() if is_wanted(one)]
    if shared := [
        f"{a.flight.flight} (on {b.flight.flight})" for a, b in dropped if a.number != b.number
    ]:
        account.passed_over.append(f"{counted(len(shared), 'codeshare')}: {some(shared)}")
    if twice := [a.flight.flight for a, b in dropped if a.number == b.number]:
        what = counted(len(twice), "flight")
        account.passed_over.append(f"{what} that another series has too: {some(twice)}")
    if alone := [
        f"{one.flight.flight} (on {one.operator})" for one in found.alone if is_wanted(one)
    ]:
        account.doubts.append(
            f"these codeshares make work, as it lacks the flights that operate them: {some(alone)};"
            " if others handle them, delete them or list your carriers in the standards"
        )
    if alike := [
        f"{a.flight.flight} and {b.flight.flight}" for a, b in found.alike if is_wanted(a)
    ]:
        account.doubts.append(
            f"these fly together, and both make work: {some(alike)}; if one is a codeshare, name"
            " the other in a column 'operated as'"
        )
    return found.operating


def _add_seats(
    movements: Sequence[Movement], table: seat_tables.SeatTable, request: Request, account: Account
) -> None:
    unknown = []
    for one in movements:
        if (flight := one.flight).seats is None:
            seats = table.seats_of(flight.airline, flight.aircraft or "")
            one.flight = flight.model_copy(update={"seats": seats})
            if seats is None and request.wants(flight.time.date()):
                unknown.append(flight.aircraft or "flights without a type")
    if unknown:
        account.doubts.append(f"the table of seats has no row for {some(unknown)}; add them")


def _wanted(movement: Movement, request: Request) -> Iterator[Flight]:
    """Its flight, if it is on the days asked for. Ground work goes with the arrival."""
    flight = movement.flight
    if movement.onward:
        flight = flight.model_copy(update={"onward": movement.onward.flight})
    arrives, departs = (t and request.wants(t.date()) for t in (flight.arrival, flight.departure))
    if arrives and departs is False:
        onward = flight.model_copy(update={"arrival": None})
        yield flight.model_copy(update={"departure": None, "onward": onward})
    elif departs and arrives is False:
        yield flight.model_copy(update={"arrival": None})
    elif arrives or departs:
        yield flight


def _sum_up(
    flights: Sequence[Flight], scenario: Scenario | None, request: Request, account: Account
) -> None:
    arrivals = counted(sum(one.arrival is not None for one in flights), "arrival")
    departures = counted(sum(one.departure is not None for one in flights), "departure")
    linked = sum(bool(one.onward or (one.arrival and one.departure)) for one in flights)
    station = f" at {request.station.upper()}" if request.station else ""
    text = f"{arrivals} and {departures}{station}, with {counted(linked, 'turnaround')}."
    account.findings.insert(0, text)
    ends = {"before": request.first_day, "after": request.last_day}
    if beyond := " or ".join(f"{word} {day}" for word, day in ends.items() if day):
        account.findings.append(f"Left out: flights {beyond}.")
    own = zone_of(request.station) if request.station else None
    if own and scenario and scenario.timezone:
        zones, noon = (own, ZoneInfo(scenario.timezone)), flights[0].time.replace(tzinfo=None)
        if len({zone.utcoffset(noon) for zone in zones}) > 1:
            account.doubts.append(
                f"{request.station} is in {own}, but the scenario's 'timezone' is"
                f" {scenario.timezone}; correct it, or times in UTC are put on the wrong clock"
            )
