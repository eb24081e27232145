from cpshift.kernel.engine cimport Propagator
from cpshift.kernel.trail cimport Int
from cpshift.planning.board cimport Board
from cpshift.planning.timeline cimport Timeline


cdef class BreaksFit(Propagator):
    cdef Board _board
    cdef Timeline _timeline

    cpdef bint propagate(self, Int lead) except -1
    cdef Int _cheapest_that_fits(self, Int shift, Int option) noexcept
