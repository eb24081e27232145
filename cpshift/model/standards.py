"""Engagement standards: how flights make tasks. See docs/reference/flights.md."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Annotated, Literal

from pydantic import Field

from cpshift.model.fields import (
    DAY,
    Amount,
    Clock,
    ClosingClock,
    Count,
    Day,
    HeadCount,
    Length,
    Minutes,
    Name,
    Priority,
    Record,
    Share,
    Whole,
)
from cpshift.model.flaws import Flaw, repeats

AT_THE_STAND = "stand"  # as an `end_location`: the stand of the task's flight
_Offset = Annotated[Whole, Field(ge=-2 * DAY, le=2 * DAY)]
_Rate = Annotated[Amount, Field(ge=0, le=10_000)]


class Standard(Record):
    id: Name
    """A name that no other standard has."""
    kind: Literal["departure", "arrival", "ground", "check_in", "desk"] = "departure"
    """departure, arrival, ground, check_in or desk. Default: departure."""
    task: Name | None = None
    """The name of its tasks. Of standards with one name, a flight gets the first that matches."""
    carriers: list[Name] | None = None
    """It matches only these. * stands for any text."""
    aircraft: list[Name] | None = None
    origins: list[Name] | None = None
    destinations: list[Name] | None = None
    stands: list[Name] | None = None
    min_seats: Count | None = None
    max_seats: Count | None = None
    days: list[Day] | None = None
    start: _Offset | None = None
    """Minutes after the departure, or the arrival; negative for before."""
    latest_start: _Offset | None = None
    """The same, for a task that can move."""
    end: _Offset | None = None
    """For ground and check_in: it ends by so many minutes after departure; negative for before."""
    length: Length | None = None
    """Minutes. For check_in: the least time for which a desk opens."""
    length_per_seat: _Rate = 0
    """Further minutes for each seat of the aircraft."""
    workers: HeadCount = 1
    """For check_in: the least number of desks while it is open."""
    location: Name | None = None
    """Default: the flight's stand; for desks, the depot."""
    qualifications: list[Name] = []
    crew: Name | None = None
    """A flight's tasks with the same label are a crew."""
    subcrew: Name | None = None
    min_split: Length | None = None
    max_overlap: Minutes = 0
    profile: Annotated[list[_Rate], Field(min_length=1)] | None = None
    """For check_in: the shares of passengers who come in equal parts of its time. Default: even."""
    desk_share: Share = 1
    """For check_in: the share of a flight's passengers, or else of its seats, that use a desk."""
    service_rate: Annotated[_Rate, Field(ge=1)] | None = None
    """For check_in: the passengers that a desk serves in an hour."""
    step: Annotated[Whole, Field(ge=1, le=240)] = 15
    """For check_in: desks open and close at multiples of so many minutes."""
    per_flight: bool = False
    """For check_in: whether each flight has its own desks."""
    opens: Clock | None = None
    """For a desk: the time of day."""
    closes: ClosingClock | None = None
    attributes: dict[str, int | float | str] = {}
    """Given to its tasks."""
    priority: Priority = 1
    """Of its tasks."""
    end_location: Name | None = None
    """Where its tasks end: a place, or stand for the flight's own. Default: where they start."""

    @property
    def name(self) -> str:
        return self.task or self.id


_MATCHING = {"carriers", "aircraft", "origins", "destinations", "stands", "min_seats", "max_seats"}
_COMMON = {
    "id",
    "kind",
    "task",
    "days",
    "workers",
    "location",
    "qualifications",
    "attributes",
    "min_split",
    "max_overlap",
    "priority",
}
_OF_FLIGHTS = {*_MATCHING, "start", "length", "length_per_seat", "crew", "subcrew", "end_location"}
_OF_CHECK_IN = {
    "start",
    "end",
    "length",
    "profile",
    "desk_share",
    "service_rate",
    "step",
    "per_flight",
}
_KEYS = {  # by kind: those that it needs, and those that it takes
    "departure": (["start", "length"], {*_OF_FLIGHTS, "latest_start"}),
    "arrival": (["start", "length"], {*_OF_FLIGHTS, "latest_start"}),
    "ground": ([], {*_OF_FLIGHTS, "end"}),
    "check_in": (["start", "end", "service_rate"], _MATCHING | _OF_CHECK_IN),
    "desk": (["opens", "closes"], {"opens", "closes"}),
}


def audit_standards(standards: Sequence[Standard]) -> Iterator[Flaw]:
    yield from repeats("standards", [standard.id for standard in standards])
    for at, standard in enumerate(standards):
        yield from (Flaw(("standards", at, key), text) for key, text in _problems(standard))


def _problems(one: Standard) -> Iterator[tuple[str, str]]:
    needed, taken = _KEYS[one.kind]
    given = one.model_dump(include=set(Standard.model_fields), exclude_defaults=True)
    for key in needed:
        if key not in given:
            yield key, f"is missing; a {one.kind} standard needs it"
    for key in given:
        if key not in taken | _COMMON:
            yield key, f"a {one.kind} standard has no use for it; remove it, or change 'kind'"
    least_gaps = {("start", "latest_start"): 0, ("min_seats", "max_seats"): 0}
    if one.kind == "check_in":
        least_gaps["start", "end"] = 1
    for (first, second), gap in least_gaps.items():
        if first in given and second in given and given[second] < given[first] + gap:
            yield second, f"{given[second]} is too low for {first}, {given[first]}; correct one"
    if one.crew and one.min_split:
        yield "min_split", "a task of a crew cannot be split; remove 'min_split' or 'crew'"
    if one.end_location and one.min_split:
        yield "min_split", "a task that ends elsewhere cannot be split; remove one of the two keys"
    if one.profile and not any(one.profile):
        yield "profile", "nobody comes; give a share above 0"
    if one.length_per_seat and one.length is None:
        yield "length", "is missing; 'length_per_seat' adds to it"
