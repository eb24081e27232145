cimport cython

from cpshift.kernel.engine cimport Event
from cpshift.kernel.trail cimport Cells, Int

cdef Int _BITS, _ONE, _DIGEST_PRIME
cdef Int[::1] _EXPONENT

cdef Int _lowest(Int word) noexcept


@cython.final
cdef class Masks:
    cdef Int[::1] _words
    cdef Int _width, _used

    @cython.locals(member=Int)
    cpdef Int add(self, object members, Int base=*)
    cpdef Int first_common(self, Int a, Int b, Int c) noexcept


@cython.final
cdef class Sets:
    cdef readonly Event changed
    cdef Cells _cells
    cdef Int[::1] _words
    cdef Int _width

    cpdef bint contains(self, Int var, Int value) noexcept
    cpdef Int first(self, Int var) noexcept
    cpdef Int first_from(self, Int var, Int value) noexcept
    cpdef Int first_in(self, Int var, Masks masks, Int a, Int b, Int c) noexcept
    cpdef bint is_fixed(self, Int var) noexcept
    cpdef bint is_within(self, Int var, Masks masks, Int mask) noexcept
    cpdef bint remove(self, Int var, Int value) noexcept
    @cython.locals(left=Int)
    cpdef bint keep(self, Int var, Masks masks, Int mask) noexcept
    cpdef bint fix(self, Int var, Int value) noexcept
    cpdef void reset(self, Int var, Int size) noexcept
    cdef void _write(self, Int var, Int at, Int word) noexcept
    @cython.locals(digest=Int)
    cpdef Int digest(self, Int var) noexcept
