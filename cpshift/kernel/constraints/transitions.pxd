cimport cython

from cpshift.kernel.constraints.arcs cimport ArcMatrix
from cpshift.kernel.constraints.sequence_times cimport SequenceTimes
from cpshift.kernel.constraints.visits cimport Visits
from cpshift.kernel.trail cimport Int


cdef class Transitions(SequenceTimes):
    cdef Visits _visits
    cdef ArcMatrix _arcs
    cdef Int _closes

    cpdef bint propagate(self, Int key) except -1
    cpdef bint fits(self, Int node, Int after) noexcept
    cdef Int _gap(self, Int first, Int second) noexcept
