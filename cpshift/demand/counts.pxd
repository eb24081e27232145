cimport cython

from cpshift.demand.pricing cimport VariantPricing
from cpshift.kernel.randomness cimport Random
from cpshift.kernel.trail cimport Cells, Int

cdef double _ROUNDING, _BARRED


@cython.final
cdef class ShiftCounts:
    cdef Int[::1] _kind, _at, _limit, _counted, _min, _max, _is_hard, _type
    cdef double[::1] _min_share, _max_share
    cdef double _penalty, _forbidden, _type_cost
    cdef Int _most_types
    cdef Cells _count, _pool, _of_type, _types

    cpdef double cost(self) noexcept
    cpdef bint is_lawful(self) noexcept
    cpdef double rise(self, Int variant, Int sign) noexcept
    cpdef void change(self, Int variant, Int sign) noexcept
    cpdef void savings(self, double[::1] out) noexcept
    @cython.locals(best=Int, is_skipped=bint)
    cpdef Int best(self, VariantPricing pricing, Int first, Int last, double skip, Random random) noexcept
    cdef double _lack(self, Int limit, Int count, Int pool) noexcept
    @cython.locals(cap=Int)
    cdef Int _excess(self, Int limit, Int count, Int pool) noexcept
    cdef double _price(self, Int limit, Int count, Int pool) noexcept
