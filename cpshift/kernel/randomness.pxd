cimport cython

from cpshift.kernel.trail cimport Int


@cython.final
cdef class Random:
    cdef Int _a, _b

    cpdef double uniform(self) noexcept
    cpdef Int below(self, Int bound) noexcept
    cpdef bint chance(self, double probability) noexcept
