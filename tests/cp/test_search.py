"""Statuses, limits and seeds."""

import math
import random
from itertools import combinations, pairwise

import pytest

from cpshift.cp import Model
from cpshift.runtime.annealing import Acceptance


def pigeons(count):
    """Infeasible, and without all-different it takes about `count` factorial nodes to see."""
    model = Model()
    for a, b in combinations([model.int_var(2, count) for _ in range(count)], 2):
        model.add(a != b)
    return model


def salesman(cities):
    """Cities on a circle, in a shuffled order. The shortest tour goes round."""
    angles = random.Random(1).sample(range(cities), cities)
    points = [(math.cos(a * math.tau / cities), math.sin(a * math.tau / cities)) for a in angles]
    distances = [[round(1000 * math.dist(a, b)) for b in points] for a in points]
    model = Model()
    tour = model.sequence_var(cities - 1)
    model.minimise(model.length(tour, distances))
    return model, tour, distances


def knapsack():
    source, model = random.Random(2), Model()
    items = [(model.bool_var(), source.randint(10, 60), source.randint(10, 60)) for _ in range(40)]
    model.add(sum(weight * x for x, weight, _ in items) <= 500)
    model.maximise(sum(worth * x for x, _, worth in items))
    best = [0] * 501
    for _, weight, worth in items:
        best = [
            max(b, best[at - weight] + worth) if at >= weight else b for at, b in enumerate(best)
        ]
    return model, [x for x, _, _ in items], best[500]


@pytest.mark.parametrize("time_limit", [0, 0.05])
@pytest.mark.parametrize("search", ["dfs", "lds", "lns"])
def test_a_time_limit_ends_a_search_without_a_claim(search, time_limit):
    model = pigeons(20)
    model.minimise(0)

    result = model.solve(search, time_limit=time_limit)

    assert (result.status, result.objective, bool(result)) == ("unknown", None, False)


def test_a_time_limit_ends_a_count_and_a_long_propagation():
    creeping = Model()
    x, y, z = (creeping.int_var(1, 10**15) for _ in range(3))
    creeping.add(x + z <= y)
    creeping.add(y + z <= x)

    for model in (pigeons(20), creeping):
        found = model.count(time_limit=0.01)
        assert (found.status, found.is_complete) == ("unknown", False)


def test_a_limit_on_solutions():
    model = Model()
    x = model.int_var(0, 10**9)

    found = model.solutions(3)

    assert [solution[x] for solution in found] == [0, 1, 2]
    assert (found.status, found.is_complete) == ("feasible", False)


def test_few_discrepancies_prove_nothing():
    model, _, best = knapsack()

    result = model.solve("lds", discrepancies=1)

    assert result.status == "feasible"
    assert result.objective <= best <= result.bound
    assert pigeons(6).solve("lds", discrepancies=1).status == "unknown"
    assert pigeons(6).solve("lds").status == "infeasible"


def test_a_wide_objective_is_not_improved_by_one_at_a_time():
    model = Model()
    x, y = model.int_var(0, 10**15), model.int_var(0, 10**15)
    model.add(3 * x <= y + 10**15)
    model.maximise(model.minimum([x, y]))

    result = model.solve()

    assert (result.status, result.objective) == ("optimal", 10**15 * 2 // 3)


def test_lns_comes_within_one_per_cent_of_the_best_knapsack():
    model, _, best = knapsack()

    first, improved = (model.solve("lns", steps=steps).objective for steps in (0, 300))

    assert first < 0.99 * best <= improved <= best


def test_lns_finds_the_tour_round_a_circle():
    model, tour, distances = salesman(25)

    result = model.solve("lns", steps=30)

    [route] = result[tour]
    assert result.objective == sum(distances[a][b] for a, b in pairwise([24, *route, 24]))
    assert result.objective == 25 * round(2000 * math.sin(math.pi / 25))


def test_a_seed_repeats_a_search_and_another_varies_it():
    model, xs, _ = knapsack()

    def run(seed):
        result = model.solve("lns", steps=10, seed=seed)
        return result[xs], result.nodes

    assert run(1) == run(1) != run(2)


def test_the_acceptance_criterion_is_asked_at_every_step():
    asked = []

    class Anything(Acceptance):
        def allowance(self, progress):
            asked.append(progress)
            return math.inf

    knapsack()[0].solve("lns", steps=4, acceptance=Anything)

    assert asked == [0, 0.25, 0.5, 0.75]


def test_branch_on_sets_the_order():
    model = Model()
    x, y = model.int_var(0, 1), model.int_var(0, 2)
    model.branch_on([y, x], "in_order", "max")

    assert [s[y, x] for s in model.solutions(3)] == [[2, 1], [2, 0], [1, 1]]


def test_a_model_can_be_extended_and_solved_again():
    model = Model()
    x = model.int_var(0, 9)
    model.maximise(x)
    first = model.solve()
    model.add(x != 9)

    assert (first[x], model.solve()[x], model.count().count) == (9, 8, 9)


def test_routes_that_a_constraint_tells_apart_are_all_tried():
    model = Model()
    sequence = model.sequence_var(1, 3)
    model.maximise(sequence.route_of(0))

    assert model.solve()[sequence] == [[], [], [0]]


def test_empty_models_and_constraints():
    model = Model()
    assert model.count().count == 1
    model.all_different([])
    model.no_overlap([], [])
    model.cumulative([], [], [], 0)
    model.add(sum([]) <= 3)
    nothing = model.sequence_var(0)
    model.transitions(nothing, [], [])
    model.minimise(model.length(nothing, [[4]]))

    assert (model.solve().status, model.solve().objective) == ("optimal", 0)
