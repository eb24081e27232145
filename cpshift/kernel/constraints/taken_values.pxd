cimport cython

from cpshift.kernel.trail cimport Int


@cython.final
cdef class TakenValues:
    cdef bint has_clash
    cdef Int[::1] _values, _stamps
    cdef Int _mask, _stamp

    cdef void clear(self) noexcept
    cdef void take(self, Int value) noexcept
    cdef bint is_taken(self, Int value) noexcept
    cdef Int _slot(self, Int value) noexcept
