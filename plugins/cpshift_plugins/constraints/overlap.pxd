from cpshift.kernel.engine cimport Propagator
from cpshift.kernel.trail cimport Int
from cpshift.planning.board cimport Board
from cpshift.planning.ledger cimport Tally


cdef class ForcedOverlap(Propagator):
    cdef Board _board
    cdef Tally _minutes

    cpdef bint propagate(self, Int shift) except -1
