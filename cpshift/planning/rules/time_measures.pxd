from cpshift.kernel.trail cimport Int
from cpshift.planning.rules.candidate cimport CandidateTimetable
from cpshift.planning.rules.measure cimport Measure

cdef double _ROUNDING


cdef class ByOption(Measure):
    cdef double[::1] _amounts

    cpdef double amount(self, CandidateTimetable candidate) except? -1


cdef class LeastWork(Measure):
    cdef double[::1] _minutes

    cpdef double amount(self, CandidateTimetable candidate) except? -1


cdef class ContinuousWork(Measure):
    cdef Int _limit, _pause

    cpdef double amount(self, CandidateTimetable candidate) except? -1


cdef class GapAfter(Measure):
    cdef Int[::1] _minutes

    cpdef double amount(self, CandidateTimetable candidate) except? -1
    cpdef void request_times(self, CandidateTimetable candidate) noexcept
    cdef Int _needs(self, CandidateTimetable candidate, Int at) noexcept


cdef class Margins(Measure):
    cdef Int _first, _last
    cdef bint _only_breaks

    cpdef double amount(self, CandidateTimetable candidate) except? -1
    cpdef void request_times(self, CandidateTimetable candidate) noexcept
