"""Misuse gets an error with a remedy, before compiled code sees it."""

import numpy as np
import pytest

from cpshift.cp import CustomConstraint, Model, ModelError

STRANGER = Model().int_var(0, 1)
SQUARE = [[0, 1], [1, 0]]


class Hasty(CustomConstraint):
    def propagate(self, x):
        return x.value > 0


class Forgetful(Hasty):
    def __init__(self):
        pass


def after(*steps):
    return steps[-1]


@pytest.mark.parametrize(
    ("misuse", "words"),
    [
        (lambda m, x: m.int_var(3, 2), "no value from 3 to 2"),
        (lambda m, x: m.int_var_of([]), "no values"),
        (lambda m, x: m.int_var(0, 2.5), "2.5; give a whole number"),
        (lambda m, x: m.int_var(0, 2**64), "overflow 64 bits"),
        (lambda m, x: 0.5 * x, "whole number"),
        (lambda m, x: x <= 1.5, "whole number"),
        (lambda m, x: x * x, "not linear"),
        (lambda m, x: x / 2, "linear"),
        (lambda m, x: x + STRANGER, "another model"),
        (lambda m, x: m.add(STRANGER <= 1), "another model"),
        (lambda m, x: m.all_different([x, STRANGER]), "another model"),
        (lambda m, x: m.add(Hasty([STRANGER])), "another model"),
        (lambda m, x: m.subset(m.set_var([1]), Model().set_var([1])), "another model"),
        (lambda m, x: m.length(Model().sequence_var(2), SQUARE), "another model"),
        (lambda m, x: m.solve()[STRANGER], "another model"),
        (lambda m, x: 1 if x == 1 else 0, "neither true nor false"),
        (lambda m, x: m.add(0 <= x <= 1), "neither true nor false"),
        (lambda m, x: x + (x == 1), "holds"),
        (lambda m, x: [4, 5][x], "element"),
        (lambda m, x: m.add(x), "no constraint"),
        (lambda m, x: m.add(2**59 * x <= 1), "overflow 64 bits"),
        (lambda m, x: m.minimise(2**70 * x), "overflow 64 bits"),
        (lambda m, x: m.no_overlap([x, x], [2**60, 2**60]), "overflow 64 bits"),
        (lambda m, x: m.element([1, 2], x), "from 0 to 3, but there are 2"),
        (lambda m, x: m.element([1, 2, 3, 4], x - 1), "from -1 to 2"),
        (lambda m, x: m.maximum([]), "at least one"),
        (lambda m, x: m.all_different(x), "give a list"),
        (lambda m, x: m.no_overlap([x, x], [1]), "1 durations; give 2"),
        (lambda m, x: m.cumulative([x], [1], [-1], 1), "0 or more"),
        (lambda m, x: m.member(1, x), "give a SetVar"),
        (lambda m, x: m.sequence_var(2, 0), "at least 1"),
        (lambda m, x: m.sequence_var(2, optional=[2]), "numbered from 0"),
        (lambda m, x: m.sequence_var(2).route_of(-1), "numbered from 0"),
        (lambda m, x: m.length(m.sequence_var(4), SQUARE), "has 2 rows"),
        (lambda m, x: m.length(m.sequence_var(2), [[0, 1], [1]]), "1 entries"),
        (lambda m, x: m.length(m.sequence_var(2), [[0, -1], [1, 0]]), "at least 0"),
        (lambda m, x: m.transitions(m.sequence_var(2), [x], SQUARE), "1 starts; give 2"),
        (lambda m, x: m.add(Forgetful()), "super"),
        (lambda m, x: m.add(CustomConstraint(x)), "propagate"),
        (lambda m, x: after(m.add(Hasty(x)), m.solve()), "is_fixed"),
        (lambda m, x: m.branch_on([x], "best"), "give one of"),
        (lambda m, x: m.solve("tabu"), "give one of"),
        (lambda m, x: m.solve(steps=5), "no effect"),
        (lambda m, x: m.solve(time_limit=float("nan")), "seconds"),
        (lambda m, x: m.solve("lns", steps=5), "objective"),
        (lambda m, x: after(m.minimise(x), m.solve("lns")), "time_limit or steps"),
        (lambda m, x: m.solutions(0), "at least 1"),
        (lambda m, x: after(m.add(x > 3), m.solve()[x]), "status is infeasible"),
        (lambda m, x: m.solve()[after(m.bool_var(), m.bool_var())], "solve again"),
    ],
)
def test_misuse(misuse, words):
    model = Model()

    with pytest.raises(ModelError, match=words):
        misuse(model, model.int_var(0, 3))


def test_endless_creeping_is_reported_before_it_fills_the_memory(monkeypatch):
    monkeypatch.setattr("cpshift.cp.store._MOST_TRAIL_PER_FIXPOINT", 1000)
    model = Model()
    x, y, z = (model.int_var(1, 10**15) for _ in range(3))
    model.add(x + z <= y)
    model.add(y + z <= x)

    with pytest.raises(ModelError, match="creeping"):
        model.solve()


def test_numpy_integers_are_whole_numbers():
    model = Model()
    xs = [model.int_var(*np.array([0, 5])) for _ in range(2)]
    model.add(np.int64(7) >= np.array([2, 3]) @ np.array(xs, dtype=object))
    model.maximise(np.int64(2) * xs[1] + xs[0])

    assert model.solve().objective == 4


def test_the_largest_numbers_are_exact():
    class Far(CustomConstraint):
        def propagate(self, x):
            x.at_most(10**30)
            x.remove(-(10**30))

    model = Model()
    starts = [model.int_var(-(2**60), 2**60) for _ in range(2)]
    model.no_overlap(starts, [2**59, 2**59])
    model.all_different(starts)
    model.add(Far(starts[0]))
    model.minimise(model.maximum(starts))

    assert model.solve().objective == -(2**59)
