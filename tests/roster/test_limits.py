"""The machines and counters that limits compile to, against their plain evaluation."""

import math
import random
from datetime import date, timedelta

import pytest

import cpshift
from cpshift import RosterRule
from cpshift.api.limits.line_evaluation import with_sense
from cpshift.api.manager import Plugins
from cpshift.roster.cycles import closing_state
from cpshift.roster.day_options import DayOptions
from cpshift.roster.model_builder import LineModelBuilder
from cpshift.roster.rostering import roster_checker
from support.build import data, shift_type
from support.rosters import FREE, named, plugin_of

pytestmark = pytest.mark.filterwarnings("ignore::cpshift.InputWarning")
TYPES = [shift_type("E", "06:00", 360, 0), shift_type("L", "14:00", 480, 0)]
TYPES += [shift_type("N", "22:00", 420, 0)]
PICKS = [None, None, "N", ["E", "L"], lambda s: s.clock > 600, lambda s: s.day.day % 3 > 0]


def random_sum(draw, line):
    """A measure, and about what a day adds to it."""
    shifts = line.shifts(draw.choice(PICKS))
    return draw.choice(
        [
            (shifts.count, 0.5),
            (shifts.hours, 4),
            (shifts.minutes, 240),
            (shifts.between("23:00", "07:00", draw.choice([None, ["sat", "mon"]])).minutes, 90),
            (shifts.total(lambda shift: shift.clock / 600), 0.7),
            (shifts.distinct(lambda shift: shift.type), 0.4),
            (shifts.changes(lambda shift: shift.type), 0.3),
            (line.days_off(draw.choice([None, ["sat", "sun"]])).count, 0.4),
            (line.days().count, 1),
            (line.weekends(draw.choice(PICKS)).count, 0.1),
            (line.rests(draw.choice(PICKS), longest=draw.choice([700, 1500])).count, 0.2),
            (line.gaps(*draw.sample(PICKS, 2), shortest=2000).count, 0.2),
        ]
    )


def compared(draw, quantity, usual):
    bound = round(usual * draw.uniform(0.3, 1.6))
    return quantity <= bound if draw.random() < 0.65 else quantity >= bound


def on_sums(draw, line):
    over, days = draw.choice(
        [
            (lambda one: one, 10),
            (lambda one: one.each, 2),
            (lambda one: one.in_any_days(3), 3),
            (lambda one: one.in_any_days(5), 5),
            (lambda one: one.each_week, 7),
            (lambda one: one.in_any_weeks(2), 14),
            (lambda one: one.in_any(2000), 2),
            (lambda one: one.per_run, 4),
        ]
    )
    (first, a_day), (second, other) = random_sum(draw, line), random_sum(draw, line)
    limit, shape = compared(draw, over(first), a_day * days), draw.random()
    if shape < 0.2:
        return limit.when(compared(draw, over(second), other * days))
    return over(first) <= round(a_day / other, 1) * over(second) if shape < 0.3 else limit


def on_rests(draw, line):
    picks = draw.choice(PICKS), draw.choice(PICKS)
    rests = draw.choice([line.rests(*picks), line.gaps(*picks), line.rests(longest=2000)])
    sides = [(rests.minutes.each, 1500), (rests.days.each, 2), (rests.start_change.each, 100)]
    limit = compared(draw, *draw.choice(sides))
    return limit.when(compared(draw, *draw.choice(sides))) if draw.random() < 0.4 else limit


def random_limit(draw, line):
    kind = draw.random()
    if kind < 0.04:
        return line.shifts().hours <= line.hours_at(draw.choice([20, 30.01]))
    if kind < 0.1:
        return line.weekly_rests(draw.choice([1440, 2100, 3000])) >= 1
    return on_rests(draw, line) if kind < 0.3 else on_sums(draw, line)


def random_scenario(draw, use):
    first = date.fromisoformat(draw.choice(["2013-07-08", "2013-03-27", "2013-10-20"]))
    found = data(types=TYPES, first_day=first, timezone="Europe/Berlin", rules=[use])
    if draw.random() < 0.35:
        return found | {"days": 7, "roster": FREE | {"cyclic": True}}
    past = [(back, draw.choice([None, *"ELN"])) for back in range(1, draw.choice([1, 4, 9]))]
    away = [first + timedelta(draw.randint(0, 9)) for _ in range(draw.choice([0, 0, 2]))]
    return found | {
        "days": draw.choice([10, 16]),
        "roster": FREE,
        "staff": [{"id": "A"}],
        "absences": [{"person": "A", "first_day": day} for day in away],
        "previous_shifts": [
            {"person": "A", "day": first - timedelta(back), "type": name}
            for back, name in past
            if name
        ],
    }


