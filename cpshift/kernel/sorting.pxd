cimport cython

from cpshift.kernel.trail cimport Int


@cython.final
cdef class SortedIndexes:
    cdef Int[::1] keys, order

    cdef void sort(self) noexcept
