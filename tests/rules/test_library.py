"""Each library rule's verdict at its edge, and then all of them under the kit."""

import pytest

from cpshift.testing import check_rules, pause, rule_sets, shift, task, violations
from cpshift_rules import cpshift_rules

RULES = {kind.name: kind for kind in cpshift_rules()}
DAY = "08:00-16:00"
FUEL, WATER = {"qualifications": ["fuel"]}, {"qualifications": ["water"]}
FUELLING, WATERING = {"qualification": "fuel"}, {"qualification": "water"}
TWO_BREAKS = shift(DAY, pause("10:00", 14), pause("12:00", 16))
EARLY_BREAK = shift(DAY, pause("08:02"), travel=5)
BUSY = shift(DAY, task("08:10", 120), task("10:40", 50), pause("11:30"), task("12:00", 60))
TOUR = shift(
    DAY,
    task("08:15", 30, "A1", load=25, **FUEL),
    task("09:00", 30, "A2", load=5),
    task("10:00", 30, "B1", **WATER),
    pause("10:35"),
    task("11:13", 30, "A1", **FUEL),
    task("15:00", 40, "A1"),
    travel=5,
)
NIGHTS = [
    shift("22:00-06:00"),
    shift("03:00-11:00", day="2013-07-09"),
    shift("04:00-12:00", day="2013-07-09"),
]
STARTS = [shift("06:00-14:00"), shift("06:00-10:00"), shift("06:20-14:00")]
FLIGHTS = [
    shift(DAY, task("09:00", 30, id="1-fuel", flight=1), task("11:00", 30, id="2-fuel", flight=2)),
    shift(DAY, task("09:40", 10, id="1-push", flight=1)),
]
FUEL_THEN_PUSH = {"first": "*-fuel", "then": "*-push"}
SUPERVISED = [
    shift("08:00-12:00", type="boss"),
    shift(DAY),
    shift("09:00-10:00"),
    shift("09:30-10:00"),
]
LUNCHES = [shift(DAY, pause("12:00")), shift(DAY, pause("12:20")), shift(DAY), shift(DAY)]
PAIRED = task("09:00", 30, id="pair", workers=2)
NOVICE = shift(DAY, PAIRED, type="new-1")
UNEVEN = [shift(DAY, task("08:00", 240)), shift(DAY, task("08:00", 144))]  # 50% and 30%


