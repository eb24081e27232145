cimport cython

from cpshift.kernel.trail cimport Cells, Int


@cython.final
cdef class Bag:
    cdef readonly Int[::1] items
    cdef Cells _items, _positions, _size

    cpdef Int size(self) noexcept
    cpdef bint contains(self, Int item) noexcept
    cpdef void add(self, Int item) noexcept
    cpdef void discard(self, Int item) noexcept
    cpdef void clear(self) noexcept
    cdef void _put(self, Int item, Int position) noexcept
