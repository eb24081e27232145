"""The bounds know the limits that rules declare, and still never exceed the true optimum."""

import math
import random
from collections import Counter
from functools import cache
from itertools import combinations_with_replacement, product

import pytest

import cpshift
from cpshift.api.manager import Plugins
from cpshift.api.rulebook import BoundRule
from cpshift.check.checker import Checker
from cpshift.columns import Columns, curve_bound
from cpshift.columns.rule_relaxation import RuleRelaxation
from cpshift.model.problem import Problem
from cpshift.search import Budget, Run
from cpshift.search.construction import construct
from support.build import LUNCH, do, plan, scenario, shift, shift_type, task

PLUGINS = Plugins()


def rule(limit, kind=cpshift.ShiftRule, **parameters):
    """`limit` is a function of the symbolic shift or plan."""

    class Declared(kind):
        name = "declared"

        def limits(self, subject):
            yield limit(subject)

    return BoundRule(Declared(**parameters), "test", "declared")


def curve(case, rules):
    return curve_bound(Problem(case), Budget(None), rules)


def columns_of(case, rules):
    run = Run(Problem(case), PLUGINS, rules, Budget(None), seed=0)
    construct(run)
    columns = Columns(run)
    columns.bound(run.budget)
    return run, columns


def both_bounds(case, rules):
    return curve(case, rules), columns_of(case, rules)[0].lower_bound


def hourly(count, **more):
    return [
        task(f"t{n}", f"{9 + n:02}:00", 30, attributes={"bags": 4}, **more) for n in range(count)
    ]


def bags(shift):
    return shift.tasks().total("bags")


NIGHT = shift_type("night", "09:00", 840, cost=50)


@pytest.mark.parametrize(
    ("limit", "parameters", "bound"),
    [
        (lambda s: bags(s) <= 8, {}, 240),
        (lambda s: s.tasks().count <= 3, {}, 160),
        (lambda s: s.tasks().minutes <= s.length / 8, {}, 240),
        (lambda s: s.tasks("t[0]").count <= 0, {}, 80),
        (lambda s: s.tasks().between("09:00", "11:00").minutes <= 30, {}, 160),
        # One shift has 16 bags too many, which is cheaper than a second shift.
        (lambda s: bags(s) <= 8, {"weight": 0.25}, 84),
        (lambda s: bags(s) <= 8, {"weight": 100}, 240),
        (lambda s: bags(s) <= 8, {"days": ["tue"]}, 80),
        (lambda s: (bags(s) <= 8).when(s.length >= 480), {}, 240),
        (lambda s: (bags(s) <= 8).when(s.length > 480), {}, 80),
        # A minimum: 180 minutes of work, where 200 are due.
        (lambda s: s.tasks().minutes >= 200, {"weight": 1}, 100),
        # No shift can take any of the tasks.
        (lambda s: bags(s) <= 3, {}, 180 * 2000),
        (lambda s: s.length <= 479, {}, 180 * 2000),
    ],
)
def test_both_bounds_know_a_sum_along_the_shift(limit, parameters, bound):
    assert both_bounds(scenario(hourly(6)), [rule(limit, **parameters)]) == (bound, bound)


@pytest.mark.parametrize(
    ("limit", "parameters", "bound"),
    [
        (lambda s: s.duty().between("22:00", "06:00").minutes <= 0, {}, 80),
        (lambda s: s.duty().between("22:00", "06:00").minutes <= 0, {"weight": 0.125}, 57.5),
        (lambda s: s.breaks(30).count >= 1, {}, 80),
        (lambda s: s.tasks().count <= 0, {"shift_types": ["night"]}, 80),
        (lambda s: s.tasks().count <= 0, {"shift_types": ["day"]}, 50),
    ],
)
def test_a_limit_bars_an_option_or_adds_to_its_cost(limit, parameters, bound):
    case = scenario(hourly(2), [shift_type(breaks=[LUNCH]), NIGHT])

    assert both_bounds(case, [rule(limit, **parameters)]) == (bound, bound)


def nights(plan):
    return plan.shifts(lambda shift: shift.type == "night")


@pytest.mark.parametrize(
    ("limit", "parameters", "bound"),
    [
        (lambda p: nights(p).count <= 1, {}, 50 + 3 * 80),
        (lambda p: nights(p).count <= 1, {"weight": 7}, 4 * 50 + 3 * 7),
        (lambda p: nights(p).count <= p.shifts().count / 2, {}, 2 * 50 + 2 * 80),
        (lambda p: p.shifts().count >= 6, {}, 6 * 50),
        (lambda p: nights(p).count.at_each_moment <= 2, {}, 2 * 50 + 2 * 80),
        (lambda p: nights(p).count.at_each_moment <= 2, {"weight": 0.025}, 4 * 50 + 2 * 21),
    ],
)
def test_both_bounds_know_a_limit_on_numbers_of_shifts(limit, parameters, bound):
    case = scenario(hourly(1, workers=4), [shift_type(), NIGHT])

    assert both_bounds(case, [rule(limit, cpshift.PlanRule, **parameters)]) == (bound, bound)


