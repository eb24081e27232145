cimport cython

from cpshift.api.views cimport ShiftView
from cpshift.kernel.trail cimport Int
from cpshift.planning.board cimport Board
from cpshift.planning.rules.fingerprint cimport Fingerprint
from cpshift.planning.timeline cimport Timeline

cdef Int _FOREVER


@cython.final
cdef class CandidateTimetable:
    cdef readonly Board board
    cdef readonly Timeline line
    cdef readonly Int shift, option, size
    cdef readonly Int[::1] gaps, piece, length, trip, lo, hi, start, floor, spacing
    cdef Int[::1] _step, _last_break, _rest
    cdef Fingerprint _print

    cpdef void load(self, Int shift) noexcept
    cpdef bint lay_out(self, Int option) noexcept
    cdef void make_legal(self) noexcept
    cdef void move(self, Int stop, Int start) noexcept
    cdef bint continues(self, Int at) noexcept
    cdef Int route_fingerprint(self) noexcept
    cdef Int fingerprint(self) noexcept
    @cython.locals(view=ShiftView, movable=bint, tasks=list)
    cpdef ShiftView view(self)
    cpdef ShiftView empty_view(self, Int shift, Int option)
    cdef void _add(self, Int piece, Int length, Int lo, Int hi, Int lag) noexcept
    cdef void _add_break(self, Int number, Int last_break) noexcept
    cdef bint _tighten(self) noexcept
