cimport cython

from cpshift.kernel.engine cimport Event
from cpshift.kernel.trail cimport Cells, Int

cdef Int _POSSIBLE, _EXCLUDED


@cython.final
cdef class Sequences:
    cdef readonly Int nodes
    cdef readonly Int[::1] next, prev, owner, size
    cdef readonly Event changed, decided
    cdef Cells _next, _prev, _owner, _size

    cpdef Int head(self, Int sequence) noexcept
    cpdef Int first(self, Int sequence) noexcept
    cpdef bint is_possible(self, Int node) noexcept
    cpdef list members(self, Int sequence)
    cpdef bint insert(self, Int node, Int after) noexcept
    cpdef bint exclude(self, Int node) noexcept
    cpdef void reset(self, Int node) noexcept
    cdef void _link(self, Int first, Int second) noexcept
    cdef void _decide(self, Int node, Int owner) noexcept
