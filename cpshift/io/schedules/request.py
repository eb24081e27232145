"""What is asked of a schedule: by flags, and by the settings of the site."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from functools import cached_property

from cpshift.io.schedules.airports import code_in, codes_of
from cpshift.io.schedules.cells import read_time_mode
from cpshift.io.schedules.vocabulary import ARRIVAL, DEPARTURE, KEYS, name_of
from cpshift.io.tables.conventions import Conventions
from cpshift.io.tables.reading import Read, Reading
from cpshift.io.tables.settings import SettingsSheet, encoding_in
from cpshift.io.tables.sheets import BadCell, Cell, Sheet
from cpshift.io.tables.values import read_list, read_text
from cpshift.model.errors import InputError, suggestion

SHAPES = ("legs", "turnarounds", "movements", "arrivals", "departures")
NOTHING_WANTED = "it has no flights at the station on those days; check --station, --from and --to"
LONGEST_STAY = timedelta(days=3)  # between an arrival and a departure that are linked
# A flight is at most 9 days from its row's date, and so is the end of a layover.
_MARGIN = timedelta(days=10)


@dataclass(frozen=True)
class Request:
    """`columns` has a heading for each key that the site has mapped.

    `marks` has what the site's own words, in lower case, mean: arrival, departure or cancelled.
    """

    station: str | None = None
    first_day: date | None = None
    last_day: date | None = None
    shape: str | None = None
    times: str | None = None  # utc or local
    encoding: str | None = None
    sheets: tuple[str, ...] = ()
    ignored: tuple[str, ...] = ()
    columns: Mapping[str, str] = field(default_factory=dict)
    marks: Mapping[str, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if self.shape is not None and self.shape not in SHAPES:
            raise InputError([f"--shape is {self.shape!r}; {suggestion(self.shape, SHAPES)}"])
        for flag, day in ("--from", self.first_day), ("--to", self.last_day):
            if day and not 1900 <= day.year <= 2999:
                raise InputError([f"{flag} is {day}; give a year from 1900 to 2999"])
        if self.first_day and self.last_day and self.last_day < self.first_day:
            raise InputError([f"--to is {self.last_day}, before --from; correct one of them"])

    @cached_property
    def codes(self) -> frozenset[str]:
        """Those that the station goes by."""
        return codes_of(self.station.strip().upper()) if self.station else frozenset()

    def is_station(self, place: str | None) -> bool:
        return place is not None and code_in(place) in self.codes

    def wants(self, day: date) -> bool:
        return (self.first_day or date.min) <= day <= (self.last_day or date.max)

    @cached_property
    def reach(self) -> tuple[date, date]:
        """The dates of the rows that can bear on the days wanted."""
        return (
            self.first_day - _MARGIN if self.first_day else date.min,
            self.last_day + _MARGIN + LONGEST_STAY if self.last_day else date.max,
        )


def _read_shape(cell: Cell, _: Conventions) -> str:
    if (shape := read_text(cell).lower()) not in SHAPES:
        raise BadCell(suggestion(shape, SHAPES))
    return shape


_MARKS = {"arrivals": ARRIVAL, "departures": DEPARTURE, "cancellations": "cancelled"}
_COLUMNS = {f"column.{name_of(key)}": key for key in KEYS}
SETTINGS: dict[str, Read] = {
    "station": read_text,
    "shape": _read_shape,
    "times": read_time_mode,
    "sheets": read_list,
    "ignore": read_list,
    **dict.fromkeys(_MARKS, read_list),
    **dict.fromkeys(_COLUMNS, read_text),
}


def with_settings(request: Request, sheet: Sheet | None) -> Request:
    """A flag holds over the setting of the same name."""
    if sheet is None:
        return request
    reading = Reading(sheet.source, [sheet])
    settings = SettingsSheet(reading, sheet, SETTINGS)
    given = {name: value for name in SETTINGS if (value := settings.get(name)) is not None}
    if reading.problems:
        raise InputError(reading.problems)
    return replace(
        request,
        station=request.station or given.get("station"),
        shape=request.shape or given.get("shape"),
        times=given.get("times"),
        encoding=encoding_in(sheet),
        sheets=tuple(map(str, given.get("sheets", ()))),
        ignored=tuple(map(str, given.get("ignore", ()))),
        columns={key: given[name] for name, key in _COLUMNS.items() if name in given},
        marks={
            str(word).casefold(): meaning
            for name, meaning in _MARKS.items()
            for word in given.get(name, ())
        },
    )
