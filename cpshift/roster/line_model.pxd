cimport cython

from cpshift.kernel.trail cimport Int
from cpshift.roster.moves cimport Moves

cdef double _INFINITE
cdef Int _CLOCK_AT, _REST_AT, _STATE_MASK, _CLOCK_MASK


@cython.final
cdef class Network:
    cdef readonly object automaton
    cdef readonly Int[::1] states
    cdef Int[::1] first_state, kind, next, _kinds, _first_arc
    cdef double[::1] cost

    cdef Int arcs(self, Int day, Int state) noexcept


@cython.final
cdef class LineModel:
    cdef readonly Moves moves
    cdef readonly Network network
    cdef readonly Int start, crew, length, counters, weeks
    cdef readonly double[::1] price
    cdef readonly Int[::1] group, measure
    cdef readonly bint counts_rest
    cdef Int _rest, _start_change
    cdef double[::1] over_price, under_price
    cdef Int[::1] is_weekly, least, most

    @cython.locals(until=Int, clock=Int, change=Int)
    cdef Int after(self, Int day, Int state, Int arc, Int move) noexcept
    cdef Int node(self, Int day, Int state) noexcept
    cdef Int arc(self, Int day, Int state, Int move) noexcept
    cpdef bint is_hard_total(self, Int counter) noexcept
    cdef Int slot(self, Int counter, Int day) noexcept
    cdef double excess_price(self, Int slot, Int value) noexcept
    @cython.locals(cost=double, day=Int, move=Int)
    cpdef tuple walk(self, Int state, object path, Int first)
    @cython.locals(price=double, value=Int, day=Int, move=Int)
    cdef double _price_of(self, Int counter, object path)
