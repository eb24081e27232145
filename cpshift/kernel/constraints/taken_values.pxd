cimport cython

from cpshift.kernel.trail cimport Int


@cython.final
cdef class TakenValues:
    cdef readonly bint has_clash
    cdef Int[::1] _values, _stamps
    cdef Int _mask, _stamp

    cpdef void clear(self) noexcept
    cpdef void take(self, Int value) noexcept
    cpdef bint is_taken(self, Int value) noexcept
    cdef Int _slot(self, Int value) noexcept
