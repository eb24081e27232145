cimport cython

from cpshift.columns.mixes cimport Mixes
from cpshift.columns.resources cimport Resources
from cpshift.kernel.trail cimport Int
from cpshift.planning.board cimport Board

cdef double _NO_PATH
cdef Int _DEPOT, _ANY, _MOST_LABELS, _LABELS_A_CHECK, _FIELDS
cdef Int _TASK, _TAKEN, _END, _RESTED, _HELD, _PARENT, _NEXT_ALIKE, _NEXT_IN_TIME


@cython.final
cdef class PathPricing:
    cdef readonly double[::1] dual
    cdef readonly bint is_exact
    cdef Board _board
    cdef Mixes _mixes
    cdef Resources _resources
    cdef Int[::1] _seat, _at, _tasks, _first_alike, _first_ending, _labels, _bonus_from, _bonus_to
    cdef double[::1] _value, _bonus
    cdef Int _width, _option, _beam, _count, _winner, _first_open
    cdef double _best, _travel_price

    @cython.locals(extended=Int, is_stopped=bint)
    cpdef double best(self, Int option, Int beam, object stop)
    cpdef tuple path(self)
    cdef Int _get(self, Int label, Int field) noexcept
    cdef void _extend(self, Int label) noexcept
    @cython.locals(direct=bint)
    cdef void _go_on(self, Int label, Int taken, Int free, Int rested, Int due) noexcept
    @cython.locals(
        before=Int, alike=Int, weakest=Int, lead=double, earlier=bint, later=bint, dominated=bint
    )
    cdef void _offer(
        self, Int task, Int taken, Int end, Int rested, Int held, Int parent, double value
    ) noexcept
    cdef void _link(self, Int state, Int before, Int following) noexcept
    cdef Int _new_label(self, Int end) noexcept
    cdef void _write(
        self, Int label, Int task, Int taken, Int end, Int rested, Int held, Int parent, double value
    ) noexcept
    cdef Int _piece(self, Int task) noexcept
    cdef double _bonus_for(self, Int first, Int second) noexcept
