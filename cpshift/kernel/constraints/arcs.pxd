cimport cython

from cpshift.kernel.trail cimport Int


@cython.final
cdef class ArcMatrix:
    cdef Int _depot
    cdef Int[::1] _direct, _shortest

    cpdef Int between(self, Int first, Int second, bint is_final) noexcept
    cdef void _shorten(self, Int via) noexcept
