import time
from itertools import count
from types import SimpleNamespace

import pytest

import cpshift
from cpshift.api.manager import Plugins
from cpshift.check.design import DesignChecker
from cpshift.demand import Annealer, ColumnModel, DesignRun, ImplicitModel, OutOfTime
from cpshift.demand.designing import sweep
from cpshift.demand.draft import WorkingDesign
from cpshift.demand.grid import Grid, Pattern
from cpshift.demand.reasons import explained
from cpshift.search import Budget
from support.build import at, data, do, plan, rest, shift, shift_type, task, travel

pytestmark = pytest.mark.filterwarnings("error::cpshift.InputWarning")
NO_BOUND = "no lower bound is given, since rule"
HOUR = {"earliest": 180, "latest": 300, "length": 60}
FAMILY = shift_type(
    "any", "00:00", 240, 0, latest_start="20:00", max_length=480, step=60, cost_per_hour=10
)


def curve(*spans, hours=24):
    """Each span is a first hour, the hour after the last, and its workers."""
    return [sum(count for first, last, count in spans if first <= h < last) for h in range(hours)]


def case(curves, types=None, tasks=(), cyclic=False, design=None, **more):
    curves = curves if isinstance(curves, dict) else {"desk": curves}
    demand = {"step": 60, "cyclic": cyclic, "curves": curves}
    design = {"under": 100, **(design or {})}
    return cpshift.parse_scenario(data(tasks, types, demand=demand, design=design, **more))


def designed(scenario, **options):
    return cpshift.design(scenario, **{"steps": 300, **options})


def hours(found):
    return sorted((one.start.hour, one.end.hour) for one in found.shifts)


def test_breaks_are_staggered_and_real():
    found = designed(case(curve((8, 16, 2)), [shift_type(breaks=[HOUR])], design={"under": 50}))

    assert sorted(one.activities[0].start.hour for one in found.shifts) == [11, 12, 13]
    assert found.cost.total == found.lower_bound == 240


def test_a_window_inside_another_gets_a_break_of_its_own():
    # The dips at 10 and 14 would do for two breaks, but the narrow window has neither.
    wide, narrow = HOUR | {"earliest": 120, "latest": 360}, HOUR | {"earliest": 240, "latest": 240}
    types = [shift_type("wide", breaks=[wide]), shift_type("narrow", cost=10, breaks=[narrow])]
    demand = curve((8, 16, 2), (10, 11, -1), (14, 15, -1))
    limits = [{"id": name, "shift_types": [name], "max": 1} for name in ("wide", "narrow")]

    found = designed(case(demand, types, shift_limits=limits), strategy="implicit")

    assert (found.cost.total, found.cost.under, found.lower_bound) == (190, 100, 190)


def test_a_cycle_wraps_the_last_night_into_the_first_morning():
    demand, night = curve((0, 6, 1), (22, 24, 1)), [shift_type(start="22:00")]

    assert len(designed(case(demand, night, cyclic=True)).shifts) == 1
    assert len(designed(case(demand, night)).shifts) == 2


@pytest.mark.parametrize(("switching", "total"), [("free", 80), ("after_break_or_task", 160)])
def test_one_worker_serves_two_curves_only_if_switching_is_free(switching, total):
    curves = {"desk": curve((8, 12, 1)), "gate": curve((12, 16, 1))}

    assert designed(case(curves, design={"switching": switching})).cost.total == total


def test_a_task_lets_a_worker_switch_and_its_trips_take_time():
    curves = {"desk": curve((8, 11, 1)), "gate": curve((13, 16, 1))}
    errand = task("errand", "11:30", 60, location="A")
    design = {"switching": "after_break_or_task"}

    (only,) = designed(
        case(curves, None, [errand], design=design, travel=travel([[0, 9], [9, 0]]))
    ).shifts

    assert [(one.curve or one.task, one.length) for one in only.activities] == [
        ("desk", 180),
        ("errand", 60),
        ("gate", 180),
    ]


@pytest.mark.parametrize(("contains_break", "reasons"), [(True, []), (False, ["no shift"])])
def test_a_long_task_can_be_done_only_if_it_contains_its_break(contains_break, reasons):
    long = task("lost-and-found", "08:00", 480, contains_break=contains_break)

    found = designed(case(curve(), [shift_type(breaks=[HOUR])], [long]))

    assert [item.reason[:8] for item in found.unassigned] == reasons


