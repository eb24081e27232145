from cpshift.kernel.trail cimport Int
from cpshift.planning.neighbourhood cimport Neighbourhood, Release

cdef Int _REACH, _MOST_STRINGS


cdef class StringRelease(Release):
    cpdef void choose(self, Neighbourhood neighbourhood, Int size)
    cdef Int _nearest(self, Neighbourhood neighbourhood, Int shift) noexcept
    cdef void _add_string(self, Neighbourhood neighbourhood, Int middle, Int length) noexcept
