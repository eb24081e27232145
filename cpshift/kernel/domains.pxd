cimport cython

from cpshift.kernel.engine cimport Propagator
from cpshift.kernel.ranges cimport Ranges
from cpshift.kernel.trail cimport Cells, Int

cdef Int _BITS, _ONE, _CHANGES_PER_POLL


@cython.final
cdef class _Watch:
    cdef Propagator propagator
    cdef Int key
    cdef _Watch older


cdef class Domains(Propagator):
    cdef readonly Ranges bounds
    cdef readonly Int[::1] lo, hi
    cdef Int[::1] _origin, _first_word, _gaps
    cdef Cells _holes, _gaps_used, _newest_gap
    cdef list _watches
    cdef object _poll
    cdef Int _changes

    @cython.locals(watch=_Watch)
    cpdef bint propagate(self, Int var) except -1
    cpdef bint is_fixed(self, Int var) noexcept
    cpdef bint contains(self, Int var, Int value) noexcept
    cpdef Int next_from(self, Int var, Int value) noexcept
    cpdef Int previous_from(self, Int var, Int value) noexcept
    @cython.locals(value=Int)
    cpdef Int size(self, Int var) noexcept
    cpdef bint at_least(self, Int var, Int value) noexcept
    cpdef bint at_most(self, Int var, Int value) noexcept
    cpdef bint narrow(self, Int var, Int lo, Int hi) noexcept
    cpdef bint remove(self, Int var, Int value) noexcept
    @cython.locals(bit=Int)
    cpdef void cut_out(self, Int var, Int first, Int last) noexcept
    cdef Int _skip(self, Int var, Int value, Int step) noexcept
