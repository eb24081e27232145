from cpshift.kernel.engine cimport Propagator
from cpshift.kernel.trail cimport Int
from cpshift.planning.board cimport Board
from cpshift.planning.objective cimport ObjectiveTerm


cdef class ForcedOverlap(Propagator):
    cdef Board _board
    cdef ObjectiveTerm _minutes

    cpdef bint propagate(self, Int shift) except -1
