import pytest
from hypothesis import assume, given

import cpshift
from support.build import LUNCH, at, do, plan, rest, scenario, shift, shift_type, task, travel
from support.scenarios import scenarios


def of(flight, *arguments, **more):
    return task(flight.lower(), *arguments, attributes={"flight": flight}, **more)


def delays(**minutes):
    return [
        cpshift.Flight(flight=name, departure=at("12:00"), delay=late, cancelled=late is None)
        for name, late in minutes.items()
    ]


def figures(found):
    return found.late_starts, found.knock_on, found.missed_breaks, found.overtime


# The trip takes 5 minutes, so there are 5 to spare between a and b, and none between b and c.
CHAIN = scenario(
    [of("A", "09:00", 30, location="A"), of("B", "09:40", 30), of("C", "10:10", 30)],
    travel=travel([[0, 5], [5, 0]]),
)
PLAN = plan(shift("S1", do("a", "09:00", 30), do("b", "09:40", 30), do("c", "10:10", 30)))


@pytest.mark.parametrize(
    ("minutes", "expected"),
    [
        ({"A": 5}, (0, 0, 0, 0)),
        ({"A": 15}, (2, 20, 0, 0)),
        ({"A": 15, "B": 10, "C": 10}, (0, 0, 0, 0)),
        ({"A": 15, "B": None}, (0, 0, 0, 0)),
        ({"A": -20}, (0, 0, 0, 0)),
        ({"A": 120}, (0, 0, 0, 0)),  # the others are done first
        ({"A": 400}, (0, 0, 0, 15)),
    ],
)
def test_only_lateness_beyond_a_task_s_own_flight_counts(minutes, expected):
    assert figures(cpshift.simulate(CHAIN, PLAN, delays(**minutes))) == expected


def test_the_hand_over_that_hurts_most_comes_first():
    found = cpshift.simulate(CHAIN, PLAN, delays(A=15, C=4))

    assert found.fragile == [("S1", "a", "b", 10, 1), ("S1", "b", "c", 6, 1)]
    assert (found.flights, found.unrecorded) == (3, 1)


def test_a_task_waits_for_all_its_workers_and_so_holds_up_their_shifts():
    case = scenario([of("A", "09:00", 30), of("B", "09:30", 30, workers=2), of("C", "10:00", 30)])
    both = plan(
        shift("S1", do("a", "09:00", 30), do("b", "09:30", 30)),
        shift("S2", do("b", "09:30", 30, seat=2), do("c", "10:00", 30)),
    )

    assert figures(cpshift.simulate(case, both, delays(A=10))) == (2, 20, 0, 0)


@pytest.mark.parametrize(("late", "missed"), [(20, 0), (21, 1)])
def test_a_break_moves_within_its_window_or_is_missed(late, missed):
    case = scenario([of("A", "11:00", 60)], [shift_type(breaks=[LUNCH | {"latest": 260}])])
    day = plan(shift("S1", do("a", "11:00", 60), rest("12:00")))

    assert cpshift.simulate(case, day, delays(A=late)).missed_breaks == missed


def test_samples_follow_the_seed_and_the_record():
    def sampled(seed):
        return cpshift.simulate(CHAIN, PLAN, delays(X=0, Y=15), samples=800, seed=seed)

    # By the delays of a, b and c: 100 -> 20, 101 -> 10, 010 and 110 -> 15, and otherwise 0.
    assert sampled(1).knock_on == pytest.approx((20 + 10 + 15 + 15) / 8, abs=1)
    assert sampled(1) == sampled(1) != sampled(2)


@given(scenarios())
def test_without_delays_a_valid_plan_has_no_trouble(case):
    tasks = [one.model_copy(update={"attributes": {"flight": "A"}}) for one in case.tasks]
    case = case.model_copy(update={"tasks": tasks})
    assume(tasks)
    solved = cpshift.solve(case, steps=10, strategy="lns")

    assert figures(cpshift.simulate(case, solved, delays(A=0), samples=1)) == (0, 0, 0, 0)


@pytest.mark.parametrize(
    ("case", "shown", "flights", "expected"),
    [
        (scenario([task("a", "09:00", 30)]), plan(), delays(A=1), "none names its flight"),
        (CHAIN, PLAN, delays(Z=1), "has none of the tasks' flights"),
        (CHAIN, PLAN, [cpshift.Flight(flight="A", departure=at("12:00"))], "no flight has a delay"),
        (CHAIN, plan(shift("S1", do("a", "09:01", 30))), delays(A=1), "the plan is not valid"),
    ],
)
def test_what_cannot_be_replayed_is_refused(case, shown, flights, expected):
    with pytest.raises(cpshift.InputError, match=expected):
        cpshift.simulate(case, shown, flights)
