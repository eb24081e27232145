"""Small scenarios to roster, for a cycle or for named people, and random lines for them."""

from __future__ import annotations

import math
from collections.abc import Sequence
from datetime import date, timedelta
from random import Random
from typing import Any

from cpshift.model.calendar import Option, clock_starts
from cpshift.model.parsing import parse_scenario
from cpshift.model.period import Owner, Period
from cpshift.model.scenario import RuleUse, Scenario, ShiftType
from cpshift.testing.examples import invented
from cpshift.testing.examples.occasions import clock, draw_occasion
from cpshift.testing.examples.variations import names_in

_INVENTED_TYPES: list[dict[str, Any]] = [
    {"id": "early", "start": "06:00", "length": 480, "cost": 80},
    {"id": "late", "start": "14:00", "length": 510, "cost": 85, "breaks": [invented.LUNCH]},
    {"id": "night", "start": "22:00", "end": "06:00", "cost": 100},
]
_MOST_STARTS = 6  # of a family; a larger one is cut down to its first start
_MOST_TYPES_NEEDED = 4


def rostered(random: Random, sample: Scenario, rules: Sequence[RuleUse]) -> Scenario:
    """It has these rules, and the sample's shift types and people, or else invented ones."""
    types = _shift_types(random, sample, rules)
    eve, timezone = draw_occasion(random, sample.first_day, sample.timezone)
    counts = {name: random.choices([0, 1], k=7) for name in list(types)[:_MOST_TYPES_NEEDED]}
    roster: dict[str, Any] = {"shifts_needed": counts}
    roster |= {"outsourcing_per_shift": 300, "surplus_per_shift": 0}
    roster["weekend"] = sample.roster.weekend
    if nights := [name for name in sample.roster.night_types or [] if name in types]:
        roster["night_types"] = nights
    data = {
        "name": sample.name,
        "timezone": timezone,
        "rules": list(rules),
        "shift_types": list(types.values()),
    }
    named = sorted({name for rule in rules for name in rule.model_dump().get("staff") or []})
    if not named and random.random() < 0.3:
        monday = eve - timedelta(days=eve.weekday())
        cycle = roster | {"cyclic": True, "weeks": [1, 3]}
        return parse_scenario(data | {"first_day": monday, "roster": cycle})
    days = random.choice([7, 10, 14, 21])
    first_day = eve - timedelta(days=random.randrange(days - 1))
    staff = _staff(random, sample, named)
    fixed = [name for name, one in types.items() if not ShiftType(**one).is_family]
    contracts = [{"id": name} for name in sorted({one["contract"] or "" for one in staff} - {""})]
    return parse_scenario(
        data
        | {"first_day": first_day, "days": days, "roster": roster | {"contracts": contracts}}
        | {"staff": staff, **_history(random, staff, fixed, first_day)}
    )


def random_line(random: Random, period: Period, owner: Owner) -> tuple[Option | None, ...]:
    """Its shifts overlap neither each other nor an absence. Some lines are empty, and some full."""
    chance_off = random.choice([0, 0, 0.15, 0.15, 0.4, 0.4, 0.8, 1])
    chance_same = random.choice([0, 0.7])
    weeks = random.randint(1, 4) if period.cyclic else 1
    line: list[Option | None] = []
    free = max((option.end for option in owner.past if option), default=-math.inf)
    for day, options in enumerate(period.options * weeks):
        lap = day // len(period.dates) * period.calendar.horizon
        fitting = [
            one
            for one in options
            if one.start + lap >= free and not owner.is_absent_during(one.start, one.end)
        ]
        if line and (last := line[-1]) and random.random() < chance_same:
            fitting = [one for one in fitting if one.shift_type is last.shift_type] or fitting
        if fitting and random.random() >= chance_off:
            line.append(option := random.choice(fitting))
            free = option.end + lap
        else:
            line.append(None)
    return tuple(line)


def _shift_types(
    random: Random, sample: Scenario, rules: Sequence[RuleUse]
) -> dict[str, dict[str, Any]]:
    if sample.name != invented.NAME:
        return {one.id: _plain(one) for one in sample.shift_types}
    types = {one["id"]: one for one in _INVENTED_TYPES}
    if random.random() < 0.4:
        hours = {"start": clock(random.choice([0, 23 * 60, 60 * random.randrange(24)]))}
        types["odd"] = {"id": "odd", **hours, "length": random.choice([240, 480, 720]), "cost": 90}
    named = names_in(rules)
    return types | {one.id: _plain(one) for one in sample.shift_types if one.id in named}


def _plain(shift_type: ShiftType) -> dict[str, Any]:
    """The type's built-in keys, with few enough shifts a day for a quick search."""
    data = shift_type.model_dump(include=set(ShiftType.model_fields))
    if len(clock_starts(shift_type)) > _MOST_STARTS:
        data["latest_start"] = None
    if not shift_type.breaks:  # or else the shortest shift may have no room for them
        data["max_length"] = None
    return data


def _staff(random: Random, sample: Scenario, named: Sequence[str]) -> list[dict[str, Any]]:
    """A rule's `staff` may name people and contracts, and each of those must be there."""
    contracts = {contract.id for contract in sample.roster.contracts}
    known = {person.id: person.contract for person in sample.staff}
    if not named:
        named = random.sample(list(known), min(2, len(known))) or ["P1", "P2"]
    return [
        {"id": f"a worker on {name}", "contract": name}
        if name in contracts
        else {"id": name, "contract": known.get(name)}
        for name in named
    ]


def _history(
    random: Random, staff: Sequence[dict[str, Any]], types: Sequence[str], first_day: date
) -> dict[str, Any]:
    """The last person has absences, and the first has shifts in the period before."""
    away = random.sample(range(14), random.randint(0, 2))
    past = random.choices([None, *types], k=random.randint(0, 4))
    return {
        "absences": [
            {"person": staff[-1]["id"], "first_day": first_day + timedelta(days=day)}
            for day in away
        ],
        "previous_shifts": [
            {"person": staff[0]["id"], "day": first_day - timedelta(days=back), "type": name}
            for back, name in enumerate(past, 1)
            if name
        ],
    }
