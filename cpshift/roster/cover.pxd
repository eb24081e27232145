cimport cython

from cpshift.coverage.staffing cimport CurveStaffing
from cpshift.kernel.randomness cimport Random
from cpshift.kernel.trail cimport Cells, Int
from cpshift.roster.moves cimport Moves
from cpshift.roster.line_model cimport LineModel

cdef double _INFINITE


@cython.final
cdef class RosterCover:
    cdef readonly double cost
    cdef readonly Int[::1] timing
    cdef CurveStaffing _staffing
    cdef Cells _move, _timing
    cdef Moves _moves
    cdef Random _random
    cdef double _committed_cost
    cdef double[::1] _gains

    cpdef void commit(self) noexcept
    cpdef void undo(self) noexcept
    cpdef void put(self, LineModel line_model, Int cell, Int move, Int timing) noexcept
    cdef void relabel(self, Int cell, Int move, Int timing) noexcept
    cdef Int group(self, LineModel line_model, Int move) noexcept
    @cython.locals(known=Int, origin=Int, end=Int, saving=double)
    cpdef void price(self, LineModel line_model, Int day, double scale, double noise, double[::1] prices) noexcept
    cdef void _change(self, Int group, Int first, Int last, Int workers) noexcept
    cdef void _sum_gains(self, Int group, Int first, Int last) noexcept
    @cython.locals(saving=double, least=double, first=Int, last=Int)
    cdef double _saving(self, Int move, Int origin) noexcept
    @cython.locals(size=Int, rest=Int)
    cdef void _change_in_breaks(self, Int group, Int move, Int timing, Int workers) noexcept
    @cython.locals(timing=Int, unit=Int, size=Int, best=Int, rest=Int, least=double, loss=double)
    cdef Int _take_best_breaks(self, Int group, Int move, Int crew) noexcept
