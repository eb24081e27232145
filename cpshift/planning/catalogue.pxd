cimport cython

from cpshift.kernel.sets cimport Masks, Sets
from cpshift.kernel.trail cimport Int


@cython.final
cdef class _ThresholdIndex:
    cdef Int[::1] _rungs, _first, _top

    cdef Int mask(self, Int day, Int value) noexcept


@cython.final
cdef class Catalogue:
    cdef readonly Int days, widest_day, longest, most_breaks
    cdef readonly Int[::1] first, start, end, cost
    cdef readonly Int[::1] first_break, break_earliest, break_latest, break_length, break_gap
    cdef readonly Masks masks
    cdef Int _first, _last
    cdef _ThresholdIndex _early, _late, _roomy
    cdef Int[::1] _opens, _closes

    cpdef Int first_day_open_at(self, Int minute) noexcept
    cpdef bint opens_by(self, Int day, Int minute) noexcept
    cpdef Int cheapest(self, Int day, Int leave, Int back, Int busy) noexcept
    cpdef Int cheapest_in(self, Sets sets, Int var, Int day, Int leave, Int back, Int busy) noexcept
    cpdef bint narrow(self, Sets sets, Int var, Int day, Int leave, Int back, Int busy) noexcept
    cpdef Int breaks(self, Int option) noexcept
    cdef Int _starting_by(self, Int day, Int leave) noexcept
    cdef Int _lasting_until(self, Int day, Int back) noexcept
    cdef Int _with_room_for(self, Int day, Int busy) noexcept
