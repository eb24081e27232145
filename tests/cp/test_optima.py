"""Optima against CP-SAT, for each way to search."""

from itertools import pairwise, permutations

from hypothesis import given
from hypothesis import strategies as st
from ortools.sat.python import cp_model

from cpshift.cp import Model
from cpshift.runtime.annealing import NoWorse


def assert_same_optimum(model, oracle):
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    status = solver.solve(oracle)
    assert status in (cp_model.OPTIMAL, cp_model.INFEASIBLE)
    best = round(solver.objective_value) if status == cp_model.OPTIMAL else None

    for result in (
        model.solve(),
        model.solve("lds"),
        model.solve("lns", steps=300, acceptance=NoWorse),
    ):
        assert result.objective == best
        assert result.status == ("infeasible" if best is None else "optimal")
        assert result.bound == best


def lists(values, size):
    return st.lists(values, min_size=size, max_size=size)


@given(lists(st.tuples(st.permutations(range(3)), lists(st.integers(1, 9), 3)), 4))
def test_job_shop(jobs):
    model, oracle = Model(), cp_model.CpModel()
    tasks = [(job, *task) for job, row in enumerate(jobs) for task in zip(*row, strict=True)]
    ours = [model.int_var(0, 108) for _ in tasks]
    theirs = [oracle.new_int_var(0, 108, "") for _ in tasks]
    for target, starts in [(model, ours), (oracle, theirs)]:
        for a, b in pairwise(range(len(tasks))):
            if tasks[a][0] == tasks[b][0]:
                target.add(starts[a] + tasks[a][2] <= starts[b])
    for machine in range(3):
        on = [at for at, task in enumerate(tasks) if task[1] == machine]
        model.no_overlap([ours[at] for at in on], [tasks[at][2] for at in on])
        oracle.add_no_overlap(
            oracle.new_fixed_size_interval_var(theirs[at], tasks[at][2], "") for at in on
        )
    model.minimise(model.maximum(s + task[2] for s, task in zip(ours, tasks, strict=True)))
    end = oracle.new_int_var(0, 120, "")
    oracle.add_max_equality(end, [s + task[2] for s, task in zip(theirs, tasks, strict=True)])
    oracle.minimize(end)

    assert_same_optimum(model, oracle)


@given(lists(st.integers(1, 3), 4), lists(st.integers(0, 3), 4), lists(st.integers(-2, 4), 4))
def test_weighted_starts_on_a_cumulative_resource(durations, demands, weights):
    model, oracle = Model(), cp_model.CpModel()
    ours = [model.int_var(0, 6) for _ in durations]
    theirs = [oracle.new_int_var(0, 6, "") for _ in durations]
    model.cumulative(ours, durations, demands, 3)
    spans = map(oracle.new_fixed_size_interval_var, theirs, durations, "abcd")
    oracle.add_cumulative(list(spans), demands, 3)
    model.minimise(sum(w * s for w, s in zip(weights, ours, strict=True)))
    oracle.minimize(sum(w * s for w, s in zip(weights, theirs, strict=True)))

    assert_same_optimum(model, oracle)


@given(lists(lists(st.integers(-9, 9), 4), 4), st.integers(0, 9))
def test_assignment_with_a_side_constraint(profits, limit):
    model, oracle = Model(), cp_model.CpModel()
    ours = [model.int_var(0, 3) for _ in profits]
    theirs = [oracle.new_int_var(0, 3, "") for _ in profits]
    gains = [oracle.new_int_var(-9, 9, "") for _ in profits]
    model.all_different(ours)
    oracle.add_all_different(theirs)
    for target, xs in [(model, ours), (oracle, theirs)]:
        target.add(2 * xs[0] + 3 * xs[1] <= limit)
    for index, row, gain in zip(theirs, profits, gains, strict=True):
        oracle.add_element(index, row, gain)
    model.maximise(sum(map(model.element, profits, ours)))
    oracle.maximize(sum(gains))

    assert_same_optimum(model, oracle)


@given(lists(lists(st.integers(1, 9), 5), 5), lists(st.integers(0, 20), 4), st.integers(1, 3))
def test_routing_with_windows_and_no_triangle_inequality(times, opens, vehicles):
    model, oracle = Model(), cp_model.CpModel()
    routes = model.sequence_var(4, vehicles)
    model.transitions(routes, [model.int_var(at, at + 8) for at in opens], times, [1] * 4)
    model.minimise(model.length(routes, times))
    starts = [*(oracle.new_int_var(at, at + 8, "") for at in opens), -1]
    arcs = {arc: oracle.new_bool_var("") for arc in permutations(range(5), 2)}
    oracle.add_multiple_circuit([(4 - a, 4 - b, used) for (a, b), used in arcs.items()])
    oracle.add(sum(arcs[4, node] for node in range(4)) <= vehicles)
    for (a, b), used in arcs.items():
        if b < 4:
            oracle.add(starts[a] + 1 + times[a][b] <= starts[b]).only_enforce_if(used)
    oracle.minimize(sum(times[a][b] * used for (a, b), used in arcs.items()))

    assert_same_optimum(model, oracle)
