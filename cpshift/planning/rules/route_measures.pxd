cimport cython

from cpshift.kernel.trail cimport Int
from cpshift.planning.rules.candidate cimport CandidateTimetable
from cpshift.planning.rules.measure cimport Measure

cdef double _ROUNDING


cdef class RouteMeasure(Measure):
    cdef double limit

    cpdef double amount(self, CandidateTimetable candidate) except? -1
    cdef double excess(self, Int shift) except? -1
    cdef double total(self, Int shift) except? -1
    cdef Int following(self, Int piece) noexcept


cdef class Sum(RouteMeasure):
    cdef double[::1] _values

    cdef double total(self, Int shift) except? -1


cdef class TravelMinutes(RouteMeasure):
    cdef double total(self, Int shift) except? -1


cdef class Distinct(RouteMeasure):
    cdef Int[::1] _at, _labels, _seen_in
    cdef Int _round

    @cython.locals(count=Int)
    cdef double total(self, Int shift) except? -1


cdef class Changes(RouteMeasure):
    cdef Int[::1] _labels

    @cython.locals(count=Int)
    cdef double total(self, Int shift) except? -1


cdef class Successions(RouteMeasure):
    cdef Int[::1] _first, _then

    cdef double total(self, Int shift) except? -1
