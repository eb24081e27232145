"""Hypothesis strategies for scenarios, shifts and sets of rules."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from datetime import date, datetime, timedelta
from typing import Any

from hypothesis import assume
from hypothesis import strategies as st
from pydantic import ValidationError

from cpshift.api.rules import Rule
from cpshift.api.views import ShiftView
from cpshift.check.checker import Checker
from cpshift.model.calendar import Calendar
from cpshift.model.parsing import parse_scenario
from cpshift.model.scenario import RuleUse, Scenario, ShiftType, Task
from cpshift.testing.sampling import installed_plugins, random_plan

_Attributes = Mapping[str, st.SearchStrategy[float | str]]
_LOCATIONS = ["depot", "A1", "A2", "B1", "canteen"]
_QUALIFICATIONS = ["fuel", "water", "lead"]
_ATTRIBUTES: _Attributes = {"load": st.integers(0, 30), "flight": st.sampled_from(["F1", "F2"])}
_MORNING = datetime(2013, 7, 8, 8)
_LUNCH = {"earliest": 150, "latest": 300, "length": 30}
_TEA = {"earliest": 360, "latest": 500, "length": 15, "gap_before": 60}
_SHIFT_TYPES = [
    {
        "id": "short",
        "start": "07:00",
        "latest_start": "13:00",
        "step": 120,
        "length": 240,
        "cost": 50,
    },
    {"id": "day", "start": "07:30", "length": 510, "cost": 88, "breaks": [_LUNCH]},
    {"id": "late", "start": "10:00", "length": 480, "cost": 85, "breaks": [_LUNCH]},
    {"id": "long", "start": "07:00", "length": 660, "cost": 115, "breaks": [_LUNCH, _TEA]},
    {"id": "supervisor", "start": "07:00", "length": 660, "cost": 130},
]
_MOST_TYPES = 8
_ROSTER_TYPES: list[dict[str, Any]] = [
    {"id": "early", "start": "06:00", "length": 480, "cost": 80},
    {"id": "late", "start": "14:00", "length": 510, "cost": 85, "breaks": [_LUNCH]},
    {"id": "night", "start": "22:00", "end": "06:00", "cost": 100},
]
_FIRST_DAYS = [date(2013, 7, 8), date(2013, 3, 25), date(2013, 10, 24), date(2013, 10, 27)]


def scenarios(
    like: Scenario | None = None, *, max_tasks: int = 10, attributes: _Attributes | None = None
) -> st.SearchStrategy[Scenario]:
    """Small scenarios without rules: invented ones, or samples of the work in `like`.

    `attributes` gives the invented tasks further attributes, by name.
    """
    if like is not None:
        return _samples(like, max_tasks)
    return _invented(max_tasks, {**_ATTRIBUTES, **(attributes or {})})


@st.composite
def shifts(draw: st.DrawFn, source: st.SearchStrategy[Scenario] | None = None) -> ShiftView:
    """Shifts as a rule sees them, legal but for any rules, from these scenarios."""
    scenario = draw(scenarios() if source is None else source)
    views = Checker(scenario, installed_plugins(), []).views(
        random_plan(scenario, draw(st.integers(0, 999)))
    )
    assume(views)
    return draw(st.sampled_from(views))[1]


def rule_sets(*rules: Rule | type[Rule], max_size: int = 4) -> st.SearchStrategy[list[Rule]]:
    """Lists of these rules, hard and soft. A class gets parameters from its fields' `examples`."""
    choices = [_instances(rule) if isinstance(rule, type) else st.just(rule) for rule in rules]
    return st.lists(st.one_of(choices), min_size=1, max_size=max_size, unique_by=type)


@st.composite
def _instances(draw: st.DrawFn, kind: type[Rule]) -> Rule:
    parameters = {"weight": draw(st.sampled_from([None, None, 0.5, 20]))}
    for name, field in kind.model_fields.items():
        if field.examples:
            parameters[name] = draw(st.sampled_from(field.examples))
        elif field.is_required():
            number = field.annotation in (int, float)
            annotation: Any = field.annotation
            parameters[name] = draw(st.integers(0, 300) if number else st.from_type(annotation))
    try:
        return kind.model_validate(parameters)
    except ValidationError:
        assume(False)
        raise


