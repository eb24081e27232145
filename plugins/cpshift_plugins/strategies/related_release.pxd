cimport cython

from cpshift.kernel.trail cimport Int
from cpshift.planning.neighbourhood cimport Neighbourhood, Release

cdef Int _REACH
cdef double _TRAVEL_MINUTE, _OTHER_QUALIFICATIONS, _NOISE


cdef class RelatedRelease(Release):
    cdef Int[::1] _profile, _pieces
    cdef double[::1] _distances

    cpdef void choose(self, Neighbourhood neighbourhood, Int size)
    @cython.locals(alike=bint)
    cdef double _unlikeness(self, Int seed, Int piece) noexcept
    cdef void _file(self, Int piece, double distance, Int hole) noexcept