def test_preparation_serves_no_demand():
    groups = [{"id": "g", "shift_types": ["any"], "preparation": 30, "wrap_up": 60}]

    assert hours(designed(case(curve((8, 12, 1)), [FAMILY], design={"groups": groups}))) == [
        (7, 13)
    ]


def test_a_curve_needs_the_qualification_that_it_is_named_after():
    types = [
        shift_type("cheap", cost=10, qualifications=[]),
        shift_type("fueller", qualifications=["fuel"]),
    ]

    found = designed(case({"fuel": curve((8, 16, 1)), "general": curve((8, 16, 1))}, types))

    assert sorted(one.type for one in found.shifts) == ["cheap", "fueller"]


@pytest.mark.parametrize(("squared", "starts"), [(False, [8, 8]), (True, [8, 16])])
def test_squaring_spreads_the_shortage(squared, starts):
    types = [shift_type(), shift_type("late", "16:00", cost=81)]
    design = {"squared": squared, "max_shifts_per_day": 2}

    found = designed(case(curve((8, 24, 2)), types, design=design))

    assert [one.start.hour for one in found.shifts] == starts


def test_unreachable_demand_is_listed_and_the_rest_is_solved():
    found = designed(case(curve((2, 4, 3), (8, 16, 1))))

    assert [(one.start.hour, one.length, one.workers) for one in found.unreachable] == [(2, 120, 3)]
    assert found.cost.total == found.lower_bound == 80 + 600


def test_a_sweep_shows_what_each_further_type_saves():
    scenario = case(
        curve((4, 12, 1), (8, 14, 1), (16, 20, 1)), [FAMILY], design={"max_shift_types": 3}
    )

    totals = {cap: found.cost.total for cap, found in sweep(scenario, steps=500)}

    # Two from 06:00 leave six hours open; two from 04:00 and one from 12:00 leave none.
    assert totals == {1: 760, 2: 240, 3: 180}


def test_a_shift_rule_moves_the_break():
    rules = [{"rule": "max_continuous_work", "minutes": 180}]
    types = [shift_type(length=420, breaks=[HOUR | {"earliest": 60}])]

    scenario = case(curve((8, 15, 1), (9, 10, -1)), types, rules=rules, design={"under": 30})

    with pytest.warns(cpshift.InputWarning, match=NO_BOUND):
        (only,) = designed(scenario).shifts
    assert only.activities[0].start.hour == 11


def test_a_rule_that_forbids_shifts_says_so():
    scenario = case(curve((8, 16, 1)), [FAMILY], rules=[{"rule": "statutory_breaks", "law": "de"}])

    with pytest.warns(cpshift.InputWarning, match="rule statutory_breaks forbids .. of the"):
        assert hours(designed(scenario)) == [(8, 12), (12, 16)]


class Heat(cpshift.ShiftRule):
    """At most 100 minutes of work in any two hours."""

    name = "heat"

    def check(self, shift):
        for first in shift.tasks:
            until = first.offset + 120
            worked = sum(
                max(0, min(one.offset + one.length, until) - max(one.offset, first.offset))
                for one in shift.tasks
            )
            if worked > 100:
                yield self.violation("too much work", worked - 100)


HEAT = [SimpleNamespace(cpshift_rules=cpshift.hookimpl(lambda: [Heat]))]


def test_a_rule_on_work_lets_a_worker_idle_where_there_is_no_demand():
    every_other_hour = curve(*[(hour, hour + 1, 1) for hour in (8, 10, 12, 14)])

    found = designed(case(every_other_hour, rules=[{"rule": "heat"}]), plugins=HEAT)

    assert found.cost.total == found.lower_bound == 80


@pytest.mark.parametrize("strategy", ["auto", "columns", "implicit"])
def test_no_bound_rests_on_a_rule_that_took_the_curves_for_tasks(strategy):
    # Two on the day shift could take turns for 160, which no verdict on one shift shows.
    types = [shift_type(), shift_type("hour", "08:00", 60, 50, latest_start="15:00", step=60)]
    scenario = case(curve((8, 16, 1)), types, rules=[{"rule": "heat"}])

    with (
        pytest.warns(cpshift.InputWarning, match=f"{NO_BOUND} heat"),
        pytest.warns(cpshift.InputWarning, match="rule heat forbids 1 of the 9"),
    ):
        found = designed(scenario, strategy=strategy, plugins=HEAT)

    assert (found.cost.total, found.lower_bound) == (400, None)


