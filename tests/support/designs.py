"""Tiny design scenarios, and their optimum by the explicit model: a variable for every shift."""

import math
from datetime import datetime, timedelta
from itertools import combinations, product

from hypothesis import strategies as st
from ortools.sat.python import cp_model

import cpshift

STEP = 120  # so a day has twelve steps
STEPS = 12
ORIGIN = datetime(2013, 7, 8)


def clock(step):
    return f"{ORIGIN + timedelta(minutes=STEP * step):%H:%M}"


@st.composite
def designs(draw, tasks=False, types=False):
    def some(low, high):
        return draw(st.integers(low, high))

    names = ["a", "b"][: some(1, 2)]
    kinds, groups = [], []
    for n in range(some(1, 3)):
        start, length = some(0, 10), some(2, 6)
        kind = {"id": f"k{n}", "start": clock(start), "length": STEP * length, "cost": some(1, 9)}
        kind |= {"latest_start": clock(start + some(0, 1)), "step": STEP, "breaks": []}
        free = some(0, 1)
        for _ in range(some(0, 2)):
            gap, span = some(0, 1) * bool(kind["breaks"]), some(0, 3)
            if free + gap < length:
                window = {"earliest": STEP * free, "latest": STEP * (free + gap + span)}
                kind["breaks"].append(window | {"length": STEP, "gap_before": STEP * gap})
            free += gap + 1
        kinds.append(kind)
        curves = draw(st.lists(st.sampled_from(names), unique=True, min_size=1))
        groups.append({"id": f"g{n}", "shift_types": [f"k{n}"], "curves": curves})
        groups[-1] |= draw(st.sampled_from([{}, {}, {"preparation": 30}, {"wrap_up": STEP}]))
    design = {
        "under": some(1, 9),
        "over": some(0, 2),
        "squared": draw(st.booleans()),
        "groups": groups,
    }
    if types:
        design |= draw(
            st.sampled_from(
                [{"max_shift_types": 1}, {"max_shift_types": 2}, {"shift_type_cost": 7}]
            )
        )
    limit = {"id": "l", "shift_types": ["k0"]}
    limit |= draw(st.sampled_from([{}, {}, {"max": 1}, {"min": 1}, {"max_share": 0.5}]))
    data = {
        "first_day": "2013-07-08",
        "shift_types": kinds,
        "shift_limits": [limit],
        "penalties": {"shift_limit": 15, "unassigned_minute": 0.25},
        "demand": {
            "step": STEP,
            "cyclic": draw(st.booleans()),
            "curves": {name: [some(0, 2) for _ in range(STEPS)] for name in names},
        },
        "design": design,
    }
    if tasks:
        design["switching"] = draw(st.sampled_from(["free", "after_break_or_task"]))
        data["tasks"] = [
            {
                "id": f"t{n}",
                "start": ORIGIN + timedelta(minutes=STEP * some(0, 10)),
                "length": STEP * some(1, 2),
                "contains_break": draw(st.booleans()),
            }
            for n in range(some(0, 2))
        ]
    return cpshift.parse_scenario(data)


def every_shift(case):
    """(type id, its start and length, cost, tasks, pairs of a step and a curve)."""
    for kind, group in zip(case.shift_types, case.design.groups, strict=True):
        first, last = ((t.hour * 60) // STEP for t in (kind.start, kind.latest_start))
        length = kind.length // STEP
        days = [0] if case.demand.cyclic else [-STEPS, 0]
        for start in [
            s + day for s in range(first, last + 1) for day in days if s + day + length > 0
        ]:
            active = range(
                start + math.ceil(group.preparation / STEP), start + length - group.wrap_up // STEP
            )
            for tasks, blocked in _fillings(case, kind, start, active):
                free = [step for step in active if step not in blocked]
                for curves in product(group.curves, repeat=len(free)):
                    served = dict(zip(free, curves, strict=True))
                    is_steady = all(served.get(step - 1, c) == c for step, c in served.items())
                    if is_steady or case.design.switching == "free":
                        yield kind.id, (start % STEPS, length), kind.cost, tasks, served.items()


def _fillings(case, kind, start, active):
    spans = {
        task.id: range(first := task.start.hour * 60 // STEP, first + task.length // STEP)
        for task in case.tasks
    }
    for tasks in (one for size in range(3) for one in combinations(case.tasks, size)):
        busy = [step for task in tasks for step in spans[task.id]]
        if not set(busy) <= set(active):
            continue
        holding = {step for task in tasks if task.contains_break for step in spans[task.id]}
        windows = [
            [
                *range(
                    start + rule.earliest // STEP,
                    start + min(rule.latest, kind.length - STEP) // STEP + 1,
                )
            ]
            for rule in kind.breaks
        ]
        for breaks in product(
            *(window + [None] * bool(holding & set(window)) for window in windows)
        ):
            blocked = busy + [step for step in breaks if step is not None]
            is_apart = (
                len(breaks) < 2
                or None in breaks
                or (breaks[1] - breaks[0] - 1) * STEP >= kind.breaks[1].gap_before
            )
            if is_apart and len(set(blocked)) == len(blocked):
                yield [task.id for task in tasks], set(blocked)


def optimum(case):
    model, design, (limit,) = cp_model.CpModel(), case.design, case.shift_limits
    shifts = [(model.new_int_var(0, 8, ""), *shift) for shift in every_shift(case)]
    cost = sum(x * int(price) for x, _, _, price, _, _ in shifts)
    for name, curve in case.demand.curves.items():
        for step, demand in enumerate(curve):
            laps = [step, step + STEPS] if case.demand.cyclic else [step]
            staffed = sum(x for x, *_, served in shifts for at in laps if (at, name) in served)
            power = 1 + design.squared
            prices = [
                int((design.under if n < demand else design.over) * abs(n - demand) ** power)
                for n in range(14)
            ]
            price = model.new_int_var(0, max(prices), "")
            for n in range(13):  # the price is convex
                model.add(price >= prices[n] + (prices[n + 1] - prices[n]) * (staffed - n))
            cost += price
    for task in case.tasks:
        done = sum(x for x, *_, tasks, _ in shifts if task.id in tasks)
        model.add(done <= 1)
        cost += (1 - done) * (task.length // 4)
    uses = {clocks: model.new_bool_var("") for _, _, clocks, *_ in shifts}
    for x, _, clocks, *_ in shifts:
        model.add(x <= 8 * uses[clocks])
    model.add(sum(uses.values()) <= (design.max_shift_types or len(uses)))
    counted, excess = sum(x for x, name, *_ in shifts if name == "k0"), model.new_int_var(0, 99, "")
    model.add(counted >= limit.min)
    model.add(counted - excess <= (99 if limit.max is None else limit.max))
    if limit.max_share is not None:
        model.add(2 * (counted - excess) <= sum(x for x, *_ in shifts))
    model.minimize(cost + int(design.shift_type_cost) * sum(uses.values()) + 15 * excess)
    solver = cp_model.CpSolver()
    solver.parameters.num_workers, solver.parameters.linearization_level = 1, 2
    assert solver.solve(model) == cp_model.OPTIMAL
    return round(solver.objective_value)
