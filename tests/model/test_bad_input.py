"""Each problem names its place, its value and a remedy, and all are listed at once."""

import copy

import pytest
from hypothesis import given
from hypothesis import strategies as st

import cpshift
from support.build import LUNCH, data, shift_type, task, travel

A = task("a", "09:00", 30)
TWO_TYPES = [shift_type("x"), shift_type("y")]


def problems(content):
    with pytest.raises(cpshift.InputError) as caught:
        cpshift.parse_scenario(content)
    return caught.value.problems


def limit(id="l", types="x", **more):
    return {"id": id, "shift_types": list(types), **more}


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (
            data([A | {"worker": 2}]),
            "tasks[0] (id 'a').worker: unknown key; did you mean 'workers'?",
        ),
        (data(timzone="UTC"), "timzone: unknown key; did you mean 'timezone'?"),
        (data([], [shift_type(breaks=[LUNCH | {"gap": 1}])]), "breaks[0].gap: unknown key"),
        (data([A, A]), "tasks[1] (id 'a').id: 'a' is a duplicate of tasks[0]"),
        (data([], [shift_type()] * 2), "shift_types[1] (id 'day').id: 'day' is a duplicate"),
        (data([task("a", "09:00", 30, "08:00")]), "2013-07-08T08:00 is before the start"),
        (data([A | {"length": 0}]), "length: is 0; give at least 1"),
        (data([A | {"length": 1.5}]), "length: is 1.5; give a whole number"),
        (data([A | {"workers": True}]), "workers: is true; give a number"),
        (data([A | {"start": 540}]), "start: is 540; write a date and time like"),
        (data([A | {"start": "2013-07-08"}]), "write a date and time like"),
        (data([A | {"start": "2013-02-30T09:00"}]), "there is no such time"),
        (data([A | {"start": "2013-07-08T09:00:30"}]), "give whole minutes"),
        (data([A | {"start": "2013-07-08T09:00+02:00"}]), "the scenario has no 'timezone'"),
        (data([A | {"attributes": {"kg": [1]}}]), "attributes.kg: is [1]; give a number or text"),
        (data([A | {"crew": "c", "min_split": 5}]), "cannot be split"),
        (data([A | {"location": "AA"}], travel=travel([[0, 1], [1, 0]])), "did you mean 'A'?"),
        (data(travel=travel([[0, 1], [1]])), "travel.minutes[1]: has 1 values; give one for each"),
        (data(travel=travel([[0]]) | {"depot": "home"}), "travel.depot: 'home' is not in"),
        (data(travel=travel([[-1]])), "travel.minutes[0][0]: is -1; give at least 0"),
        (data(timezone="Europe/Berln"), "did you mean 'Europe/Berlin'?"),
        (data([task("a", "2013-10-27T02:30", 5)], timezone="Europe/Berlin"), "happens twice"),
        (data([task("a", "2013-03-31T02:30", 5)], timezone="Europe/Berlin"), "does not exist"),
        (data(format=2), "format: is 2; give 1"),
        (data([], []), "shift_types: is []; give at least one entry"),
        (data([], [shift_type(start="25:00")]), 'start: is "25:00"; write a time of day'),
        (data([], [shift_type(cost=float("nan"))]), "cost: is NaN"),
        (data([], [shift_type(cost=None)]), "cost: is missing"),
        (data([], [shift_type(end="16:00")]), "give either 'length' or 'end'"),
        (data([], [shift_type(days=["mo"])]), 'days[0]: is "mo"; write one of mon, tue'),
        (data([], [shift_type(latest_start="07:00")]), "07:00 is before the start, 08:00"),
        (data([], [shift_type(max_length=400)]), "400 is below the length, 480"),
        (data([], [shift_type(max_length=600, latest_end="12:00")]), "ends after 12:00"),
        (data([], [shift_type(latest_start="20:00", max_length=900, step=1)]), "larger 'step'"),
        (data([], [shift_type(length=250, breaks=[LUNCH])]), "ends at minute 270 at the earliest"),
        (data([], [shift_type(breaks=[LUNCH, LUNCH])]), "breaks[1]: the break cannot fit"),
        (data([], [shift_type(breaks=[LUNCH | {"latest": 9}])]), "latest, 9, is before earliest"),
        (data([], TWO_TYPES, shift_limits=[limit(types=["xx"])]), "'xx' is not a shift type"),
        (data([], TWO_TYPES, shift_limits=[limit(min=3, max=2)]), "3 is above max, 2"),
        (
            data([], TWO_TYPES, shift_limits=[limit(min=1, days=["fri"])]),
            "the minimum of 1 cannot be met: none of its shift types is offered on its days",
        ),
        (
            data([], TWO_TYPES, shift_limits=[limit(min_share=1), limit("m", "y", min=1)]),
            "(id 'm').min: the minimum of 1 cannot be met: the minimum shares of 'l' leave no room",
        ),
        ([], "is []; give an object"),
    ],
)
def test_one_problem(content, expected):
    (problem,) = problems(content)
    assert expected in problem


