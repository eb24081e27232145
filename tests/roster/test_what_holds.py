"""Each kind of rule, limit and plugin against each kind of demand: it holds, or it is named.

The demand is always for one long shift on Monday, which each rule or limit here objects to.
"""

import pytest

import cpshift
from cpshift import ShiftRule, hookimpl
from cpshift.api.features import Feature
from cpshift.planning import Constraint
from support.build import LUNCH, do, plan, shift, shift_type, task
from support.rosters import cyclic, hourly, lines, named

pytestmark = pytest.mark.filterwarnings("ignore::cpshift.InputWarning")

LONG = shift_type("long", length=600)
TASK = task("t", "08:00", 600, qualifications=["fuel"], attributes={"load": 9})
MONDAY = [1, 0, 0, 0, 0, 0, 0]
CURVE = {"step": 60, "curves": {"x": hourly(1, x=[(8, 18, 1)])["curves"]["x"] + [0] * 6 * 24}}
DEMANDS = ["counts", "curves", "plan"]

BARS = "the shift is not rostered, and the checker refuses it"
PRICED = "the roster pays for it"
NAMED = "a note says that it does not apply"
REFUSED = "the input is refused"
UNSTAFFED = "nobody can serve the demand"
MET = "the roster staffs it"


class Rigging(Constraint):
    name = "rigging"


class Tools(Feature):
    name = "tools"


class Site:
    def __init__(self, constraints=(), features=(), rules=()):
        self.offers = list(constraints), list(features), list(rules)

    @hookimpl
    def cpshift_constraints(self):
        return self.offers[0]

    @hookimpl
    def cpshift_features(self):
        return self.offers[1]

    @hookimpl
    def cpshift_rules(self):
        return self.offers[2]


def rule(name, **parameters):
    return {"rules": [{"rule": name, **parameters}]}


def terms(**keys):
    return {"roster": keys}


def soft(given):
    return {"rules": [given["rules"][0] | {"weight": 0.01}]}


BREAKS = rule("statutory_breaks", law="de")
WORK = rule("max_continuous_work", minutes=300)
LOAD = rule("max_total", attribute="load", limit=5)
STARTS = rule("max_starts", limit=0)
HOURS = rule("average_weekly_hours", hours=5)
LATE = {"design": {"groups": [{"id": "g", "shift_types": ["long"], "preparation": 600}]}}
# What is added to the scenario, the name that notes give it, and its fate under each demand.
TABLE = [
    (BREAKS, "statutory_breaks", BARS, BARS, REFUSED),
    (soft(BREAKS), "statutory_breaks", PRICED, PRICED, NAMED),
    (WORK, "max_continuous_work", NAMED, BARS, REFUSED),
    (soft(WORK), "max_continuous_work", NAMED, PRICED, NAMED),
    (LOAD, "max_total", NAMED, NAMED, REFUSED),
    (soft(LOAD), "max_total", NAMED, NAMED, NAMED),
    (STARTS, "max_starts", NAMED, NAMED, REFUSED),
    (soft(STARTS), "max_starts", NAMED, NAMED, NAMED),
    (HOURS, "average_weekly_hours", BARS, BARS, BARS),
    (soft(HOURS), "average_weekly_hours", PRICED, PRICED, PRICED),
    ({"shift_limits": [{"id": "least", "min": 2}]}, "least", NAMED, NAMED, REFUSED),
    ({"shift_limits": [{"id": "most", "max": 0}]}, "most", NAMED, NAMED, NAMED),
    (
        {"qualifications": {"limits": [{"qualification": "fuel", "max": 0}]}},
        "qualification",
        *[NAMED] * 3,
    ),
    ({"qualifications": {"incompatible": [["fuel"]]}}, "incompatible", NAMED, NAMED, REFUSED),
    ({"team_size": 2, "workers": 2}, "team_size", NAMED, NAMED, REFUSED),
    ({"plugins": [Site(constraints=[Rigging])]}, "constraint rigging", *[NAMED] * 3),
    ({"plugins": [Site(features=[Tools])]}, "feature tools", *[NAMED] * 3),
    (LATE, "design.groups", NAMED, UNSTAFFED, NAMED),
    ({"design": {"under": 0}}, "design.under", NAMED, UNSTAFFED, NAMED),
    ({"design": {"over": 1}}, "design.over", *[NAMED] * 3),
    ({"design": {"max_shifts_per_day": 0}}, "design.max_shifts_per_day", *[NAMED] * 3),
    ({"tasks": [TASK]}, "tasks", NAMED, REFUSED, MET),
    ({"demand": CURVE | {"includes_tasks": True}}, "demand", NAMED, MET, MET),
    (terms(shifts_needed={"long": MONDAY}), "shifts_needed", MET, MET, NAMED),
    (terms(skills=[]), "skills", NAMED, UNSTAFFED, UNSTAFFED),
    (terms(outsourcing_per_shift=1), "outsourcing_per_shift", UNSTAFFED, NAMED, UNSTAFFED),
    (terms(surplus_per_shift=1), "surplus_per_shift", MET, NAMED, MET),
]


