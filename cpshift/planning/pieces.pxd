cimport cython

from cpshift.kernel.trail cimport Cells, Int


@cython.final
cdef class Pieces:
    cdef readonly Int seats, count
    cdef readonly bint has_shortcuts
    cdef readonly Int[::1] first_part, seat, task, place, allowance, earliest, latest, length
    cdef Cells _earliest, _latest, _length, _matrix
    cdef Int _places
    cdef Int[::1] _trips, _row

    cpdef void cut(self, Int part, Int start, Int length) noexcept
    cpdef bint is_lenient(self) noexcept
    cpdef void set_lenient(self, bint lenient) noexcept
    cpdef Int trip(self, Int origin, Int destination) noexcept
    cpdef Int lag(self, Int first, Int second) noexcept
    cdef bint _find_shortest_trips(self) noexcept
    cpdef bint continues(self, Int first, Int second) noexcept
