"""Reads the schedule files of IATA's Standard Schedules Information Manual (SSIM), chapter 7.

A carrier record (type 2) is followed by its flight legs (3), each with its segment data (4), and
by a trailer (5). In goes such a file. Out comes a row for each series of legs at the station.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator
from datetime import date

from cpshift import InputError, ScheduleReader, hookimpl
from cpshift_plugins.readers.ssim import records as r
from cpshift_plugins.readers.ssim.legs import Carrier, is_surface, period_of, row_of
from cpshift_plugins.readers.ssim.records import BadRecord, Record, records_of, text_of

_MOST_PROBLEMS = 50
_MOST_LEGS = 99  # of one itinerary
_START = re.compile(r"\s*1AIRLINE STANDARD SCHEDULE|^3.{13}\d\d[A-Z]{3}\d{4}[A-Z]{3}\d\d", re.M)
_Itinerary = list[tuple[Record, list[Record]]]  # its legs, each with its segment data


class Ssim(ScheduleReader):
    """IATA SSIM chapter 7 files, in UTC or in local time."""

    name = "ssim"
    title = "an SSIM file"
    shape = "legs"

    def __init__(self, stations: frozenset[str], first_day: date, last_day: date) -> None:
        super().__init__(stations, first_day, last_day)
        self._problems: list[str] = []
        self._left_out: Counter[str] = Counter()  # legs, by the reason
        self._airports: Counter[str] = Counter()
        self._modes: set[bool] = set()
        self._closed: list[date] = []  # the day on which each open end was closed

    @classmethod
    def recognises(cls, name: str, start: bytes) -> bool:
        return name.lower().endswith((".ssim", ".ssim.gz")) or bool(_START.search(text_of(start)))

    def rows(self, content: bytes) -> Iterator[dict[str, object]]:
        for carrier, itinerary in self._itineraries(text_of(content)):
            for at in range(len(itinerary)):
                try:
                    yield from self._row(carrier, itinerary, at)
                except BadRecord as error:
                    self._complain(str(error))
        if self._problems:
            raise InputError(self._problems)
        self._require_station()
        self._report()

    def _itineraries(self, text: str) -> Iterator[tuple[Carrier, _Itinerary]]:
        """The legs of one flight on the same days, which follow each other in the file."""
        carrier, kind = None, ""
        legs: _Itinerary = []
        for record in records_of(text):
            kind = record.text[0]
            if carrier and legs and kind != "4" and not _continues(legs, record):
                yield carrier, legs
                legs = []
            if kind == "2":
                try:
                    carrier = Carrier.of(record)
                except BadRecord as error:
                    raise InputError([*self._problems, str(error)]) from None
            elif kind not in "1345":
                shown = record.text[:20].rstrip()
                self._complain(f"line {record.line}, {shown!r}: it is no SSIM record; delete it")
            elif kind == "3" and carrier is None:
                problem = "no carrier record says whether its times are UTC or local; add one"
                raise InputError([*self._problems, f"line {record.line}: {problem}"])
            elif kind == "3" and len(record.text) > r.WIDTH:
                self._complain(f"line {record.line}: it has over {r.WIDTH} characters; correct it")
            elif kind == "3":
                legs.append((record, []))
            elif kind == "4" and legs:
                legs[-1][1].append(record)
        if carrier and legs:
            yield carrier, legs
        if kind != "5":
            self.doubts.append("it ends without a trailer record; check that it is not cut off")

    def _row(self, carrier: Carrier, itinerary: _Itinerary, at: int) -> Iterator[dict[str, object]]:
        """The leg's row, unless it is left out."""
        leg, segments = itinerary[at]
        ends = leg.get(r.ORIGIN), leg.get(r.DESTINATION)
        for airport in ends:
            self._airports[airport] += 1
        if self.stations.isdisjoint(ends):
            leg.get(r.DEPARTURE_VARIATION)  # which shows whether its columns are in their places
            self._left_out["of other airports"] += 1
            return
        first, last = period_of(leg, carrier)
        first, last = first or date.min, last or date.max
        if first <= last and (last < self.first_day or first > self.last_day):
            return
        if is_surface(leg):
            self._left_out["by road or rail"] += 1
        else:
            self._modes.add(carrier.is_utc)
            if last < date.max and leg.raw(r.LAST_DATE) == r.OPEN_END:
                self._closed.append(last)
            yield row_of([one for one, _ in itinerary], at, segments, carrier)

    def _complain(self, problem: str) -> None:
        self._problems.append(problem)
        if len(self._problems) >= _MOST_PROBLEMS:
            raise InputError([*self._problems, "the rest was not read"])

    def _require_station(self) -> None:
        busiest = ", ".join(airport for airport, _ in self._airports.most_common(10))
        if not self._airports:
            raise InputError(["it has no flight leg records; check that it is an SSIM file"])
        if not self.stations:
            remedy = f"give --station with your airport's code (the busiest are {busiest})"
            raise InputError([f"an SSIM file has a record for each leg; {remedy}"])
        if self.stations.isdisjoint(self._airports):
            remedy = f"correct --station (the busiest are {busiest})"
            station = min(self.stations, key=len)
            raise InputError([f"no flight arrives at {station} or departs from it; {remedy}"])

    def _report(self) -> None:
        modes = " and ".join("UTC" if is_utc else "local time" for is_utc in sorted(self._modes))
        self.findings.append(f"Its times are in {modes}.")
        if self._closed:
            self.findings.append(
                f"Open periods end with the file's validity, on {max(self._closed)}."
            )
        for why, count in self._left_out.items():
            self.findings.append(
                f"Left out: {count:,} {'record' if count == 1 else 'records'} {why}."
            )


def _continues(legs: _Itinerary, record: Record) -> bool:
    """Whether it is the next leg: of the same flight and variation, from where the last ended."""
    last = legs[-1][0]
    return (
        record.text[:11] == last.text[:11]
        and record.text[11:13] > last.text[11:13]
        and record.raw(r.ORIGIN) == last.raw(r.DESTINATION)
        and len(legs) < _MOST_LEGS
    )


@hookimpl
def cpshift_readers() -> list[type]:
    return [Ssim]
