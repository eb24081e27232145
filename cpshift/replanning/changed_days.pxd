cimport cython

from cpshift.kernel.engine cimport Propagator
from cpshift.kernel.trail cimport Int
from cpshift.planning.board cimport Board
from cpshift.planning.objective cimport ObjectiveTerm


cdef class ChangedDays(Propagator):
    cdef readonly ObjectiveTerm term
    cdef Board _board
    cdef Int _price
    cdef Int[::1] _first, _task, _start, _length

    @cython.locals(is_old=bint)
    cpdef bint propagate(self, Int shift) except -1
    @cython.locals(is_alike=bint)
    cpdef bint had(self, Int shift, Int piece, Int earliest, Int latest) noexcept
    cdef bint _is_as_before(self, Int shift) noexcept
