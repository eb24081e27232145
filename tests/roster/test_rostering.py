"""Small rosters whose answer can be seen by hand."""

import pytest

import cpshift
from cpshift import RosterRule, hookimpl
from cpshift.roster import cyclic as cyclic_search
from cpshift.roster import named as named_search
from support.build import LUNCH, shift_type, task
from support.rosters import TYPES, cyclic, hourly, named, on

EXACT = {"surplus_per_shift": None}
ROTATING = EXACT | {
    "weeks": [9, 9],
    "shifts_needed": {"E": [2] * 7, "L": [2, 2, 2, 3, 3, 3, 2], "N": [2] * 7},
    "days_on": [4, 7],
    "days_off": [2, 4],
    "runs": {"N": [2, 4]},
    "min_rest": 660,
}


def made(scenario, steps=200, **options):
    roster = cpshift.make_roster(scenario, steps=steps, **options)
    shared = {key: options[key] for key in ("plan", "plugins") if key in options}
    assert not roster.lines or cpshift.check_roster(scenario, roster, **shared).cost == roster.cost
    return roster


def text(roster):
    return " ".join(name or "-" for line in roster.lines for name in line)


def test_a_rotating_roster_meets_its_counts():
    roster = made(cyclic(roster=ROTATING))

    assert (roster.status, len(roster.lines), roster.owners) == ("optimal", 9, [])
    assert [day.count("L") for day in zip(*roster.lines, strict=True)] == [2, 2, 2, 3, 3, 3, 2]


def test_weeks_that_only_close_on_themselves_are_no_roster():
    """Five days on and two off repeat each week, and these counts need two different weeks."""
    terms = {"days_on": [5, 5], "days_off": [2, 2], "shifts_needed": {"E": [1, 1, 2, 2, 2, 1, 1]}}

    roster = made(cyclic(roster=EXACT | terms))

    assert (roster.status, roster.lines) == ("infeasible", [])
    assert roster.reasons == ["these cannot all hold: days_on 5; days_off 2; shifts_needed of E"]


def test_an_impossible_cycle_names_only_what_conflicts():
    roster = made(cyclic(roster=ROTATING | {"weekend_off_every": 2}))

    (reason,) = roster.reasons
    assert "weekend_off_every 2" in reason
    assert "weeks 9" in reason
    assert "min_rest" not in reason


def test_an_impossible_person_names_only_what_conflicts():
    people = ["A", {"id": "B", "work_days": [5, 7], "min_rest": 600, "days_on": [1, 6]}]
    away = [{"person": "B", "first_day": on(0), "last_day": on(2)}]

    roster = made(named(people, absences=away))

    assert roster.status == "infeasible"
    assert roster.reasons == ["B: these cannot all hold: work_days 5 to 7; the absences"]


@pytest.mark.parametrize("few_arcs", [3000, 20])
def test_a_cycle_for_a_curve_staggers_its_breaks(few_arcs, monkeypatch):
    monkeypatch.setattr(cyclic_search, "_FEW_ARCS", few_arcs)
    day = shift_type(breaks=[LUNCH | {"earliest": 180, "length": 60}])
    demand = hourly(7, x=[(8, 11, 2), (11, 13, 1), (13, 16, 2)])
    terms = {"days_on": [2, 6], "days_off": [1, 4], "weekly_hours": [28, 35]}

    roster = made(cyclic([day], terms, demand=demand))

    assert (roster.status, roster.cost.total, len(roster.lines)) == ("optimal", 14 * 80, 3)


def test_rotations_share_the_demand_and_a_crew_shares_a_line():
    contracts = [
        {"id": "pairs", "crew_size": 2, "shift_types": ["E"], "days_on": [1, 5]},
        {"id": "singles", "wage": 1, "days_on": [1, 5]},
    ]
    terms = {"shifts_needed": {"E": [3] * 7}, "contracts": contracts}

    roster = made(cyclic(roster=EXACT | terms))

    assert set(roster.owners) == {"pairs", "singles"}
    assert (len(roster.shifts), roster.cost.wages) == (21, 7 * 8)


def test_a_cycle_staffs_a_plan_with_the_skills_that_it_needs():
    tasks = [
        task(f"t{n}", f"{on(n)}T09:00", 60, qualifications=["fuel"] * (n < 2)) for n in range(7)
    ]
    contracts = [{"id": "fuellers", "wage": 5}, {"id": "others", "skills": []}]
    scenario = cyclic([shift_type()], {"contracts": contracts}, tasks=tasks)
    plan = cpshift.solve(scenario, steps=10)

    roster = made(scenario, plan=plan)

    assert {one.plan_shift for one in roster.shifts} == {one.id for one in plan.shifts}
    assert roster.cost.wages == 2 * 8 * 5


@pytest.mark.parametrize("most_rows", [2500, 0])
def test_a_person_changes_skill_within_a_shift(most_rows, monkeypatch):
    monkeypatch.setattr(named_search, "_MOST_ROWS", most_rows)
    family = shift_type(length=180, max_length=600, latest_start="14:00", step=60, cost=0)
    demand = hourly(2, x=[(8, 11, 1)], y=[(11, 14, 1)], z=[(9, 10, 1)])
    people = [{"id": "A", "skills": ["x", "y"]}, {"id": "B", "skills": ["x"], "wage": 11}]
    roster = {"wage": 10, "outsourcing_per_hour": 40}

    found = made(named(people, 2, [family], roster, demand=demand))

    assert (found.status, found.cost.wages, found.cost.outsourcing) == ("optimal", 120, 80)
    assert [(one.curve, one.length) for one in found.shifts[0].activities] == [
        ("x", 180),
        ("y", 180),
    ]


