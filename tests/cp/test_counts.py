"""Every propagator against brute force: the same solutions, each found once."""

import operator
from itertools import combinations, pairwise, permutations, product

import pytest
from hypothesis import given
from hypothesis import strategies as st

from cpshift.cp import CustomConstraint, Model

OPERATORS = [operator.le, operator.lt, operator.ge, operator.gt, operator.eq, operator.ne]
SMALL = st.integers(-3, 3)


def domains(count, values=st.integers(-3, 5), most=4):  # noqa: B008
    return st.lists(st.sets(values, min_size=1, max_size=most), min_size=count, max_size=count)


def variables(choices):
    model = Model()
    return model, [model.int_var_of(values) for values in choices]


def assert_solutions(model, read, expected):
    found = model.solutions()

    assert sorted(tuple(solution[read]) for solution in found) == sorted(expected)
    assert found.is_complete
    assert model.solve().status == found.status == ("feasible" if found.count else "infeasible")


def assert_relation(model, xs, choices, holds):
    assert_solutions(model, xs, [values for values in product(*choices) if holds(*values)])


def dot(coefficients, values):
    return sum(map(operator.mul, coefficients, values))


ROWS = st.tuples(st.tuples(SMALL, SMALL, SMALL), st.sampled_from(OPERATORS), st.integers(-6, 6))


@given(domains(3), st.lists(ROWS, min_size=1, max_size=2), st.sampled_from([1, 10**12]))
def test_linear(choices, rows, scale):
    choices = [{scale * value for value in values} for values in choices]
    model, xs = variables(choices)
    for row, compare, limit in rows:
        model.add(compare(dot(row, xs), scale * limit))

    assert_relation(
        model, xs, choices, lambda *v: all(op(dot(row, v), scale * n) for row, op, n in rows)
    )


@given(
    domains(3),
    st.lists(st.tuples(st.permutations(range(3)), st.sampled_from(OPERATORS), SMALL), max_size=4),
)
def test_differences(choices, arcs):
    model, xs = variables(choices)
    for (a, b, _), compare, gap in arcs:
        model.add(compare(xs[a] + gap, xs[b]))

    assert_relation(
        model, xs, choices, lambda *v: all(op(v[a] + gap, v[b]) for (a, b, _), op, gap in arcs)
    )


@given(domains(3), ROWS, st.booleans())
def test_holds(choices, row, truth_first):
    coefficients, compare, limit = row
    model, xs = variables(choices)
    truth = model.holds(compare(dot(coefficients, xs), limit))
    if truth_first:
        model.branch_on([truth])

    expected = [(*v, compare(dot(coefficients, v), limit)) for v in product(*choices)]
    assert_solutions(model, [*xs, truth], expected)


@given(
    domains(5, st.integers(0, 5)),
    st.lists(st.tuples(st.integers(0, 4), st.integers(-1, 1)), max_size=5, unique=True),
    st.sampled_from([1, 2**40]),
)
def test_all_different(choices, terms, scale):
    choices = [{scale * value for value in values} for values in choices]
    model, xs = variables(choices)
    model.all_different(xs[at] + scale * offset for at, offset in terms)

    assert_relation(
        model, xs, choices, lambda *v: len({v[at] + scale * n for at, n in terms}) == len(terms)
    )


@given(domains(4), st.sets(st.integers(0, 3), min_size=1), SMALL)
def test_element(choices, positions, constant):
    model, xs = variables([*choices, positions])
    a, b, c, result, index = xs
    model.add(model.element([a, constant, b, c + index], index) == result)

    assert_relation(
        model, xs, [*choices, positions], lambda a, b, c, r, i: [a, constant, b, c + i][i] == r
    )


@given(domains(5))
def test_maximum_and_minimum(choices):
    model, xs = variables(choices)
    model.add(model.maximum(xs[:3]) == xs[3])
    model.add(model.minimum(xs[:3]) <= xs[4])

    assert_relation(model, xs, choices, lambda *v: max(v[:3]) == v[3] and min(v[:3]) <= v[4])


def peak(starts, durations, demands):
    tasks = list(zip(starts, durations, demands, strict=True))
    return max(sum(h for s, d, h in tasks if s <= moment < s + d) for moment in starts)


WINDOWS = st.builds(lambda a, n: range(a, a + n), st.integers(-2, 7), st.integers(1, 5))


@given(st.lists(WINDOWS, min_size=4, max_size=4), domains(4, st.integers(0, 4), most=2))
def test_no_overlap(windows, lengths):
    lengths[2:] = [{max(values)} for values in lengths[2:]]
    model, xs = variables(windows + lengths)
    model.no_overlap(xs[:4], xs[4:])

    assert_relation(model, xs, windows + lengths, lambda *v: peak(v[:4], v[4:], [1] * 4) <= 1)


@given(st.lists(WINDOWS, min_size=4, max_size=4), domains(9, st.integers(0, 4), most=2))
def test_cumulative(windows, amounts):
    amounts = [values if at % 4 == 0 else {max(values)} for at, values in enumerate(amounts)]
    model, xs = variables(windows + amounts)
    model.cumulative(xs[:4], xs[4:8], xs[8:12], xs[12])

    assert_relation(model, xs, windows + amounts, lambda *v: peak(v[:4], v[4:8], v[8:12]) <= v[12])


