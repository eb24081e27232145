"""Scenarios of an invented station, which works round the clock and uses every kind of task."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from datetime import date, datetime
from random import Random
from typing import Any

from cpshift.model.calendar import Calendar
from cpshift.model.fields import DAY
from cpshift.model.parsing import parse_scenario
from cpshift.model.scenario import Scenario
from cpshift.testing.examples.occasions import clock, draw_occasion, draw_opening

NAME = "invented"
SOME_DAY = date(2013, 7, 8)
LUNCH = {"earliest": 150, "latest": 300, "length": 30}

_LOCATIONS = ["depot", "A1", "A2", "B1", "canteen"]
_QUALIFICATIONS = ["fuel", "water", "lead"]
_TEA = {"earliest": 360, "latest": 500, "length": 15, "gap_before": 60}
_SHIFT_TYPES: list[dict[str, Any]] = [
    {
        "id": "short",
        "start": "07:00",
        "latest_start": "13:00",
        "step": 120,
        "length": 240,
        "cost": 50,
    },
    {"id": "day", "start": "07:30", "length": 510, "cost": 88, "breaks": [LUNCH]},
    {"id": "late", "start": "10:00", "length": 480, "cost": 85, "breaks": [LUNCH]},
    {"id": "long", "start": "07:00", "length": 660, "cost": 115, "breaks": [LUNCH, _TEA]},
    {"id": "supervisor", "start": "07:00", "length": 660, "cost": 130},
    {"id": "night", "start": "22:00", "end": "06:00", "cost": 100, "breaks": [LUNCH]},
]
_STANDBY = {"id": "standby", "start": "12:00", "length": DAY + 60, "cost": 250}
_SPECIALITIES: list[dict[str, Any]] = [
    {"workers": 2},
    {"max_overlap": 3},
    {"crew": "crew"},
    {"min_split": 20, "length": 60},
    {"min_split": 30, "length": 120},
]


def invented(random: Random, attributes: Sequence[Mapping[str, float | str]]) -> Scenario:
    """It has a task for each item of `attributes`, which that task gets besides its own."""
    eve, timezone = draw_occasion(random, SOME_DAY, None)
    minutes = [[0 if a == b else random.randint(2, 15) for b in _LOCATIONS] for a in _LOCATIONS]
    data = {
        "name": NAME,
        "first_day": eve,
        "timezone": timezone,
        "travel": {"depot": "depot", "locations": _LOCATIONS, "minutes": minutes},
        "team_size": random.choice([1, 1, 1, 2]),
        "shift_types": _shift_types(random),
    }
    calendar = Calendar(Scenario.model_validate(data))
    opening = calendar.minute(datetime.combine(eve, clock(draw_opening(random, usual=8 * 60))))
    busy_days = random.choice([1, 1, 1, 3])
    forgetfulness = random.choice([0, 0, 0.3])  # the chance that an attribute is missing
    tasks, last_start = [], opening
    for number, given in enumerate(attributes):
        start = opening + DAY * random.randrange(busy_days) + 5 * random.randint(0, 90)
        last_start = max(last_start, start)
        values = {**_own_attributes(random), **given}
        kept = {name: value for name, value in values.items() if random.random() >= forgetfulness}
        tasks.append({"id": f"t{number}", "attributes": kept, **_task(random, calendar, start)})
    return parse_scenario(data | {"tasks": tasks, "days": last_start // DAY + random.randint(1, 2)})


def _shift_types(random: Random) -> list[dict[str, Any]]:
    """The family `flex` starts every six hours. Its first start varies, so any hour comes up."""
    first = 60 * random.randrange(6) + random.choice([0, 0, 30])
    hours = {"start": clock(first), "latest_start": clock(first + 18 * 60), "step": 360}
    types = [*_SHIFT_TYPES, {"id": "flex", **hours, "length": 480, "cost": 95, "breaks": [LUNCH]}]
    if random.random() < 0.15:
        types.append(_STANDBY)
    return types


def _own_attributes(random: Random) -> dict[str, float | str]:
    load = 0 if random.random() < 0.1 else random.randint(1, 30)
    return {"load": load, "flight": random.choice(["F1", "F2"])}


def _task(random: Random, calendar: Calendar, start: int) -> dict[str, Any]:
    task = {
        "start": calendar.instant(start),
        "latest_start": calendar.instant(start + random.choice([0, 0, 20, 90])),
        "length": 5 * random.randint(2, 18),
        "location": random.choice(_LOCATIONS[1:4]),
        "qualifications": random.sample(_QUALIFICATIONS, random.choice([0, 0, 1, 1, 1, 2])),
    }
    return task | random.choice(_SPECIALITIES) if random.random() < 0.45 else task