@st.composite
def _invented(draw: st.DrawFn, max_tasks: int, attributes: _Attributes) -> Scenario:
    minutes = [[0 if a == b else draw(st.integers(2, 15)) for b in _LOCATIONS] for a in _LOCATIONS]
    size = draw(st.integers(1, max_tasks))
    tasks = draw(st.lists(_tasks(attributes), min_size=size // 2 + 1, max_size=size))
    return parse_scenario(
        {
            "name": "invented",
            "first_day": _MORNING.date(),
            "travel": {"depot": "depot", "locations": _LOCATIONS, "minutes": minutes},
            "team_size": draw(st.sampled_from([1, 1, 1, 2])),
            "tasks": [{"id": f"t{n}", **task} for n, task in enumerate(tasks)],
            "shift_types": _SHIFT_TYPES,
        }
    )


@st.composite
def _tasks(draw: st.DrawFn, attributes: _Attributes) -> dict[str, Any]:
    start = _MORNING + timedelta(minutes=5 * draw(st.integers(0, 90)))
    features: list[dict[str, Any]] = [{}, {}, {}, {}, {"workers": 2}, {"max_overlap": 3}]
    return {
        "start": start,
        "latest_start": start + timedelta(minutes=draw(st.sampled_from([0, 0, 20, 90]))),
        "length": 5 * draw(st.integers(2, 18)),
        "location": draw(st.sampled_from(_LOCATIONS[1:4])),
        "qualifications": draw(st.lists(st.sampled_from(_QUALIFICATIONS), max_size=1)),
        "attributes": draw(st.fixed_dictionaries(dict(attributes))),
        **draw(st.sampled_from([*features, {"crew": "crew"}, {"min_split": 20}])),
    }


@st.composite
def _samples(draw: st.DrawFn, like: Scenario, max_tasks: int) -> Scenario:
    """Some tasks from a stretch as long as a shift, and some of the types on duty then."""
    calendar = Calendar(like)
    tasks: list[Task] = []
    types: Sequence[ShiftType] = like.shift_types
    if like.tasks:
        first = calendar.minute(draw(st.sampled_from(like.tasks)).start)
        on_duty = [o for o in calendar.all_options() if o.start <= first < o.end]
        last = max((option.end for option in on_duty), default=first)
        near = [task for task in like.tasks if first <= calendar.minute(task.start) <= last]
        size = draw(st.integers(1, min(max_tasks, len(near))))
        picks = st.lists(
            st.integers(0, len(near) - 1), min_size=size // 2 + 1, max_size=size, unique=True
        )
        tasks = [near[at] for at in sorted(draw(picks))]
        types = (
            list({option.shift_type.id: option.shift_type for option in on_duty}.values()) or types
        )
    if len(types) > _MOST_TYPES:
        types = draw(st.lists(st.sampled_from(types), min_size=1, max_size=_MOST_TYPES))
    kept = {kind.id for kind in types} | _names_in(like.rules)
    shift_types = [kind for kind in like.shift_types if kind.id in kept]
    update = {"tasks": tasks, "shift_types": shift_types, "shift_limits": [], "rules": []}
    return like.model_copy(update=update)


@st.composite
def rostered(draw: st.DrawFn, sample: Scenario, rules: Sequence[RuleUse]) -> Scenario:
    """A small scenario to roster, with the sample's types or invented ones, and these rules."""
    named = _names_in(list(rules))
    plain = dict.fromkeys(["latest_start", "max_length", "latest_end"])
    own = [kind for kind in sample.shift_types if sample.name != "invented" or kind.id in named]
    types = {kind["id"]: kind for kind in _ROSTER_TYPES if sample.name == "invented"}
    types |= {kind.id: kind.model_dump() | plain for kind in own}
    first = draw(st.sampled_from(_FIRST_DAYS))
    counts = {
        name: draw(st.lists(st.integers(0, 1), min_size=7, max_size=7)) for name in list(types)[:4]
    }
    roster = {"shifts_needed": counts, "outsourcing_per_shift": 300, "surplus_per_shift": 0}
    data: dict[str, Any] = {"first_day": first, "timezone": "Europe/Berlin", "rules": list(rules)}
    data |= {"name": sample.name, "shift_types": list(types.values())}
    subject = sorted({name for rule in rules for name in rule.model_dump().get("staff") or []})
    if not subject and draw(st.integers(0, 2)) == 2:
        data["first_day"] = first - timedelta(days=first.weekday())
        return parse_scenario(data | {"roster": roster | {"cyclic": True, "weeks": [1, 3]}})
    people = subject or ["P1", "P2"]
    past = draw(st.lists(st.sampled_from([None, *types]), max_size=4))
    away = draw(st.lists(st.integers(0, 13), max_size=2))
    data |= {"days": draw(st.sampled_from([7, 10, 14, 21])), "roster": roster}
    data["staff"] = [{"id": name} for name in people]
    data["absences"] = [
        {"person": people[-1], "first_day": first + timedelta(days=n)} for n in away
    ]
    data["previous_shifts"] = [
        {"person": people[0], "day": first - timedelta(days=back), "type": name}
        for back, name in enumerate(past, 1)
        if name
    ]
    return parse_scenario(data)


def _names_in(value: object) -> set[str]:
    """All text in the rules' parameters, some of which may name shift types."""
    if isinstance(value, RuleUse):
        value = value.model_dump()
    if isinstance(value, dict):
        value = list(value.values())
    if isinstance(value, list):
        return set().union(*map(_names_in, value))
    return {value} if isinstance(value, str) else set()
