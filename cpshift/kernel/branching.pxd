cimport cython

from cpshift.kernel.trail cimport Int

cdef Int _FIELDS


@cython.final
cdef class Choices:
    cdef readonly Int size
    cdef Int[::1] _fields
    cdef double[::1] _rise, _rank

    cpdef void add(self, double rise, double bias, Int a, Int b=*, Int c=*, Int d=*) noexcept
    cpdef Int field(self, Int choice, Int field) noexcept
    cpdef double rank(self, Int choice) noexcept
    cpdef Int best(self, Int start) noexcept
    cpdef void discard(self, Int choice) noexcept


cdef class Brancher:
    cpdef bint branch(self, Choices choices) except -1
    cpdef bint apply(self, Int a, Int b, Int c, Int d) except -1


cdef class Objective:
    cpdef double value(self) except? -1
    cpdef double hope(self) except? -1
