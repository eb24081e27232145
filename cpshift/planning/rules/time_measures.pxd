from cpshift.kernel.trail cimport Int
from cpshift.planning.rules.draft cimport Draft
from cpshift.planning.rules.measure cimport Measure

cdef double _ROUNDING


cdef class ByOption(Measure):
    cdef double[::1] _amounts

    cpdef double amount(self, Draft draft) except? -1


cdef class LeastWork(Measure):
    cdef double[::1] _minutes

    cpdef double amount(self, Draft draft) except? -1


cdef class Stretch(Measure):
    cdef Int _limit, _pause

    cpdef double amount(self, Draft draft) except? -1


cdef class GapAfter(Measure):
    cdef Int[::1] _minutes

    cpdef double amount(self, Draft draft) except? -1
    cpdef void wish(self, Draft draft) noexcept
    cdef Int _needs(self, Draft draft, Int at) noexcept


cdef class Margins(Measure):
    cdef Int _first, _last
    cdef bint _only_breaks

    cpdef double amount(self, Draft draft) except? -1
    cpdef void wish(self, Draft draft) noexcept
