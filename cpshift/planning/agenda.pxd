cimport cython

from cpshift.kernel.bag cimport Bag
from cpshift.kernel.trail cimport Cells, Int


@cython.final
cdef class Agenda:
    cdef readonly Int[::1] bundle
    cdef public bint exhaustive, may_sample, thorough, give_up, lenient, cover_first, partial, truncated
    cdef public double skip
    cdef public object is_overdue
    cdef readonly Bag pending
    cdef Int[::1] _minutes, _seats, _minutes_from
    cdef readonly double[::1] keys
    cdef Cells _position

    cpdef Int current(self) noexcept
    cpdef void advance(self) noexcept
    cpdef Int minutes_left(self) noexcept
    cpdef void clear(self) noexcept
    cpdef void add(self, Int seat, Int minutes) noexcept
    cpdef void sort(self) noexcept
    cpdef Int leader(self, Int seat) noexcept
    cdef bint _goes_before(self, Int seat, Int other) noexcept
    cpdef Int last(self) noexcept