def test_nor_on_a_price_that_such_a_rule_has_set():
    scenario = case(curve((8, 16, 1)), rules=[{"rule": "heat", "weight": 1}])

    with pytest.warns(cpshift.InputWarning, match=f"{NO_BOUND} heat"):
        assert designed(scenario, plugins=HEAT).lower_bound is None


def test_a_rule_on_hours_and_breaks_leaves_the_bound():
    scenario = case(curve((8, 16, 1)), [FAMILY], rules=[{"rule": "statutory_breaks", "law": "de"}])

    with pytest.warns(cpshift.InputWarning, match="rule statutory_breaks forbids"):
        assert designed(scenario).lower_bound == 80


def test_a_huge_penalty_hides_no_cent():
    types = [shift_type("dear", cost=80.02), shift_type("cheap", cost=80.01)]
    scenario = case(curve((2, 3, 1), (8, 16, 1)), types, design={"under": 1e6})

    found = designed(scenario)

    assert [one.type for one in found.shifts] == ["cheap"]
    assert found.lower_bound <= found.cost.total == 1e6 + 80.01


def grid_of(scenario, budget=None):
    return Grid(DesignChecker(scenario, Plugins(HEAT)), budget)


def test_the_way_through_an_empty_design_costs_no_precision():
    draft = WorkingDesign(
        grid_of(case(curve((8, 16, 1)), [shift_type(cost=0.07)], design={"under": 1e9}))
    )

    draft.replace([Pattern(0, ())])

    assert draft.cost == 0.07


def test_building_a_grid_ends_with_the_grace_after_the_deadline():
    scenario = case(curve((8, 16, 1)), [FAMILY])
    overdue = Budget(None, time.monotonic() - 1.5)

    with pytest.raises(OutOfTime):
        grid_of(scenario, overdue)
    with pytest.raises(OutOfTime):
        WorkingDesign(grid_of(scenario)).load_pricing(overdue)


def test_one_shift_with_many_timings_of_its_breaks_can_be_abandoned():
    breaks = [HOUR | {"earliest": 60, "latest": 120}, HOUR | {"earliest": 240, "latest": 360}]
    scenario = case(curve((8, 16, 1)), [shift_type(breaks=breaks)], rules=[{"rule": "heat"}])
    looks = count()

    with pytest.raises(OutOfTime):
        grid_of(scenario, Budget(None, stop=lambda: next(looks) > 2))


def test_a_construction_that_is_cut_short_keeps_its_shifts_and_says_so():
    run = DesignRun(grid_of(case(curve((8, 16, 9)))), Budget(None))
    run.budget = Budget(None, stop=lambda: len(run.draft.patterns) == 3)

    Annealer(run).construct()

    assert (len(run.best), run.is_cut_short) == (3, True)


def test_without_time_no_task_is_called_impossible():
    scenario = case(curve(), None, [task("night", "02:00", 60)])
    seats = designed(scenario).unassigned

    (late,) = explained(grid_of(scenario), seats, Budget(None, stop=lambda: True))

    assert (seats[0].reason[:8], late.reason[:10]) == ("no shift", "not placed")


@pytest.mark.parametrize("model", [ColumnModel, ImplicitModel])
def test_no_model_is_built_after_the_deadline(model):
    run = DesignRun(grid_of(case(curve((8, 16, 1)))), Budget(None, time.monotonic()))

    with pytest.raises(OutOfTime):
        model(run)


def test_a_plan_rule_is_met():
    rules = [{"rule": "max_starts", "limit": 1}]

    found = designed(case(curve((8, 12, 3)), [FAMILY], rules=rules), steps=1000)

    assert hours(found) == [(6, 12), (7, 12), (8, 12)]


def test_a_rule_that_cannot_apply_is_named():
    scenario = case(curve((8, 16, 1)), rules=[{"rule": "max_travel", "minutes": 5}])

    (note,) = cpshift.check_plan(scenario, designed(scenario)).notes

    assert note.startswith("rule max_travel does not apply")


def test_a_rule_about_tasks_binds_the_tasks():
    tasks = [
        task(name, start, 60, attributes={"bags": 1})
        for name, start in [("a", "09:00"), ("b", "13:00")]
    ]
    rules = [{"rule": "max_total", "attribute": "bags", "limit": 1}]

    assert designed(case(curve(), None, tasks, rules=rules)).cost.total == 160


def serve(name, start, length):
    return {"curve": name, "start": at(start), "length": length}