def problem(given, demand, is_cyclic):
    """The scenario, and the arguments that go with it."""
    given = dict(given)
    arguments = {"plugins": given.pop("plugins", [])}
    work = TASK | {"workers": given.pop("workers", 1)}
    roster = {"surplus_per_shift": None, "shifts_needed": None}
    roster |= {"weeks": [1, 1]} if is_cyclic else {}
    if demand == "counts":
        roster |= {"shifts_needed": {"long": MONDAY}, "outsourcing_per_shift": 9999}
    elif demand == "curves":
        given.setdefault("demand", CURVE)
    else:
        given["tasks"] = [work]
        arguments["plan"] = plan(shift("S", do("t", "08:00", 600), type="long"))
    roster |= given.pop("roster", {})
    types = [LONG | {"qualifications": ["fuel"]}]
    return (cyclic if is_cyclic else named)(types=types, roster=roster, **given), arguments


@pytest.mark.parametrize("is_cyclic", [False, True], ids=["named", "cyclic"])
@pytest.mark.parametrize("demand", DEMANDS)
@pytest.mark.parametrize("row", TABLE, ids=lambda row: row[1])
def test_everything_holds_or_is_named(row, demand, is_cyclic):
    given, name, *fates = row
    fate = fates[DEMANDS.index(demand)]
    scenario, arguments = problem(given, demand, is_cyclic)
    if fate == REFUSED:
        with pytest.raises(cpshift.InputError, match=r"the plan is not valid|not in the curves"):
            cpshift.make_roster(scenario, steps=20, **arguments)
        return

    roster = cpshift.make_roster(scenario, steps=20, **arguments)

    verdict = cpshift.check_roster(scenario, roster, **arguments)
    worked = cpshift.check_roster(scenario, lines("long - - - - - -"), **arguments)
    is_named = any(name in note and "does not apply" in note for note in verdict.notes)
    assert verdict.valid
    assert is_named == (fate == NAMED)
    assert verdict.is_covered == (fate not in (BARS, UNSTAFFED))
    assert {one.constraint for one in worked.violations} == ({name} if fate == BARS else set())
    assert (verdict.cost.rules > 0) == (fate == PRICED)


def made(scenario, **arguments):
    roster = cpshift.make_roster(scenario, steps=50, **arguments)
    return roster, roster.lines and cpshift.check_roster(scenario, roster, **arguments)


@pytest.mark.parametrize("demand", ["counts", "curves"])
def test_a_rule_that_bars_a_type_is_named_and_the_proof_stands(demand):
    scenario, _ = problem(BREAKS, demand, False)

    with pytest.warns(cpshift.InputWarning, match="rule statutory_breaks bars shift type long: "):
        roster, _ = made(scenario)

    assert roster.status == "optimal"


