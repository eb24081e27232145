cimport cython

from cpshift.kernel.trail cimport Cells, Int, Trail


@cython.final
cdef class Tally:
    cdef readonly Int[::1] entries
    cdef readonly double weight
    cdef Cells _entries, _total, _cost

    cpdef Int total(self) noexcept
    cpdef void set(self, Int entry, Int value) noexcept


@cython.final
cdef class Ledger:
    cdef readonly list parts
    cdef Trail _trail
    cdef Cells _cost
    cdef Int _origin
    cdef list _steering, _tie_breaks
    cdef double[::1] _full_weights

    @cython.locals(tally=Tally)
    cpdef void steer(self, double guides, double tie_breaks)
    cpdef Int cost(self) noexcept
    cpdef void rebase(self) noexcept
    @cython.locals(tally=Tally)
    cpdef double value(self) noexcept