def test_room_on_a_late_shift_is_of_no_use_to_early_work():
    tasks = [*hourly(6), task("late", "20:00", 30, attributes={"bags": 1})]
    case = scenario(tasks, [shift_type(), shift_type("late", "19:00", 240, cost=1)])

    assert curve(case, [rule(lambda s: bags(s) <= 8)]) == 241


def test_capacity_shows_however_wide_the_windows_are():
    tasks = [task(f"t{n}", "08:00", 5, "15:00", attributes={"bags": 3}) for n in range(40)]

    assert curve_bound(Problem(scenario(tasks)), Budget(1), [rule(lambda s: bags(s) <= 10)]) == 960


def test_a_weighted_rule_does_not_cost_the_bound_its_rounding():
    # Ten movable hours need a shift and a quarter, and so two, whatever the rule charges.
    case = scenario([task(f"t{n}", "08:00", 60, "15:00") for n in range(10)])

    assert curve(case, [rule(lambda s: s.tasks().count <= 7, weight=0.01)]) == 160


@pytest.mark.parametrize(
    "limit",
    [
        lambda s: s.tasks(lambda task: task.start.hour < 10).count <= 0,
        lambda s: s.tasks().total(lambda task: task.offset) <= 0,
        lambda s: s.duty().total(lambda shift: 1 - len(shift.tasks)) <= 0,
        lambda s: (s.tasks().count <= 0).when(bags(s) >= 99),
        lambda s: s.tasks().distinct("bags") <= 1,
    ],
)
def test_what_a_plan_decides_is_left_out(limit):
    problem = Problem(scenario([task("a", "09:00", 30, "11:00")]))

    found = RuleRelaxation(problem, [rule(limit)], Budget(None))

    assert (found.cost, found.resources, found.is_exact) == ({0: 80}, [], False)


def test_a_plan_that_meets_the_bound_ends_the_search():
    class Bags(cpshift.ShiftRule):
        name = "bags"
        monotone = True

        def limits(self, shift):
            yield bags(shift) <= 8

    class Site:
        @cpshift.hookimpl
        def cpshift_rules(self):
            return [Bags]

    case = scenario(hourly(6, workers=3), rules=[{"rule": "bags"}])

    found = cpshift.solve(case, plugins=[Site()], steps=100_000)

    assert found.lower_bound == found.cost.total == 9 * 80
    assert found.stats.steps < 2000


def clock(minute):
    return f"08:{minute:02}"


def random_case(draw, can_split):
    """Three tasks in a quarter of an hour."""
    tasks = []
    for n in range(3):
        start, values = draw.randint(0, 9), {"bags": draw.choice([-2, 0, 1, 2.5, 3])}
        more = {"max_overlap": draw.choice([0, 0, 1]), "attributes": values}
        length, slack = draw.randint(1, 4), draw.choice([0, 0, 1])
        if n == 0 and can_split:
            length, more["min_split"] = draw.choice([4, 5]), 2
        elif n == 0 and not slack:
            more["workers"] = draw.randint(1, 2)
        tasks.append(task(f"t{n}", clock(start), length, clock(start + slack), **more))
    types = [
        shift_type(name, clock(draw.randint(0, 4)), draw.randint(7, 16), draw.choice([4, 6, 8, 9]))
        for name in ("day", "night")
    ]
    limits = draw.choice([[], [], [{"id": "l", "shift_types": ["day"], "min": 1, "max": 1}]])
    penalties = {"unassigned_minute": draw.choice([2, 4, 40]), "shift_limit": 4}
    return scenario(tasks, types, penalties=penalties, shift_limits=limits)


def random_rule(draw):
    band = clock(draw.randint(0, 6)), clock(draw.randint(7, 14))
    of_shifts = [
        bags,
        lambda s: s.tasks().count,
        lambda s: s.tasks().minutes / 2,
        lambda s: s.tasks("t0").minutes - s.tasks("t1").count,
        lambda s: s.tasks(lambda task: task.length > 2).count,
        lambda s: s.tasks().minutes - s.length / 4,
        lambda s: s.tasks().between(*band).minutes,
        lambda s: s.tasks().between(*band).total("bags"),
        lambda s: s.duty().between(*band).minutes / 3,
    ]
    of_plans = [
        lambda p: nights(p).count,
        lambda p: 3 * nights(p).count - p.shifts().count,
        lambda p: p.shifts().between(*band).minutes / 5,
        lambda p: p.shifts().count.at_each_moment,
        lambda p: 2 * nights(p).count.at_each_moment - p.shifts().count.at_each_moment,
    ]
    measure = draw.choice(of_shifts + of_plans)
    level, is_cap = draw.choice([0, 1, 1, 2, 2.5, 3]), draw.random() < 0.7
    is_conditional = measure in of_shifts and draw.random() < 0.2

    def limit(subject):
        plain = measure(subject) <= level if is_cap else measure(subject) >= level
        return plain.when(subject.length > 11) if is_conditional else plain

    return rule(
        limit,
        cpshift.ShiftRule if measure in of_shifts else cpshift.PlanRule,
        weight=draw.choice([None, None, None, 0.5, 1 / 3, 3, 20]),
        shift_types=draw.choice([None, None, ["day"], ["night"]]),
        days=draw.choice([None, None, None, ["mon"], ["tue"]]),
    )


