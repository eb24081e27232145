cimport cython

from cpshift.kernel.engine cimport Engine, Event
from cpshift.kernel.trail cimport Cells, Int


@cython.final
cdef class Ranges:
    cdef readonly Int[::1] lo, hi
    cdef readonly Event changed
    cdef Engine _engine
    cdef Cells _lo, _hi
    cdef Int[::1] _pushed_in, _chain
    cdef Int _round, _pushed

    cpdef bint is_fixed(self, Int var) noexcept
    cpdef bint at_least(self, Int var, Int value) noexcept
    cpdef bint at_most(self, Int var, Int value) noexcept
    cpdef bint fix(self, Int var, Int value) noexcept
    cpdef bint push_later(self, Int first, Int second, Int gap) noexcept
    cpdef bint push_earlier(self, Int first, Int second, Int gap) noexcept
    cpdef void reset(self, Int var, Int lo, Int hi) noexcept
    cdef Int _chain_to(self, Int bound) noexcept
    cdef bint _note_push(self, Int bound, Int chain) noexcept
