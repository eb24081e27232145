cimport cython

from cpshift.kernel.trail cimport Int
from cpshift.planning.board cimport Board
from cpshift.planning.catalogue cimport Catalogue

cdef Int _FOREVER


@cython.final
cdef class Timeline:
    cdef readonly Int size
    cdef readonly Int[::1] piece, lo, hi, length, lag, trip
    cdef readonly Int[::1] first_start, last_start, break_gap, break_start
    cdef Board _board
    cdef Catalogue _catalogue
    cdef Int _lead, _watched, _rules, _breaks
    cdef Int[::1] _opens, _closes, _ends, _came_from, _dues

    cpdef void load(self, Int shift, Int watched=*, bint overlap=*) noexcept
    cpdef void add_guest(self, Int piece, Int after, Int lo, Int hi, Int length, bint overlap) noexcept
    cpdef bint fits(self, Int option) noexcept
    cpdef bint arrange(self, Int option) noexcept
    cpdef Int earliest_break(self, Int number, Int gap) noexcept
    cpdef bint span(self, Int option) noexcept
    cdef void _put(self, Int position, Int piece, Int lo, Int hi) noexcept
    cdef void _link(self, Int gap, Int first, Int second, bint overlap) noexcept
    cdef Int _cell(self, Int row, Int gap) noexcept
    cdef void _begin(self, Int option) noexcept
    @cython.locals(reached=bint)
    cdef Int _forward(self, Int option, bint thorough) noexcept
    @cython.locals(more=bint)
    cdef Int _walk(self, Int taken, Int gap) noexcept
    cdef bint _take_break(self, Int number, Int gap, Int start, Int came_from) noexcept
    cdef void _walk_back(self, Int taken, Int gap) noexcept
    cdef bint _end_break_by(self, Int number, Int gap, Int end) noexcept
    cpdef void reach(self, Int option) noexcept
    cpdef bint can_reach(self, Int number, Int gap) noexcept
