cimport cython

from cpshift.api.views cimport ShiftView
from cpshift.kernel.trail cimport Int
from cpshift.planning.board cimport Board
from cpshift.planning.rules.fingerprint cimport Fingerprint
from cpshift.planning.timeline cimport Timeline

cdef Int _FOREVER, _READ_OPTION, _READ_BREAKS, _READ_BREAK_TIMES, _READ_TASK_TIMES
cdef Int _READ_WORK, _READ_ROUTE, _READ_PERSON


@cython.final
cdef class _Links:
    cdef Int size
    cdef Int[::1] first, second, gap, older

    cdef Int add(self, Int first, Int second, Int gap, Int older) noexcept


@cython.final
cdef class CandidateTimetable:
    cdef readonly Board board
    cdef readonly Timeline line
    cdef readonly Int shift, option, size, opens, closes, demands
    cdef readonly Int[::1] gaps, piece, task, length, trip, lo, hi, start, floor
    cdef Int[::1] _step, _into
    cdef _Links _forward, _backward, _wishes
    cdef bint _is_possible
    cdef Fingerprint _print

    cpdef void load(self, Int shift) noexcept
    cpdef bint lay_out(self, Int option) noexcept
    cdef bint arrange(self, Int option) noexcept
    cpdef bint lay_out_empty(self, Int option) noexcept
    cpdef void lay_out_route(self, Int shift) noexcept
    cpdef void require(self, Int first, Int second, Int gap) noexcept
    cpdef void wish(self, Int first, Int second, Int gap) noexcept
    cpdef bint narrow(self) noexcept
    cdef void make_legal(self, bint with_wishes=*) noexcept
    @cython.locals(is_later=bint)
    cdef void move(self, Int stop, Int start) noexcept
    cdef Int end(self, Int stop) noexcept
    cdef Int free(self, Int stop) noexcept
    cdef Int due(self, Int stop) noexcept
    cdef Int mover(self, Int stop) noexcept
    cdef Int most_overlap(self, Int stop) noexcept
    cdef bint continues(self, Int at) noexcept
    @cython.locals(work=Int)
    cdef Int fingerprint(self, Int read) noexcept
    @cython.locals(is_part=bint)
    cdef void _describe_piece(self, Int at, Int read) noexcept
    @cython.locals(view=ShiftView, movable=bint, tasks=list)
    cpdef ShiftView view(self)
    cpdef ShiftView empty_view(self, Int shift, Int option)
    cdef void _begin(self, Int option) noexcept
    cdef void _add(self, Int piece, Int length, Int lo, Int hi, Int lag) noexcept
    cdef void _add_break(self, Int number, Int last_break, Int lead) noexcept
    cdef bint _fit_hours(self) noexcept
    @cython.locals(holds=bint, link=Int)
    cdef bint _push_later(self, Int[::1] starts) noexcept
    @cython.locals(holds=bint, link=Int)
    cdef void _push_earlier(self, Int[::1] starts) noexcept
    @cython.locals(moved=bint)
    cdef bint _grant(self) noexcept
