from hypothesis import given
from hypothesis import strategies as st

from cpshift.kernel import Bag, Cells, Trail
from cpshift.kernel.arrays import ints

writes = st.lists(st.tuples(st.integers(0, 4), st.integers(-(2**62), 2**62)), max_size=8)


def apply(cells, changes):
    for index, value in changes:
        cells.set(index, value)


@given(st.lists(writes, max_size=5))
def test_undo_restores_each_level_exactly(levels):
    trail = Trail()
    cells = Cells(trail, ints(5))
    history = []
    for changes in levels:
        history.append((trail.mark(), list(cells.values)))
        apply(cells, changes)

    for mark, values in reversed(history):
        trail.undo(mark)
        assert list(cells.values) == values


@given(writes, st.lists(st.lists(writes, max_size=3), min_size=1, max_size=3))
def test_rewind_returns_to_the_checkpoint_across_commits(first, excursions):
    trail = Trail()
    cells = Cells(trail, ints(5))
    apply(cells, first)
    trail.checkpoint()
    saved = trail.snapshot()

    for excursion in excursions:
        for changes in excursion:
            trail.commit()
            apply(cells, changes)
        trail.rewind()
        assert trail.snapshot() == saved


def test_the_trail_grows_as_needed():
    trail = Trail()
    cells = Cells(trail, ints(1))
    for _ in range(5000):
        cells.add(0, 1)

    assert cells.values[0] == 5000
    trail.undo(0)
    assert cells.values[0] == 0


@given(st.lists(st.tuples(st.booleans(), st.integers(0, 5))))
def test_a_bag_behaves_as_a_set(changes):
    bag, expected = Bag(Trail(), 6), set()
    for add, item in changes:
        (bag.add if add else bag.discard)(item)
        (expected.add if add else expected.discard)(item)

        assert sorted(bag.to_list()) == sorted(expected)
        assert bag.contains(item) == add