def subsets(universe):
    return [set(s) for size in range(len(universe) + 1) for s in combinations(universe, size)]


@given(st.lists(st.sets(st.integers(0, 3), max_size=3), min_size=3, max_size=3), st.integers(0, 2))
def test_sets(universes, size):
    model = Model()
    a, b, c = (model.set_var(universe) for universe in universes)
    x = model.int_var(-1, 4)
    model.subset(a, b)
    model.disjoint([a, c])
    model.member(x, b)
    model.add(c.size <= size)

    found = [(*map(sorted, s[a, b, c]), s[x]) for s in model.solutions()]

    assert sorted(found) == sorted(
        (sorted(a), sorted(b), sorted(c), x)
        for a, b, c in product(*map(subsets, universes))
        for x in b
        if a <= b and not a & c and len(c) <= size
    )


def deals(nodes, routes, optional):
    """Every value of a sequence variable."""
    for places in product(range(-1, routes), repeat=nodes):
        if all(place >= 0 or node in optional for node, place in enumerate(places)):
            groups = [[n for n in range(nodes) if places[n] == route] for route in range(routes)]
            for deal in product(*map(permutations, groups)):
                yield [list(route) for route in deal]


def matrices(size):
    row = st.lists(st.integers(0, 5), min_size=size, max_size=size)
    return st.lists(row, min_size=size, max_size=size)


def legs(deal, matrix, nodes):
    depot = [nodes] if len(matrix) > nodes else []
    return [leg for route in deal if route for leg in pairwise(depot + route + depot)]


OPTIONAL = st.sets(st.integers(0, 2))


@given(matrices(4) | matrices(5), st.integers(1, 2), OPTIONAL, st.integers(0, 15))
def test_length(matrix, routes, optional, limit):
    model = Model()
    sequence = model.sequence_var(4, routes, optional=optional)
    length = model.length(sequence, matrix)
    model.add(length <= limit)
    model.add(sequence.route_of(0) != sequence.route_of(1) + 1)

    def route_of(deal, node):
        return next((number for number, route in enumerate(deal) if node in route), -1)

    expected = [
        (deal, total, route_of(deal, 2) >= 0)
        for deal in deals(4, routes, optional)
        if (total := sum(matrix[a][b] for a, b in legs(deal, matrix, 4))) <= limit
        and route_of(deal, 0) != route_of(deal, 1) + 1
    ]
    assert_solutions(model, [sequence, length, sequence.visited(2)], expected)


@given(
    matrices(3) | matrices(4),
    st.integers(1, 2),
    OPTIONAL,
    domains(3, st.integers(0, 12), most=3),
    st.lists(st.integers(0, 2), min_size=3, max_size=3),
    st.integers(8, 18),
)
def test_transitions(times, routes, optional, choices, durations, closes):
    model, starts = variables(choices)
    sequence = model.sequence_var(3, routes, optional=optional)
    model.transitions(sequence, starts, times, durations, closes=closes)

    def is_on_time(deal, at):
        ends = [*map(operator.add, at, durations), 0]
        return all(ends[route[-1]] <= closes for route in deal if route) and all(
            ends[a] + times[a][b] <= [*at, closes][b] for a, b in legs(deal, times, 3)
        )

    expected = [
        (deal, *at)
        for deal in deals(3, routes, optional)
        for at in product(*choices)
        if is_on_time(deal, at)
    ]
    assert_solutions(model, [sequence, *starts], expected)


class Product(CustomConstraint):
    def propagate(self, factors, result):
        a, b = factors
        reachable = {x * y for x in a for y in b}
        for value in result:
            if value not in reachable:
                result.remove(value)


@given(domains(3))
def test_a_custom_constraint_on_integers(choices):
    model, xs = variables(choices)
    model.add(Product([xs[0], xs[1] - 1], xs[2]))

    assert_relation(model, xs, choices, lambda a, b, c: a * (b - 1) == c)


class FirstOfEachRoute(CustomConstraint):
    def propagate(self, sequence, firsts):
        if sequence.is_fixed:
            wanted = {route[0] for route in sequence.routes if route}
            for node in wanted:
                firsts.include(node)
            for node in firsts.possible - wanted:
                firsts.exclude(node)


def test_a_custom_constraint_on_a_sequence_and_a_set():
    model = Model()
    sequence, firsts = model.sequence_var(3, 2), model.set_var([0, 1])
    model.add(FirstOfEachRoute(sequence, firsts))

    found = [(s[sequence], s[firsts]) for s in model.solutions()]

    expected = [(deal, {route[0] for route in deal if route}) for deal in deals(3, 2, ())]
    assert sorted(found) == sorted(pair for pair in expected if 2 not in pair[1])


@pytest.mark.parametrize(("size", "count"), [(1, 1), (3, 0), (6, 4), (8, 92)])
def test_queens(size, count):
    model, queens = variables([range(size)] * size)
    for slope in (-1, 0, 1):
        model.all_different(queen + slope * row for row, queen in enumerate(queens))

    assert model.count().count == count
