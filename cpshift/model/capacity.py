"""The limits on size, far above real use. They are listed in docs/reference/sizes.md."""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import chain
from typing import Any

from cpshift.model.calendar import clock_lengths, clock_starts
from cpshift.model.fields import MOST_DAYS
from cpshift.model.flaws import Flaw, Place
from cpshift.model.scenario import Scenario, Task

MOST_TASKS = 500_000
MOST_FLAWS = 20_000  # that are listed
_DEEPEST = 32
_LONGEST: dict[Place, int] = {
    ("tasks",): MOST_TASKS,
    ("shifts",): 500_000,
    ("lines",): 10_000,
    ("shift_types",): 50_000,
    ("shift_limits",): 10_000,
    ("qualifications", "limits"): 10_000,
    ("qualifications", "incompatible"): 10_000,
    ("qualifications", "preferences"): 10_000,
    ("travel", "locations"): 2_000,
    ("travel", "minutes"): 2_000,
    ("rules",): 1_000,
    ("standards",): 10_000,
    ("staff",): 5_000,
}
_MOST_SEATS = 500_000
_MOST_PIECES = 2_000_000
_MOST_OPTIONS_A_DAY = 50_000
_MOST_OPTIONS = 2_000_000
_MOST_BITS = 5 * 10**9  # each shift that is kept ready has one for each option of a day
_MOST_BREAKS = 24
_MOST_QUALIFICATIONS = 100_000  # a site may give each task one of its own
_MOST_REQUIRED = 100_000  # shifts, by all minimums
_HIGHEST_DEMAND = 10_000
_MOST_DEMAND = 20_000_000  # worker-steps
_FEWER_DAYS = "plan fewer days at a time"


def oversized(data: object) -> list[Flaw]:
    """What would make even validating the data too dear."""
    flaws = []
    for place, most in _LONGEST.items():
        found: Any = data
        for key in place:
            found = found.get(key) if isinstance(found, dict) else None
        if isinstance(found, list) and len(found) > most:
            flaws += _above(place, "it has {} entries", len(found), most, "divide the work")
    sections = {(str(key),): data[key] for key in data} if isinstance(data, dict) else {(): data}
    text = f"it is nested over {_DEEPEST} levels deep; flatten it"
    return flaws or [Flaw(place, text) for place, value in sections.items() if _is_too_deep(value)]


def _is_too_deep(value: object) -> bool:
    level: Any = [value]
    for _ in range(_DEEPEST):
        nested = [item for item in level if type(item) in (dict, list)]
        if not nested:
            return False
        level = chain.from_iterable(one.values() if type(one) is dict else one for one in nested)
    return True


def most_parts(task: Task) -> int:
    """How many parts the solver keeps ready for a seat: more than any sane plan uses."""
    if task.min_split is None or not task.is_splittable:
        return 0
    return min(task.length // task.min_split, 16 + task.length // 15)


def beyond_capacity(scenario: Scenario) -> Iterator[Flaw]:
    """What would be too large to plan. Finding out takes no longer than reading it did."""
    tasks, kinds, size = scenario.tasks, scenario.shift_types, scenario.team_size
    seats = sum(
        math.ceil(task.workers / size) * size if task.workers > 1 or task.subcrew else 1
        for task in tasks
    )
    pieces = seats + sum(task.workers * most_parts(task) for task in tasks if task.min_split)
    names = {name for task in tasks for name in task.qualifications}
    a_day = sum(len(clock_starts(kind)) * len(clock_lengths(kind)) for kind in kinds)
    required = sum(limit.min for limit in scenario.shift_limits)
    coarser = "use a larger 'step'"
    yield from (
        _above(("tasks",), "they have {} seats, in whole teams", seats, _MOST_SEATS, _FEWER_DAYS)
        or _above(("tasks",), "they can make {} parts", pieces, _MOST_PIECES, "raise 'min_split'")
        or _above(
            ("shift_types",), "they make {} different shifts", a_day, _MOST_OPTIONS_A_DAY, coarser
        )
        or _above(
            ("shift_types",),
            "they make {} shifts over all days",
            a_day * scenario.days,
            _MOST_OPTIONS,
            f"{coarser}, or {_FEWER_DAYS}",
        )
        or _above(
            ("shift_limits",), "they call for {} shifts", required, _MOST_REQUIRED, "lower 'min'"
        )
        or _above(
            ("shift_types",),
            "a day's shifts times the seats and parts make {}",
            a_day * (pieces + required),
            _MOST_BITS,
            f"{coarser}, or {_FEWER_DAYS}",
        )
    )
    yield from _above(
        ("tasks",), "they name {} qualifications", len(names), _MOST_QUALIFICATIONS, "join some"
    )
    for at, kind in enumerate(kinds):
        place = "shift_types", at, "breaks"
        yield from _above(place, "there are {}", len(kind.breaks), _MOST_BREAKS, "join some")
    yield from _demand(scenario)


def beyond_any_horizon(scenario: Scenario) -> list[Flaw]:
    """For work that must all be covered, wherever it lies."""
    days = [day.date() for task in scenario.tasks for day in (task.start, task.last_start)]
    span = (max([*days, scenario.first_day]) - min([*days, scenario.first_day])).days + 1
    return _above(("tasks",), "they span {} days", span, MOST_DAYS, "correct the stray dates")


def _demand(scenario: Scenario) -> Iterator[Flaw]:
    if scenario.demand is None:
        return
    curves = scenario.demand.curves
    for name, curve in curves.items():
        peak, place = max(curve, default=0), ("demand", "curves", name)
        yield from _above(place, "it calls for {} workers", peak, _HIGHEST_DEMAND, "correct it")
    total = sum(map(sum, curves.values()))
    yield from _above(("demand", "curves"), "they add up to {}", total, _MOST_DEMAND, _FEWER_DAYS)


def _above(place: Place, text: str, count: int, most: int, remedy: str) -> list[Flaw]:
    """One flaw if `count` is above `most`, and otherwise none. `text` has a gap for the count."""
    flaw = Flaw(place, f"{text.format(f'{count:,}')}, above the limit of {most:,}; {remedy}")
    return [flaw] if count > most else []
