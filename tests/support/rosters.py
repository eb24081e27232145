"""Small rosters, a line each, and random scenarios for them. The first day is a Monday."""

from datetime import date, timedelta
from types import SimpleNamespace

from hypothesis import strategies as st

import cpshift
from support.build import DAY, LUNCH, data, shift_type

TYPES = [shift_type("E", "06:00"), shift_type("L", "14:00"), shift_type("N", "22:00", cost=100)]
FREE = {"shifts_needed": {"E": [0] * 7}, "surplus_per_shift": 0}


def on(day):
    return str(date.fromisoformat(DAY) + timedelta(days=day))


def named(people=("A",), days=7, types=TYPES, roster=None, **more):
    staff = [{"id": one} if isinstance(one, str) else one for one in people]
    roster = ({} if "demand" in more or "tasks" in more else FREE) | (roster or {})
    return cpshift.parse_scenario(data(types=types, days=days, staff=staff, roster=roster, **more))


def cyclic(types=TYPES, roster=None, **more):
    roster = (
        {"cyclic": True} | ({} if "demand" in more or "tasks" in more else FREE) | (roster or {})
    )
    return cpshift.parse_scenario(data(types=types, days=7, roster=roster, **more))


def plugin_of(*rules):
    return SimpleNamespace(__name__="site", cpshift_rules=cpshift.hookimpl(lambda: list(rules)))


def lines(*texts, **more):
    rows = [[None if name == "-" else name for name in text.split()] for text in texts]
    return cpshift.Roster(lines=rows, **more)


def hourly(days, **spans):
    """Curves from lists of (first hour, last hour, workers), the same on each day."""
    return {
        "step": 60,
        "curves": {
            name: [sum(n for a, b, n in own if a <= hour < b) for hour in range(24)] * days
            for name, own in spans.items()
        },
    }


def _some(draw, choices, most):
    keys = draw(st.lists(st.sampled_from(list(choices)), unique=True, max_size=most))
    return {key: draw(st.sampled_from(choices[key])) for key in keys}


_TERMS = {
    "shift_types": [["E"], ["E", "N"]],
    "wage": [2.5],
    "days_on": [[2, 3], [1, 2], [3, None], [0, 5]],
    "days_off": [[2, 3], [1, 1], [2, None]],
    "runs": [{"E": [2, 3]}, {"N": [1, 2], "L": [2, None]}],
    "forbidden": [[["N", "E"], ["L", None, "E"]], [["E", "E", "E"], [None, "N"]]],
    "min_rest": [660, 960, 1500],
    "rest_over_days_off": [0, 600],
    "max_start_change": [0, 480],
    "earlier_start_cost": [3],
    "later_start_cost": [0.5],
    "weekly_hours": [[16, 32], [0, 24], [30, None]],
    "weekend_off_every": [1, 2],
    "complete_weekends": [True],
    "availability": [
        [{"days": ["mon", "tue", "fri", "sat"]}, {"start": "05:00", "end": "14:00"}],
        [{"start": "14:00", "end": "24:00"}, {"days": ["tue", "sun"], "end": "15:00"}],
    ],
}
_OF_PEOPLE = {
    "work_days": [[2, 4], [5, None]],
    "hours": [[16, 30], [0, 45]],
    "overtime_cost": [0, 4],
    "max_shifts": [{"N": 0}, {"E": 2, "L": 1}],
    "max_weekends": [0, 1],
}
_OVERTIME = [
    {},
    {"weekly_hours": [8, 15], "weekly_overtime_cost": 3},
    {"weekly_hours": [0, 7], "weekly_overtime_cost": 0.5, "max_weekly_overtime": 17},
]
_LEAVE = [{}, {"paid_hours": 7.5}, {"start": "15:00"}, {"end": "06:00", "paid_hours": 2}]
_WEEKENDS = [["sat", "sun"], ["fri", "sat"], ["sun"]]
_PREMIUMS = [
    {"id": "night", "start": "20:00", "end": "06:00", "share": 0.25},
    {"id": "feast", "days": ["sun"], "on_holidays": True, "per_hour": 1.5},
]
_FAIRNESS = {
    "unfair_night_cost": [5],
    "unfair_weekend_cost": [9],
    "unfair_holiday_cost": [7],
    "unfair_hours_cost": [0.5],
    "share_by": ["availability"],
}
_OF_CYCLES = {"average_hours": [32, 40], "crew_size": [2], "weekend_off_every": [3]}
_RULES = [
    {"rule": "daily_rest"},
    {"rule": "daily_rest", "minutes": 1000, "weight": 0.1},
    {"rule": "weekly_rest"},
    {"rule": "average_weekly_hours", "hours": 20},
    {"rule": "average_weekly_hours", "hours": 20, "weight": 2},
    {"rule": "average_weekly_hours", "hours": 10, "shift_types": ["N"]},
    {"rule": "days_off_after_nights", "weight": 30},
    {"rule": "forward_rotation", "days": ["mon", "tue", "sun"]},
    {"rule": "weekends_off"},
    {"rule": "break_margins", "first": 150, "weight": 0.1},
]
_BREAKS = [
    [],
    [LUNCH | {"earliest": 120}],
    [LUNCH | {"earliest": 60, "latest": 120}, LUNCH | {"latest": 360}],
]


