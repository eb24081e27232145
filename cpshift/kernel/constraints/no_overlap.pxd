cimport cython

from cpshift.kernel.domains cimport Domains
from cpshift.kernel.engine cimport Propagator
from cpshift.kernel.sorting cimport SortedIndexes
from cpshift.kernel.trail cimport Cells, Int

cdef Int _LONG_AGO


cdef class NoOverlap(Propagator):
    cdef readonly Int size
    cdef readonly Int[::1] starts, durations
    cdef readonly bint is_ranked
    cdef Domains _domains
    cdef Cells _precedes
    cdef SortedIndexes _forward, _mirrored
    cdef Int[::1] _latest_end, _length, _raised

    cpdef void order(self, Int first, Int second) noexcept
    cdef bint precedes(self, Int first, Int second) noexcept
    cpdef bint propagate(self, Int key) except -1
    cdef bint _push_ordered_pairs(self) noexcept
    @cython.locals(tasks=SortedIndexes, holds=bint)
    cdef bint _filter(self, bint is_mirrored) noexcept
    @cython.locals(is_decided=bint, done=Int)
    cdef void _detect_precedences(self, SortedIndexes tasks, Int task, bint is_mirrored) noexcept
    @cython.locals(all_done=Int, done=Int, end=Int, work_left=Int)
    cdef bint _find_edges(self, SortedIndexes tasks, Int deadline) noexcept
