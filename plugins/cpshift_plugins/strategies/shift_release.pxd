from cpshift.kernel.trail cimport Int
from cpshift.planning.neighbourhood cimport Neighbourhood, Release

cdef Int _REACH, _RIVALS


cdef class ShiftRelease(Release):
    cpdef void choose(self, Neighbourhood neighbourhood, Int size)
    cdef double _waste(self, Neighbourhood neighbourhood, Int shift) noexcept