def test_shares_that_add_up_to_more_than_all_shifts():
    limits = [limit("l", "x", min_share=0.6), limit("m", "y", min_share=0.6)]

    found = problems(data([], TWO_TYPES, shift_limits=limits))

    assert ["cannot be met" in problem for problem in found] == [True, True]


def test_problems_of_form_do_not_hide_the_others():
    tasks = [A | {"colour": 1, "location": "Z"}, task("b", "09:00", "long"), A, {"id": "c"}]
    types = [shift_type("x", start="noon"), shift_type("y", length=100, breaks=[LUNCH])]

    found = problems(data(tasks, types, travel=travel([[0, 1], [1]]), shift_limits=[limit(max=1)]))

    assert sorted(problem.partition(": ")[0] for problem in found) == [
        "shift_types[0] (id 'x').start",
        "shift_types[1] (id 'y').breaks[0]",
        "tasks[0] (id 'a').colour",
        "tasks[0] (id 'a').location",
        "tasks[1] (id 'b').length",
        "tasks[2] (id 'a').id",
        "tasks[3] (id 'c').length",
        "tasks[3] (id 'c').start",
        "travel.minutes[1]",
    ]


def test_an_accent_is_one_name_however_it_is_saved():
    tasks = [task("Z\u00fcrich", "09:00", 30), task("Zu\u0308rich", "10:00", 30)]

    assert "is a duplicate" in problems(data(tasks))[0]


FULL = data(
    [A | {"location": "A", "qualifications": ["q"], "workers": 2, "attributes": {"kg": 1}}],
    [shift_type("x", breaks=[LUNCH], days=["mon"]), shift_type("y", max_length=510)],
    travel=travel([[0, 1], [1, 0]]),
    timezone="UTC",
    shift_limits=[limit(min=1, max_share=0.5)],
    qualifications={"incompatible": [["q", "r"]], "limits": [{"qualification": "q", "max": 1}]},
    penalties={"shift_limit": 5},
    rules=[],
)
JUNK = [None, True, -1, 0, 1.5, 10**30, 1e308, "", "x", "\0", "9999-12-31", [], [[]], {}, {"a": 1}]


def places(value, place=()):
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(len(value)):
            yield (*place, key)
            yield from places(value[key], (*place, key))


@given(st.lists(st.tuples(st.sampled_from(list(places(FULL))), st.sampled_from(JUNK)), max_size=3))
def test_junk_anywhere_is_refused_or_solved(changes):
    content = copy.deepcopy(FULL)
    for (*path, last), junk in sorted(changes, key=lambda change: -len(change[0])):
        parent = content
        for key in path:
            parent = parent[key]
        parent[last] = copy.deepcopy(junk)

    try:
        scenario = cpshift.parse_scenario(content)
    except cpshift.InputError as error:
        assert error.problems  # noqa: PT017
    else:
        assert cpshift.check_plan(scenario, cpshift.solve(scenario, steps=5)).valid
