"""The break tables against a minute-by-minute enumeration."""

from itertools import product

from hypothesis import assume, given
from hypothesis import strategies as st

from cpshift.api.manager import Plugins
from cpshift.check.checker import Checker
from cpshift.model.problem import Problem
from cpshift.planning import Timeline
from cpshift.planning.planner import Planner
from support.build import do, plan, rest, scenario, shift, shift_type, task, travel

small = st.integers(0, 3)


def clock(minute):
    return f"08:{minute:02}"


@given(
    st.lists(st.tuples(st.integers(0, 9), small, st.integers(1, 3)), min_size=2, max_size=2),
    st.lists(st.tuples(st.integers(0, 7), small, small), min_size=1, max_size=2),
    st.lists(st.integers(0, 2), min_size=9, max_size=9),
)
def test_the_span_of_a_task_is_exact(windows, rules, trips):
    windows, rules = sorted(windows), sorted(rules)
    assume(len(rules) == 1 or rules[0][0] + 1 + rules[1][2] <= rules[1][0] + rules[1][1])
    tasks = [
        task(place, clock(first), length, clock(first + width), location=place)
        for place, (first, width, length) in zip("AB", windows, strict=True)
    ]
    breaks = [{"earliest": a, "latest": a + b, "length": 1, "gap_before": c} for a, b, c in rules]
    matrix = travel([trips[:3], trips[3:6], trips[6:]])
    case = scenario(tasks, [shift_type(length=14, breaks=breaks)], travel=matrix)
    checker, legal = Checker(case, Plugins(), []), set()
    for a, b, *rests in product(*(range(lo, lo + width + 1) for lo, width, _ in windows + rules)):
        activities = [do("A", clock(a), windows[0][2]), do("B", clock(b), windows[1][2])]
        activities = sorted(
            activities + [rest(clock(r), 1) for r in rests], key=lambda x: x["start"]
        )
        if a < b and checker.judge(plan(shift("s", *activities))).valid:
            legal.add(8 * 60 + b)
    board = Planner(Problem(case), [], seed=0).board
    board.lift(0)
    board.lift(1)
    assume(board.place(0, board.routes.head(0), 0) and board.place(1, 0, 0))
    line = Timeline(board)
    line.load(0, watched=1)

    assert line.span(0) == bool(legal)
    if legal:
        counts = range(len(rules) + 1)
        assert min(
            line.first_start[n] for n in counts if line.first_start[n] <= line.last_start[n]
        ) <= min(legal)
        assert max(line.last_start[n] for n in counts) >= max(legal)
        if len(rules) == 1:  # with more, the gap between breaks ties the two directions together
            spans = [(line.first_start[n], line.last_start[n]) for n in counts]
            assert {t for first, last in spans for t in range(first, last + 1)} == legal
