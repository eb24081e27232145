cimport cython

from cpshift.kernel.trail cimport Int
from cpshift.planning.board cimport Board
from cpshift.planning.rules.candidate cimport CandidateTimetable

cdef Int _CACHE_SIZE, _ASPECTS
cdef double _TINY, _DEAREST, _BREACH_UNITS

cpdef Int breach_of(double amount) noexcept
cpdef Int price_of(double amount, double unit_price, double dearest) noexcept


cdef class RuleEvaluator:
    cdef readonly Board board
    cdef readonly object rule
    cdef public Int aspects, suspect
    cdef readonly Int scope, effort
    cdef readonly bint hard, monotone, firm
    cdef public bint enabled, steers, spaces_tasks
    cdef public double unit_price
    cdef readonly double dearest
    cdef readonly Int[::1] covers

    cpdef double amount(self, CandidateTimetable candidate) except? -1
    cpdef void request_times(self, CandidateTimetable candidate) noexcept


cdef class OptionEvaluator(RuleEvaluator):
    cdef readonly double[::1] amounts

    cpdef double amount(self, CandidateTimetable candidate) except? -1


cdef class CheckEvaluator(RuleEvaluator):
    cdef dict _known, _task_index
    cdef list _readings

    @cython.locals(known=tuple, read=Int)
    cpdef double amount(self, CandidateTimetable candidate) except? -1
    cdef tuple _check(self, CandidateTimetable candidate)
