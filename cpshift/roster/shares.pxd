cimport cython

from cpshift.kernel.trail cimport Int
from cpshift.roster.moves cimport Moves


@cython.final
cdef class FairShares:
    cdef public double night_price, weekend_price
    cdef Moves _moves
    cdef Int _people
    cdef Int[::1] _works_nights, _everyone, _shifts, _nights, _weekends

    cdef void count(self, Int line, Int day, Int move, Int sign) noexcept
    @cython.locals(cost=double)
    cpdef double cost(self) noexcept
    @cython.locals(total=Int, shifts=Int, away=Int, gap=Int)
    cdef Int _unfair_shifts(self, bint of_nights) noexcept
