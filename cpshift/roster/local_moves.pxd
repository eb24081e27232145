cimport cython

from cpshift.kernel.randomness cimport Random
from cpshift.kernel.trail cimport Int
from cpshift.roster.working_roster cimport WorkingRoster
from cpshift.roster.moves cimport Moves
from cpshift.roster.line_model cimport LineModel


@cython.final
cdef class LocalMoves:
    cdef public Int first, last
    cdef readonly Int[::1] best_moves, best_timings
    cdef readonly double best_breach, best_cost
    cdef WorkingRoster _roster
    cdef Moves _moves
    cdef Random _random
    cdef Int _grain
    cdef double _forbidding
    cdef bint _is_swap

    @cython.locals(breach=double)
    cpdef void keep(self) noexcept
    cpdef void run(self, Int tries, double[::1] allowances)
    @cython.locals(day=Int)
    cdef bint _propose(self) noexcept
    cdef Int _cell_on(self, Int day) noexcept
    cdef bint _works(self, Int cell) noexcept
    cdef Int _off(self, Int cell, Int day) noexcept
    cdef Int _after(self, Int cell, Int days) noexcept
    @cython.locals(first=Int, last=Int)
    cdef Int _nearest_shift(self, Int day, Int start, Int end) noexcept
    cdef Int _random_offset(self) noexcept
    @cython.locals(start=Int, end=Int)
    cdef bint _vary(self, Int cell, Int day) noexcept
    @cython.locals(ours=LineModel, theirs=LineModel, move=Int, is_alike=bint)
    cdef bint _swap(self, Int cell, Int other, Int day, Int days) noexcept
    @cython.locals(days=Int, gap=Int)
    cdef bint _swap_twice(self, Int cell, Int other, Int day) noexcept
    @cython.locals(cut=Int)
    cdef bint _divide(self, Int cell, Int other, Int day) noexcept
    @cython.locals(model=Int, is_off=bint)
    cdef bint _fill(self, Int cell, Int day, Int days) noexcept
    @cython.locals(line_model=LineModel, gap=Int, later=Int, move=Int)
    cdef bint _move_day(self, Int cell, Int day) noexcept
