from hypothesis import given
from hypothesis import strategies as st

from cpshift.kernel import Engine, Masks, Propagator, Random, Ranges, Sequences, Sets

UNIVERSE = 130  # three words
values = st.integers(0, UNIVERSE - 1)
subsets = st.sets(values) | st.sets(values).map(lambda gone: set(range(UNIVERSE)) - gone)


def test_a_range_narrows_until_it_would_be_empty():
    ranges = Ranges(Engine(), [0], [9])

    assert ranges.at_least(0, 3)
    assert ranges.at_most(0, 5)
    assert ranges.at_least(0, 1)
    assert (ranges.lo[0], ranges.hi[0]) == (3, 5)
    assert not ranges.at_least(0, 6)
    assert not ranges.at_most(0, 2)
    assert ranges.fix(0, 4)
    assert ranges.is_fixed(0)


class Gaps(Propagator):
    """x[first] + gap <= x[second] for each of a list of triples."""

    def __init__(self, engine, ranges, gaps):
        super().__init__(engine, 1)
        self.ranges, self.gaps, self.passes = ranges, gaps, 0
        self.schedule(0)

    def propagate(self, key):
        before = None
        while before != (before := (list(self.ranges.lo), list(self.ranges.hi))):
            self.passes += 1
            for gap in self.gaps:
                if not (self.ranges.push_later(*gap) and self.ranges.push_earlier(*gap)):
                    return False
        return True


def test_a_cycle_fails_at_once_instead_of_creeping():
    engine = Engine()
    gaps = Gaps(engine, Ranges(engine, [0, 0], [10**12] * 2), [(0, 1, 5), (1, 0, -4)])

    assert not engine.fixpoint()
    assert gaps.passes <= 3


@given(st.lists(st.tuples(st.integers(0, 3), st.integers(0, 3), st.integers(-6, 4)), max_size=8))
def test_only_true_cycles_are_taken_for_cycles(gaps):
    earliest = [0] * 4  # by Bellman and Ford
    for _ in range(4):
        for first, second, gap in gaps:
            earliest[second] = max(earliest[second], earliest[first] + gap)
    feasible = all(earliest[first] + gap <= earliest[second] for first, second, gap in gaps)
    engine = Engine()
    ranges = Ranges(engine, [0] * 4, [10**12] * 4)
    Gaps(engine, ranges, gaps)

    assert engine.fixpoint() == feasible
    assert not feasible or list(ranges.lo) == earliest


@given(st.integers(0, UNIVERSE), subsets, subsets, values)
def test_a_set_domain_behaves_as_a_set(size, kept, other, value):
    sets, masks = Sets(Engine(), 2, UNIVERSE), Masks(UNIVERSE)
    mask, other_mask = masks.add(kept), masks.add(other)
    sets.reset(1, size)
    expected = set(range(size)) & kept

    assert sets.keep(1, masks, mask) == bool(expected)
    expected.discard(value)
    assert sets.remove(1, value) == bool(expected)
    assert sets.to_list(1) == sorted(expected)
    assert sets.first_from(1, value) == min((v for v in expected if v >= value), default=-1)
    assert sets.first_in(1, masks, mask, other_mask, mask) == min(expected & other, default=-1)
    assert masks.first_common(mask, other_mask, mask) == min(kept & other, default=-1)
    assert sets.is_within(1, masks, other_mask) == (expected <= other)
    assert sets.to_list(0) == []


def test_a_set_is_fixed_only_to_a_member():
    sets = Sets(Engine(), 1, UNIVERSE)
    sets.reset(0, 100)

    assert not sets.fix(0, 100)
    assert not sets.is_fixed(0)
    assert sets.fix(0, 63)
    assert sets.is_fixed(0)
    assert sets.to_list(0) == [63]


def test_a_node_is_inserted_or_excluded_once():
    engine = Engine()
    sequences = Sequences(engine, 4, 2)
    empty = engine.trail.snapshot()

    assert sequences.insert(0, sequences.head(1))
    assert sequences.insert(1, sequences.head(1))
    assert sequences.insert(2, 1)
    assert sequences.exclude(3)
    assert sequences.members(1) == [1, 2, 0]
    assert not sequences.insert(3, 0)
    assert not sequences.insert(2, sequences.head(0))
    assert not sequences.exclude(0)
    sequences.reset(2)
    assert sequences.members(1) == [1, 0]
    assert not sequences.insert(2, 3)
    engine.undo(0)
    assert engine.trail.snapshot() == empty


def test_random_numbers_are_even_and_follow_the_seed():
    a, b, c = Random(1), Random(1), Random(2)
    draws = [a.below(4) for _ in range(4000)]

    assert draws == [b.below(4) for _ in range(4000)]
    assert draws != [c.below(4) for _ in range(4000)]
    assert all(900 < draws.count(value) < 1100 for value in range(4))