def random_path(draw, day_options, owner, model):
    width = len(day_options.period.dates)
    days, choices = width * (draw.randint(1, 3) if day_options.period.cyclic else 1), []
    among = draw.choice([[0, 0, 2, 3, 4], [0, 0, 0, 3], [0, 2, 3, 4, 4], [2, 4]])
    while len(choices) < days:
        choices += [draw.choice(among)] * draw.randint(1, 3)
    path = [day_options.first[day % width] + choices[day] for day in range(days)]
    return [
        move if model.price[move] < math.inf else day_options.first[day] + (day in owner.absent)
        for day, move in enumerate(path)
    ]


def builder_of(scenario, declare):
    class Declared(RosterRule):
        name = "declared"

        def limits(self, line):
            yield declare(line)

    plugins = Plugins.of([plugin_of(Declared)])
    builder = LineModelBuilder(DayOptions(roster_checker(scenario, None, plugins)))
    return builder, builder.line_models(builder.owners)[0]


def disagreements(seed):
    """None if the limit is refused or has no compiled form."""
    draw = random.Random(seed)
    use = {"rule": "declared", "weight": draw.choice([None, 1])}
    use |= draw.choice([{}, {}, {}, {"shift_types": ["L", "N"]}])
    try:
        limit = random_limit(draw, cpshift.SymbolicLine())
        with_sense(limit)
    except ValueError:  # weekends in a row, or a least in a window of minutes
        return None
    builder, week = builder_of(random_scenario(draw, use), lambda _: limit)
    if builder.opaque:
        return None
    day_options, (owner,), found = builder.day_options, builder.owners, []
    for _ in range(25):
        path = random_path(draw, day_options, owner, week)
        options = [day_options.duties[move] and day_options.duties[move].option for move in path]
        violations = day_options.checker.roster_rules[0].check_line(
            day_options.period, owner, options
        )
        plain = (
            sum(one.amount for one in violations) if use["weight"] else len(violations) and math.inf
        )
        model, start = week, week.start
        if day_options.period.cyclic:
            model = builder.cycle(owner, week, len(path) // 7)
            start = closing_state(model, path)
        end, cost = model.walk(start, path, 0)
        compiled = math.inf if end < 0 else cost + model.excess_of(path)
        if compiled != pytest.approx(plain):
            found.append((seed, [one and one.shift_type.id for one in options], compiled, plain))
    return found


@pytest.mark.parametrize("batch", range(5))
def test_a_compiled_limit_prices_lines_as_its_plain_evaluation_does(batch):
    results = [disagreements(seed) for seed in range(30 * batch, 30 * batch + 30)]

    assert [found[0] for found in results if found] == []
    assert results.count([]) >= 15


@pytest.mark.parametrize(
    ("declare", "counters"),
    [
        (lambda line: line.shifts().hours <= 100, 1),
        (lambda line: line.shifts().hours.each_week >= 16, 1),
        (lambda line: line.shifts("N").count <= 5, 1),
        (lambda line: line.shifts().hours <= line.hours_at(30), 1),
        (lambda line: line.shifts().hours.in_any_days(7) <= 40, 0),
    ],
)
def test_a_sum_is_a_counter_where_it_can_be(declare, counters):
    builder, model = builder_of(data(types=TYPES, days=28, **ONE), declare)

    assert (model.counters, builder.opaque) == (counters, [])


ONE = {"staff": [{"id": "A"}], "roster": FREE, "rules": [{"rule": "declared"}]}


def test_a_limit_with_too_large_an_automaton_is_checked():
    rule = {"rule": "max_hours_in_days", "hours": 90, "within": 21}
    needed = {"shifts_needed": {"L": [1] * 7}, "outsourcing_per_shift": 1}
    scenario = named(days=21, types=TYPES, roster=needed, rules=[rule])
    builder = LineModelBuilder(DayOptions(roster_checker(scenario, None, Plugins())))
    builder.line_models(builder.owners)

    roster = cpshift.make_roster(scenario, steps=50)

    assert len(builder.opaque) == 1
    assert roster.cost.total == 21 - 90 // 8


def test_the_bound_knows_a_declared_limit():
    needed = {"shifts_needed": {"L": [1] * 7}, "outsourcing_per_shift": 1}
    rules = [{"rule": "max_hours_in_days", "hours": 24}]

    roster = cpshift.make_roster(named(days=14, types=TYPES, roster=needed, rules=rules), steps=200)

    assert (roster.status, roster.lower_bound) == ("optimal", 14 - 6)
