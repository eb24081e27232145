cimport cython

from cpshift.kernel.trail cimport Int


@cython.final
cdef class Mixes:
    cdef readonly dict bit
    cdef readonly Int[::1] needs
    cdef readonly double[::1] dual
    cdef Int[::1] _incompatible
    cdef Int _cap

    @cython.locals(count=Int)
    cpdef bint allows(self, Int held) noexcept
    cpdef double charge(self, Int held) noexcept