def test_overtime_comes_before_outsourcing_and_wishes_are_granted():
    people = [{"id": name, "hours": [0, 16], "overtime_cost": 2} for name in "AB"]
    wishes = [{"person": "A", "day": "mon"}, {"person": "A", "day": on(3), "wants": "work"}]
    needed = {"shifts_needed": {"E": [1, 1, 1, 1, 1, 0, 0]}}

    roster = made(named(people, roster=needed, wishes=wishes))

    assert (roster.status, roster.cost.total, roster.cost.overtime) == ("optimal", 416, 16)


@pytest.mark.parametrize("price", [0, 10])
def test_nights_and_weekends_are_shared_fairly(price):
    needed = {"shifts_needed": {"E": [1] * 7, "N": [1] * 7}, "work_days": [7, 7], "min_rest": 0}
    prices = {"unfair_night_cost": price, "unfair_weekend_cost": price}

    roster = made(named("ABCD", 14, roster=needed | prices))

    assert sorted(line.count("N") for line in roster.lines) == [3, 3, 4, 4]
    assert [sum(map(bool, line[5:7] + line[12:])) for line in roster.lines] == [2] * 4


def test_a_shift_rule_holds_where_the_roster_chooses_the_breaks():
    day = shift_type(breaks=[LUNCH | {"earliest": 60, "length": 60}])
    rules = [{"rule": "max_continuous_work", "minutes": 240}, {"rule": "max_starts", "limit": 9}]
    scenario = named(days=1, types=[day], demand=hourly(1, x=[(8, 9, 1), (10, 16, 1)]), rules=rules)

    with pytest.warns(cpshift.InputWarning, match="rule max_starts does not apply"):
        roster = made(scenario)

    assert roster.shifts[0].activities[0].start.hour in (11, 12)


class NoLoneNight(RosterRule):
    name = "no_lone_night"

    def check(self, line):
        for run in line.runs(lambda shift: shift.is_night):
            if len(run) != 3:
                yield self.violation("nights come in threes", shift=run[-1])


class Never(RosterRule):
    name = "never"

    def check(self, line):
        yield self.violation("no")


class Faulty(RosterRule):
    name = "faulty"

    def check(self, line):
        return ()

    def follow(self, memory, day):
        return [], 0


class Site:
    @hookimpl
    def cpshift_rules(self):
        return [NoLoneNight, Never, Faulty]


@pytest.mark.parametrize(
    "scenario",
    [
        named("AB", 9, roster={"shifts_needed": {"N": [1] * 7}}, rules=[{"rule": "no_lone_night"}]),
        cyclic(
            roster=EXACT | {"shifts_needed": {"N": [1, 1, 2, 1, 1, 0, 0]}, "weeks": [2, 2]},
            rules=[{"rule": "no_lone_night"}],
        ),
        cyclic(
            TYPES[2:],
            {
                "shifts_needed": {"N": [1] * 7},
                "outsourcing_per_shift": 999,
                "wage": 1,
                "average_hours": 28,
                "hours_tolerance": 28,
            },
            rules=[{"rule": "no_lone_night"}],
        ),
    ],
)
def test_a_rule_with_only_a_check_is_obeyed_and_all_is_covered(scenario):
    roster = made(scenario, 600, plugins=[Site()])

    assert "N N N" in text(roster)
    assert roster.cost.outsourcing == 0


def test_a_rule_that_cannot_be_met_is_named():
    roster = made(named(rules=[{"rule": "never"}]), 5, plugins=[Site()])

    assert (roster.status, roster.lines) == ("unknown", [])
    assert "A: rule never: no" in roster.reasons[0]


def test_a_faulty_rule_is_blamed():
    with pytest.raises(cpshift.PluginError, match=r"rule faulty: follow failed .* unhashable"):
        made(named(rules=[{"rule": "faulty"}]), plugins=[Site()])


def test_a_rule_binds_only_its_staff_and_solve_passes_over_it():
    rules = [{"rule": "average_weekly_hours", "hours": 0, "staff": ["A"]}]
    scenario = named(
        "AB", roster={"shifts_needed": {"E": [1] * 7}}, rules=rules, tasks=[task("t", "07:00", 9)]
    )

    assert text(made(scenario)) == "- - - - - - - E E E E E E E"
    assert cpshift.solve(scenario, steps=1).cost.total == 80


@pytest.mark.parametrize(
    "scenario",
    [
        cyclic(roster=ROTATING),
        named("ABC", roster={"shifts_needed": {"L": [2] * 7}, "days_on": [2, 4]}),
    ],
)
def test_a_seed_repeats_a_run_with_two_workers(scenario):
    first, second = (made(scenario, 30, seed=3, workers=2) for _ in range(2))

    assert first.lines == second.lines


@pytest.mark.parametrize(
    ("scenario", "words"),
    [
        (named([]), "staff: is missing"),
        (named(tasks=[]), "demand: is missing"),
        (named(days=1, demand=hourly(1, x=[]), tasks=[task("t", "07:00", 9)]), "not in the curves"),
        (
            cyclic(demand=hourly(7, x=[])).model_copy(update={"days": 1, "demand": None}),
            "demand: is missing",
        ),
    ],
)
def test_what_a_roster_needs_is_asked_for(scenario, words):
    with pytest.raises(cpshift.InputError, match=words):
        made(scenario)
