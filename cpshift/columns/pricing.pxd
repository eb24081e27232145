cimport cython

from cpshift.kernel.trail cimport Int
from cpshift.planning.board cimport Board

cdef double _UNREACHED
cdef Int _FOREVER


@cython.final
cdef class Pricing:
    cdef readonly double[::1] price
    cdef Board _board
    cdef Int[::1] _seat, _at, _rows, _opens, _came_from, _piece, _start, _end
    cdef double[::1] _value, _gain
    cdef Int _depot, _width, _option, _last

    cpdef double best(self, Int option) noexcept
    cpdef tuple path(self)
    cpdef bint allows(self, Int option, object rows) except -1
    cdef Int _final(self) noexcept
    cdef void _begin(self, Int option) noexcept
    cdef void _add_node(self, Int row) noexcept
    cdef void _add_end(self) noexcept
    cdef void _add(self, Int piece, Int start, Int end, double gain) noexcept
    cdef void _extend(self, Int node, Int until) noexcept
    @cython.locals(direct=bint)
    cdef void _reach(self, Int state, Int node, Int until, Int taken, Int free, Int due) noexcept