@pytest.mark.parametrize(
    ("activities", "expected"),
    [
        ([serve("desk", "08:00", 240), rest("12:00", 60)], "does not say which curve"),
        ([serve("desk", "08:00", 480), rest("12:00", 60)], "is not free for those whole steps"),
        ([serve("dsk", "08:00", 240), rest("12:00", 60)], "did you mean 'desk'"),
        ([rest("12:10", 60)], "starts within a step"),
        (
            [serve("desk", "08:00", 60), serve("gate", "09:00", 60), rest("12:00", 60)],
            "changes curve",
        ),
        ([rest("12:00", 60), do("a", "12:30", 30)], "shares a step with a break"),
        ([], "has 0 breaks"),
    ],
)
def test_the_checker_finds(activities, expected):
    curves, design = {"desk": curve(), "gate": curve()}, {"switching": "after_break_or_task"}
    scenario = case(curves, [shift_type(breaks=[HOUR])], [task("a", "12:30", 30)], design=design)

    verdict = cpshift.check_plan(scenario, plan(shift("s", *activities)))

    assert any(expected in violation.message for violation in verdict.violations)


def test_the_checker_counts_types_by_their_hours():
    types = [shift_type(), shift_type("twin"), shift_type("late", "09:00")]
    scenario = case(curve(), types, design={"max_shift_types": 1})

    assert cpshift.check_plan(scenario, plan(shift("a"), shift("b", type="twin"))).valid
    assert not cpshift.check_plan(scenario, plan(shift("a"), shift("b", type="late"))).valid


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        ({"curves": [1] * 23}, "demand.curves.desk: has 23 values, but the horizon has 24 steps"),
        ({"curves": curve((3, 4, -1))}, "demand.curves.desk[3]: is -1; give at least 0"),
        ({"design": {"groups": [{"id": "g", "shift_types": ["dya"]}]}}, "did you mean 'day'"),
        ({"tasks": [task("a", "09:00", 5, "10:00")]}, "latest_start: design takes tasks whole"),
    ],
)
def test_bad_input(arguments, expected):
    with pytest.raises(cpshift.InputError) as caught:
        designed(case(**{"curves": curve(), **arguments}))

    assert expected in str(caught.value)


def test_solve_and_design_each_refuse_the_other_s_scenario():
    with pytest.raises(cpshift.InputError, match="run cpshift design"):
        cpshift.solve(case(curve()))
    with pytest.raises(cpshift.InputError, match="make them with cpshift level"):
        cpshift.design(cpshift.parse_scenario(data()))


@pytest.mark.parametrize("form", ["s.xlsx", "folder"])
def test_spreadsheets_lose_nothing(tmp_path, form):
    groups = [{"id": "g", "shift_types": ["day"], "curves": ["Gate A", "start"], "wrap_up": 5}]
    design = {"squared": True, "groups": groups, "switching": "after_break_or_task", "over": 0.5}
    curves = {"Gate A": curve((2, 12, 1)), "start": curve((12, 16, 1))}
    scenario = case(curves, None, [task("a", "09:00", 5, contains_break=True)], True, design)
    found = designed(scenario)

    cpshift.save_scenario(scenario, tmp_path / form)
    cpshift.save_plan(found, tmp_path / f"plan-{form}")

    assert cpshift.load_scenario(tmp_path / form) == scenario
    assert cpshift.load_plan(tmp_path / f"plan-{form}") == found


def test_a_bad_cell_in_a_curve_is_named(tmp_path):
    (tmp_path / "shifts.csv").write_text("id,start,length,cost\nday,8:00,480,1")
    rows = ["8.7.2013 0:00;1", "8.7.2013 6:00;-2", "8.7.2013 12:00;", "8.7.2013 19:00;1"]
    (tmp_path / "demand.csv").write_text("\n".join(["Time;Desk", *rows]))

    with pytest.raises(cpshift.InputError) as caught:
        cpshift.load_scenario(tmp_path)

    assert sorted(line.partition("csv, ")[2] for line in caught.value.problems) == [
        "row 3, column B (desk), value '-2': give at least 0",
        "row 4, column B (desk): is missing; give 0 if nobody is needed",
        "row 5, column A (start), value '8.7.2013 19:00': it is not 360 minutes after the row"
        " before; give every step",
    ]


def test_two_workers():
    scenario = case(curve((4, 12, 1), (8, 14, 1)), [FAMILY], design={"shift_type_cost": 5})

    found = cpshift.design(scenario, workers=2, steps=300)

    assert found.cost.total == found.lower_bound == 150
