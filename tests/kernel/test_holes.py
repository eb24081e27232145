"""`Domains` against Python's sets, for both ways to keep holes."""

from hypothesis import given
from hypothesis import strategies as st

from cpshift.kernel import Engine
from cpshift.kernel.domains import Domains

VALUES = st.integers(-70, 70)


@given(st.lists(VALUES, max_size=60), VALUES, VALUES, st.booleans())
def test_a_domain_is_its_set_of_values_and_undoes(holes, lo, hi, with_bits):
    engine = Engine()
    domains = Domains(engine, [0, -65], [5, 65], [True, with_bits], bool)
    before = engine.trail.snapshot()
    members = [value for value in range(max(lo, -65), min(hi, 65) + 1) if value not in holes]

    assert all(domains.remove(1, hole) for hole in holes)
    assert domains.narrow(1, lo, hi) == bool(members)
    if members:
        assert [value for value in range(-70, 71) if domains.contains(1, value)] == members
        assert (domains.lo[1], domains.hi[1]) == (members[0], members[-1])
        assert domains.size(1) == len(members)
    engine.undo(0)
    assert engine.trail.snapshot() == before
