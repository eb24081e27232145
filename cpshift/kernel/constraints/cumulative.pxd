cimport cython

from cpshift.kernel.domains cimport Domains
from cpshift.kernel.engine cimport Propagator
from cpshift.kernel.sorting cimport SortedIndexes
from cpshift.kernel.trail cimport Int


cdef class Cumulative(Propagator):
    cdef Domains _domains
    cdef Int _size, _capacity, _stretches
    cdef Int[::1] _starts, _durations, _demands, _own, _time, _height
    cdef SortedIndexes _events

    cpdef bint propagate(self, Int key) except -1
    @cython.locals(times=Int, height=Int, peak=Int)
    cdef Int _build_profile(self) noexcept
    cdef bint _fit(self, Int task) noexcept
    cdef bint _blocks(self, Int stretch, Int task, Int start, Int end, Int room) noexcept
