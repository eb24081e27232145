cimport cython

from cpshift.kernel.trail cimport Int
from cpshift.planning.rules.candidate cimport CandidateTimetable
from cpshift.planning.rules.evaluator cimport RuleEvaluator

cdef double _ROUNDING


cdef class RouteEvaluator(RuleEvaluator):
    cdef double limit

    cpdef double amount(self, CandidateTimetable candidate) except? -1
    cdef double excess(self, Int shift) except? -1
    cdef double total(self, Int shift) except? -1
    cdef Int following(self, Int piece) noexcept


cdef class Sum(RouteEvaluator):
    cdef double[::1] _values

    cdef double total(self, Int shift) except? -1


cdef class TravelMinutes(RouteEvaluator):
    cdef double total(self, Int shift) except? -1


cdef class Distinct(RouteEvaluator):
    cdef Int[::1] _at, _labels, _seen_in
    cdef Int _round

    @cython.locals(count=Int)
    cdef double total(self, Int shift) except? -1


cdef class Changes(RouteEvaluator):
    cdef Int[::1] _labels

    @cython.locals(count=Int)
    cdef double total(self, Int shift) except? -1


cdef class Successions(RouteEvaluator):
    cdef Int[::1] _first, _then

    cdef double total(self, Int shift) except? -1
