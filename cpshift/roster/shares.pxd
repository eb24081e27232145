cimport cython

from cpshift.kernel.trail cimport Int

cdef double _ROUNDING


@cython.final
cdef class FairShares:
    cdef readonly double[::1] price
    cdef readonly Int[::1] unit
    cdef Int _burdens, _moves, _people
    cdef Int[::1] _goes_by_shifts, _is_shift, _amount, _order, _count, _shifts
    cdef double[::1] _weight, _ahead

    @cython.locals(burden=Int, amount=Int)
    cpdef void count(self, Int line, Int move, Int sign) noexcept
    @cython.locals(cost=double, burden=Int)
    cpdef double cost(self) noexcept
    @cython.locals(weight=double)
    cdef double _weight_of(self, Int burden, Int line) noexcept
    @cython.locals(
        first=Int, total=Int, away=Int, line=Int, whole=Int, level=double, share=double, gap=double
    )
    cdef Int _unfair_units(self, Int burden) noexcept
    @cython.locals(
        first=Int, at=Int, line=Int, weights=double, amount=double, weight=double, ahead=double
    )
    cdef double _level(self, Int burden, Int total) noexcept