@pytest.mark.parametrize(
    ("name", "parameters", "shifts", "amount"),
    [
        ("max_continuous_work", {"minutes": 200}, [BUSY], 0),
        ("max_continuous_work", {"minutes": 199}, [BUSY], 1),
        ("max_continuous_work", {"minutes": 110, "pause": 30}, [BUSY], 10),
        ("max_continuous_work", {"minutes": 110, "pause": 31}, [BUSY], 90),
        ("statutory_breaks", {"law": "de"}, [shift("08:00-14:00")], 0),
        ("statutory_breaks", {"law": "de"}, [shift("08:00-14:01")], 30),
        ("statutory_breaks", {"law": "de"}, [shift("08:00-17:30", pause("12:00"))], 0),
        ("statutory_breaks", {"law": "de"}, [shift("08:00-17:31", pause("12:00"))], 15),
        ("statutory_breaks", {"law": "de"}, [TWO_BREAKS], 14),
        ("statutory_breaks", {"steps": [{"after": 240, "minutes": 20}]}, [shift(DAY)], 20),
        ("break_margins", {"first": 210, "last": 240}, [BUSY], 0),
        ("break_margins", {"first": 211, "last": 242}, [BUSY], 3),
        ("canteen_breaks", {"location": "canteen"}, [TOUR], 0),
        ("canteen_breaks", {"location": "canteen"}, [EARLY_BREAK], 3),
        ("canteen_breaks", {"location": "canteen"}, [shift(DAY, pause("15:29"), travel=5)], 4),
        ("canteen_breaks", {"location": "canteen", "shortest": 31}, [EARLY_BREAK], 0),
        ("briefing", {"briefing": 10, "debriefing": 15}, [TOUR], 0),
        ("briefing", {"briefing": 11, "debriefing": 17}, [TOUR], 3),
        ("max_total", {"attribute": "load", "limit": 30}, [TOUR], 0),
        ("max_total", {"attribute": "load", "limit": 29.5}, [TOUR], 0.5),
        ("recovery", {"after": {"attribute": "load", "at_least": 25}, "minutes": 15}, [TOUR], 0),
        ("recovery", {"after": {"attribute": "load", "at_least": 25}, "minutes": 35}, [TOUR], 20),
        ("recovery", {"after": {"attribute": "load"}, "minutes": 35}, [TOUR], 25),
        ("max_travel", {"minutes": 25}, [TOUR], 0),
        ("max_travel", {"minutes": 24}, [TOUR], 1),
        ("max_changes", {"of": "area", "limit": 2}, [TOUR], 1),
        ("max_changes", {"of": "area", "limit": 2, "areas": {"A": ["A*"]}}, [TOUR], 0),
        ("max_changes", {"of": "qualification", "limit": 0}, [TOUR], 2),
        ("forbidden_succession", {"first": FUELLING, "then": WATERING}, [TOUR], 0),
        ("forbidden_succession", {"first": WATERING, "then": FUELLING}, [TOUR], 1),
        ("min_utilisation", {"share": 0.5}, [BUSY], 0),
        ("min_utilisation", {"share": 0.6}, [BUSY], 40),
        ("max_idle_gap", {"minutes": 30}, [BUSY], 0),
        ("max_idle_gap", {"minutes": 29}, [BUSY], 1),
        ("precedence", FUEL_THEN_PUSH | {"same": "flight", "minutes": 10}, FLIGHTS, 0),
        ("precedence", FUEL_THEN_PUSH | {"same": "flight", "minutes": 11}, FLIGHTS, 1),
        ("precedence", FUEL_THEN_PUSH, FLIGHTS, 110),
        ("all_seats_or_none", {}, [shift(DAY, task("09:00", 30, workers=2))] * 2, 0),
        ("all_seats_or_none", {}, [shift(DAY, task("09:00", 30, workers=3))], 2),
        ("max_night_shifts", {"limit": 2}, NIGHTS, 0),
        ("max_night_shifts", {"limit": 1}, NIGHTS, 1),
        ("max_starts", {"limit": 2, "within": 19}, STARTS, 0),
        ("max_starts", {"limit": 2, "within": 20}, STARTS, 1),
        ("max_starts", {"limit": 1}, STARTS, 1),
        ("supervisor_ratio", {"supervisors": ["boss"], "per": 3}, SUPERVISED, 240),
        ("supervisor_ratio", {"supervisors": ["boss"], "per": 2}, SUPERVISED, 270),
        ("fair_workload", {"tolerance": 0.1}, UNEVEN, 0),
        ("fair_workload", {"tolerance": 0.05}, UNEVEN, 48),
        ("cap", {"limit": 160}, [TOUR], 0),
        ("cap", {"limit": 59, "window": 75}, [TOUR], 1),
        ("cap", {"measure": "count", "limit": 1, "tasks": FUELLING}, [TOUR], 1),
        ("cap", {"measure": "total", "attribute": "load", "limit": 28}, [TOUR], 2),
        ("cap", {"measure": "distinct", "attribute": "location", "limit": 2}, [TOUR], 1),
        ("cap", {"measure": "changes", "attribute": "location", "limit": 1}, [TOUR], 2),
        ("cap", {"of": "breaks", "limit": 29}, [TOUR], 1),
        ("cap", {"of": "trips", "limit": 24}, [TOUR], 1),
        ("cap", {"limit": 0, "begins": "15:30", "ends": "08:20"}, [TOUR], 15),
        ("meal_deadline", {"within": 210}, [BUSY], 0),
        ("meal_deadline", {"within": 209}, [BUSY], 1),
        ("meal_deadline", {"within": 209, "over": 480}, [BUSY], 0),
        ("meal_deadline", {"within": 300, "shortest": 31}, [BUSY], 180),
        ("time_band", {"begins": "16:00", "ends": "08:00"}, [BUSY], 0),
        ("time_band", {"begins": "15:50", "ends": "08:15"}, [BUSY], 25),
        ("time_band", {"begins": "15:50", "ends": "08:15", "on": ["sun"]}, [BUSY], 15),
        ("time_band", {"begins": "15:50", "ends": "08:15", "of": "tasks"}, [BUSY], 5),
        ("min_work", {"minutes": 230}, [BUSY], 0),
        ("min_work", {"minutes": 231}, [BUSY], 1),
        ("max_work_in_window", {"minutes": 150, "window": 180}, [BUSY], 0),
        ("max_work_in_window", {"minutes": 150, "window": 181}, [BUSY], 1),
        ("max_tasks_in_window", {"limit": 2, "window": 105}, [TOUR], 0),
        ("max_tasks_in_window", {"limit": 2, "window": 106}, [TOUR], 1),
        ("max_tasks_at_once", {"limit": 2}, UNEVEN, 0),
        ("max_tasks_at_once", {"limit": 1}, UNEVEN, 144),
        ("max_on_break", {"limit": 2}, LUNCHES, 0),
        ("max_on_break", {"limit": 1}, LUNCHES, 10),
        ("max_share_on_break", {"share": 0.5}, LUNCHES, 0),
        ("max_share_on_break", {"share": 0.25}, LUNCHES, 10),
        ("max_share_on_break", {"share": 0.25, "always": 2}, LUNCHES, 0),
        ("max_short_shift_share", {"share": 0.2}, STARTS, 4),
        ("max_short_shift_share", {"share": 0, "under": 240}, STARTS, 0),
        ("no_lone_trainees", {"trainees": ["new*"]}, [NOVICE, NOVICE], 1),
        ("no_lone_trainees", {"trainees": ["new*"]}, [NOVICE, shift(DAY, PAIRED)], 0),
        ("max_travel", {"minutes": 0, "shift_types": ["night"]}, [TOUR], 0),
        ("max_travel", {"minutes": 0, "days": ["tue"]}, [TOUR], 0),
        ("max_travel", {"minutes": 0, "days": ["mon"], "shift_types": ["day"]}, [TOUR], 25),
    ],
)  # fmt: skip
def test_amount(name, parameters, shifts, amount):
    found = violations(RULES[name](**parameters), *shifts)

    assert sum(violation.amount for violation in found) == pytest.approx(amount)


def test_the_library_is_complete():
    assert len(RULES) == 36


@pytest.mark.parametrize("name", RULES)
def test_each_rule_passes_the_kit(name, tmp_path, examples):
    report = check_rules(
        rule_sets(RULES[name]), examples=examples // 2, save_as=tmp_path / "s.json"
    )

    assert report.violated[name]


def test_combinations_pass_the_kit(tmp_path, examples):
    combinations = rule_sets(*RULES.values(), max_size=6)

    report = check_rules(
        combinations, examples=examples, allow_uncovered=True, save_as=tmp_path / "s.json"
    )

    assert len(report.violated) > 10
