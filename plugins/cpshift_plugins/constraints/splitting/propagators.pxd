cimport cython

from cpshift.kernel.branching cimport Choices
from cpshift.kernel.ranges cimport Ranges
from cpshift.kernel.sequences cimport Sequences
from cpshift.kernel.trail cimport Cells, Int
from cpshift.planning.insertion cimport Insertion
from cpshift.planning.objective cimport ObjectiveTerm
from cpshift.planning.neighbourhood cimport Neighbourhood
from cpshift.planning.timeline cimport Timeline

cdef Int _FOREVER, _PASS, _FIX_RUN, _MOST_SHORTENED
cdef double _RELEASE_NEIGHBOUR, _ALLOW_SLIVERS, _REFUSED


cdef class Cutting(Insertion):
    cdef Int[::1] _shortest, _longest
    cdef Sequences _parts
    cdef Ranges _run
    cdef Cells _passed
    cdef ObjectiveTerm _count
    cdef Timeline _timeline
    cdef Int _gap_start, _gap_end, _start, _end
    cdef double _minute_value, _rise
    cdef bint _slivers, _cuts_at_random, _overlap, _has_rules

    cpdef bint handles(self, Int seat) except -1
    cpdef bint branch(self, Choices choices) except -1
    cpdef bint apply(self, Int after, Int day, Int start, Int length) except -1
    cpdef Int adopt(self, Int seat, Int after, Int day, Int start, Int length)
    cpdef void offer(self, Choices choices, Int shift, Int day, Int after)
    cpdef void widen(self, Neighbourhood neighbourhood) noexcept
    cpdef void released(self, Neighbourhood neighbourhood) noexcept
    cdef Int _seat(self) noexcept
    cdef Int _end_of(self, Int part) noexcept
    cdef Int _spare_part(self, Int seat) noexcept
    cdef void _find_gap(self, Int seat) noexcept
    cdef Int _gap_minutes(self, Int seat) noexcept
    cdef void _pass_until(self, Int seat, Int minute) noexcept
    cdef Int _add_part(self, Int seat, Int after, Int day, Int start, Int length) noexcept
    cdef void _remove_part(self, Int part) noexcept
    cdef bint _hold_in_run(self, Int seat, Int start, Int length) noexcept
    @cython.locals(beside=bint)
    cdef void _add_beside_gaps(self, Neighbourhood neighbourhood, Int seat) noexcept
    @cython.locals(allowed=bint, best_start=Int, best_length=Int, best_wage=Int)
    cdef void _offer_best_cut(
        self, Choices choices, Int shift, Int day, Int after, Int cheapest, double surcharge
    ) noexcept
    @cython.locals(tried=list, shortened=Int, after=Int, day=Int, start=Int, length=Int)
    cdef void _cut_for_rules(self, Choices choices, Int first)
    cdef bint _shorten(self, Int after, Int day, Int start, Int end, double harm) except -1
    cdef double _harm(self, Int after, Int day, Int start, Int length) except? -1
    cdef (Int, Int) _any_part(self, Int start, Int length) noexcept
    cdef bint _trim(self, Int start, Int end) noexcept