@st.composite
def roster_scenarios(
    draw, cyclic=None, people=3, days=(3, 7, 10, 16), demands=("counts", "curves")
):
    cyclic = draw(st.booleans()) if cyclic is None else cyclic
    first = date.fromisoformat(
        draw(st.sampled_from([DAY, "2013-07-12", "2013-03-28", "2013-10-26"]))
    )
    days = 7 if cyclic else draw(st.sampled_from(days))
    types = [kind | {"breaks": draw(st.sampled_from(_BREAKS))} for kind in TYPES]
    found = data(types=types, first_day=first, days=days, timezone="Europe/Berlin")
    found["rules"] = draw(st.lists(st.sampled_from(_RULES), max_size=2))
    roster = found["roster"] = _some(draw, _TERMS, 3)
    roster["weekend"] = draw(st.sampled_from(_WEEKENDS))
    found["premiums"] = _PREMIUMS[: draw(st.integers(0, 2))]
    found["public_holidays"] = {"dates": [first + timedelta(1)]}
    skills = [None]
    if draw(st.sampled_from(demands)) == "counts":
        counts = st.lists(st.integers(0, 2), min_size=7, max_size=7)
        roster |= {"shifts_needed": {name: draw(counts) for name in "EN"}}
        roster |= {"outsourcing_per_shift": 150, "surplus_per_shift": draw(st.sampled_from([0, 7]))}
    else:
        hours = 24 * days + {3: -1, 10: 1}.get(first.month, 0) * (
            first.day + days > {3: 31}.get(first.month, 27)
        )
        pattern = st.lists(st.integers(0, 2), min_size=11, max_size=11)
        curves = {
            name: [row[hour // 3 % 11] for hour in range(hours)]
            for name in "xyz"
            for row in [draw(pattern)]
        }
        found["demand"] = {"step": 60, "curves": curves}
        roster["outsourcing_per_hour"] = draw(st.sampled_from([25, {"x": 40, "y": 15, "z": 22}]))
        skills = [None, ["x"], ["x", "y"], ["y", "z"], []]

    def someone(name, choices):
        return {"id": name, "skills": draw(st.sampled_from(skills)), **_some(draw, choices, 2)}

    if cyclic:
        roster |= {"cyclic": True, "weeks": draw(st.sampled_from([[1, 1], [2, 2], [1, 3]]))}
        roster["contracts"] = [
            someone(name, _OF_CYCLES) for name in "FP"[: draw(st.integers(0, 2))]
        ]
        return cpshift.parse_scenario(found)
    roster |= _some(draw, _FAIRNESS, 4)
    found["staff"] = [someone(name, _OF_PEOPLE) for name in "ABC"[: draw(st.integers(1, people))]]
    day, kind = (
        st.integers(0, days - 1).map(lambda n: first + timedelta(n)),
        st.sampled_from([None, *"ELN"]),
    )
    first_person = found["staff"][0]
    first_person |= draw(st.sampled_from(_OVERTIME))
    if "x" in (first_person["skills"] or []):
        first_person["skills_until"] = {"x": draw(day)}
    if "share_by" in roster:
        for person in found["staff"]:
            person |= _some(draw, {"carried_nights": [0, 1, 9], "carried_hours": [0, 20]}, 2)
    found["absences"] = [
        {"person": "A", "first_day": one, **draw(st.sampled_from(_LEAVE))}
        for one in draw(st.lists(day, max_size=2))
    ]
    found["agreed_shifts"] = [
        {"person": found["staff"][-1]["id"], "day": one, "type": draw(kind)}
        for one in draw(st.lists(day, max_size=1))
    ]
    found["wishes"] = [
        {
            "person": "A",
            "day": one,
            "shift_type": draw(kind),
            "wants": draw(st.sampled_from(["off", "work"])),
        }
        for one in draw(st.lists(day, max_size=2))
    ]
    found["previous_shifts"] = [
        {"person": "A", "day": first - timedelta(back), "type": name}
        for back, name in enumerate(draw(st.lists(kind, max_size=4)), 1)
        if name
    ]
    return cpshift.parse_scenario(found)
