cimport cython

from cpshift.kernel.constraints.taken_values cimport TakenValues
from cpshift.kernel.domains cimport Domains
from cpshift.kernel.engine cimport Propagator
from cpshift.kernel.sorting cimport SortedIndexes
from cpshift.kernel.trail cimport Cells, Int


cdef class AllDifferent(Propagator):
    cdef Domains _domains
    cdef Int _size
    cdef Int[::1] _variables, _offsets, _lo
    cdef TakenValues _taken
    cdef Cells _eliminated
    cdef SortedIndexes _by_hi

    cpdef bint propagate(self, Int key) except -1
    cdef bint _eliminate(self) noexcept
    cdef bint _avoid_hall_intervals(self) noexcept
    @cython.locals(inside=Int, last=Int, ends_inside=bint)
    cdef bint _avoid_intervals_from(self, Int first) noexcept
