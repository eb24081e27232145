cimport cython

from cpshift.kernel.trail cimport Int

cdef unsigned long long _MASK, _MULTIPLIER


@cython.final
cdef class Fingerprint:
    cdef unsigned long long _state

    cdef void restart(self) noexcept
    cdef void add(self, Int number) noexcept
    cdef Int value(self) noexcept
