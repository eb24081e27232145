"""Each constraint, broken by one minute or one shift."""

import pytest

from cpshift import InputError, check_plan
from support.build import LUNCH, at, do, plan, rest, scenario, shift, shift_type, task, travel

TRIPS = travel([[0, 10, 10], [5, 0, 4], [5, 4, 0]])


def faults(case, *shifts):
    return [(v.constraint, v.shift, v.task) for v in check_plan(case, plan(*shifts)).violations]


@pytest.mark.parametrize(
    ("activities", "expected"),
    [
        ([do("a", "08:10", 30), do("b", "08:42", 30)], None),
        ([do("a", "08:10", 30), do("b", "08:41", 30)], ("travel", "s", "b")),
        ([do("a", "08:09", 30)], ("travel", "s", "a")),
        ([do("b", "15:25", 30)], None),
        ([do("b", "15:26", 30)], ("shift_end", "s", "b")),
        ([do("a", "09:01", 30)], ("window", "s", "a")),
        ([do("a", "08:10", 29)], ("length", "s", "a")),
        ([do("a", "08:10", 30, seat=2)], ("seats", "s", "a")),
        ([do("b", "09:00", 30), do("b", "10:00", 30)], ("seats", "s", "b")),
        ([do("b", "10:00", 30), do("a", "09:00", 30)], ("order", "s", "a")),
        ([do("z", "09:00", 30)], ("unknown_task", "s", "z")),
    ],
)
def test_tasks_and_trips(activities, expected):
    tasks = [
        task("a", "08:00", 30, "09:00", location="A", max_overlap=2),
        task("b", "08:00", 30, "16:00", location="B", max_overlap=9),
    ]

    found = faults(scenario(tasks, travel=TRIPS), shift("s", *activities))

    assert found == ([expected] if expected else [])


@pytest.mark.parametrize(
    ("activities", "message"),
    [
        ([rest("10:00"), do("a", "10:40", 30), rest("11:30")], None),
        ([rest("10:00"), do("a", "10:39", 30), rest("11:30")], "cannot be there before"),
        ([rest("10:00"), do("a", "11:01", 30), rest("11:30")], "is before the end of task a"),
        ([rest("10:00"), rest("11:29")], "break 2 comes 59 minutes after the last, but needs 60"),
        ([rest("09:59"), rest("11:30")], "break 1 at 2013-07-08T09:59 is outside its window"),
        ([rest("10:00"), rest("12:01")], "break 2 at 2013-07-08T12:01 is outside its window"),
        ([rest("10:00", 29), rest("11:30")], "break 1 lasts 29 minutes, not 30"),
        ([rest("10:00")], "has 1 breaks, but its type has 2"),
    ],
)
def test_breaks(activities, message):
    breaks = [LUNCH | {"earliest": 120}, LUNCH | {"earliest": 120, "gap_before": 60}]
    tasks = [task("a", "08:00", 30, "15:00", location="A", max_overlap=5)]
    case = scenario(tasks, [shift_type(breaks=breaks)], travel=TRIPS)

    found = check_plan(case, plan(shift("s", *activities))).violations

    assert [message in violation.message for violation in found] == ([True] if message else [])


def test_shift_types_and_ids():
    case = scenario([], [shift_type(days=["mon"])], days=2)

    assert faults(case, shift("s", type="night"), shift("s", day="2013-07-09")) == [
        ("ids", "s", None),
        ("shift_type", "s", None),
        ("shift_type", "s", None),
    ]


def test_a_family_shift_without_hours_is_the_cheapest_that_fits():
    case = scenario(
        [task("a", "12:00", 50)], [shift_type(length=240, max_length=480, cost_per_hour=8)]
    )
    work = do("a", "12:00", 50)

    assert check_plan(case, plan(shift("s", work))).cost.total == 80 + 5 * 8
    assert check_plan(case, plan(shift("s", work, end=at("14:00")))).cost.total == 80 + 6 * 8
    assert faults(case, shift("s", work, end=at("14:01"))) == [("shift_type", "s", None)]


@pytest.mark.parametrize(
    ("first", "second", "expected"),
    [
        (("09:10", 20), ("09:30", 40), None),
        (("09:10", 19), ("09:29", 41), "length"),
        (("09:10", 21), ("09:30", 20), "seats"),
        (("09:00", 20), ("09:41", 20), "window"),
    ],
)
def test_parts(first, second, expected):
    case = scenario([task("a", "09:00", 60, "09:30", min_split=20)])

    found = faults(case, shift("s", do("a", *first)), shift("t", do("a", *second)))

    assert [fault[0] for fault in found] == ([expected] if expected else [])


