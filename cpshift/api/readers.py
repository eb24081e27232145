"""The base class of a reader for another format of flight schedule. See docs/how-to/flights.md."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from datetime import date
from typing import ClassVar


class ScheduleReader:
    """Turns a file into the rows of a schedule, which are then read as those of a table are.

    So a reader need know nothing of time zones, series, codeshares or turnarounds. It may leave
    out, for speed, rows that name none of the `stations` or lie outside `first_day` to `last_day`.
    """

    name: ClassVar[str]
    title: ClassVar[str | None] = None
    """What the summary calls the format. Default: its name."""
    shape: ClassVar[str | None] = None
    """What its rows stand for, as `--shape` would say. Default: told from the rows."""

    def __init__(self, stations: frozenset[str], first_day: date, last_day: date) -> None:
        self.stations = stations
        """The IATA and ICAO codes of `--station`. It is empty without that flag."""
        self.first_day = first_day
        self.last_day = last_day
        self.findings: list[str] = []
        """Add a sentence for the summary here, such as on what was left out."""
        self.doubts: list[str] = []
        """Add the text of a warning here."""

    @classmethod
    def recognises(cls, name: str, start: bytes) -> bool:
        """Whether a file is in this format, by its name and its first 4,096 bytes."""
        raise NotImplementedError

    def rows(self, content: bytes) -> Iterable[Mapping[str, object]]:
        """Each row's cells, by their headings. Raise `InputError` for a faulty file.

        A cell is text, a number, a date or a time. The key `line` numbers the row for messages.
        """
        raise NotImplementedError
