"""The kernel knows nothing of shifts: here it solves n-queens and a TSP with time windows."""

import math
from itertools import pairwise, permutations, product

import pytest
from hypothesis import given
from hypothesis import strategies as st

from cpshift.kernel import (
    Brancher,
    Engine,
    Objective,
    Propagator,
    Ranges,
    Search,
    Sequences,
    Sets,
)

ALL = 10**9


class LowestFirst(Brancher):
    def __init__(self, sets, count):
        self.sets, self.count = sets, count

    def branch(self, choices):
        for var in range(self.count):
            if not self.sets.is_fixed(var):
                for value in self.sets.to_list(var):
                    choices.add(0, value, var, value)
                return True
        return False

    def apply(self, var, value, c, d):
        return self.sets.fix(var, value)


class Queen(Propagator):
    def __init__(self, engine, columns, size):
        super().__init__(engine, size)
        self.columns, self.size = columns, size
        columns.changed.subscribe(self)

    def propagate(self, row):
        column = self.columns.first(row)
        return not self.columns.is_fixed(row) or all(
            self.columns.remove(other, attacked)
            for other in range(self.size)
            for attacked in (column, column + other - row, column - other + row)
            if other != row and 0 <= attacked < self.size
        )


def free_variables(count, size):
    engine = Engine()
    sets = Sets(engine, count, size)
    for var in range(count):
        sets.reset(var, size)
    return engine, sets, Search(engine, [LowestFirst(sets, count)], Objective())


@pytest.mark.parametrize(("size", "solutions"), [(2, 0), (3, 0), (4, 2), (6, 4), (8, 92)])
def test_queens(size, solutions):
    engine, columns, search = free_variables(size, size)
    Queen(engine, columns, size)
    before, found = engine.trail.snapshot(), set()

    search.each(lambda: found.add(tuple(map(columns.first, range(size)))), ALL, ALL)

    assert len(found) == search.solutions == solutions
    assert search.complete
    assert engine.trail.snapshot() == before


@pytest.mark.parametrize("discrepancies", range(7))
def test_the_nth_choice_costs_n_minus_one_discrepancies(discrepancies):
    _, sets, search = free_variables(3, 3)
    found = []

    search.each(lambda: found.append(tuple(map(sets.first, range(3)))), discrepancies, ALL)

    assert found == [leaf for leaf in product(range(3), repeat=3) if sum(leaf) <= discrepancies]
    assert search.complete == (discrepancies == 6)


def test_the_failure_limit_ends_the_search():
    engine, columns, search = free_variables(8, 8)
    Queen(engine, columns, 8)

    search.each(lambda: None, ALL, 40)

    assert 0 < search.solutions < 92
    assert not search.complete


class Tour(Propagator):
    """Cities lie on a line; the last node, the head, is home."""

    def __init__(self, cities):
        super().__init__(Engine(), 1)
        self.place = [place for place, _, _ in cities] + [0]
        self.order = Sequences(self.engine, len(cities), 1)
        opens = [opens for _, opens, _ in cities] + [0]
        self.times = Ranges(self.engine, opens, [a + b for _, a, b in cities] + [0])
        self.order.changed.subscribe(self)

    def legs(self):
        stops = [self.order.head(0), *self.order.members(0)]
        return [(a, b, abs(self.place[a] - self.place[b])) for a, b in pairwise(stops)]

    def propagate(self, key):
        return all(self.times.push_later(*leg) for leg in self.legs())


class Anywhere(Brancher):
    """It promises no rise at all, and leaves the search to find the true order."""

    def __init__(self, order):
        self.order = order

    def branch(self, choices):
        city = self.order.size[0]
        if city == self.order.nodes:
            return False
        for after in [self.order.head(0), *self.order.members(0)]:
            choices.add(0, 0, city, after)
        return True

    def apply(self, city, after, c, d):
        return self.order.insert(city, after)


class Distance(Objective):
    def __init__(self, tour):
        self.tour = tour

    def value(self):
        return sum(length for _, _, length in self.tour.legs())


def salesman(cities):
    tour = Tour(cities)
    return tour, Search(tour.engine, [Anywhere(tour.order)], Distance(tour))


def brute_force(cities):
    best = math.inf
    for order in permutations(cities):
        time = here = distance = 0
        for place, opens, width in order:
            distance += abs(place - here)
            time, here = max(opens, time + abs(place - here)), place
            distance += math.inf if time > opens + width else 0
        best = min(best, distance)
    return best


@given(st.lists(st.tuples(st.integers(-9, 9), st.integers(0, 30), st.integers(0, 30)), max_size=5))
def test_branch_and_bound_equals_brute_force(cities):
    tour, search = salesman(cities)
    before, best = tour.engine.trail.snapshot(), brute_force(cities)

    assert not search.minimise(min(best, 999) - 1, ALL, ALL)
    assert tour.engine.trail.snapshot() == before
    assert search.minimise(math.inf, ALL, ALL) == (best < math.inf)
    assert best == math.inf or Distance(tour).value() == best


def test_a_choice_that_proves_dearer_than_promised_is_put_back():
    tour, search = salesman([(1, 0, 99), (2, 0, 99), (3, 0, 99)])

    assert search.minimise(math.inf, 0, ALL)
    assert tour.order.members(0) == [0, 1, 2]