@pytest.mark.parametrize(
    ("start", "valid"), [("09:09", False), ("09:10", True), ("09:20", True), ("09:21", False)]
)
def test_a_crew_s_shorter_task_may_lag_by_the_difference_in_length(start, valid):
    tasks = [
        task("long", "09:00", 40, "10:00", crew="c"),
        task("short", "09:05", 30, "10:00", crew="c"),
    ]

    found = faults(
        scenario(tasks), shift("s", do("long", "09:05", 40)), shift("t", do("short", start, 30))
    )

    assert found == ([] if valid else [("crews", "t", "short")])


def test_a_crew_needs_different_shifts():
    case = scenario([task("a", "09:00", 10, crew="c"), task("b", "10:00", 10, crew="c")])

    assert faults(case, shift("s", do("a", "09:00", 10), do("b", "10:00", 10))) == [
        ("crews", "s", "b")
    ]


def test_teams():
    types = [shift_type(id, breaks=[LUNCH | {"latest": 300}]) for id in ("day", "other")]
    case = scenario([task("a", "09:00", 10, workers=2)], types, team_size=2)

    def member(id, seat, team, lunch="12:00", **more):
        return shift(id, do("a", "09:00", 10, seat), rest(lunch), team=team, **more)

    idle = [shift(id, rest("12:00"), team=id.upper()) for id in "xy"]
    assert faults(case, member("s", 1, "T"), member("t", 2, "T")) == []
    assert faults(case, member("s", 1, "T")) == [("teams", "s", None)]
    assert faults(case, member("s", 1, None)) == [("teams", "s", "a")]
    assert faults(case, member("s", 1, "X"), member("t", 2, "Y"), *idle) == [("teams", "t", "a")]
    assert faults(case, member("s", 1, "T"), member("t", 2, "T", "12:01")) == [("teams", "t", None)]
    assert faults(case, member("s", 1, "T"), member("t", 2, "T", type="other")) == [
        ("teams", "t", None)
    ]


@pytest.mark.parametrize(
    ("rules", "listed"),
    [({"max_per_shift": 1}, None), ({"incompatible": [["p", "q"]]}, None), ({}, ["p"])],
)
def test_qualifications(rules, listed):
    tasks = [
        task("a", "09:00", 5, qualifications=["p"]),
        task("b", "10:00", 5, qualifications=["q"]),
    ]
    case = scenario(tasks, [shift_type(qualifications=listed)], qualifications=rules)

    assert faults(case, shift("s", do("a", "09:00", 5))) == []
    assert faults(case, shift("s", do("a", "09:00", 5), do("b", "10:00", 5))) == [
        ("qualifications", "s", "b")
    ]


def test_minimums_are_hard_and_maximums_are_priced():
    limits = [
        {"id": "few", "shift_types": ["short"], "max_share": 0.5},
        {"id": "enough", "shift_types": ["day"], "min_share": 0.3},
    ]
    case = scenario(
        [task("a", "09:00", 30, workers=2, qualifications=["q"])],
        [shift_type(), shift_type("short", length=240, cost=50)],
        shift_limits=limits,
        qualifications={
            "limits": [{"qualification": "q", "max": 0}],
            "preferences": [{"qualifications": ["q"], "preference": 0.25}],
        },
    )
    shifts = [shift("s", do("a", "09:00", 30), type="short"), shift("t", type="short")]

    verdict = check_plan(case, plan(*shifts, shift("u")))

    assert faults(case, *shifts) == [("shift_limits", None, None)]
    assert verdict.valid
    assert verdict.cost.model_dump(exclude_defaults=True) == {
        "shifts": 180,
        "unassigned": 30 * 25 * 80,
        "shift_limits": 10 * 80,  # two short shifts of three, where one is allowed
        "qualification_limits": 10 * 80,
        "total": 61780,
    }
    assert verdict.utilisation == 30 / 960
    assert verdict.qualification_mix == (4 + 1 + 1) / 3


def test_a_time_in_the_doubled_hour_needs_its_offset():
    case = scenario(first_day="2013-10-27", timezone="Europe/Berlin")

    with pytest.raises(InputError, match=r"write 2013-10-27T02:30\+02:00 or"):
        check_plan(case, plan(shift("s", rest("2013-10-27T02:30"))))
