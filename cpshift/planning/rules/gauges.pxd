cimport cython

from cpshift.kernel.trail cimport Int
from cpshift.planning.rules.candidate cimport CandidateTimetable
from cpshift.planning.rules.selectors cimport Selector

cdef Int _FOREVER


cdef class Gauge:
    cdef readonly Selector spans
    cdef Int opens, closes, plus, minus

    cdef double measure(self, CandidateTimetable candidate, Int first, Int last) noexcept
    cdef double share(self, Int at) noexcept
    @cython.final
    cdef bint counts(self, Int at) noexcept


cdef class TotalGauge(Gauge):
    cdef double[::1] _values

    cdef double share(self, Int at) noexcept


cdef class TravelGauge(Gauge):
    cdef double share(self, Int at) noexcept


cdef class MinutesGauge(Gauge):
    @cython.locals(minutes=Int)
    cdef double measure(self, CandidateTimetable candidate, Int first, Int last) noexcept
    cdef double share(self, Int at) noexcept


cdef class DistinctGauge(Gauge):
    cdef Int[::1] _at, _labels, _seen_in
    cdef Int _round

    @cython.locals(count=Int)
    cdef double measure(self, CandidateTimetable candidate, Int first, Int last) noexcept


cdef class ChangesGauge(Gauge):
    cdef Int[::1] _labels

    @cython.locals(count=Int, before=Int)
    cdef double measure(self, CandidateTimetable candidate, Int first, Int last) noexcept


cdef class ExtentGauge(Gauge):
    cdef bint _has_start, _has_end

    @cython.locals(opener=Int, closer=Int)
    cdef double measure(self, CandidateTimetable candidate, Int first, Int last) noexcept


cdef class OptionGauge(Gauge):
    cdef double[::1] _values

    cdef double measure(self, CandidateTimetable candidate, Int first, Int last) noexcept
