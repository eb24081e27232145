cimport cython

from cpshift.kernel.randomness cimport Random
from cpshift.kernel.trail cimport Int
from cpshift.roster.moves cimport Moves
from cpshift.roster.staffing cimport Staffing
from cpshift.roster.track cimport Track

cdef double _INFINITE


@cython.final
cdef class Cover:
    cdef readonly Staffing staffing
    cdef readonly Int[::1] move, timing
    cdef Moves _moves
    cdef Random _random
    cdef double[::1] _saved

    cpdef void put(self, Track track, Int cell, Int move, Int timing) noexcept
    cdef Int group(self, Track track, Int move) noexcept
    @cython.locals(known=Int, origin=Int, end=Int, saving=double)
    cpdef void price(self, Track track, Int day, double scale, double noise, double[::1] prices) noexcept
    cdef void _sum_up(self, Int group, Int first, Int last) noexcept
    @cython.locals(saving=double, least=double, first=Int, last=Int)
    cdef double _saving(self, Int move, Int origin) noexcept
    @cython.locals(size=Int, rest=Int)
    cdef void _rest(self, Int group, Int move, Int timing, Int workers) noexcept
    @cython.locals(timing=Int, unit=Int, size=Int, best=Int, rest=Int, least=double, loss=double)
    cdef Int _best_timing(self, Int group, Int move, Int crew) noexcept