def layouts(one):
    """Every way to cover a task or some of it, as parts: (start, length, id, seat)."""
    found = {()}
    for start in range(one.start.minute, one.last_start.minute + 1):
        if one.min_split is None:
            seats = [(start, one.length, one.id, n + 1) for n in range(one.workers)]
            found |= {tuple(seats[:count]) for count in range(1, one.workers + 1)}
            continue
        end = start + one.length
        parts = [(a, b - a, one.id, 1) for a in range(start, end) for b in range(a + 2, end + 1)]
        found |= {(part,) for part in parts}
        found |= {(a, b) for a in parts for b in parts if a[0] + a[1] <= b[0]}
    return found


def brute_force(case, rules):
    """The least total, by the checker. Plan rules may look only at the types of the shifts."""
    types = [kind.id for kind in case.shift_types]
    unlimited = case.model_copy(update={"shift_limits": []})
    of_shifts = Checker(unlimited, PLUGINS, [one for one in rules if one.is_about_shifts])
    of_plans = Checker(case, PLUGINS, [one for one in rules if not one.is_about_shifts])

    @cache
    def shift_cost(kind, parts):
        activities = [do(id, clock(start), length, seat) for start, length, id, seat in parts]
        verdict = of_shifts.judge(plan(shift("S", *activities, type=kind)))
        return verdict.cost.shifts + verdict.cost.rules if verdict.valid else math.inf

    @cache
    def cheapest(parts):
        """For each choice of types, the least that shifts of them cost to do these parts."""
        if not parts:
            return {(): 0}
        found = {}
        for picks in product([True, False], repeat=len(parts) - 1):
            own = (parts[0], *(p for p, pick in zip(parts[1:], picks, strict=True) if pick))
            others = cheapest(tuple(part for part in parts if part not in own))
            for kind, (kinds, cost) in product(types, others.items()):
                key = tuple(sorted((kind, *kinds)))
                found[key] = min(found.get(key, math.inf), cost + shift_cost(kind, own))
        return found

    @cache
    def least_for_counts(kinds):
        """With the best empty shifts added."""
        totals = []
        for empty in (e for n in range(4) for e in combinations_with_replacement(types, n)):
            totals.append(plan_cost(tuple(sorted(kinds + empty))))
            totals[-1] += sum(shift_cost(kind, ()) for kind in empty)
        return min(totals)

    @cache
    def plan_cost(kinds):
        verdict = of_plans.judge(plan(*(shift(f"S{n}", type=k) for n, k in enumerate(kinds))))
        return verdict.cost.rules + verdict.cost.shift_limits if verdict.valid else math.inf

    best, work = math.inf, sum(one.length * one.workers for one in case.tasks)
    for layout in product(*map(layouts, case.tasks)):
        parts = tuple(sorted(part for some in layout for part in some))
        penalty = case.penalties.unassigned_minute * (work - sum(part[1] for part in parts))
        for kinds, cost in cheapest(parts).items():
            best = min(best, penalty + cost + least_for_counts(kinds))
    return best


@pytest.mark.parametrize("seeds", [range(n, n + 40) for n in (0, 1000, 2000)], ids=str)
def test_no_bound_exceeds_the_optimum_under_random_rules(seeds):
    seen = Counter()
    for seed in seeds:
        draw = random.Random(seed)
        case = random_case(draw, can_split=seed % 3 == 0)
        rules = [random_rule(draw) for _ in range(draw.randint(1, 3))]
        if (best := brute_force(case, rules)) == math.inf:
            continue

        bound = curve(case, rules)
        assert bound <= best + 1e-7, seed
        seen["raised by the rules"] += bound > curve(case, [])
        if Columns.suit(Problem(case)):
            run, columns = columns_of(case, rules)
            if columns.is_exact:
                columns.branch(Budget(5000))
                seen["proven"] += run.lower_bound == pytest.approx(best)
            assert run.lower_bound <= best + 1e-7, seed

    assert min(seen["raised by the rules"], seen["proven"]) >= 5
