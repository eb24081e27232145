from cpshift.kernel.trail cimport Int
from cpshift.planning.rules.candidate cimport CandidateTimetable
from cpshift.planning.rules.evaluator cimport RuleEvaluator

cdef double _ROUNDING


cdef class ByOption(RuleEvaluator):
    cdef double[::1] _amounts

    cpdef double amount(self, CandidateTimetable candidate) except? -1


cdef class LeastWork(RuleEvaluator):
    cdef double[::1] _minutes

    cpdef double amount(self, CandidateTimetable candidate) except? -1


cdef class ContinuousWork(RuleEvaluator):
    cdef Int _limit, _pause

    cpdef double amount(self, CandidateTimetable candidate) except? -1


cdef class GapAfter(RuleEvaluator):
    cdef Int[::1] _minutes

    cpdef double amount(self, CandidateTimetable candidate) except? -1
    cpdef void request_times(self, CandidateTimetable candidate) noexcept
    cdef Int _needs(self, CandidateTimetable candidate, Int at) noexcept


cdef class Margins(RuleEvaluator):
    cdef Int _first, _last
    cdef bint _only_breaks

    cpdef double amount(self, CandidateTimetable candidate) except? -1
    cpdef void request_times(self, CandidateTimetable candidate) noexcept
