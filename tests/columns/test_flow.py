"""The flow bound never exceeds the true optimum, whatever the duals, and it knows travel."""

import random
from collections import Counter

import numpy as np
import pytest
from hypothesis import assume, given, settings

import cpshift
from cpshift.api.manager import Plugins
from cpshift.api.rulebook import bind_rules
from cpshift.columns import Columns, curve_bound, flow_bounds
from cpshift.columns.flow.pools import divisions
from cpshift.columns.flow.relaxation import FlowRelaxation
from cpshift.kernel import COMPILED
from cpshift.model.problem import Problem
from cpshift.search import Budget
from cpshift.staffing.problem import StaffedProblem
from cpshift.staffing.workforce import Workforce
from cpshift.testing.brute_force import brute_force
from support.build import ROOT, scenario, shift_type, task, travel
from support.oracle import optimum
from support.scenarios import with_later_keys

pytestmark = pytest.mark.skipif(not COMPILED, reason="uncompiled, the bound takes far too long")


def flow(case, steps=5000):
    rules = bind_rules(case, Plugins())
    return max(flow_bounds(Problem(case), Budget(steps), rules), default=0)


def clock(minute):
    return f"{8 + minute // 60:02}:{minute % 60:02}"


def random_day(seed, tasks, tick=1, length=150):
    """Trips are asymmetric, break the triangle inequality, and may take time within a place."""
    rng = random.Random(seed)

    def ticks(low, high):
        return tick * rng.randint(-(-low // tick), high // tick)

    def sometimes(**keys):
        return {key: value for key, value in keys.items() if rng.random() < 0.25}

    places = ["depot", "A", "B", "C"]
    minutes = [[ticks(0, 3 if a == b else 20) for b in places] for a in places]
    work = []
    for n in range(tasks):
        start = ticks(10, length - 30)
        more = sometimes(workers=2, max_overlap=ticks(1, 10), priority=3)
        more |= sometimes(qualifications=[rng.choice("abc")])
        more |= sometimes(min_split=ticks(5, 15)) or sometimes(
            crew="u", end_location=rng.choice(places)
        )
        window = clock(start), ticks(3, 30), clock(start + rng.choice([0, ticks(0, 45)]))
        work.append(task(f"t{n}", *window, location=rng.choice(places), **more))
    types = [shift_type("whole", length=length + 45, cost=500)]
    for n in range(3):
        breaks, free = [], ticks(0, 30)
        for _ in range(rng.randint(0, 2)):
            latest, lasts = free + ticks(0, 20), ticks(2, 15)
            breaks.append({"earliest": free, "latest": latest, "length": lasts})
            free = latest + lasts + ticks(0, 10)
        hours = clock(ticks(0, 50)), ticks(110, length)
        types.append(shift_type(f"k{n}", *hours, cost=rng.randint(40, 90), breaks=breaks))
    limit = rng.choice([{"max": 1}, {"min": 1}, {"max_share": 0.5}, {"max": 1, "hard": True}])
    return scenario(
        work,
        types,
        travel=travel(minutes) | sometimes(cost_per_minute=0.5),
        penalties=rng.choice([{}, {}, {"unassigned_minute": rng.choice([0.03, 1, 4])}]),
        qualifications=sometimes(
            max_per_shift=1, incompatible=[["a", "b"]], limits=[{"qualification": "a", "max": 1}]
        ),
        **sometimes(
            team_size=2,
            shift_limits=[{"id": "l", "shift_types": ["k0"], **limit}],
            rules=[{"rule": "max_continuous_work", "minutes": 60, "weight": 0.1}],
        ),
    )


@settings(max_examples=settings.default.max_examples // 4)
@given(with_later_keys(tiny=True))
def test_it_never_exceeds_the_optimum(case):
    assume((best := optimum(case)) is not None)

    assert flow(case) <= best


@pytest.mark.parametrize("seed", range(10))
def test_it_never_exceeds_what_brute_force_finds(seed):
    case = random_day(seed, tasks=3, tick=5)

    assert flow(case) <= brute_force(case, grid=5, most_parts=2, effort=1500).cost


def covered(problem, shift):
    """Minutes, by task."""
    index = {one.id: at for at, one in enumerate(problem.tasks)}
    minutes = Counter()
    for activity in shift.activities:
        if activity.task:
            minutes[index[activity.task]] += activity.length
    return minutes


@pytest.mark.parametrize("seed", range(25))
def test_every_lawful_shift_has_a_path(seed):
    """Duals that reward only its own tasks must show that it is worth all of their minutes."""
    case = random_day(seed, tasks=14)
    problem = Problem(case)
    plan = cpshift.solve(case, steps=60, strategy="lns")
    costs = {at: option.cost for at, option in enumerate(problem.options)}
    pools = next(divisions(problem, costs))
    relaxation = FlowRelaxation(problem, costs, pools, 10**7, Budget(None))
    rng = np.random.default_rng(seed)
    rows = len(relaxation.rows.field("least"))
    is_event = relaxation.rows.field("highest") == np.inf
    row_of = task_rows(problem, relaxation)

    for shift in plan.shifts:
        if not (minutes := covered(problem, shift)):
            continue
        duals = np.where(is_event, rng.normal(0, 1000, rows), -1e6)
        duals[relaxation.rows.field("lowest") == 0] = 0
        worth = 0
        for at, length in minutes.items():
            duals[row_of[at]] = 1000
            worth += 1000 * (length if is_by_minute(problem.tasks[at]) else 1)
        option = next(o for o in costs if problem.options[o].shift_type.id == shift.type)
        trips = problem.scenario.travel_price * shift_minutes(problem, option)

        least = relaxation.least_reduced_costs(duals, Budget(None))[option]

        assert least <= costs[option] + trips - worth


def is_by_minute(one):
    return one.is_splittable or (one.min_split and one.workers > 1)


def shift_minutes(problem, option):
    return problem.options[option].end - problem.options[option].start


def task_rows(problem, relaxation):
    """They come first, task by task, and those of a splittable one add up to its minutes."""
    least, found, row = relaxation.rows.field("least"), [], 0
    for one in problem.tasks:
        lacking, first = one.workers * (one.length if is_by_minute(one) else 1), row
        while lacking > 0:
            lacking, row = lacking - least[row], row + 1
        found.append(slice(first, row))
    return found


@pytest.mark.parametrize("seed", range(10))
def test_it_stays_below_a_good_plan(seed):
    case = random_day(seed, tasks=14)

    assert flow(case) <= cpshift.solve(case, steps=300, strategy="lns").cost.total


@pytest.mark.parametrize("seed", range(6))
def test_it_stays_below_a_plan_with_people(seed):
    skills = [{"id": f"P{n}", "skills": ["a", "b", "c"][n % 3 :], "wage": 9 + n} for n in range(6)]
    data = random_day(seed, tasks=6).model_dump(exclude_defaults=True)
    case = cpshift.parse_scenario(data | {"staff": skills, "shift_limits": []})
    problem = StaffedProblem(case, Workforce(case, Plugins(), Budget(None)))

    plan = cpshift.solve(case, with_staff=True, steps=300, strategy="lns")

    assert 0 < max(flow_bounds(problem, Budget(5000))) <= plan.cost.total


def test_a_search_prints_it():
    tasks = [task(place, "09:00", 5, "09:40", location=place) for place in "AB"]
    tasks += [task(f"t{n}", clock(180 + 10 * n), 5) for n in range(15)]  # too many to enumerate
    case = scenario(tasks, travel=apart(60))

    plan = cpshift.solve(case, steps=10_000)

    assert (curve_bound(Problem(case), Budget(None)), plan.lower_bound) == (80, 160)


def apart(minutes):
    return travel([[0, 0, 0], [0, 0, minutes], [0, minutes, 0]])


def test_it_knows_the_trip_between_two_tasks_that_move():
    tasks = [task(place, "09:00", 10, "09:30", location=place) for place in "AB"]
    near, far = scenario(tasks, travel=apart(20)), scenario(tasks, travel=apart(21))

    assert (flow(near), flow(far), curve_bound(Problem(far), Budget(None))) == (80, 160, 80)


def test_it_knows_that_a_break_is_taken_before_the_trip():
    tasks = [task("a", "09:00", 10, location="A"), task("b", "10:00", 10, location="B")]
    types = [shift_type(breaks=[{"earliest": 90, "latest": 90, "length": 30}])]

    assert flow(scenario(tasks, types, travel=apart(10))) == 160


def test_it_knows_qualifications_that_no_shift_holds_together():
    tasks = [task(name, "09:00", 10, "15:00", qualifications=[name]) for name in "abc"]

    assert flow(scenario(tasks, qualifications={"incompatible": [["a", "b"]]})) == 160
    assert flow(scenario(tasks, qualifications={"max_per_shift": 1})) == 240


def test_it_knows_a_limit_on_a_qualification():
    tasks = [task("a", "09:00", 10, "09:05", workers=2, qualifications=["q"])]
    limits = {"limits": [{"qualification": "q", "max": 1}]}

    assert (
        flow(scenario(tasks, qualifications=limits, penalties={"qualification_limit": 40})) == 200
    )


@pytest.mark.parametrize(("allowance", "bound"), [(5, 80), (4, 160)])
def test_two_tasks_overlap_by_the_smaller_allowance(allowance, bound):
    tasks = [
        task("a", "09:00", 30, location="A", max_overlap=allowance),
        task("b", "09:35", 30, location="B", max_overlap=10),
    ]

    assert flow(scenario(tasks, travel=apart(10))) == bound


def test_it_charges_for_travel_and_for_a_task_out_of_reach():
    trips = travel([[0, 7, 300], [5, 0, 300], [300, 300, 0]]) | {"cost_per_minute": 1}
    tasks = [task(place, "09:00", 10, "09:30", location=place) for place in "AB"]
    case = scenario(tasks, travel=trips, penalties={"unassigned_minute": 100})

    assert 1090 <= flow(case) <= 80 + 7 + 5 + 1000


def test_one_shift_may_fill_independent_seats_in_turn():
    tasks = [task("a", "09:00", 30, "09:30", location="A", workers=2, min_split=30)]
    case = scenario(tasks, travel=travel([[0, 5], [5, 0]]))

    assert flow(case) == 80 == cpshift.solve(case, steps=100, strategy="lns").cost.total
    assert not Columns.suit(Problem(case))


def test_a_night_shift_does_tasks_of_two_days():
    starts = {"a": "23:00", "b": "2013-07-09T01:00", "c": "2013-07-09T23:00"}
    tasks = [task(name, start, 30, location="A") for name, start in starts.items()]
    nights = [shift_type(start="22:00")]

    assert flow(scenario(tasks, nights, days=2, travel=travel([[0, 5], [5, 0]]))) == 160


def test_a_small_budget_gives_no_bound():
    case = random_day(0, tasks=14)

    assert list(flow_bounds(Problem(case), Budget(100))) == []
    assert list(flow_bounds(Problem(case), Budget(None, stop=lambda: True))) == []


def test_a_day_of_movable_tasks():
    """Its best known plan costs 1159, and its workload curve proves 995."""
    day = cpshift.load_scenario(ROOT / "scenarios" / "service-day.json.gz")

    assert 1085 <= flow(day, steps=50_000) <= 1159
