cimport cython

from cpshift.demand.pricing cimport Pricing
from cpshift.kernel.trail cimport Cells, Int

cdef double _ROUNDING
cdef Int _ONE


@cython.final
cdef class Cover:
    cdef Int _curves, _groups, _steps, _origin
    cdef double _under, _over
    cdef bint _is_squared, _is_shared
    cdef Int[::1] _row, _demand, _able, _next, _parent
    cdef Cells _staffed, _flow

    cpdef Int workers(self, Int step, Int group, Int curve) noexcept
    cpdef double serve(self, Int curve, Int first, Int last, Int sign) noexcept
    cpdef double share(self, Int group, Int first, Int last, Int sign) noexcept
    cpdef void set_prices(self, Pricing pricing, Int first, Int last) noexcept
    cdef Int _at(self, Int row, Int group, Int curve) noexcept
    cdef double _gain(self, Int curve, Int row, Int fewer) noexcept
    cdef double _change(self, Int curve, Int row, Int sign) noexcept
    @cython.locals(best=Int)
    cdef Int _pick(self, Int group, Int row, Int sign) noexcept
    cdef void _link(self, Int row) noexcept
    @cython.locals(seen=Int, frontier=Int, new=Int)
    cdef Int _neediest(self, Int start, Int row) noexcept
    @cython.locals(source=Int)
    cdef double _balance(self, Int row) noexcept
    cdef void _move(self, Int row, Int source, Int target) noexcept