def test_exact_counts_of_a_barred_type_are_impossible_and_the_rule_is_named():
    roster, _ = made(cyclic([LONG], {"shifts_needed": {"long": MONDAY}}, **BREAKS))

    assert roster.status == "infeasible"
    assert "rule statutory_breaks bars shift type long" in roster.reasons[-1]


def test_a_rule_on_stand_in_work_proves_nothing():
    scenario, _ = problem(WORK, "curves", False)
    forced, _ = problem(WORK | terms(work_days=[7, 7]), "curves", False)

    roster, impossible = made(scenario)[0], made(forced)[0]

    assert (roster.status, roster.lower_bound) == ("feasible", None)
    assert (impossible.status, impossible.lines) == ("unknown", [])
    assert any("max_continuous_work" in reason for reason in impossible.reasons)


def test_a_counted_shift_moves_its_break_to_meet_a_rule():
    day = shift_type(breaks=[LUNCH | {"earliest": 60, "latest": 300}])
    needed = {"shifts_needed": {"day": MONDAY}}
    scenario = named(types=[day], roster=needed, **rule("break_margins", first=133))

    roster, _ = made(scenario)

    assert (roster.status, roster.cost.total) == ("optimal", 80)
    assert f"{roster.shifts[0].activities[0].start:%H:%M}" == "10:13"
    assert cpshift.check_roster(scenario, lines("day - - - - - -")).valid


def test_a_family_is_rostered_only_at_its_lawful_lengths():
    family = shift_type(length=300, max_length=600, step=60, cost_per_hour=1)
    roster = {"shifts_needed": {"day": MONDAY}, "hours": [7, None]}

    _, verdict = made(named(types=[family], roster=roster, **BREAKS))

    assert verdict.shifts == 2  # one shift of 7 hours would be cheaper, but needs a break
    assert verdict.notes[0].startswith("rule statutory_breaks bars some shifts of shift type day")


class FirstTask(ShiftRule):
    name = "first_task"

    def check(self, shift):
        if shift.tasks[0].attributes["load"] > 5:
            yield self.violation("starts with a heavy task")


def test_a_rule_that_counts_on_a_task_is_named_for_counts():
    scenario, _ = problem(rule("first_task"), "counts", False)

    _, verdict = made(scenario, plugins=[Site(rules=[FirstTask])])

    assert verdict.is_covered
    assert "rule first_task does not apply" in verdict.notes[0]


def test_spare_shifts_keep_to_shift_rules_and_what_else_held_in_the_plan_is_named():
    types = [shift_type(cost=90, breaks=[LUNCH]), LONG]
    rules = BREAKS["rules"] + rule("max_starts", limit=1)["rules"]
    work = [task("t", "09:00", 60)]
    scenario = named(types=types, roster={"work_days": [2, 2]}, tasks=work, rules=rules)
    shifts = cpshift.solve(scenario, steps=10)

    roster, verdict = made(scenario, plan=shifts)

    assert [one.type for one in roster.shifts] == ["day", "day"]
    assert verdict.notes == [
        "rule max_starts does not apply where the roster departs from its plan"
    ]
    assert not cpshift.check_roster(scenario, lines("day long - - - - -"), plan=shifts).valid


@pytest.mark.parametrize(
    ("given", "demand", "words"),
    [
        (terms(overtime_cost=3), "counts", "overtime_cost"),
        (terms(outsourcing_per_hour=3), "counts", "outsourcing_per_hour"),
        ({"wishes": [{"person": "A", "day": "2014-07-08"}]}, "counts", "that of A for 2014-07-08"),
        ({"demand": CURVE | {"cyclic": True}}, "curves", "demand.cyclic"),
    ],
)
def test_what_has_no_effect_is_named(given, demand, words):
    scenario, _ = problem(given, demand, False)

    (note,) = cpshift.check_roster(scenario, lines("- - - - - - -")).notes

    assert words in note
